"""The load checks that are quick and time nothing."""

import math
import unittest

import failover
import metrics
import reloads
import soak
from check import find_tool


class LoadTest(unittest.TestCase):
    def assert_passes(self, check, *tools):
        for tool in tools:
            if not find_tool(tool):
                self.skipTest(f"there is no {tool}; deploy/load.sh fetches it")
        verdict = check()
        self.assertTrue(verdict.passed, verdict.finding)

    def test_reloads_lose_nothing_and_mix_nothing(self):
        self.assert_passes(reloads.check, "wrk")

    def test_a_short_soak_leaks_no_descriptor_or_thread(self):
        # So short a run cannot tell a leak of memory from warming up.
        self.assert_passes(lambda: soak.check(seconds=2, rounds=4, allowed_growth=math.inf))

    def test_stopping_a_replica_loses_nothing(self):
        self.assert_passes(failover.check, "wrk", "haproxy")

    def test_promtool_accepts_the_metrics(self):
        self.assert_passes(metrics.check, "promtool")

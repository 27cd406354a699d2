"""The load checks that are quick and time nothing."""

import unittest

import failover
import metrics
import reloads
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

    def test_stopping_a_replica_loses_nothing(self):
        self.assert_passes(failover.check, "wrk", "haproxy")

    def test_promtool_accepts_the_metrics(self):
        self.assert_passes(metrics.check, "promtool")

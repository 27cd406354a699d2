"""Checks the gateway under load, on loopback. Exits with 1 if any check fails."""

import argparse
import sys
from collections.abc import Callable

import failover
import metrics
import reloads
import slow_clients
import soak
import throughput
import tls_scan
from check import Verdict

CHECKS: dict[str, Callable[[], Verdict]] = {
    "reloads": reloads.check,
    "failover": failover.check,
    "slow-clients": slow_clients.check,
    "throughput": throughput.check,
    "metrics": metrics.check,
    "tls": tls_scan.check,
    "soak": soak.check,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="deploy/load.sh", description=__doc__)
    parser.add_argument("checks", nargs="*", metavar="CHECK",
                        help=f"any of {', '.join(CHECKS)}; all by default")
    names = parser.parse_args().checks or list(CHECKS)
    if unknown := [name for name in names if name not in CHECKS]:
        parser.error(f"there is no check '{unknown[0]}'; choose from {', '.join(CHECKS)}")
    status = 0
    for name in names:
        verdict = CHECKS[name]()
        print(f"{'ok' if verdict.passed else 'FAILED':6} {name}: {verdict.finding}", flush=True)
        status |= not verdict.passed
    return status


if __name__ == "__main__":
    sys.exit(main())

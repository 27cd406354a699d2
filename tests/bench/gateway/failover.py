"""Stopping one of two replicas behind HAProxy loses no request."""

import contextlib
import os
import signal
import socket
import subprocess
from collections.abc import Iterator
from pathlib import Path

from check import SMALL_QUERY, Verdict, await_that
from harness import PATIENCE, PROGRAM, ROOT
from wrk import Load

# What a replica must add to its audit log to count as busy: some hundreds of requests.
BUSY_BYTES = 200_000
ANSWER = '<vg:answer xmlns:vg="urn:viewgate:1" count="1"><pname>p6</pname></vg:answer>\n'


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


@contextlib.contextmanager
def replicas(port: int) -> Iterator[dict[str, str]]:
    """Runs the shipped script, and gives the names and values that it prints."""
    with subprocess.Popen([str(ROOT / "deploy" / "haproxy" / "replicas.sh"), str(port)], text=True,
                          env={**os.environ, "VIEWGATE": PROGRAM},
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as script:
        assert script.stdout and script.stderr
        try:
            printed: dict[str, str] = {}
            while "nurse1" not in printed:
                line = script.stdout.readline()
                assert line, script.stderr.read()
                name, value = line.rstrip("\n").split("\t")
                printed[name] = value
            yield printed
        finally:
            script.terminate()
            script.wait(PATIENCE)


def await_work(audit: Path) -> None:
    goal = audit.stat().st_size + BUSY_BYTES
    await_that(lambda: audit.stat().st_size > goal, f"{audit.stem} is busy")


def check() -> Verdict:
    port = free_port()
    with replicas(port) as printed:
        first, second = (Path(printed["folder"]) / f"replica{n}.jsonl" for n in (1, 2))

        def stop_one() -> None:
            await_work(first)
            await_work(second)
            os.kill(int(printed["replica1"]), signal.SIGTERM)
            await_that(lambda: not Path("/proc", printed["replica1"]).exists(), "replica1 has gone")
            await_work(second)

        tally = Load(port, SMALL_QUERY, printed["nurse1"], [ANSWER]).during(stop_one)
    return Verdict(tally.lost == tally.refused == tally.others == 0,
                   f"one of two replicas stopped in {tally.requests:,} requests: "
                   f"{tally.lost} lost, {tally.refused} refused, {tally.others} wrong")

"""Runs wrk against a gateway on loopback. Every run has a time limit."""

import json
import signal
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from harness import PATIENCE

CONNECTIONS = 16
LONGEST_SECONDS = 120


@dataclass
class Tally:
    requests: int
    seconds: float
    lost: int  # Connections that failed or broke, and responses that timed out.
    refused: int  # Statuses of 400 and above.
    matches: list[int]  # For each expected body, the responses that equal it.
    others: int


@dataclass
class Load:
    port: int
    target: str
    credential: str | None = None
    expected: Sequence[str] = ()

    def run(self, seconds: int) -> Tally:
        return self._finish(self._start(seconds))

    def during(self, activity: Callable[[], None]) -> Tally:
        process = self._start(LONGEST_SECONDS)
        try:
            activity()
            assert process.poll() is None, "wrk ended too soon"
        finally:
            process.send_signal(signal.SIGINT)
        return self._finish(process)

    def _start(self, seconds: int) -> subprocess.Popen[str]:
        header = ["--header", f"Authorization: Bearer {self.credential}"] if self.credential else []
        return subprocess.Popen(
            ["wrk", "--threads", "1", "--connections", str(CONNECTIONS), "--duration", str(seconds),
             "--timeout", str(PATIENCE), "--script", str(Path(__file__).with_name("tally.lua")),
             *header, f"https://127.0.0.1:{self.port}{self.target}", "--", *self.expected],
            stdout=subprocess.PIPE, text=True)

    @staticmethod
    def _finish(process: subprocess.Popen[str]) -> Tally:
        output, _ = process.communicate()
        assert process.returncode == 0, output
        return Tally(**json.loads(output.splitlines()[-1]))

"""What the checks share."""

import contextlib
import os
import re
import shutil
import tempfile
import time
import urllib.parse
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from harness import PATIENCE, ROOT, Site

SMALL_QUERY = "/v1/views/ward/query?" + urllib.parse.urlencode({"q": "patient[@city = 'c1']/pname"})


@dataclass
class Verdict:
    passed: bool
    finding: str


def find_tool(name: str) -> str | None:
    """Also looks where deploy/unpack.sh puts programs."""
    unpacked = ROOT / "build" / "unpacked" / "usr"
    folders = [*os.get_exec_path(), "/usr/sbin", str(unpacked / "bin"), str(unpacked / "sbin")]
    return shutil.which(name, path=os.pathsep.join(folders))


def await_that(condition: Callable[[], bool], what: str) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.005)


@contextlib.contextmanager
def example_site() -> Iterator[Site]:
    """The example, not yet started, with an audit file, an admin listener and no rate limit."""
    with tempfile.TemporaryDirectory() as folder:
        site = Site(Path(folder))
        site.limit(requests_per_second=0)
        site.edit("viewgate.yaml", "auth:",
                  "admin_listen: 127.0.0.1:0\naudit: {file: audit.jsonl}\nauth:")
        try:
            yield site
        finally:
            site.stop()


def admin_port(site: Site) -> int:
    found = re.search(r"http://127\.0\.0\.1:(\d+)", site.log())
    assert found, site.log()
    return int(found[1])

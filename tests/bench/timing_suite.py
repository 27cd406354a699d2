"""Whether a caller's stopwatch can tell a value that only hidden data has from one that is absent.
"""

import json
import random
import socket
import ssl
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import mean, median

from harness import Site
from report import Section, Suite, figure, table
from workers import Result, Run, Runs

USER = "bench"
CONSTANTS = 40  # Of each kind.
ROUNDS = 100
CROWD = 1000
VIEW = """<!ELEMENT list (person*)>
<?view list/person = person[consent = 'yes'] ?>
<!ELEMENT person (name, town)>
<!ELEMENT name (#PCDATA)>
<!ELEMENT town (#PCDATA)>
"""


@dataclass(frozen=True)
class Trial:
    view: str
    queries: Sequence[str]
    kind: str = "hidden"  # Of the constants that are set against absent ones.


BY_NAME = "person[name = $v]"
TRIALS = {
    "`=`, scanned": Trial("scanned", [BY_NAME]),
    "`starts-with`, scanned": Trial("scanned", ["person[starts-with(name, $v)]"]),
    f"`=`, scanned, {CROWD:,} hidden matches": Trial("scanned", [BY_NAME], "crowd"),
    "`=`, indexed": Trial("indexed", [BY_NAME]),
    "`=`, indexed, beside a known name": Trial(
        "indexed", ["person[name = $v or name = 'n0000000']"]),
    "`=`, indexed, 20 queries in a batch": Trial(
        "indexed", [f"person[name = $v][town = 't{town}']" for town in range(20)]),
    f"`=`, indexed, {CROWD:,} hidden matches": Trial("indexed", [BY_NAME], "crowd"),
    "control: `=`, indexed, a visible match": Trial("indexed", [BY_NAME], "visible"),
}


def write_people(path: Path, people: int) -> dict[str, list[str]]:
    """Half of them are hidden. Gives constants of each kind, all spelled alike."""
    chance = random.Random(1)
    names = [f"n{number:07}" for number in chance.sample(range(1, 10**7), people + 2 * CONSTANTS)]
    absent, crowd = names[:CONSTANTS], names[CONSTANTS:2 * CONSTANTS]
    rows = [(name, index % 2 == 0) for index, name in enumerate(names[2 * CONSTANTS:])]
    constants = {"absent": absent, "crowd": crowd,
                 "visible": [name for name, _ in rows[0:2 * CONSTANTS:2]],
                 "hidden": [name for name, _ in rows[1:2 * CONSTANTS:2]]}
    rows += [(name, False) for name in crowd] * CROWD
    chance.shuffle(rows)
    path.write_text("<people>" + "".join(
        f"<person><name>{name}</name><town>t{chance.randrange(50)}</town>"
        f"<consent>{'yes' if shown else 'no'}</consent></person>"
        for name, shown in [("n0000000", False), *rows]) + "</people>", "utf-8")
    return constants


def configure(site: Site) -> None:
    (site.folder / "people.dtd").write_text(VIEW, "utf-8")
    site.limit(requests_per_second=0)
    site.edit("viewgate.yaml", "sources:", "sources:\n  scanned: {file: people.xml}\n"
              "  indexed: {file: people.xml, indexes: {names: //name}}")
    site.edit("viewgate.yaml", "views:", "views:" + "".join(
        f"\n  {name}: {{source: {name}, dtd: people.dtd, groups: [callers]}}"
        for name in ("scanned", "indexed")))
    site.add_user(USER, "--group=callers")


def request_bytes(site: Site, trial: Trial, constant: str) -> bytes:
    route, asked = (("batch", {"queries": trial.queries}) if len(trial.queries) > 1
                    else ("query", {"query": trial.queries[0]}))
    body = json.dumps({**asked, "variables": {"v": constant}})
    return (f"POST /v1/views/{trial.view}/{route} HTTP/1.1\r\nHost: localhost\r\n"
            f"Authorization: Bearer {site.keys[USER]}\r\nContent-Length: {len(body)}\r\n\r\n"
            f"{body}").encode()


def round_trip(connection: ssl.SSLSocket, request: bytes) -> float:
    """Each of these responses is one TLS record."""
    start = time.perf_counter()
    connection.sendall(request)
    response = connection.recv(1 << 16)
    seconds = time.perf_counter() - start
    assert response.startswith(b"HTTP/1.1 200") and response.endswith(b"\n"), response
    return seconds


def measure_trial(site: Site, trial: Trial, constants: dict[str, list[str]]) -> Run:
    requests = {f"{kind} {constant}": request_bytes(site, trial, constant)
                for kind in ("absent", trial.kind) for constant in constants[kind]}
    times: dict[str, list[float]] = {name: [] for name in requests}
    chance = random.Random(1)
    with site.connect() as connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for _ in range(ROUNDS):
            for name in chance.sample(list(requests), len(requests)):
                times[name].append(round_trip(connection, requests[name]))
    return Run(Result(0), {name: Result(median(each)) for name, each in times.items()})


def measure_timing(patients: int) -> Runs:
    with tempfile.TemporaryDirectory() as folder:
        site = Site(Path(folder))
        constants = write_people(site.folder / "people.xml", patients)
        configure(site)
        try:
            site.start()
            return {name: measure_trial(site, trial, constants) for name, trial in TRIALS.items()}
        finally:
            site.stop()


def row_of(name: str, run: Run) -> list[str]:
    absent, present = ([result.seconds for label, result in run.results.items()
                        if label.startswith("absent") == wanted] for wanted in (True, False))
    slower = mean(one > other for one in present for other in absent)
    return [name, figure(1e6 * median(absent)), f"{1e6 * (median(present) - median(absent)):+.2f}",
            f"{slower:.0%}"]


def report_timing(runs: Runs, patients: int) -> Section:
    return Section("What timing tells", [
        f"A view shows half of {patients:,} people, and hides {CONSTANTS * CROWD:,} more who share "
        f"{CONSTANTS} names. A caller on loopback asks for {CONSTANTS} absent names and "
        f"{CONSTANTS} present ones, {ROUNDS} times each in shuffled order, and takes each name's "
        "median. The last column is how often a present name is then the slower of a pair: 50% "
        "tells nothing, and chance moves it by up to 13 points. A present name has one hidden "
        "match unless the row says otherwise.",
        table(["filter", "absent, µs", "present, µs more", "present is slower"],
              [row_of(name, run) for name, run in runs.items()])])


TIMING = Suite(measure_timing, report_timing)

"""Mixed traffic, errors, vanishing clients and reloads leak no memory, descriptor or thread."""

import http.client
import json
import os
import random
import re
import signal
import socket
import struct
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from check import SMALL_QUERY, Verdict, await_that, example_site
from harness import PATIENCE, Site

CLIENTS = 3
CORES = 0.25  # For the gateway and its clients together.
RELOAD_SECONDS = 1.0
WARD = "/v1/views/ward"
LARGE_QUERY = f"{WARD}/query?q=*"


@dataclass
class Ask:
    target: str
    status: int = 200
    body: object = None
    user: str = "nurse1"
    headers: dict[str, str] = field(default_factory=dict)


def mixed_requests(number: int) -> list[Ask]:
    """`number` makes queries and names new, so that no cache or table can settle."""
    new = f"patient[pname = 'p{number}' or matches(@city, 'c{number}$')]"
    return [
        Ask(SMALL_QUERY), Ask("/healthz"), Ask("/v1/views"), Ask(f"{WARD}/dtd"),
        Ask(f"{WARD}/schema"), Ask("/v1/views/research/query?q=//diagnosis", user="researcher1"),
        Ask(f"{LARGE_QUERY}&limit=50", headers={"Accept-Encoding": "gzip"}),
        Ask(SMALL_QUERY, 304, headers={"If-None-Match": "*"}),
        *(Ask(f"{WARD}/query", body={"query": f"{new}/pname", "format": form})
          for form in ("xml", "json", "text", "objects", "csv")),
        *(Ask(f"{WARD}/batch", body={"queries": [new, "*[1]", "*[1]/*"], "encoding": encoding})
          for encoding in ("plain", "separate", "embedded")),
        Ask(f"{WARD}/query?q=a[{number}", 400), Ask(f"{WARD}/query", 400, body=[number]),
        Ask(SMALL_QUERY, 401, user="stranger"), Ask(f"/v1/views/view{number}/dtd", 404),
        Ask(f"{WARD}/query", 422, body={"query": f"concat({'$x,' * 200}1)",
                                        "variables": {"x": "x" * 20000}})]


class Gateway:
    """The running process, and what the kernel says of it."""

    def __init__(self, site: Site) -> None:
        assert site.process
        self.site = site
        self.process = site.process
        self.proc = Path("/proc", str(site.process.pid))
        self.reloads = 0
        self.began = time.monotonic(), self.processor_seconds()

    def processor_seconds(self) -> float:
        """With those of this process."""
        user, system = (self.proc / "stat").read_text().rsplit(")", 1)[1].split()[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK") + time.process_time()

    def pace(self) -> None:
        due = self.began[0] + (self.processor_seconds() - self.began[1]) / CORES
        time.sleep(max(0, due - time.monotonic()))

    def holdings(self) -> tuple[int, int]:
        return len(os.listdir(self.proc / "fd")), len(os.listdir(self.proc / "task"))

    def resident_mebibytes(self) -> float:
        return int(re.findall(r"VmRSS:\s*(\d+)", (self.proc / "status").read_text())[0]) / 1024

    def reload(self, source: str) -> None:
        """Each has a new source to read, and every fifth fails on it."""
        self.reloads += 1
        broken = self.reloads % 5 == 0
        (self.site.folder / "hospital.xml").write_text(source[:-20] if broken else source)
        logged = len(self.site.log())
        self.process.send_signal(signal.SIGHUP)
        ending = "reload failed" if broken else "reloaded"
        await_that(lambda: ending in self.site.log()[logged:], f"the log says '{ending}'")


def converse(site: Site, rng: random.Random) -> int:
    connection = http.client.HTTPSConnection("127.0.0.1", site.port, timeout=PATIENCE,
                                             context=site.tls)
    asks = [ask for _ in range(3) for ask in mixed_requests(rng.randrange(10 ** 9))]
    rng.shuffle(asks)
    for ask in asks:
        body = None if ask.body is None else json.dumps(ask.body)
        connection.request("POST" if body else "GET", ask.target, body,
                           {"Authorization": f"Bearer {site.keys[ask.user]}", **ask.headers})
        response = connection.getresponse()
        answer = response.read()
        assert response.status == ask.status, (ask.target, response.status, answer[:200])
    connection.close()
    return len(asks)


def vanish(site: Site, rng: random.Random) -> None:
    """In the handshake, a header, a body or an answer; half the time with a reset."""
    head = f" HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer {site.keys['nurse1']}\r\n"
    sent = rng.choice(["", "GET /hea", f"POST {WARD}/query{head}Content-Length: 99\r\n\r\n{{",
                       f"GET {LARGE_QUERY}{head}\r\n"])
    with site.connect() if sent else site.connect_plain() as connection:
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER,
                              struct.pack("ii", rng.randrange(2), 0))
        connection.sendall(sent.encode() or b"\x16\x03")
        if LARGE_QUERY in sent:
            connection.recv(100)


def run_client(gateway: Gateway, seed: int, until: float) -> tuple[int, int]:
    rng = random.Random(seed)
    requests = vanished = 0
    while not requests or time.monotonic() < until:
        requests += converse(gateway.site, rng)
        vanish(gateway.site, rng)
        vanished += 1
        gateway.pace()
    return requests, vanished


def check(seconds: float = 600, rounds: int = 12, allowed_growth: float = 0.1) -> Verdict:
    with example_site() as site, ThreadPoolExecutor(CLIENTS) as pool:
        ward = "<name>ward7</name>"
        site.edit("hospital.xml", ward, ward + "".join(
            f"<patient><pname>{f'name{n} ' * 100}</pname></patient>" for n in range(1000)))
        source = (site.folder / "hospital.xml").read_text()
        site.edit("viewgate.yaml", "limits: {", "limits: {query_memory_bytes: 2000000, ")
        site.keys["stranger"] = "vg_unknown"
        site.start()
        gateway = Gateway(site)
        gateway.reload(source)
        idle = gateway.holdings()
        tallies: list[tuple[int, int]] = []
        memory = []
        for _ in range(rounds):
            until = time.monotonic() + seconds / rounds
            clients = [pool.submit(run_client, gateway, len(tallies) + number, until)
                       for number in range(CLIENTS)]
            while time.monotonic() < until:
                gateway.reload(source)
                time.sleep(max(0, min(RELOAD_SECONDS, until - time.monotonic())))
            tallies += [client.result() for client in clients]
            await_that(lambda: gateway.holdings() == idle,
                       f"descriptors and threads are back at {idle}")
            gateway.reload(source)
            memory.append(gateway.resident_mebibytes())
            os.truncate(site.folder / "audit.jsonl", 0)
    # The first quarter is for warming up.
    quarter = rounds // 4
    early, late = median(memory[quarter:2 * quarter]), median(memory[-quarter:])
    requests, vanished = map(sum, zip(*tallies))
    return Verdict(late <= early * (1 + allowed_growth),
                   f"{requests:,} requests, {vanished:,} vanished clients and {gateway.reloads} "
                   f"reloads; after each round, {idle[0]} descriptors, {idle[1]} threads and "
                   f"{', '.join(f'{size:.1f}' for size in memory)} MiB")

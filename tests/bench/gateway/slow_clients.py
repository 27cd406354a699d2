"""Idle and dripping connections do not delay an ordinary query."""

import contextlib
import resource
import select
import socket
import time

from check import SMALL_QUERY, Verdict, example_site
from harness import Site

CONNECTIONS = 1000
QUERIES = 20


def open_slow_ones(site: Site, stack: contextlib.ExitStack) -> list[socket.socket]:
    """In turn: silent before the handshake, idle after a request, in a header, and in a body."""
    post = (f"POST /v1/views/ward/query HTTP/1.1\r\nHost: a\r\nContent-Length: 1000\r\n"
            f"Authorization: Bearer {site.keys['nurse1']}\r\n\r\n")
    connections: list[socket.socket] = []
    for _ in range(CONNECTIONS // 4):
        silent = stack.enter_context(site.connect_plain())
        idle, header, body = (stack.enter_context(site.connect()) for _ in range(3))
        idle.sendall(b"GET /healthz HTTP/1.1\r\nHost: a\r\n\r\n")
        header.sendall(b"GET /healthz HTTP/1.1\r\nHost: a\r\nX-Slow: ")
        body.sendall(post.encode())
        connections += [silent, idle, header, body]
    return connections


def count_open(connections: list[socket.socket]) -> int:
    closings = select.poll()
    for connection in connections:
        closings.register(connection, select.POLLRDHUP)
    return len(connections) - len(closings.poll(0))


def check() -> Verdict:
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    with example_site() as site, contextlib.ExitStack() as stack:
        # The slow ones must not time out before they have been measured against.
        site.edit("viewgate.yaml", "limits: {", "limits: {request_seconds: 60, ")
        site.start()
        connections = open_slow_ones(site, stack)
        slowest = 0.0
        for _ in range(QUERIES):
            for dripping in connections[2::4] + connections[3::4]:
                dripping.sendall(b" ")
            start = time.monotonic()
            reply = site.request("nurse1", SMALL_QUERY)
            slowest = max(slowest, time.monotonic() - start)
            assert reply.status == 200, reply
        still_open = count_open(connections)
    return Verdict(slowest < 1 and still_open == CONNECTIONS,
                   f"with {still_open:,} idle or dripping connections, the slowest of {QUERIES} "
                   f"queries took {1e3 * slowest:.0f} ms, handshake included")

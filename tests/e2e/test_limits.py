"""Each limit at its value and just past it, overload, and the cache of compiled queries."""

import json
import time
from concurrent.futures import ThreadPoolExecutor, as_completed

from harness import SiteTest, receive, receive_until_closed
from identity_case import IdentityTest
from issuer import Key

POST = "/v1/views/ward/query"
SLOW = "*[following::*[position() mod 2 = 2]]"


class SizeTest(SiteTest):
    def ask(self, query):
        return self.site.query("nurse1", "ward", query, format="text")

    def assert_edge(self, ask, greatest, problem):
        self.assertEqual(ask(greatest).status, 200)
        self.assertEqual(ask(greatest + 1).problem, problem)

    def assert_sizes(self, query_bytes, query_depth, body_bytes):
        self.site.start()
        self.assert_edge(lambda size: self.ask("'é'" + "\n" * (size - 4)), query_bytes,
                         (400, "query_too_long"))
        self.assert_edge(lambda depth: self.ask("(" * depth + "1" + ")" * depth), query_depth,
                         (400, "query_too_deep"))
        for frame in [bytes, lambda body: iter([body[:9], body[9:]])]:
            self.assert_edge(
                lambda size: self.site.request("nurse1", POST, frame(b'{"query":"1"}'.ljust(size))),
                body_bytes, (413, "body_too_large"))

    def test_the_default_sizes(self):
        self.assert_sizes(query_bytes=65536, query_depth=128, body_bytes=1 << 20)

    def test_adjusted_sizes(self):
        sizes = {"query_bytes": 50, "query_depth": 5, "body_bytes": 70}
        self.site.limit(batch_queries=2, **sizes)
        self.assert_sizes(**sizes)

    def test_answer_bytes(self):
        self.site.limit(answer_bytes=2000)
        self.site.start()
        self.assert_edge(lambda size: self.ask(f"'{'x' * (size - 1)}'"), 2000,
                         (422, "answer_too_large"))

    def test_the_length_of_a_namespace(self):
        self.site.start()
        for ask in [lambda n: self.site.query("nurse1", "ward", "*", **{"ns.p": "u" * n}),
                    lambda n: self.site.post("nurse1", "ward", query="*",
                                             namespaces={"": "u" * n})]:
            self.assert_edge(ask, 2048, (400, "bad_binding"))

    def test_query_memory_bytes(self):
        self.site.limit(query_memory_bytes=1000000)
        self.site.start()

        def ask(copies):
            return self.site.post("nurse1", "ward", variables={"x": "x" * 100000},
                                  query=f"string-length(concat({','.join(['$x'] * copies)}))")

        self.assertEqual(ask(4).status, 200)
        self.assertEqual(ask(11).problem, (422, "memory_limit"))

    def test_requests_per_second(self):
        self.site.limit(requests_per_second=0.01)
        self.site.start()
        self.assertEqual(self.ask("1").status, 200)
        refused = self.ask("1")
        self.assertEqual(refused.problem, (429, "rate_limited"))
        self.assertAlmostEqual(int(refused.headers["Retry-After"]), 100, delta=30)

    def test_request_seconds(self):
        self.site.limit(request_seconds=1.5)
        self.site.start()
        early, late = (self.enterContext(self.site.connect()) for _ in range(2))
        for connection in [early, late]:
            connection.sendall(b"GET /healthz HTTP/1.0\r\n")
        time.sleep(0.5)
        early.sendall(b"\r\n")
        self.assertEqual(receive(early).status, 200)
        self.assertEqual(receive_until_closed(late), b"")

    def test_headers(self):
        self.site.start()

        def send(headers):
            with self.site.connect() as connection:
                connection.sendall(b"GET /healthz HTTP/1.0\r\n" + headers + b"\r\n")
                return receive(connection)

        problem = (431, "headers_too_large")
        self.assert_edge(lambda count: send(b"A: b\r\n" * count), 100, problem)
        self.assert_edge(lambda size: send(b"A: ".ljust(size - 4, b"b") + b"\r\n"), 65536, problem)


class SourceTest(SiteTest):
    def check(self, source):
        (self.site.folder / "hospital.xml").write_text(source)
        return self.site.check()

    def assert_depth(self, depth):
        self.assertEqual(self.check("<a>" * depth + "</a>" * depth).status, 0)
        self.assert_fails(self.check("<a>" * (depth + 1) + "</a>" * (depth + 1)), "nested")

    def assert_expansion(self, factor):
        def source(uses):
            return f'<!DOCTYPE a [<!ENTITY e "{"x" * 1000}">]><a>{"&e;" * uses}</a>'.ljust(20000)

        greatest = (factor * 20000 + (1 << 20)) // 1000
        self.assertEqual(self.check(source(greatest)).status, 0)
        self.assert_fails(self.check(source(greatest + 1)), "entity expansion")

    def test_the_defaults(self):
        self.assert_depth(1024)
        self.assert_expansion(10)

    def test_adjusted(self):
        self.site.limit(source_depth=7, entity_expansion=50)
        self.assert_depth(7)
        self.assert_expansion(50)


class OverloadTest(IdentityTest):
    def serve(self, **limits):
        ward = "<name>ward7</name>"
        self.site.edit("hospital.xml", ward, ward + "<patient><pname>p</pname></patient>" * 80000)
        self.site.add_user("other", "--group", "nurses", "--claim", "wards=ward7")
        self.site.limit(**limits)
        self.site.start()
        self.pool = self.enterContext(ThreadPoolExecutor(40))

    def ask_at_once(self, count, query):
        return as_completed([self.pool.submit(self.site.query, "nurse1", "ward", query)
                             for _ in range(count)])

    def test_a_token_does_not_share_the_turns_of_a_user_with_its_name(self):
        key = Key("one")
        (self.site.folder / "jwks.json").write_text(json.dumps({"keys": [key.jwk()]}))
        self.accept_tokens(jwks_file="jwks.json")
        self.serve(concurrent_queries=2, queued_queries=2, queue_seconds=0.2, query_seconds=2)
        replies = self.ask_at_once(2, SLOW)
        self.assertEqual(next(replies).result().problem, (503, "overloaded"))
        self.assertEqual(self.ask(key.token(sub="nurse1"), POST + "?q=count(*)").status, 200)

    def test_one_callers_slow_queries_leave_room_for_another(self):
        self.serve(concurrent_queries=4, queued_queries=2, queue_seconds=0.2, query_seconds=2)
        replies = self.ask_at_once(8, SLOW)
        for _ in range(6):
            refused = next(replies).result()
            self.assertEqual((refused.problem, refused.headers["Retry-After"]),
                             ((503, "overloaded"), "1"))
        self.assertEqual(self.site.query("other", "ward", "count(*)").status, 200)
        self.assertEqual(self.site.request(None, "/healthz").status, 200)
        self.assertEqual([reply.result().problem for reply in replies], [(422, "time_limit")] * 2)
        self.assertEqual(self.site.query("nurse1", "ward", "count(*)").status, 200)

    def test_a_burst_waits_its_turn(self):
        self.serve(concurrent_queries=1, queue_seconds=30)
        statuses = [reply.result().status for reply in self.ask_at_once(40, "count(*[last()])")]
        self.assertEqual(statuses, [200] * 40)


class CacheTest(SiteTest):
    def test_one_text_keeps_each_of_its_meanings(self):
        self.site.add_user("both", "--group", "nurses", "--group", "researchers",
                           "--claim", "wards=nowhere")
        self.site.start()

        def ask(query, user="nurse1", view="ward", **members):
            return self.site.post(user, view, query=query, format="text", **members).text.strip()

        for _ in range(2):
            self.assertEqual([ask("$x = 'a'", variables={"x": x}) for x in ["a", "b", ["b", "a"]]],
                             ["true", "false", "true"])
            self.assertEqual([ask("$x = '01'", variables={"x": x}) for x in ["1", 1]],
                             ["false", "true"])
            self.assertIn("unknown_variable", ask("$x = '01'"))
            self.assertEqual([ask("count(patient)", namespaces=bound) for bound in [{}, {"": "u"}]],
                             ["3", "0"])
            self.assertEqual(ask("count(patient)", "both"), "0")
            self.assertNotEqual(ask("name()", "both"), ask("name()", "both", "research"))

"""Gateways, proxies and silent servers, as stand-ins on loopback."""

from __future__ import annotations

import http.server
import json
import os
import threading
import unittest
from collections.abc import Callable
from typing import Any
from unittest import mock

import antiphon
from antiphon import _watched
from antiphon._transport import _is_exempt_address

COUNT = "SELECT COUNT(*) FROM data"
REFUSED = (403, {"error": "refused", "message": "the end", "id": "r"})


class AtTheEdges(unittest.TestCase):
    def serve(self, answer: Callable[[str], tuple[int, object]]) -> str:
        """Record each call's method, and a POST's id, in `calls`."""
        self.calls: list[str] = []
        calls = self.calls

        class Handler(http.server.BaseHTTPRequestHandler):
            def do_GET(self) -> None:
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                calls.append(f"POST {json.loads(body)['id']}" if body else self.command)
                status, reply = answer(self.command)
                self.send_response(status)
                self.end_headers()
                self.wfile.write(json.dumps(reply).encode())

            do_POST = do_CONNECT = do_GET

            def log_message(self, format: str, *arguments: Any) -> None:
                """Keeps the test's output clean."""

        server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        self.addCleanup(server.server_close)
        self.addCleanup(server.shutdown)
        return f"http://127.0.0.1:{server.server_port}"

    def test_a_gateways_error_is_sent_again_and_the_servers_own_is_not(self) -> None:
        answers = iter([
            (504, {"error": "Gateway Timeout", "message": "upstream"}),
            (504, {"error": "timed-out", "message": "the round timed out", "id": "r"}),
        ])
        client = antiphon.connect(self.serve(lambda _: next(answers)), "t")
        with self.assertRaisesRegex(antiphon.AntiphonError, "the round timed out"):
            client.sql(COUNT, 1, id="r")
        self.assertEqual(self.calls, ["POST r", "POST r"])

    def test_a_running_round_outlasts_the_timeout_behind_a_gateway(self) -> None:
        answers = iter([(504, ""), (202, {"state": "running"}), (504, ""), (504, "")])
        client = antiphon.connect(self.serve(lambda _: next(answers)), "t")
        with self.assertRaisesRegex(antiphon.Unreachable, "504") as failure:
            client.sql(COUNT, 1, id="r", timeout=0)
        self.assertEqual(failure.exception.id, "r")
        self.assertEqual(self.calls, ["POST r", "GET", "POST r", "GET"])

    def test_a_silent_server_is_given_up(self) -> None:
        end = threading.Event()
        client = antiphon.connect(self.serve(lambda _: (end.wait(60), REFUSED)[1]), "t")
        self.addCleanup(end.set)
        with mock.patch.object(_watched, "_LEAST_SILENCE", 0.1):
            with self.assertRaisesRegex(antiphon.Unreachable, "frozen"):
                client.sql(COUNT, 1, timeout=0)

    def test_a_live_server_may_take_longer(self) -> None:
        def answer(method: str) -> tuple[int, object]:
            if method == "POST":
                threading.Event().wait(3)
                return REFUSED
            return 405, {"error": "method-not-allowed", "message": "this path takes POST"}

        with self.assertRaises(antiphon.Refused):
            antiphon.connect(self.serve(answer), "t").sql(COUNT, 1, id="r", timeout=0)
        self.assertEqual(self.calls.count("POST r"), 1)

    def test_a_proxy_that_refuses_the_password_is_asked_once(self) -> None:
        proxy = self.serve(lambda _: (407, "")).replace("//", "//ann:wrong@")
        with mock.patch.dict(os.environ, {"https_proxy": proxy, "no_proxy": ""}):
            with self.assertRaisesRegex(antiphon.Unreachable, "407"):
                antiphon.connect("https://hub.example.org", "t").sql(COUNT, 1)
        self.assertEqual(self.calls, ["CONNECT"])

    def test_no_proxy_takes_networks(self) -> None:
        hosts = ["10.1.2.3", "11.0.0.1", "fd00::7", "2001:db8::1", "2001:db8::2", "hub"]
        with mock.patch.dict(os.environ, {"no_proxy": "x, 10.0.0.0/8,fd00::/8,[2001:db8::1]"}):
            exempt = list(filter(_is_exempt_address, hosts))
        self.assertEqual(exempt, ["10.1.2.3", "fd00::7", "2001:db8::1"])

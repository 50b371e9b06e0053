from __future__ import annotations

import http.server
import json
import os
import sys
import tempfile
import threading
import unittest
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from unittest import mock

import antiphon
from antiphon._transport import NoAnswer, Transport
from federation import Federation

COUNT = "SELECT COUNT(*) AS n FROM data WHERE age > 30"
BY_WARD = "SELECT ward, COUNT(*) AS n, AVG(age) AS age FROM data GROUP BY ward"


def remaining(client: antiphon.Client) -> float:
    analyst = client.schema().analyst
    assert analyst is not None
    return analyst.remaining


class AgainstARealServer(unittest.TestCase):
    federation: Federation

    @classmethod
    def setUpClass(cls) -> None:
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.federation = Federation(Path(folder.name))
        cls.addClassCleanup(cls.federation.kill)
        cls.federation.start("server", "user-1", "user-2")
        cls.federation.await_users()

    def analyst(self, name: str, budget: float) -> antiphon.Client:
        token = self.federation.analyst(name, budget)
        return antiphon.connect(self.federation.url, token, ca=self.federation.ca)

    def test_a_delta_makes_the_noise_gaussian(self) -> None:
        client = self.analyst("carl", 5)
        explained = client.explain(COUNT, 1, delta=1e-6)
        self.assertEqual((explained.less_error, explained.queries_left), ("pure", 7))
        result = client.sql(COUNT, 1, delta=1e-6)
        self.assertEqual((result.delta, result.mu), (1e-6, 0.236704))
        self.assertEqual(remaining(client), 4)
        part = client.schema().users[0].gaussian
        assert part is not None
        self.assertAlmostEqual(part.used, 1, delta=1e-4)

    def test_from_the_schema_to_a_frame(self) -> None:
        client = self.analyst("ada", 30)
        self.assertEqual([column.name for column in client.schema().columns], ["ward", "age"])
        self.assertEqual([user.max_epsilon for user in client.schema().users], [None, 20])
        declared: dict[str, Any] = {"bounds": {"age": (0, 100)}, "keys": {"ward": ["east", "west"]}}
        errors = client.explain(BY_WARD, 20, **declared).expected_errors
        self.assertGreater(errors["sum and count of age in [0, 100]"]["count"], 0)
        self.assertEqual(remaining(client), 30)

        result = client.sql(BY_WARD, 20, **declared)
        frame = result.to_pandas()
        self.assertEqual(list(frame), "ward n n_low n_high age age_low age_high".split())
        self.assertEqual(list(frame["ward"]), ["east", "west"])
        # A step has epsilon 5 or more, so an error of 20 has a chance below 1e-30.
        self.assertAlmostEqual(frame["n"][0], 300, delta=20)
        self.assertTrue((frame["age_low"] <= frame["age_high"]).all())
        self.assertEqual(remaining(client), 10)

        latest = next(client.releases())
        self.assertEqual((latest.id, latest.analyst, latest.epsilon), (result.id, "ada", 20))
        self.assertEqual(client.release(result.id), result)
        with mock.patch.dict(sys.modules, pandas=None), self.assertRaisesRegex(ImportError, "rows"):
            result.to_pandas()

    def test_a_model_and_curves(self) -> None:
        client = self.analyst("modeller", 5)
        declared: dict[str, Any] = {"bounds": {"age": (20, 80)}, "keys": {"ward": ["east", "west"]}}
        model = antiphon.Model("ward ~ age", family="logistic")
        self.assertIn("ward ~ age", client.explain(model, 0.05, delta=1e-6, **declared).query)
        # At this epsilon the noise is a hundred times too large for 400 rows.
        with self.assertWarns(antiphon.FitWarning):
            result = client.fit("ward ~ age", 0.05, 1e-6, family="logistic", **declared)
        assert result.fit is not None
        self.assertEqual(list(result.fit.coefficients), ["(Intercept)", "age"])
        frame = result.to_pandas()
        lows = [one.ratio_low for one in result.fit.coefficients.values()]
        self.assertEqual(list(frame["ratio_low"]), lows)
        self.assertEqual(remaining(client), 4.95)

        curves = client.survival("Surv(age, ward) ~ 1", 2, times=[40, 60], where="age > 0", **declared)
        self.assertEqual(list(curves.to_pandas()["time"]), [40, 60])

    def test_a_lost_answer_is_fetched_again_and_paid_once(self) -> None:
        client = self.analyst("bob", 5)
        real, answers = Transport.call, []

        def lose_the_first(transport: Transport, *arguments: Any) -> Any:
            answers.append(real(transport, *arguments))
            if len(answers) == 1:
                raise NoAnswer("lost on its way back")
            return answers[-1]

        with mock.patch.object(Transport, "call", lose_the_first):
            result = client.sql(COUNT, 1, security="active")
        self.assertEqual(result.security, "active")
        self.assertEqual([status for status, _ in answers], [201, 200])
        self.assertEqual(result.raw, answers[0][1])
        self.assertEqual(remaining(client), 4)

    def test_each_failure_is_its_own_exception(self) -> None:
        client = self.analyst("eve", 25)
        with self.assertRaises(antiphon.Refused) as refused:
            client.sql(COUNT, 21)
        self.assertIn("limit of 20", refused.exception.reasons["user-2"])
        with self.assertRaisesRegex(antiphon.Refused, "analyst eve has 25 left"):
            client.sql(COUNT, 26)
        with self.assertRaisesRegex(antiphon.InvalidQuery, "MAX"):
            client.sql("SELECT MAX(age) FROM data", 1)
        with self.assertRaisesRegex(antiphon.Unreachable, "not trusted"):
            antiphon.connect(self.federation.url, "any").sql(COUNT, 1)
        self.federation.ask("analyst", "revoke", str(self.federation.root / "server"), "eve")
        with self.assertRaises(antiphon.Unauthorized):
            client.schema()

    def test_users_are_chosen_and_told_why(self) -> None:
        client = self.analyst("gus", 1)
        with self.assertRaisesRegex(antiphon.InvalidQuery, "no user user-3"):
            client.sql(COUNT, 1, only=["user-1", "user-3"])
        with warnings.catch_warnings():
            warnings.simplefilter("error", antiphon.MissingUsersWarning)
            result = client.sql(COUNT, 1, only=["user-1", "user-2"], purpose="beds")
        log = self.federation.ask("log", str(self.federation.root / "user-2"))
        self.assertEqual(log["entries"][0]["purpose"], "beds")

        with self.assertWarnsRegex(antiphon.MissingUsersWarning, r"would lack .*user-2 .*limit of 20"):
            client.explain(COUNT, 21)
        # Two users are the fewest, so a release without one has to be made up.
        short = {**result.raw, "absent": ["east"], "refusals": [{"user": "west", "reason": "no budget"}]}
        with mock.patch.object(Transport, "call", return_value=(200, short)):
            names = r"lacks the rows of east \(absent\); west \(no budget\)"
            with self.assertWarnsRegex(antiphon.MissingUsersWarning, names) as caught:
                client.sql(COUNT, 1)
            self.assertEqual(caught.filename, __file__)
            with self.assertWarnsRegex(antiphon.MissingUsersWarning, names):
                client.release(result.id)

    def test_the_command_line_asks_by_address(self) -> None:
        token = self.federation.analyst("cy", 2)
        with mock.patch.dict(os.environ, ANTIPHON_TOKEN=token, ANTIPHON_CA=self.federation.ca):
            url = self.federation.url
            answer = self.federation.ask("query", url, "sql", COUNT, "--epsilon", "0.5")
            self.assertEqual(self.federation.ask("schema", url)["analyst"]["remaining"], 1.5)
            self.assertEqual(self.federation.ask("releases", url)["ids"][0], answer["id"])
            self.assertEqual(remaining(antiphon.connect(url)), 1.5)

    def test_neither_a_race_nor_a_crash_stretches_a_budget(self) -> None:
        client = self.analyst("dan", 3)
        with ThreadPoolExecutor(12) as threads:
            runs = [threads.submit(client.sql, COUNT, 1) for _ in range(12)]
        self.assertEqual(sum(isinstance(run.exception(), antiphon.Refused) for run in runs), 9)
        self.federation.kill("server")
        self.federation.start("server")
        self.federation.await_users()
        self.assertEqual(remaining(client), 0)
        with self.assertRaisesRegex(antiphon.Refused, "has 0 left"):
            client.sql(COUNT, 1)

    def test_z_a_query_waits_for_an_owner(self) -> None:
        """It comes last, since it leaves user-1 approving by hand."""
        client = self.analyst("fay", 1)
        self.federation.kill("user-1")
        self.federation.configure("user-1", "policy.approval = manual")
        self.federation.start("user-1")
        self.federation.await_users()
        with self.assertRaises(antiphon.Pending) as pending:
            client.sql(COUNT, 1, timeout=0)
        self.assertEqual(pending.exception.waiting_for, ["user-1"])

        def approve(waiting: antiphon.Pending) -> None:
            self.federation.run("approve", str(self.federation.root / "user-1"), str(waiting.id))

        result = client.sql(COUNT, 1, id=pending.exception.id, on_wait=approve)
        self.assertEqual(result.id, pending.exception.id)


class AgainstAStandIn(unittest.TestCase):
    def serve(self, *answers: tuple[int, object]) -> tuple[antiphon.Client, list[str]]:
        paths: list[str] = []

        class Handler(http.server.BaseHTTPRequestHandler):
            def do_GET(self) -> None:
                status, reply = answers[len(paths)]
                paths.append(self.path)
                self.send_response(status)
                self.send_header("Location", "/elsewhere")
                self.end_headers()
                self.wfile.write(json.dumps(reply).encode())

            def log_message(self, format: str, *arguments: Any) -> None:
                """Keeps the test's output clean."""

        server = http.server.HTTPServer(("127.0.0.1", 0), Handler)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        self.addCleanup(server.server_close)
        self.addCleanup(server.shutdown)
        return antiphon.connect(f"http://127.0.0.1:{server.server_port}", "secret"), paths

    def test_the_token_follows_no_redirect(self) -> None:
        client, paths = self.serve((302, "moved"), (200, {}))
        with self.assertRaisesRegex(antiphon.AntiphonError, "302"):
            client.schema()
        self.assertEqual(paths, ["/v1/schema"])
        self.assertNotIn("secret", repr(client))

    def test_releases_come_page_by_page(self) -> None:
        pages = [
            (200, {"releases": [{"id": id, "query": "q", "epsilon": 1}], "next": after})
            for id, after in (("b", "b"), ("a", None))
        ]
        client, paths = self.serve(*pages)
        self.assertEqual([(one.id, one.time) for one in client.releases()], [("b", None), ("a", None)])
        self.assertTrue(paths[1].endswith("&before=b"))

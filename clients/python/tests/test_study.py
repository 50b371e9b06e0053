"""Runs the code of the manual's study against a real demo, and compares what it prints."""

from __future__ import annotations

import contextlib
import io
import math
import os
import re
import subprocess
import unittest
from typing import Any
from unittest import mock

from federation import LAUNCHER

PAGE = LAUNCHER.parent / "docs" / "study.md"
STEP = re.compile(r"```python\n(.*?)```\s+```text\n(.*?)```", re.DOTALL)
ADDRESS_ON_THE_PAGE = "http://127.0.0.1:7500"


def shape(text: str) -> list[list[str]]:
    return [re.sub(r"-?\d[\d.]*", "0", line).split() for line in text.splitlines()]


class StudyTest(unittest.TestCase):
    def start_demo(self) -> tuple[str, str]:
        """Return the address and the token that the demo prints."""
        demo = subprocess.Popen([LAUNCHER, "demo"], stdout=subprocess.PIPE, text=True)
        self.addCleanup(demo.communicate)
        self.addCleanup(demo.terminate)
        for line in demo.stdout or ():
            if link := re.fullmatch(r"\s*(http\S+)/#token=(\S+)\s*", line):
                return link[1], link[2]
        self.fail("the demo printed no address")

    def test_the_study_prints_what_the_page_shows(self) -> None:
        page = PAGE.read_text()
        steps = STEP.findall(page)
        self.assertEqual(len(steps), page.count("```python"))
        address, token = self.start_demo()

        names: dict[str, Any] = {}
        for code, shown in steps:
            printed = io.StringIO()
            with mock.patch.dict(os.environ, ANTIPHON_TOKEN=token), contextlib.redirect_stdout(printed):
                exec(code.replace(ADDRESS_ON_THE_PAGE, address), names)
            if re.search(r"hub\.(sql|fit|survival)\(", code):
                self.assertEqual(shape(printed.getvalue()), shape(shown), code)
            else:
                self.assertEqual(printed.getvalue(), shown, code)

        # Six standard errors are passed by chance in about two runs in a billion.
        fit = names["model"].fit
        self.assertEqual(list(fit.warnings), [])
        for term, ratio in (("I(age / 10)", math.sqrt(2)), ("sexmale", 1.4)):
            one = fit.coefficients[term]
            self.assertAlmostEqual(one.estimate, math.log(ratio), delta=6 * one.standard_error)

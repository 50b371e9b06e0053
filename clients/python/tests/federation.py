"""A real server and two real nodes, over HTTPS on loopback, from the built checkout."""

from __future__ import annotations

import json
import re
import subprocess
import time
from pathlib import Path
from typing import Any

import antiphon

LAUNCHER = Path(__file__).resolve().parents[3] / "antiphon"


class Federation:
    """user-1 answers by itself, and user-2 protects itself with a limit of epsilon 20."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self._parties: dict[str, subprocess.Popen[bytes]] = {}
        rows = [f"{'east' if i % 4 else 'west'},{20 + i % 60}" for i in range(400)]
        (root / "rows.csv").write_text("\n".join(["ward,age", *rows]))
        self.run("init", str(root), "--users", "2", "--data", str(root / "rows.csv"), "--budget", "1000")
        self.ca = str(root / "server" / "cert.pem")
        subprocess.run(
            ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "2"]
            + ["-subj", "/CN=hub", "-addext", "subjectAltName=IP:127.0.0.1"]
            + ["-keyout", str(root / "server" / "key.pem"), "-out", self.ca],
            check=True,
            capture_output=True,
        )
        settings = self.configure("server", "http { certificate = cert.pem, key = key.pem }")
        self.port = int(re.findall(r'http\.bind = "127\.0\.0\.1:(\d+)"', settings)[0])
        self.url = f"https://127.0.0.1:{self.port}"
        for user in ("user-1", "user-2"):
            self.configure(user, "policy { gaussian-budget = 3, delta = 1e-6 }")
        self.configure("user-2", "policy.max-epsilon = 20")

    def configure(self, party: str, line: str) -> str:
        file = next((self.root / party).glob("*.conf"))
        file.write_text(f"{file.read_text()}\n{line}\n")
        return file.read_text()

    def run(self, *words: str) -> str:
        return subprocess.run([LAUNCHER, *words], check=True, stdout=subprocess.PIPE, text=True).stdout

    def ask(self, *words: str) -> Any:
        return json.loads(self.run(*words, "--json"))

    def analyst(self, name: str, budget: float) -> str:
        added = self.ask("analyst", "add", str(self.root / "server"), name, "--budget", str(budget))
        return str(added["token"])

    def start(self, *parties: str) -> None:
        for party in parties:
            command = "server" if party == "server" else "node"
            self._parties[party] = subprocess.Popen([LAUNCHER, command, self.root / party])

    def await_users(self) -> None:
        token = (self.root / "server" / "token").read_text()
        deadline = time.monotonic() + 120
        while time.monotonic() < deadline:
            try:
                if not antiphon.connect(self.url, token, ca=self.ca).schema().absent:
                    return
            except antiphon.Unreachable:
                pass
            time.sleep(0.2)
        raise TimeoutError("the federation did not come up")

    def kill(self, *parties: str) -> None:
        for party in parties or list(self._parties):
            process = self._parties.pop(party)
            process.kill()
            process.wait()

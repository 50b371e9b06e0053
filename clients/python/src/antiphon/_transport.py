"""One call of the HTTP API."""

from __future__ import annotations

import contextlib
import http.client
import ipaddress
import json
import re
import ssl
import urllib.error
import urllib.parse
import urllib.request
import warnings
from datetime import date
from decimal import Decimal

from ._errors import Unreachable, error_of
from ._results import Json

_GATEWAY_FAILURES = (502, 503, 504)
_EXPIRED = 10  # OpenSSL's X509_V_ERR_CERT_HAS_EXPIRED
_OWN_FAILURES = ("too-few-users", "timed-out", "storage")
_PROXY_REFUSAL = "the proxy wants a password, or refuses the one given (HTTP 407)"


class NoAnswer(Unreachable):
    """The call may or may not have arrived, and may succeed if it is made again."""


class GatewayFailure(NoAnswer):
    """A gateway answered in the server's place."""


class Transport:
    def __init__(self, url: str, token: str, ca: str | None) -> None:
        parts = urllib.parse.urlsplit(url)
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.username:
            raise ValueError("the address must look like https://HOST:PORT")
        if parts.query or parts.fragment:
            raise ValueError("the address ends before any ? or #; pass the token apart")
        if not re.fullmatch("[!-~]+", token):
            raise ValueError("a token has only ASCII characters, and no space")
        local = _is_loopback(parts.hostname)
        if parts.scheme == "http" and not local:
            warnings.warn("http:// sends your token in the clear; use https://", stacklevel=4)
        self.url = url.rstrip("/")
        self._token = token
        direct = local or _is_exempt_address(parts.hostname)
        # With no handler for redirects, the token goes to this address and no other.
        self._opener = urllib.request.OpenerDirector()
        self._opener.add_handler(urllib.request.ProxyHandler({} if direct else None))
        self._opener.add_handler(urllib.request.HTTPHandler())
        context = ssl.create_default_context(cafile=ca) if parts.scheme == "https" else None
        self._opener.add_handler(urllib.request.HTTPSHandler(context=context))

    def call(self, path: str, body: Json | None, timeout: float) -> tuple[int, Json]:
        """Return the status and the JSON of a success. With a body it is a POST."""
        request = urllib.request.Request(
            self.url + path,
            data=None if body is None else json.dumps(body, default=_plain, allow_nan=False).encode(),
            headers={"Authorization": f"Bearer {self._token}", "Content-Type": "application/json"},
        )
        try:
            with self._opener.open(request, timeout=timeout) as response:
                status, text = response.status, response.read()
        except (OSError, http.client.HTTPException) as failure:
            cause = failure.reason if isinstance(failure, urllib.error.URLError) else failure
            if isinstance(cause, ssl.SSLCertVerificationError):
                expired = cause.verify_code == _EXPIRED
                problem = "has expired; have it renewed" if expired else f"is not trusted: {cause}"
                raise Unreachable(f"the certificate of {self.url} {problem}") from None
            if "Tunnel connection failed: 407" in str(cause):
                raise Unreachable(_PROXY_REFUSAL) from None
            raise NoAnswer(f"no answer from {self.url}: {cause}") from failure
        try:
            reply = json.loads(text)
        except ValueError:
            reply = None
        if isinstance(reply, dict) and 200 <= status < 300:
            return status, reply
        known = reply if isinstance(reply, dict) and isinstance(reply.get("error"), str) else {}
        if status == 407:
            raise Unreachable(_PROXY_REFUSAL)
        if status in _GATEWAY_FAILURES and known.get("error") not in _OWN_FAILURES:
            raise GatewayFailure(
                f"no answer from {self.url}: it is overloaded, or a gateway cannot reach it (HTTP {status})"
            )
        raise error_of(status, known)


def _plain(value: object) -> object:
    if isinstance(value, (date, Decimal)):
        return str(value)
    # NumPy's numbers, as they come out of a frame.
    item = getattr(value, "item", None)
    if item is None:
        raise TypeError(f"a {type(value).__name__} cannot be part of a query")
    return item()


def _is_exempt_address(host: str) -> bool:
    """Whether no_proxy has this address or its network. urllib knows only the names there."""
    for entry in re.split(r"[,\s]+", urllib.request.getproxies().get("no", "")):
        with contextlib.suppress(ValueError):
            if ipaddress.ip_address(host) in ipaddress.ip_network(re.sub(r"[][]", "", entry), strict=False):
                return True
    return False


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"

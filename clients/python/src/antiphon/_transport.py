"""One call of the HTTP API."""

from __future__ import annotations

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


class NoAnswer(Unreachable):
    """The call may or may not have arrived, and may succeed if it is made again."""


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
        # With no handler for redirects, the token goes to this address and no other.
        self._opener = urllib.request.OpenerDirector()
        self._opener.add_handler(urllib.request.ProxyHandler({} if local else None))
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
                raise Unreachable(f"the certificate of {self.url} is not trusted: {cause}") from None
            raise NoAnswer(f"no answer from {self.url}: {cause}") from failure
        try:
            reply = json.loads(text)
        except ValueError:
            reply = None
        if isinstance(reply, dict) and 200 <= status < 300:
            return status, reply
        known = reply if isinstance(reply, dict) and "error" in reply else {}
        if not known and status in _GATEWAY_FAILURES:
            raise NoAnswer(f"no answer from {self.url}: a proxy said HTTP {status}")
        raise error_of(status, known)


def _plain(value: object) -> object:
    if isinstance(value, (date, Decimal)):
        return str(value)
    # NumPy's numbers, as they come out of a frame.
    item = getattr(value, "item", None)
    if item is None:
        raise TypeError(f"a {type(value).__name__} cannot be part of a query")
    return item()


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"

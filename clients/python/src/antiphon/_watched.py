"""A POST that may take as long as a round."""

from __future__ import annotations

import concurrent.futures
import threading
import time

from ._errors import AntiphonError, Unreachable
from ._results import Json
from ._transport import NoAnswer, Transport

_LEAST_SILENCE = 2.0
_LONGEST_PAUSE = 10.0
# A firewall may drop a quiet connection and tell neither end.
_LONGEST_CALL = 600.0


class WatchedCall:
    """While it is silent, other calls ask whether the server is alive.

    So a long round goes on, and a frozen server is given up. `heard_at` is the monotonic time of the
    server's last sign of life, or else of the start.
    """

    def __init__(self, transport: Transport, path: str, body: Json, patience: float) -> None:
        self._transport = transport
        self._path = path
        self._body = body
        self._silence = max(patience, _LEAST_SILENCE)
        self._probing = threading.Lock()
        self.heard_at = time.monotonic()

    def send(self) -> tuple[int, Json]:
        """Raise NoAnswer if the server shows no life for the whole patience."""
        reply: concurrent.futures.Future[tuple[int, Json]] = concurrent.futures.Future()
        threading.Thread(target=self._post, args=(reply,), daemon=True).start()
        least = time.monotonic() + _LEAST_SILENCE
        while (left := max(least, self.heard_at + self._silence) - time.monotonic()) > 0:
            if concurrent.futures.wait([reply], min(left / 3 + 0.001, _LONGEST_PAUSE)).done:
                return reply.result()
            if self._probing.acquire(blocking=False):
                threading.Thread(target=self._probe, daemon=True).start()
        raise NoAnswer(f"no answer from {self._transport.url}: it is frozen or out of reach")

    def _post(self, reply: concurrent.futures.Future[tuple[int, Json]]) -> None:
        try:
            reply.set_result(self._transport.call(self._path, self._body, _LONGEST_CALL))
        except Exception as failure:
            reply.set_exception(failure)

    def _probe(self) -> None:
        """The server refuses a GET of that path at once, however busy its round is."""
        try:
            self._transport.call(self._path, None, min(self._silence, _LONGEST_PAUSE))
            self.heard_at = time.monotonic()
        except AntiphonError as refusal:
            if not isinstance(refusal, Unreachable):
                self.heard_at = time.monotonic()
        finally:
            self._probing.release()

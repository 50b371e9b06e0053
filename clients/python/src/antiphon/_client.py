"""The calls that an analyst can make."""

from __future__ import annotations

import dataclasses
import os
import time
import urllib.parse
import uuid
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, Literal, Union

from . import _results
from ._errors import AntiphonError, FitWarning, Pending, warn_of_missing
from ._models import Curves, Family, Model
from ._results import Explanation, Json, Listing, Result, Schema
from ._transport import GatewayFailure, NoAnswer, Transport
from ._watched import WatchedCall

Bound = Union[float, date, str]
Key = Union[float, date, str, bool]

_CALL_SECONDS = 30.0
_LOOK_UP_SECONDS = 2.0
_RETRY_SECONDS = 0.5
_PAGE = 200


def connect(url: str, token: str | None = None, *, ca: str | None = None) -> Client:
    """Return a client. It makes no call yet.

    The token defaults to ANTIPHON_TOKEN. `ca`, by default ANTIPHON_CA, names a PEM file of the
    certificates to trust in place of the system's.
    """
    token = (token or os.environ.get("ANTIPHON_TOKEN") or "").strip()
    if not token:
        raise ValueError("pass a token, or set ANTIPHON_TOKEN")
    return Client(url, token, ca or os.environ.get("ANTIPHON_CA") or None)


class Client:
    """A server, and one analyst's token. Threads may share it."""

    def __init__(self, url: str, token: str, ca: str | None = None) -> None:
        self._transport = Transport(url, token, ca)

    def __repr__(self) -> str:
        return f"Client({self._transport.url!r})"

    def sql(
        self,
        query: str | Model | Curves,
        epsilon: float,
        *,
        delta: float | None = None,
        bounds: Mapping[str, tuple[Bound, Bound]] | None = None,
        keys: Mapping[str, Iterable[Key]] | None = None,
        person: str | None = None,
        max_rows: int | None = None,
        quantile_bins: int | None = None,
        id: str | None = None,
        collusion: int | None = None,
        security: Literal["passive", "active"] | None = None,
        max_charges: int | None = None,
        min_users: int | None = None,
        wait_for: int | None = None,
        only: Iterable[str] | None = None,
        purpose: str | None = None,
        timeout: float = 120,
        on_wait: Callable[[Pending], None] | None = None,
    ) -> Result:
        """Run one SELECT, which spends `epsilon`. With a `delta` its noise is Gaussian.

        For `timeout` seconds it asks again, always under the same id, while the server is away or
        the round waits for people; `on_wait` hears whenever those change. A round may take longer,
        as long as the server shows life. Any error has that id. Only `max_charges` above 1 lets an active
        round be charged again.
        """
        body = _without_none(
            id=uuid.uuid4().hex if id is None else id,
            query=_query(query, epsilon, delta, bounds, keys, person, max_rows, quantile_bins),
            collusion=collusion,
            security=security,
            maxCharges=max_charges,
            minUsers=min_users,
            waitFor=wait_for,
            only=_names(only),
            purpose=purpose,
        )
        try:
            result = self._run(body, timeout, on_wait)
        except AntiphonError as error:
            error.id = body["id"]
            raise
        warn_of_missing(result.raw, f"the result {result.id} lacks")
        for warning in result.fit.warnings if result.fit else []:
            warnings.warn(warning, FitWarning, stacklevel=2)
        return result

    def fit(
        self,
        formula: str,
        epsilon: float,
        delta: float,
        *,
        family: Family | None = None,
        where: str | None = None,
        pieces: int | None = None,
        **options: Any,
    ) -> Result:
        """Fit a model, which is the result's `fit`. The other options are those of `sql`."""
        return self.sql(Model(formula, family, where, pieces), epsilon, delta=delta, **options)

    def survival(
        self,
        formula: str,
        epsilon: float,
        *,
        where: str | None = None,
        pieces: int | None = None,
        times: Sequence[float] | None = None,
        **options: Any,
    ) -> Result:
        """Return survival curves by group, as a table. The other options are those of `sql`."""
        ends = None if times is None else [float(end) for end in times]
        return self.sql(Curves(formula, where, pieces, ends), epsilon, **options)

    def explain(
        self,
        query: str | Model | Curves,
        epsilon: float,
        *,
        delta: float | None = None,
        bounds: Mapping[str, tuple[Bound, Bound]] | None = None,
        keys: Mapping[str, Iterable[Key]] | None = None,
        person: str | None = None,
        max_rows: int | None = None,
        quantile_bins: int | None = None,
        collusion: int | None = None,
        security: Literal["passive", "active"] | None = None,
        group_rows: int | None = None,
        only: Iterable[str] | None = None,
    ) -> Explanation:
        """Return the expected errors, a mean's for `group_rows` rows, and spend nothing."""
        body = _without_none(
            query=_query(query, epsilon, delta, bounds, keys, person, max_rows, quantile_bins),
            collusion=collusion,
            security=security,
            groupRows=group_rows,
            only=_names(only),
        )
        reply = self._call("/v1/explain", body)
        warn_of_missing(reply, "the result would lack")
        return _results.explanation_of(reply)

    def schema(self) -> Schema:
        """Return the columns on offer, each user's limits, and the budgets left."""
        return _results.schema_of(self._call("/v1/schema"))

    def releases(self) -> Iterator[Listing]:
        """Yield the past releases, newest first, fetching a page at a time."""
        before = ""
        while True:
            page = self._call(f"/v1/releases?limit={_PAGE}{before}")
            yield from map(_results.listing_of, page["releases"])
            if not page["next"]:
                return
            before = "&before=" + urllib.parse.quote(page["next"], safe="")

    def release(self, id: str) -> Result:
        """Return a past release, which spends nothing."""
        reply = self._call(_release_path(id))
        if "state" in reply:
            raise Pending(f"round {id} is not released yet; its state is {reply['state']}", reply)
        warn_of_missing(reply, f"the result {id} lacks")
        return _results.result_of(reply)

    def _call(self, path: str, body: Json | None = None) -> Json:
        return self._transport.call(path, body, _CALL_SECONDS)[1]

    def _run(self, body: Json, timeout: float, on_wait: Callable[[Pending], None] | None) -> Result:
        call = WatchedCall(self._transport, "/v1/queries", body, timeout)
        deadline = call.heard_at + timeout
        told = None
        while True:
            obstacle: AntiphonError
            heard = call.heard_at
            try:
                status, reply = call.send()
            except NoAnswer as silence:
                obstacle = silence
                cut = isinstance(silence, GatewayFailure) or call.heard_at != heard
                if cut and time.monotonic() >= deadline and self._is_running(body["id"]):
                    call = WatchedCall(self._transport, "/v1/queries", body, timeout)
                    deadline = call.heard_at + timeout
                    time.sleep(_RETRY_SECONDS)
                    continue
            else:
                if status != 202:
                    return _results.result_of(reply)
                obstacle = Pending(reply["message"], reply)
                if on_wait and told != reply["message"]:
                    told = reply["message"]
                    on_wait(obstacle)
            if time.monotonic() >= deadline:
                raise obstacle
            time.sleep(_RETRY_SECONDS)

    def _is_running(self, id: str) -> bool:
        """A gateway may cut a long round's call many times."""
        try:
            _, reply = self._transport.call(_release_path(id), None, _LOOK_UP_SECONDS)
        except AntiphonError:
            return False
        return reply.get("state") == "running"


def _release_path(id: str) -> str:
    return "/v1/releases/" + urllib.parse.quote(id, safe="")


def _query(
    query: str | Model | Curves,
    epsilon: float,
    delta: float | None,
    bounds: Mapping[str, tuple[Bound, Bound]] | None,
    keys: Mapping[str, Iterable[Key]] | None,
    person: str | None,
    max_rows: int | None,
    quantile_bins: int | None,
) -> Json:
    if any(isinstance(listed, str) for listed in (keys or {}).values()):
        raise TypeError("a column's keys are a list, not one string")
    return _without_none(
        **({"sql": query} if isinstance(query, str) else dataclasses.asdict(query)),
        epsilon=float(epsilon),
        delta=None if delta is None else float(delta),
        bounds={name: {"min": low, "max": high} for name, (low, high) in (bounds or {}).items()},
        keys={name: list(listed) for name, listed in (keys or {}).items()},
        person=person,
        maxRows=max_rows,
        quantileBins=quantile_bins,
    )


def _names(users: Iterable[str] | None) -> list[str] | None:
    if isinstance(users, str):
        raise TypeError("only takes a list of users' names, not one string")
    return None if users is None else list(users)


def _without_none(**fields: Any) -> Json:
    return {name: value for name, value in fields.items() if value is not None}

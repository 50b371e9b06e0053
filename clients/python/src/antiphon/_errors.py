"""What can go wrong."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from typing import Any


class AntiphonError(Exception):
    """Any failure.

    `error` is the API's word for it. `id` is the round's, if there is one: pass it to
    `Client.sql` to try again without spending twice. `reasons` has each refusal by its user, and
    `absent` the users who did not answer.
    """

    def __init__(self, message: str, reply: Mapping[str, Any] | None = None) -> None:
        super().__init__(message)
        reply = reply or {}
        self.error: str | None = reply.get("error")
        self.id: str | None = reply.get("id")
        self.reasons: Mapping[str, str] = {
            refusal["user"]: refusal["reason"] for refusal in reply.get("refusals", [])
        }
        self.absent: Sequence[str] = reply.get("absent", [])


class Refused(AntiphonError):
    """Too many users refused, or the analyst's own budget is too small."""


class InvalidQuery(AntiphonError):
    """The query cannot be run, or its id is another query's."""


class Unauthorized(AntiphonError):
    """The token is wrong or revoked."""


class Unreachable(AntiphonError):
    """The server gave no answer in time, or its certificate is not trusted."""


class Pending(AntiphonError):
    """The round goes on, and `waiting_for` names whom it needs. Ask again with its `id`."""

    def __init__(self, message: str, reply: Mapping[str, Any] | None = None) -> None:
        super().__init__(message, reply)
        reply = reply or {}
        self.waiting_for: Sequence[str] = [*reply.get("approvers", []), *reply.get("holders", [])]


class MissingUsersWarning(UserWarning):
    """A result lacks the rows of users who were absent or refused, or an explained one would."""


class FitWarning(UserWarning):
    """A fitted model cannot be trusted, for the reason in the message."""


def warn_of_missing(reply: Mapping[str, Any], lacks: str) -> None:
    """Warn the caller of the caller, if a release or an explanation names such users."""
    missing = [f"{user} (absent)" for user in reply.get("absent", [])]
    missing += [f"{one['user']} ({one['reason']})" for one in reply.get("refusals", [])]
    if missing:
        warnings.warn(f"{lacks} the rows of {'; '.join(missing)}", MissingUsersWarning, stacklevel=3)


def error_of(status: int, reply: Mapping[str, Any]) -> AntiphonError:
    kinds: Mapping[str, type[AntiphonError]] = {
        "refused": Refused,
        "invalid": InvalidQuery,
        "conflict": InvalidQuery,
        "too-large": InvalidQuery,
        "unauthorized": Unauthorized,
        "forbidden": Unauthorized,
    }
    message = reply.get("message", f"the answer (HTTP {status}) is not Antiphon's")
    return kinds.get(reply.get("error", ""), AntiphonError)(message, reply)

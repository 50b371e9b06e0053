"""Ask an Antiphon server for differentially private statistics.

    import antiphon

    server = antiphon.connect("https://hub.example.org:7500", token)
    result = server.sql("SELECT ward, COUNT(*) AS n FROM data GROUP BY ward", epsilon=1)
    result.to_pandas()
"""

from ._client import Client, connect
from ._errors import (
    AntiphonError,
    InvalidQuery,
    MissingUsersWarning,
    Pending,
    Refused,
    Unauthorized,
    Unreachable,
)
from ._results import Analyst, Column, Explanation, GaussianPart, Listing, Result, Schema, User

__all__ = [
    "Analyst",
    "AntiphonError",
    "Client",
    "Column",
    "Explanation",
    "GaussianPart",
    "InvalidQuery",
    "Listing",
    "MissingUsersWarning",
    "Pending",
    "Refused",
    "Result",
    "Schema",
    "Unauthorized",
    "Unreachable",
    "User",
    "connect",
]

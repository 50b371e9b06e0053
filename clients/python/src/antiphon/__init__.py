"""Ask an Antiphon server for differentially private statistics.

    import antiphon

    server = antiphon.connect("https://hub.example.org:7500", token)
    result = server.sql("SELECT ward, COUNT(*) AS n FROM data GROUP BY ward", epsilon=1)
    result.to_pandas()
"""

from ._client import Client, connect
from ._errors import (
    AntiphonError,
    FitWarning,
    InvalidQuery,
    MissingUsersWarning,
    Pending,
    Refused,
    Unauthorized,
    Unreachable,
)
from ._models import Coefficient, Curves, Fit, Model
from ._results import Analyst, Column, Explanation, GaussianPart, Listing, Result, Schema, User

__all__ = [
    "Analyst",
    "AntiphonError",
    "Client",
    "Coefficient",
    "Column",
    "Curves",
    "Explanation",
    "Fit",
    "FitWarning",
    "GaussianPart",
    "InvalidQuery",
    "Listing",
    "MissingUsersWarning",
    "Model",
    "Pending",
    "Refused",
    "Result",
    "Schema",
    "Unauthorized",
    "Unreachable",
    "User",
    "connect",
]

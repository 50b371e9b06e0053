"""What the server answers. Each `raw` is the JSON, for the fields that have no attribute."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Any, Optional, Union

from ._models import Fit, fit_of, table_of

if TYPE_CHECKING:
    import pandas

Json = Mapping[str, Any]
Value = Union[int, float, str, bool, None]
Interval = tuple[Optional[float], Optional[float]]


@dataclass(frozen=True)
class Result:
    """A release. `intervals` is shaped like `rows`: a 95% interval for each estimate, else None."""

    id: str
    query: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Value]]
    intervals: Sequence[Sequence[Interval | None]]
    epsilon: float
    security: str
    participants: Sequence[str]
    absent: Sequence[str]
    refusals: Mapping[str, str]
    notes: Sequence[str]
    guarantee: str = field(repr=False)
    raw: Json = field(repr=False)
    delta: float | None = None
    mu: float | None = None
    rho: float | None = None
    fit: Fit | None = None

    def to_pandas(self, intervals: bool = True) -> pandas.DataFrame:
        """Return a frame, with `NAME_low` and `NAME_high` after each column of estimates."""
        try:
            import pandas
        except ImportError as missing:
            raise ImportError("to_pandas needs pandas; without it, use columns and rows") from missing
        names: list[str] = []
        series: list[Sequence[Value]] = []
        for i, name in enumerate(self.columns):
            names.append(name)
            series.append([row[i] for row in self.rows])
            ends = [row[i] for row in self.intervals]
            if intervals and any(ends):
                for side, suffix in enumerate(("_low", "_high")):
                    names.append(name + suffix)
                    series.append([pair[side] if pair else None for pair in ends])
        return pandas.DataFrame(list(zip(*series)), columns=names)


@dataclass(frozen=True)
class Explanation:
    """What a query would cost, and the root mean square errors of each of its parts.

    With a delta, `pure_errors` has those of the same query with none, `less_error` is "gaussian"
    or "pure", and `queries_left` is how many such queries every user present could pay for.
    """

    query: str
    epsilon: float
    expected_errors: Mapping[str, Mapping[str, float]]
    raw: Json = field(repr=False)
    pure_errors: Mapping[str, Mapping[str, float]] | None = None
    less_error: str | None = None
    queries_left: int | None = None


@dataclass(frozen=True)
class Column:
    """A column, and the users who offer it. The bounds of a date are ISO dates."""

    name: str
    type: str
    gaps: bool
    min: float | str | None
    max: float | str | None
    keys: Sequence[str]
    users: Sequence[str]


@dataclass(frozen=True)
class GaussianPart:
    """The part of a budget for queries with a delta. `used` is an epsilon, at that delta."""

    epsilon: float
    delta: float
    used: float
    mu_left: float


@dataclass(frozen=True)
class User:
    """A user's limits. `person` is its column of ids, if it protects people."""

    name: str
    person: str | None
    budget: float | None
    remaining: float | None
    max_epsilon: float | None
    min_users: int
    min_collusion: int
    security: str
    approval: str
    paused: bool
    gaussian: GaussianPart | None = None


@dataclass(frozen=True)
class Analyst:
    """The caller's own budget."""

    name: str
    budget: float
    remaining: float


@dataclass(frozen=True)
class Schema:
    """What the users who are present offer. The operator's token has no `analyst`."""

    columns: Sequence[Column]
    users: Sequence[User]
    absent: Sequence[str]
    analyst: Analyst | None
    raw: Json = field(repr=False)


@dataclass(frozen=True)
class Listing:
    """A past release. The operator's `analyst` is "", and what was not recorded is None."""

    id: str
    time: datetime | None
    analyst: str | None
    query: str
    epsilon: float
    delta: float | None = None


def result_of(release: Json) -> Result:
    result = release["result"]
    fit = fit_of(result["fit"]) if "fit" in result else None
    table = (table_of(fit) if fit else result.get("table")) or {
        "columns": ["label", result["statistic"]],
        "rows": [
            [{"value": one["label"]}, {"value": one["value"], "interval": one}]
            for one in result["estimates"]
        ],
    }
    return Result(
        id=release["id"],
        query=result["title"],
        columns=table["columns"],
        rows=[tuple(cell["value"] for cell in row) for row in table["rows"]],
        intervals=[tuple(_interval_of(cell) for cell in row) for row in table["rows"]],
        epsilon=float(result["epsilon"]),
        security=result.get("security", "passive"),
        participants=release["participants"],
        absent=release["absent"],
        refusals={one["user"]: one["reason"] for one in release["refusals"]},
        notes=result.get("notes", []),
        guarantee=result["guarantee"],
        raw=release,
        delta=result.get("delta"),
        mu=result.get("mu"),
        rho=result.get("rho"),
        fit=fit,
    )


def _interval_of(cell: Json) -> Interval | None:
    ends = cell.get("interval")
    return (ends["low"], ends["high"]) if ends else None


def explanation_of(reply: Json) -> Explanation:
    both = reply.get("gaussian", {})
    return Explanation(
        query=reply["sql"],
        epsilon=float(reply["epsilon"]),
        expected_errors=_errors_of(reply["parts"]),
        raw=reply,
        pure_errors=_errors_of(both["pureParts"]) if both else None,
        less_error=both.get("lessError"),
        queries_left=both.get("queriesLeft"),
    )


def _errors_of(parts: Sequence[Json]) -> Mapping[str, Mapping[str, float]]:
    return {part["name"]: part["expectedErrors"] for part in parts}


def _gaussian_of(part: Json | None) -> GaussianPart | None:
    if part is None:
        return None
    return GaussianPart(part["epsilon"], part["delta"], part["used"], part["muLeft"])


def schema_of(reply: Json) -> Schema:
    own = reply.get("analyst")
    return Schema(
        columns=[
            Column(
                name=one["name"],
                type=one["type"],
                gaps=one["gaps"],
                min=one.get("min"),
                max=one.get("max"),
                keys=one["keys"],
                users=one["users"],
            )
            for one in reply["columns"]
        ],
        users=[
            User(
                name=one["name"],
                person=one.get("person"),
                budget=one.get("budget"),
                remaining=one.get("remaining"),
                max_epsilon=one.get("maxEpsilon"),
                min_users=one["minUsers"],
                min_collusion=one["minCollusion"],
                security=one["security"],
                approval=one["approval"],
                paused=one["paused"],
                gaussian=_gaussian_of(one.get("gaussian")),
            )
            for one in reply["users"]
        ],
        absent=reply["absent"],
        analyst=Analyst(own["name"], own["budget"], own["remaining"]) if own else None,
        raw=reply,
    )


def listing_of(one: Json) -> Listing:
    time = datetime.fromisoformat(one["time"].replace("Z", "+00:00")) if "time" in one else None
    epsilon = float(one["epsilon"])
    return Listing(one["id"], time, one.get("analyst"), one["query"], epsilon, one.get("delta"))

"""Formulas, and the models that are fitted to them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

Family = Literal["linear", "logistic", "poisson"]


@dataclass(frozen=True)
class Model:
    """A formula as R writes it. `Surv(time, event)` on its left means proportional hazards."""

    formula: str
    family: Family | None = None
    where: str | None = None
    pieces: int | None = None


@dataclass(frozen=True)
class Curves:
    """Survival curves by group, at `times` or on so many equal `pieces` of time."""

    survival: str
    where: str | None = None
    pieces: int | None = None
    times: Sequence[float] | None = None


@dataclass(frozen=True)
class Coefficient:
    """On the scale of the linear predictor. The interval covers sampling error and noise together."""

    term: str
    estimate: float
    standard_error: float
    noise_error: float
    low: float
    high: float
    ratio: float | None = None
    ratio_low: float | None = None
    ratio_high: float | None = None


@dataclass(frozen=True)
class Fit:
    """The coefficients by term, in order. With any `warnings` it cannot be trusted."""

    family: str
    coefficients: Mapping[str, Coefficient]
    covariance: Sequence[Sequence[float]] = field(repr=False)
    used: int
    clipped: int
    warnings: Sequence[str]


def fit_of(fit: Mapping[str, Any]) -> Fit:
    names = "term estimate standardError noiseError low high ratio ratioLow ratioHigh".split()
    return Fit(
        family=fit["family"],
        coefficients={
            one["term"]: Coefficient(*(one[name] for name in names if name in one))
            for one in fit["coefficients"]
        },
        covariance=fit["covariance"],
        used=fit["used"],
        clipped=fit["clipped"],
        warnings=fit["warnings"],
    )


def table_of(fit: Fit) -> Mapping[str, Any]:
    """Return the coefficients in the form of a release's table."""
    ratios = fit.family != "linear"
    return {
        "columns": ["term", "estimate", "standard_error", "noise_error", *(["ratio"] if ratios else [])],
        "rows": [
            [
                {"value": one.term},
                {"value": one.estimate, "interval": {"low": one.low, "high": one.high}},
                {"value": one.standard_error},
                {"value": one.noise_error},
                {"value": one.ratio, "interval": {"low": one.ratio_low, "high": one.ratio_high}},
            ][: 5 if ratios else 4]
            for one in fit.coefficients.values()
        ],
    }

"""Jia et al. (2020): the tables of the paper's supplement, under their own numbers."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from epitravel._building import once_per_build
from epitravel.datasets.prefectures import Prefectures
from epitravel.errors import FitError, without_notices
from epitravel.models.risk import RiskFit, fit_risk_model
from epitravel.tidy.tables import cumulative_counts, daily_counts, total_outflow

__all__ = [
    "BANDS",
    "MODELS",
    "PREDICTORS",
    "Panel",
    "correlations",
    "dynamic_table",
    "gravity_table",
    "incidence_table",
    "static_table",
]

PREDICTORS = ("outflow", "gdp", "population")
BANDS = {"90%": 1.645, "95%": 1.960, "99%": 2.576}
MODELS = {
    "EL": ("exponential", "logistic"),
    "EGL": ("exponential", "richards"),
    "EG": ("exponential", "gompertz"),
    "PL": ("power", "logistic"),
    "PGL": ("power", "richards"),
    "PG": ("power", "gompertz"),
}
_GRAVITY = ("gdp", "population", "distance")
# One day's new cases can leave several local optima.
_STARTS_FOR_ONE_DAY = 8


@dataclass(frozen=True)
class Panel:
    """The grids that the paper works on. `new` keeps negative corrections, as the paper does."""

    totals: pd.DataFrame
    new: pd.DataFrame
    places: pd.DataFrame

    @classmethod
    def from_data(cls, data: Prefectures) -> "Panel":
        """Pivot the tidy tables, and add each place's `outflow` from the source to `places`."""
        # The chapter counts the falling totals itself.
        with without_notices():
            totals, new = (
                cumulative_counts(data.cases),
                daily_counts(data.cases, keep_negative=True),
            )
        outflow = total_outflow(data.flows, data.source)[data.source]
        return cls(
            totals, new, data.places.set_index("place").assign(outflow=outflow).loc[totals.index]
        )

    def with_columns(self, **columns: pd.Series) -> "Panel":
        """Return a panel with these predictors added or replaced; an absent place gets 0."""
        aligned = {
            name: column.reindex(self.places.index, fill_value=0)
            for name, column in columns.items()
        }
        return replace(self, places=self.places.assign(**aligned))

    def fit(
        self,
        counts: pd.DataFrame | pd.Series,
        predictors: tuple[str, ...] = PREDICTORS,
        *,
        provinces: bool = True,
        **options: Any,
    ) -> RiskFit:
        """Call `fit_risk_model` with the named columns of `places`, and province effects."""
        groups = self.places["group"] if provinces else None
        return fit_risk_model(counts, self.places[list(predictors)], groups, **options)


def correlations(panel: Panel, data: Prefectures, *, daily: bool = False) -> pd.DataFrame:
    """Figure 2c, d: Pearson's r with each day's cases. Each search term has a column too."""
    counts = panel.new if daily else panel.totals
    searches = data.searches.set_index(["date", "place"]).rename_axis(columns="term").unstack()
    searches = searches if daily else searches.cumsum()
    by_term = {term: searches[term].T for term in searches.columns.unique("term")}
    fixed = {name: panel.places[name] for name in (*PREDICTORS, "distance")}
    varying = {"searches": sum(by_term.values())} | by_term
    with np.errstate(invalid="ignore", divide="ignore"):
        return pd.DataFrame({name: counts.corrwith(x) for name, x in (fixed | varying).items()})


@once_per_build
def static_table(
    panel: Panel,
    form: str = "exponential",
    predictors: tuple[str, ...] = PREDICTORS,
    *,
    daily: bool = False,
) -> pd.DataFrame:
    """Tables 1-4: one fit per day. A day that cannot be fitted has an empty row."""
    options = {"starts": _STARTS_FOR_ONE_DAY} if daily else {}
    rows = {}
    for date, counts in (panel.new if daily else panel.totals).items():
        try:
            rows[date] = summary(
                panel.fit(counts, predictors, form=form, provinces=True, **options)
            )
        except FitError:
            rows[date] = {}
    return pd.DataFrame(rows.values(), pd.DatetimeIndex(rows, name="date"), ["R²", *predictors])


@once_per_build
def dynamic_table(
    panel: Panel, predictors: tuple[str, ...] = PREDICTORS, *, daily: bool = False
) -> pd.DataFrame:
    """Tables 5 and 15: the six `MODELS`. Table 9, if `daily`: four, with negative counts as 0."""
    counts = panel.new.clip(lower=0) if daily else panel.totals
    rows = {
        name: summary(panel.fit(counts, predictors, form=form, curve=curve, daily=daily))
        for name, (form, curve) in MODELS.items()
        if not (daily and curve == "richards")
    }
    return pd.DataFrame(rows.values(), pd.Index(rows, name="model"))


def gravity_table(panel: Panel, form: str = "exponential") -> pd.DataFrame:
    """Tables 13 and 14: distance against outflow on the last day, one row per printed column."""
    responses = {"outflow": panel.places["outflow"], "cases": panel.totals.iloc[:, -1]}
    designs = [
        *((name, _GRAVITY, provinces) for name in responses for provinces in (False, True)),
        ("cases", PREDICTORS, False),
        ("cases", PREDICTORS, True),
        ("cases", (*PREDICTORS, "distance"), True),
    ]
    rows = {}
    for number, (name, predictors, provinces) in enumerate(designs, start=1):
        fit = panel.fit(responses[name], predictors, provinces=provinces, form=form)
        error = fit.standard_errors.get("distance", np.nan)
        about = {"explains": name, "provinces": "yes" if provinces else "no"}
        rows[f"column {number}"] = about | summary(fit) | {"distance s.e.": error}
    columns = ["explains", "provinces", "R²", *PREDICTORS, "distance", "distance s.e."]
    return pd.DataFrame(rows.values(), pd.Index(rows, name="model"), columns)


def incidence_table(panel: Panel, until: str = "2020-02-12") -> pd.DataFrame:
    """Table 12: two incidence rates beside the risk index of the days through `until`."""
    totals, outflow = panel.totals.loc[:, :until], panel.places["outflow"]
    cases = totals.iloc[:, -1]
    table = {
        "cases": cases,
        "per 100 residents": 100 * cases / panel.places["population"],
        "per 100 travellers": 100 * cases / outflow.where(outflow > 0),
        "risk index": panel.fit(totals).risk_index(),
    }
    return pd.DataFrame(table).sort_values("risk index", ascending=False)


def summary(fit: RiskFit) -> dict[str, float]:
    return {"R²": fit.r_squared, **fit.coefficients, **fit.curve_parameters}

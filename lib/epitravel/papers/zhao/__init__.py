"""Zhao et al. (2020): a reconstruction of the ten-cluster panel, with every choice named."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from epitravel.datasets.migration import Migration
from epitravel.errors import without_notices
from epitravel.models.lag import delta_percent, fit_lag_model, lag_panels
from epitravel.tidy.checks import check_choice, check_range, require_names
from epitravel.tidy.tables import cumulative_counts, daily_counts

__all__ = [
    "CHOICES",
    "Reconstruction",
    "best_lag_bootstrap",
    "follows_the_text",
    "lag_table",
    "province_ranking",
    "rebuild",
    "specification_curve",
]

CHOICES: dict[str, tuple[Any, ...]] = {
    "ranking_date": ("2020-01-23", "2020-01-31"),
    "aggregation": ("scaled cluster", "cluster", "province"),
    "source_cases": ("compiled", "announced"),
    "last_travel_day": ("2020-01-20", "2020-01-23"),
    "dating_shift": (0, 1),
}
# The paper's text settles these three; the other values show what they matter.
_STATED = ("ranking_date", "aggregation", "last_travel_day")


@dataclass(frozen=True)
class Reconstruction:
    """The choices that the paper leaves open. The defaults are the book's reference panel.

    Attributes
    ----------
    ranking_date
        Provinces are ranked by their total at the end of this day.
    last_province
        A province to put in last place. By default a tie goes to the larger total on the day
        before, a rule adopted after the fits had been seen.
    provinces, cities
        How many provinces, and how many of each one's most visited cities form its cluster.
    aggregation
        "scaled cluster": travellers to the cluster, and the province's cases times the cluster's
        share of its travellers. "cluster": the same, with cases unscaled. "province": both whole.
    source_cases
        "compiled" or "announced"; see `Migration`.
    last_travel_day
        Travel runs from 1 January to this day.
    dating_shift
        Days by which every count is dated later.
    departures
        People who left over the holiday, which scales the travellers and so the coefficient.
    """

    ranking_date: str = "2020-01-23"
    last_province: str | None = None
    provinces: int = 10
    cities: int = 5
    aggregation: str = "scaled cluster"
    source_cases: str = "compiled"
    last_travel_day: str = "2020-01-20"
    dating_shift: int = 0
    departures: float = 5_000_000


def province_ranking(data: Migration, date: str = "2020-01-23") -> pd.DataFrame:
    """Return the `total` on `date` and the `day before`, outside the source's province, ranked."""
    with without_notices():
        totals = cumulative_counts(data.cases).drop(data.source_group).loc[:, :date]
    ranking = totals.iloc[:, [-1, -2]].set_axis(["total", "day before"], axis=1)
    return ranking.sort_values(["total", "day before"], ascending=False, kind="stable")


def rebuild(
    data: Migration, choices: Reconstruction | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return tidy `cases` and `flows` for the clusters, each named after its province.

    Missing days add no cases and falls count as 0; `daily_counts(data.cases)` tallies both.
    """
    choices = choices or Reconstruction()
    for name in ("aggregation", "source_cases"):
        check_choice(name, getattr(choices, name), map(str, CHOICES[name]))
    for name in ("provinces", "cities", "departures"):
        check_range(name, getattr(choices, name), 1)
    ranked = province_ranking(data, choices.ranking_date).index
    chosen = list(ranked[: choices.provinces])
    if choices.last_province and choices.last_province not in chosen:
        require_names([choices.last_province], ranked, "last_province is not a province")
        chosen[-1] = choices.last_province
    travel, shares = _cluster_travel(data, chosen, choices)
    with without_notices():
        new = daily_counts(data.cases).loc[chosen]
    if choices.aggregation == "scaled cluster":
        new = new.mul(shares, axis=0).round()
    new = new.T.reindex(data.source_cases.index, fill_value=0.0)
    new[data.source] = data.source_cases[choices.source_cases]
    cases = new.shift(choices.dating_shift, fill_value=0.0).rename_axis(columns="place").stack()
    flows = (
        (travel * choices.departures / data.departures).rename_axis(columns="destination").stack()
    )
    return (
        cases.rename("new_cases").reset_index(),
        flows.rename("travellers").reset_index().assign(origin=data.source),
    )


def lag_table(panels: dict[int, pd.DataFrame]) -> pd.DataFrame:
    """The paper's Table 1, rebuilt: the full and the baseline model at each lag."""
    rows = {}
    for lag, panel in panels.items():
        full, baseline = fit_lag_model(panel), fit_lag_model(panel, ["travellers"])
        rows[lag] = dict(zip(("Delta", "lower", "upper"), delta_percent(full), strict=True)) | {
            "R² full": full.pseudo_r2,
            "R² baseline": baseline.pseudo_r2,
            "likelihood ratio": 2 * (full.log_likelihood - baseline.log_likelihood),
            "dispersion": full.dispersion,
        }
    return pd.DataFrame(rows).T.rename_axis("lag")


def specification_curve(data: Migration) -> pd.DataFrame:
    """Refit under every combination of `CHOICES`: a row per combination and lag."""
    rows = []
    for values in itertools.product(*CHOICES.values()):
        setting = dict(zip(CHOICES, values, strict=True))
        tables = rebuild(data, Reconstruction(**setting))
        for lag, panel in lag_panels(*tables, data.source).items():
            fit = fit_lag_model(panel)
            rows.append(setting | {"lag": lag, **delta_percent(fit), "R²": fit.pseudo_r2})
    return pd.DataFrame(rows)


def follows_the_text(curve: pd.DataFrame) -> pd.Series:
    """Mark the rows of `specification_curve` that depart from nothing that the paper states."""
    return (curve[list(_STATED)] == [getattr(Reconstruction, name) for name in _STATED]).all(axis=1)


def best_lag_bootstrap(
    panels: dict[int, pd.DataFrame], resamples: int = 200, seed: int = 0
) -> pd.Series:
    """Resample whole clusters, and count how often each lag has the highest pseudo-R²."""
    first = next(iter(panels.values()))
    rows_of = list(first.groupby("place").indices.values())
    winners = []
    for draw in np.random.default_rng(seed).integers(len(rows_of), size=(resamples, len(rows_of))):
        rows = np.concatenate([rows_of[cluster] for cluster in draw])
        samples = {lag: panel.iloc[rows].reset_index() for lag, panel in panels.items()}
        winners.append(max(samples, key=lambda lag: fit_lag_model(samples[lag]).pseudo_r2))
    return pd.Series(winners).value_counts().reindex(list(panels), fill_value=0).rename_axis("lag")


def _cluster_travel(
    data: Migration, chosen: list[str], choices: Reconstruction
) -> tuple[pd.DataFrame, pd.Series]:
    """Return daily travellers by cluster, and each cluster's share of its province's travellers."""

    def by_day(flows: pd.DataFrame, key: str) -> pd.DataFrame:
        daily = flows.groupby(["date", key])["travellers"].sum().unstack(fill_value=0.0)
        return daily.reindex(columns=chosen, fill_value=0.0).loc[: choices.last_travel_day]

    provinces = by_day(data.province_flows, "destination")
    cities = data.city_flows[data.city_flows["date"] <= choices.last_travel_day]
    visits = cities.groupby(["group", "destination"])["travellers"].sum()
    top = visits[visits.groupby("group").rank(method="first", ascending=False) <= choices.cities]
    clusters = by_day(cities[cities["destination"].isin(top.index.unique("destination"))], "group")
    shares = (clusters.sum() / provinces.sum()).clip(upper=1)
    # A municipality is its own cluster; its two Baidu series differ only by rounding.
    shares = shares.mask(shares > 0.99, 1.0)
    return (provinces if choices.aggregation == "province" else clusters), shares

"""Where next: the chance that a place still waiting makes its first report.

The daily hazard is exp(a + b t + c ln V), with V the travellers from the source. That is Hossain's
shape, an exponential times the travel, calibrated on the reports so far as Menkir's is.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from epitravel.errors import FitError, InputError, notify, option, without_notices
from epitravel.models._checks import as_date, check_range, check_table
from epitravel.models._cutoff import known_by
from epitravel.models._names import list_names
from epitravel.models.scores import area_under_curve, by_origin
from epitravel.models.tables import checked_flows, cumulative_counts, flows_from

__all__ = ["Hazard", "backtest_next", "fit_hazard", "past_chances", "where_next"]

_FEWEST_REPORTS = 3
_BACKTEST_REPORTS = (10, 20, 30, 45, 60)
# Mean and standard deviation of the normal priors on b and c.
_GROWTH_PRIOR, _TRAVEL_PRIOR = (0.0, 0.1), (1.0, 1.0)
_FADE = 0.9


@dataclass(frozen=True)
class Hazard:
    """A fit. Day 0 is today, and `log_travel` is ln V less its mean, for each place waiting."""

    a: float
    b: float
    c: float
    log_travel: pd.Series

    def chances(self, days: int = 14) -> pd.Series:
        """Return each waiting place's chance of a report within `days`. The growth fades."""
        growth = np.exp(self.b * np.cumsum(_FADE ** np.arange(1, days + 1)))
        return -np.expm1(-np.exp(self.a + self.c * self.log_travel) * growth.sum())


def fit_hazard(
    first: pd.Series, travellers: pd.Series, until: str | pd.Timestamp, *, travel: bool = True
) -> Hazard:
    """Fit the hazard to the `first` reports, a date by place, that were made by `until`.

    Every place in `travellers` is at risk. The earliest day with a report only starts the clock,
    since nothing says how long the world had waited for it. Without `travel`, c is 0.
    """
    today = as_date("until", until)
    day = (first.reindex(travellers.index) - today).dt.days.where(lambda days: days <= 0)
    start = day.min()
    if (count := (day > start).sum()) < _FEWEST_REPORTS:
        raise InputError(
            f"by {today.date()}, {count} destination(s) had made a first report after the day of "
            f"the earliest one; the forecast needs {_FEWEST_REPORTS}"
        )
    if not (travellers > 0).any():
        raise InputError("no traveller leaves the source")
    x = np.log(travellers + travellers[travellers > 0].min() / 2)
    x -= x.mean()
    t, ended = np.arange(start + 1, 1), day.fillna(np.inf).to_numpy()[:, None]
    place, when = np.nonzero(t <= ended)
    reported = t[when] == ended[place, 0]
    design = np.column_stack([np.ones(len(place)), t[when], travel * x.to_numpy()[place]])
    centre, spread = np.array([(0, np.inf), _GROWTH_PRIOR, _TRAVEL_PRIOR]).T

    def cost(values: np.ndarray) -> tuple[float, np.ndarray]:
        hazard = np.exp(np.clip(design @ values, -40, 5))
        fit = np.where(reported, np.log(-np.expm1(-hazard)), -hazard)
        slope = np.where(reported, hazard / np.expm1(hazard), -hazard)
        pull = (values - centre) / spread
        return pull @ pull / 2 - fit.sum(), pull / spread - slope @ design

    found = minimize(cost, [np.log(reported.mean()), 0, 0], jac=True)
    if np.abs(found.jac).max() > 0.1:
        raise FitError(f"the hazard did not converge on the reports up to {today.date()}")
    a, b, c = found.x
    return Hazard(a, b, travel * c, x[day.isna()])


def where_next(
    flows: pd.DataFrame,
    source: str,
    *,
    arrivals: pd.DataFrame | None = None,
    cases: pd.DataFrame | None = None,
    until: str | pd.Timestamp | None = None,
    days: int = 14,
) -> pd.DataFrame:
    """Return `place` and its `probability` of a first report, for each destination without one.

    Parameters
    ----------
    arrivals, cases
        Give one of them. `arrivals` has `place` and the `date` of its first
        report; in `cases` that is the first date with a case.
    flows, source
        Only the relative sizes of the source's flows matter, so any unit will do. A destination
        of other origins alone counts as having no travellers.
    until
        Nothing dated later is used. By default, the last date of the reports.
    days
        How far to look ahead.

    Examples
    --------
    >>> import pandas as pd
    >>> flows = pd.DataFrame({"origin": "S", "destination": list("ABCDEF")})
    >>> flows["travellers"] = [900, 500, 80, 60, 40, 2]
    >>> dates = ["2020-03-01", "2020-03-04", "2020-03-15", "2020-03-19"]
    >>> first = pd.DataFrame({"place": list("ABCD"), "date": dates})
    >>> where_next(flows, "S", arrivals=first).round(2)
      place  probability
    0     E         0.75
    1     F         0.03
    """
    check_range("days", days, 1, 366, "[]")
    first, today = _first_reports(arrivals, cases, until)
    travellers = _travellers(flows, source, today, first)
    chances = fit_hazard(first, travellers, today).chances(days)
    if chances.empty:
        notify(f"every destination had reported by {today.date()}")
    ranked = chances.sort_values(ascending=False, kind="stable")
    return ranked.rename_axis("place").rename("probability").reset_index()


def past_chances(
    flows: pd.DataFrame,
    source: str,
    *,
    arrivals: pd.DataFrame | None = None,
    cases: pd.DataFrame | None = None,
    until: str | pd.Timestamp | None = None,
    days: int = 14,
) -> pd.DataFrame:
    """Forecast again from the days of the 10th, 20th, 30th, 45th and 60th report.

    The arguments are those of `where_next`. A row has the `origin`, a `place` then waiting, its
    `probability`, that of a `baseline` without travel, and whether it `reported` in time.
    """
    check_range("days", days, 1, 366, "[]")
    first, today = _first_reports(arrivals, cases, until)
    horizon = pd.Timedelta(days=days)
    dates = first.reindex(_travellers(flows, source, today, first).index).dropna().sort_values()
    parts = []
    for origin in sorted({dates.iloc[n - 1] for n in _BACKTEST_REPORTS if n <= len(dates)}):
        if (
            origin + horizon > today
            or dates.between(dates.min(), origin, "right").sum() < _FEWEST_REPORTS
        ):
            continue
        travellers = _travellers(flows, source, origin)
        chances = {
            name: fit_hazard(first, travellers, origin, travel=travel).chances(days)
            for name, travel in {"probability": True, "baseline": False}.items()
        }
        part = pd.DataFrame(chances).rename_axis("place").reset_index()
        reported = part["place"].isin(first.index[first <= origin + horizon])
        parts.append(part.assign(origin=origin, reported=reported))
    if not sum(map(len, parts)):
        raise InputError(
            "a backtest needs a day with the 10th, 20th, 30th, 45th or 60th first report, "
            f"{_FEWEST_REPORTS} of them after the earliest day, a place still waiting, and {days} "
            f"more days of data; by {today.date()} there were {len(dates)} reports, "
            f"{(dates == dates.min()).sum()} of them on the earliest day"
        )
    columns = ["origin", "place", "probability", "baseline", "reported"]
    return pd.concat(parts, ignore_index=True)[columns]


def backtest_next(
    flows: pd.DataFrame,
    source: str,
    *,
    arrivals: pd.DataFrame | None = None,
    cases: pd.DataFrame | None = None,
    until: str | pd.Timestamp | None = None,
    days: int = 14,
) -> pd.DataFrame:
    """Score the `past_chances` at each origin and, in the last row, over "all" of them.

    The columns are `origin`, the places `waiting`, the reports `expected` and `seen`, the `auc`,
    the `brier` score, the `baseline`'s, and their `ratio`, which is below 1 if travel helps.
    """

    def scores(rows: pd.DataFrame) -> dict[str, float]:
        brier = rows[["probability", "baseline"]].sub(rows["reported"], axis=0).pow(2).mean()
        return {
            "waiting": len(rows),
            "expected": rows["probability"].sum(),
            "seen": rows["reported"].sum(),
            "auc": area_under_curve(rows["probability"], rows["reported"]),
            "brier": brier["probability"],
            "baseline": brier["baseline"],
            "ratio": brier["probability"] / brier["baseline"],
        }

    return by_origin(
        past_chances(flows, source, arrivals=arrivals, cases=cases, until=until, days=days), scores
    )


def _first_reports(
    arrivals: pd.DataFrame | None, cases: pd.DataFrame | None, until: str | pd.Timestamp | None
) -> tuple[pd.Series, pd.Timestamp]:
    if arrivals is not None and cases is None:
        known, today = known_by(arrivals, "arrivals", until)
        check_table(known, "arrivals", ["place"])
        return known.set_index("place")["date"], today
    if cases is not None and arrivals is None:
        known, today = known_by(cases, "cases", until)
        # Missing days and falls after the first case do not move its date.
        with without_notices():
            reached = cumulative_counts(known) > 0
        return reached.idxmax(axis=1)[reached.any(axis=1)], today
    raise InputError(f"give either {option('arrivals')} or {option('cases')}")


def _travellers(
    flows: pd.DataFrame, source: str, today: pd.Timestamp, first: pd.Series | None = None
) -> pd.Series:
    """Return the source's travellers to every destination, and name the `first` that are none."""
    flows = checked_flows(known_by(flows, "flows", today)[0] if "date" in flows else flows)
    totals = flows_from(flows, [source]).groupby("destination")["travellers"].sum()
    everywhere = pd.Index(flows["destination"].unique()).difference([source])
    if first is not None and len(strays := first.index.difference([*everywhere, source])):
        notify(
            f"{len(strays)} place(s) that reported are no destination in the flows, and are left "
            f"out: {list_names(strays, everywhere.difference(first.index))}"
        )
    return totals.reindex(everywhere, fill_value=0).astype(float)

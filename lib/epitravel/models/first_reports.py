"""Where next: the chance that a place still waiting makes its first report, and its backtest."""

import numpy as np
import pandas as pd

from epitravel.errors import InputError, notify, option
from epitravel.models._forecasting.waiting import Seen, at_risk, seen_until
from epitravel.models.hazard import FEWEST_REPORTS, Hazard, fit_hazard, fit_network_hazard
from epitravel.models.scores import area_under_curve, by_origin, score_ratio, spread_evenly
from epitravel.tidy.checks import check_range, whole_number

__all__ = ["Hazard", "backtest_next", "chance_scores", "fit_hazard", "past_chances", "where_next"]

_BACKTEST_REPORTS = (10, 20, 30, 45, 60)
_ROLLING_ORIGINS = 26
# Places times days times origins: a few seconds' work.
_MOST_WORK = 6_000_000
_NEARLY_ALL = 0.9


def where_next(
    flows: pd.DataFrame | None = None,
    source: str | None = None,
    *,
    arrivals: pd.DataFrame | None = None,
    cases: pd.DataFrame | None = None,
    until: str | pd.Timestamp | None = None,
    days: int = 14,
    places: pd.DataFrame | None = None,
    threshold: int = 1,
) -> pd.DataFrame:
    """Return `place` and its `probability` of a first report, for each place without one.

    Trust the order more than the chances.

    Parameters
    ----------
    arrivals, cases
        Give one of them. `arrivals` has `place` and the `date` of its first
        report; in `cases` that is the first date with a case.
    flows
        Only their relative sizes matter, so any unit will do. Without them, travel is estimated
        from the `latitude`, `longitude` and `population` of the places.
    source
        With a source, only its flows count, and a destination of other origins alone has no
        travellers. Without one, every affected place pushes on the rest.
    until
        Nothing dated later is used. By default, the last date of the reports.
    days
        How far to look ahead.
    places
        Every place that could report, with its `population`. Given both flows and a source, the
        places at risk are the flows' destinations, and only the backtest uses this.
    threshold
        With `cases`, a place has reported once it has so many.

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
    seen = seen_until(arrivals, cases, until, threshold)
    _warn_of_part_weeks(seen, days)
    chances = at_risk(seen, flows, places, source).fit(seen.today).chances(days)
    if chances.empty:
        notify(f"every destination had reported by {seen.today.date()}")
    ranked = chances.sort_values(ascending=False, kind="stable")
    return ranked.rename_axis("place").rename("probability").reset_index()


def past_chances(
    flows: pd.DataFrame | None = None,
    source: str | None = None,
    *,
    arrivals: pd.DataFrame | None = None,
    cases: pd.DataFrame | None = None,
    until: str | pd.Timestamp | None = None,
    days: int = 14,
    places: pd.DataFrame | None = None,
    threshold: int = 1,
    origins: int | None = None,
) -> pd.DataFrame:
    """Forecast again from past dates. The arguments are those of `where_next`, and `origins`.

    With a source, the dates are those of the 10th, 20th, 30th, 45th and 60th report. Without one,
    or given `origins`, they roll: every week from the 10th report to the last, or every day if
    `days` is under 7. Then `origins` is the most to keep, evenly spread: by default 26,
    or as many as take a few seconds.

    A row has the `origin`, a `place` then waiting, its `probability`, that of a `baseline` that
    knows only the time, whether it `reported` in time, and the chance by the fair `rival`, which
    knows the time and the population. Without populations, that is missing.
    """
    check_range("days", days, 1, 366, "[]")
    seen = seen_until(arrivals, cases, until, threshold)
    _warn_of_part_weeks(seen, days)
    model = at_risk(seen, flows, places, source)
    first, horizon = seen.first, pd.Timedelta(days=days)
    dates = first.reindex(model.names).dropna().sort_values()
    rolling = source is None or origins is not None
    candidates = [
        origin
        for origin in (_rolling(dates, seen, days) if rolling else _at_reports(dates))
        if origin + horizon <= seen.today
        and dates.between(dates.min(), origin, "right").sum() >= FEWEST_REPORTS
    ]
    if origins is None and candidates and rolling:
        work = len(model.names) * (seen.today - dates.min()).days
        origins = int(np.clip(_MOST_WORK // work, 3, _ROLLING_ORIGINS))
        if origins < min(len(candidates), _ROLLING_ORIGINS):
            notify(
                f"to save time, the backtest uses {origins} origins, evenly spread; for more, give "
                f"{option('origins', len(candidates))}"
            )
    most = None if origins is None else whole_number("origins", origins, 1)
    parts = []
    for origin in spread_evenly(candidates, most):
        ours = model.fit(origin).chances(days)
        # Dated flows may have had fewer destinations then.
        names = ours.index.union(dates.index[dates <= origin])
        part = pd.DataFrame({"origin": origin, "place": ours.index, "probability": ours})
        baseline = fit_hazard(first, pd.Series(1, names), origin, travel=False)
        part["baseline"] = baseline.chances(days)
        part["reported"] = part["place"].isin(first.index[first <= origin + horizon])
        part["rival"] = np.nan
        if places is not None and model.population is not None:
            rival = fit_network_hazard(first, model.population[names], None, origin)
            part["rival"] = rival.chances(days)
        parts.append(part)
    if not sum(map(len, parts)):
        when = "from the 10th" if rolling else "with the 10th, 20th, 30th, 45th or 60th"
        raise InputError(
            f"a backtest needs a day {when} first report, "
            f"{FEWEST_REPORTS} of them after the earliest day, a place still waiting, and {days} "
            f"more days of data; by {seen.today.date()} there were {len(dates)} reports, "
            f"{(dates == dates.min()).sum()} of them on the earliest day"
        )
    return pd.concat(parts, ignore_index=True)


def chance_scores(past: pd.DataFrame) -> dict[str, float]:
    """Score rows of `past_chances`, with the intervals of `score_ratio`.

    Returns the forecasts for places `waiting`, the reports `expected` and `seen`, the `auc`, the
    `brier` score, the `baseline`'s, their `ratio`, `ratio_lower` and `ratio_upper`. Then come the
    fair `rival`'s Brier score, `rival_ratio`, `rival_lower` and `rival_upper`. `auc_within` and
    `rival_auc_within` compare only places that waited on the same date, as a mean over origins.
    Last are the numbers of `places` and `origins`.
    """
    misses = past[["probability", "baseline", "rival"]].sub(past["reported"], axis=0) ** 2
    easy, fair = (
        score_ratio(misses["probability"], misses[other], past["place"], past["origin"])
        for other in ("baseline", "rival")
    )

    def auc_within(column: str) -> float:
        days = (rows for _, rows in past.dropna(subset=column).groupby("origin"))
        return pd.Series([area_under_curve(d[column], d["reported"]) for d in days]).mean()

    return {
        "waiting": len(past),
        "expected": past["probability"].sum(),
        "seen": past["reported"].sum(),
        "auc": area_under_curve(past["probability"], past["reported"]),
        "brier": misses["probability"].mean(),
        "baseline": misses["baseline"].mean(),
        "ratio": easy["ratio"],
        "ratio_lower": easy["lower"],
        "ratio_upper": easy["upper"],
        "rival": misses["rival"].mean(),
        **{f"rival_{name}": fair[name] for name in ("ratio", "lower", "upper")},
        "auc_within": auc_within("probability"),
        "rival_auc_within": auc_within("rival"),
        "places": easy["places"],
        "origins": easy["origins"],
    }


def recent_rate(past: pd.DataFrame, first: pd.Series, days: int) -> pd.Series:
    """Return, for rows of `past_chances`, the share of those waiting that had just reported.

    It is a rival that gives every place the same chance. `first` has the dates of first reports.
    """
    waiting, period = past.groupby("origin").size(), pd.Timedelta(days=days)
    lately = [first.between(date - period, date, "right").sum() for date in waiting.index]
    return past["origin"].map((np.array(lately) + 0.5) / (waiting + lately + 1))


def backtest_next(
    flows: pd.DataFrame | None = None,
    source: str | None = None,
    *,
    arrivals: pd.DataFrame | None = None,
    cases: pd.DataFrame | None = None,
    until: str | pd.Timestamp | None = None,
    days: int = 14,
    places: pd.DataFrame | None = None,
    threshold: int = 1,
    origins: int | None = None,
) -> pd.DataFrame:
    """Return the `chance_scores` of the `past_chances` at each `origin` and over "all" of them.

    Travel helps if `rival_ratio` is below 1; that needs `places`. With them, or with rolling
    origins, a notice also says if nearly every place reported within the `days`.
    """
    past = past_chances(
        flows,
        source,
        arrivals=arrivals,
        cases=cases,
        until=until,
        days=days,
        places=places,
        threshold=threshold,
        origins=origins,
    )
    scores = by_origin(past, chance_scores)
    # Readers' copies of chapter 7 give none of these, and a notice would fail their build.
    if places is not None or source is None or origins is not None:
        warn_of_easy_test(scores, days)
    return scores


def warn_of_easy_test(scores: pd.DataFrame, days: int) -> None:
    """Say what makes the last row of a backtest say less than it seems to."""
    overall = scores.iloc[-1]
    if overall["seen"] >= _NEARLY_ALL * overall["waiting"]:
        notify(
            f"nearly every waiting place reported within {days} days ({overall['seen']:.0f} of "
            f"{overall['waiting']:.0f}), so this backtest says little about the ranking; give a "
            f"smaller {option('days')}"
        )
    if np.isnan(overall["rival"]):
        notify(
            f"the fair rival needs populations, so its columns are empty; give {option('places')}"
        )


def _warn_of_part_weeks(seen: Seen, days: int) -> None:
    if days % seen.step:
        notify(
            f"the counts are weekly, so first reports come only at a week's end, and chances for "
            f"{days} day(s) will not match them; give {option('days')} in whole weeks"
        )


def _at_reports(dates: pd.Series) -> list[pd.Timestamp]:
    return sorted({dates.iloc[n - 1] for n in _BACKTEST_REPORTS if n <= len(dates)})


def _rolling(dates: pd.Series, seen: Seen, days: int) -> list[pd.Timestamp]:
    if len(dates) < _BACKTEST_REPORTS[0]:
        return []
    start = dates.iloc[_BACKTEST_REPORTS[0] - 1]
    step = seen.step if days < 7 else 7
    return list(pd.date_range(start, dates.max(), freq=f"{step}D", inclusive="left"))

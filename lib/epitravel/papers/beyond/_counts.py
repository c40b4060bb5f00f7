"""Forecasts of counts, made again from each outbreak's past dates (lesson 8)."""

import pandas as pd

from epitravel._building import once_per_build
from epitravel.datasets.outbreaks import Spread, load_outbreak
from epitravel.errors import without_notices
from epitravel.models.count_model import CountModel
from epitravel.models.forecast import past_forecasts

_WITH_LONG_TAILS = ("Ebola", "Zika", "Mpox")
_PAST_THE_PEAK = pd.Timedelta(weeks=14)


@once_per_build
def backtest(key: str, models: dict[str, CountModel]) -> pd.DataFrame:
    """Return `past_forecasts` on `load_outbreak(key)`, with the `outbreak` and each `model`.

    Ebola, Zika and mpox are scored on their `main_wave`, the first two with estimated travel. The
    series are final, so no report is set aside as incomplete.
    """
    spread = load_outbreak(key)
    cases = main_wave(spread) if key in _WITH_LONG_TAILS else spread.cases
    tables = cases, spread.flows, spread.places
    with without_notices():  # about totals that fall, and estimated travel
        return pd.concat(
            past_forecasts(*tables, model=model, incomplete=0).assign(
                outbreak=spread.name, model=name
            )
            for name, model in models.items()
        )


def main_wave(spread: Spread) -> pd.DataFrame:
    """Return the running totals week by week, to 14 weeks past the week with the most cases.

    Daily totals are taken on Sundays. The long tails of Ebola, Zika and mpox would otherwise
    outweigh the months in which a forecast mattered.
    """
    assert spread.cases is not None
    cases, weekday = spread.cases, spread.cases["date"].dt.day_name()
    if weekday.nunique() > 1:
        cases = cases[weekday == "Sunday"]
    peak = cases.groupby("date")["cases"].sum().diff().idxmax()
    return cases[cases["date"] <= peak + _PAST_THE_PEAK].reset_index(drop=True)


def weekly_counts(spread: Spread) -> pd.DataFrame:
    """Return the `main_wave` as new cases, by place and by each week's last day. A fall is 0."""
    totals = main_wave(spread).pivot(index="place", columns="date", values="cases")
    return totals.diff(axis=1).iloc[:, 1:].clip(lower=0)

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epitravel import InputError
from epitravel.models.flights import (
    forward_chaining_errors,
    share_airports,
    smooth_departures,
    spread_over_days,
)

WINTER = pd.date_range("2019-12-01", "2020-02-29")
ROUTES = pd.MultiIndex.from_product(
    [["2019-12", "2020-01", "2020-02"], ["A", "B"], ["X", "Y"]],
    names=["month", "origin", "destination"],
).to_frame(index=False)


@settings(max_examples=15)
@given(st.lists(st.integers(1, 10**6), min_size=12, max_size=12), st.integers(0, 99))
def test_monthly_totals_are_conserved(passengers, seed):
    departures = pd.DataFrame(np.random.default_rng(seed).poisson(3, (91, 2)), WINTER, ["A", "B"])
    departures["B"] = smooth_departures(departures["B"], penalty=10)
    monthly = ROUTES.assign(travellers=passengers)
    daily = spread_over_days(monthly, departures)
    by_route = daily.groupby([daily["date"].dt.to_period("M"), "origin", "destination"])
    assert by_route["travellers"].sum().tolist() == pytest.approx(passengers)
    shared = share_airports(daily, {"A": ["A", "B", "C"]}).groupby("origin")["travellers"].sum()
    assert shared.sum() == pytest.approx(sum(passengers))
    assert shared["C"] == pytest.approx(monthly.query("origin == 'A'")["travellers"].sum() / 3)


def test_passengers_without_departures_are_not_dropped():
    departures = pd.DataFrame({"A": 1, "B": WINTER.month != 2}, WINTER)
    with pytest.raises(InputError, match="'B' has passengers in 2020-02 but no departures"):
        spread_over_days(ROUTES.assign(travellers=5), departures)


def test_forward_chaining_stiffens_for_noise_and_bends_for_signal():
    days = np.arange(91)
    noisy = pd.Series(np.random.default_rng(0).normal(50, 5, 91))
    assert forward_chaining_errors(noisy).idxmin() >= 1000
    assert forward_chaining_errors(pd.Series(50 + 40 * np.sin(days / 15))).idxmin() <= 1
    assert np.abs(smooth_departures(noisy) - 50).max() < 5

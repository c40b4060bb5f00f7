from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import steady_flows

from epitravel import Epidemic, FitError, InputError, Notice, predict_arrival
from epitravel.models.arrival import (
    arrival_interval,
    arrival_time,
    cumulative_cases,
    gain_time,
    outbreak_probability,
)
from epitravel.models.delay import expected_reports, fit_reporting_delay
from epitravel.models.metapopulation import solve_metapopulation

MAIN = Epidemic(2.92, 200)
RANGES = {
    "r0": st.floats(0, 6),
    "initial_cases": st.floats(0, 1e5),
    "incubation": st.floats(0.5, 20),
    "quarantine": st.floats(0.1, 30) | st.just(np.inf),
    "border_control": st.floats(0, 1),
}
epidemics = st.builds(Epidemic, **RANGES)
mobilities = st.floats(1e-6, 0.01) | st.just(0.0)


def test_a_case_worked_by_hand():
    assert arrival_time(Epidemic(2, 900, 5, 5, 5), 0.001) == pytest.approx(5 * np.log(5))


@pytest.mark.parametrize("field", RANGES)
@given(epidemic=epidemics, mobility=mobilities, data=st.data())
def test_arrival_is_monotonic_in_each_parameter(field, epidemic, mobility, data):
    low, high = sorted(data.draw(st.tuples(RANGES[field], RANGES[field])))
    days = arrival_time(replace(epidemic, **{field: np.array([low, high])}), mobility)
    sooner, later = days if field == "border_control" else days[::-1]
    assert 0 < sooner <= later * (1 + 1e-9)


@given(epidemics, mobilities)
def test_arrival_is_when_secondary_cases_reach_the_threshold(epidemic, mobility):
    day = arrival_time(epidemic, mobility)
    if day < 500:
        assert cumulative_cases(epidemic, mobility, day) == pytest.approx(8)
    else:
        assert cumulative_cases(epidemic, mobility, 500) <= 8


@pytest.mark.parametrize(
    ("change", "mobility"),
    [
        ({"border_control": 1}, 0.001),
        ({}, 0),
        ({"r0": 0.5}, 0.001),
        ({"r0": 0, "quarantine": np.inf}, 0.001),
        ({"r0": 1}, 0),
        ({"initial_cases": 0}, 0.001),
    ],
)
def test_never(change, mobility):
    epidemic = replace(MAIN, **change)
    assert arrival_time(epidemic, mobility) == np.inf
    assert gain_time(epidemic, mobility, quarantine=1) == 0
    assert 0 <= cumulative_cases(epidemic, mobility, 1e4) < 8


def test_the_limits_at_r0_of_one_and_without_quarantine():
    around = arrival_time(replace(MAIN, r0=np.array([1 - 1e-9, 1, 1 + 1e-9])), 0.001)
    assert around == pytest.approx([8 / (0.2 * 5.2 / 13.6 * 2 / 10.4)] * 3)
    free = replace(MAIN, quarantine=np.inf)
    assert cumulative_cases(free, 0.001, 9, wave=1) == cumulative_cases(free, 0.001, 9, wave=0)
    assert gain_time(MAIN, 0.001, border_control=1) == np.inf
    assert outbreak_probability([0, 5, np.inf], local_r=0.8).tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    ("field", "value", "interval"),
    [
        ("r0", -1, r"\[0, inf\)"),
        ("r0", np.nan, r"\[0, inf\)"),
        ("border_control", 90, r"\[0, 1\]"),
        ("generation_time", 0, r"\(0, inf\)"),
        ("quarantine", -2, r"\(0, inf\]"),
    ],
)
def test_an_impossible_parameter_is_named_with_its_range(field, value, interval):
    with pytest.raises(InputError, match=f"{field} must lie in {interval}"):
        replace(MAIN, **{field: value})


@pytest.mark.parametrize(
    "epidemic", [MAIN, Epidemic(1.68, 1000, incubation=14, border_control=0.5)]
)
def test_the_closed_form_is_the_early_limit_of_the_equations(epidemic):
    mobility = np.array([[1e-7, 3e-7], [2e-7, 0]])
    solved = solve_metapopulation(epidemic, mobility, 70, 1e16, 1e16).query("day == 70")
    for wave, column in enumerate(["imported", "secondary"]):
        closed = cumulative_cases(epidemic, mobility.sum(axis=0), 70, wave)
        assert solved[column].to_numpy() == pytest.approx(closed, rel=2e-3)


def test_the_closed_form_fails_once_the_source_saturates():
    solved = solve_metapopulation(MAIN, 0.001, 90, 11e6, 20e6)
    assert solved["imported"].iloc[-1] < cumulative_cases(MAIN, 0.001, 90, wave=0) / 100
    assert solved["later"].iloc[-1] < 20e6


def test_several_sources_add_their_imports():
    flows = pd.concat([steady_flows("S", A=1000, B=0), steady_flows("T", A=500, B=100)])
    found = predict_arrival(flows, ["S", "T"], [1e6, 2e6], Epidemic(2.92, [100, 400]))
    seeding = np.array([1000 / 1e6 * 100 + 500 / 2e6 * 400, 100 / 2e6 * 400])
    assert found["arrival_day"].tolist() == pytest.approx(arrival_time(Epidemic(2.92, 1), seeding))


def test_prediction_reports_its_limits():
    with pytest.warns(Notice) as notices:
        found = predict_arrival(steady_flows(A=0, B=1), "S", 1e5, MAIN)
    assert found["place"].tolist() == ["B", "A"]
    assert [
        "never arrives" in str(notices[0].message),
        "no longer holds" in str(notices[1].message),
    ] == [
        True,
        True,
    ]
    with pytest.raises(InputError, match="more travellers leave each day.*'A'"):
        predict_arrival(steady_flows(A=2000), "S", 1000, MAIN)


def test_an_interval_from_initial_cases_alone_has_the_exact_ends():
    found = arrival_interval(MAIN, 0.001, r0_factor=1, initial_factor=2, draws=100_000)
    assert found == pytest.approx(arrival_time(Epidemic(2.92, [400, 100]), 0.001), rel=0.005)


@pytest.mark.parametrize("errors", ["binomial", "negative binomial"])
def test_a_known_delay_is_recovered_inside_its_interval(errors):
    rng, days = np.random.default_rng(0), np.arange(22, 29)
    mobility = pd.Series(np.linspace(4e-4, 1e-3, 30))
    means = expected_reports(MAIN, mobility.to_numpy()[:, None], days, 7.5)
    noise = rng.gamma(4, 1 / 4, means.shape) if errors == "negative binomial" else 1
    fit = fit_reporting_delay(
        pd.DataFrame(rng.poisson(means * noise), columns=days), MAIN, mobility, errors=errors
    )
    assert fit.lower < 7.5 < fit.upper < fit.lower + 1 and not fit.at_limit
    assert fit.profile.max() - np.interp(
        fit.upper, fit.profile.index, fit.profile
    ) == pytest.approx(1.92, abs=0.3)
    assert np.isnan(fit.k) if errors == "binomial" else 3 < fit.k < 5.5


def test_a_delay_that_the_counts_do_not_fix_says_so():
    mobility = pd.Series([0.001])
    assert fit_reporting_delay(pd.DataFrame({22: [0], 23: [1]}), MAIN, mobility).at_limit
    with pytest.raises(FitError, match="no cases"):
        fit_reporting_delay(pd.DataFrame({22: [0]}), MAIN, mobility)

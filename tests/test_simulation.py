import numpy as np
import pandas as pd
import pytest

from epitravel import Epidemic, InputError, read_cases, simulate_outbreak
from epitravel.datasets.examples import EXAMPLES, example_tables
from epitravel.datasets.simulation._stochastic import run_epidemic
from epitravel.models.metapopulation import solve_metapopulation


def test_the_mean_follows_the_differential_equations():
    rng, days, routes = np.random.default_rng(0), 45, np.array([0, 0.004, 0.001])
    # Small enough that the source runs short of susceptible people.
    population, initial = np.array([300_000, 5_000_000, 5_000_000]), np.array([500, 0, 0])
    runs = [
        run_epidemic(
            rng,
            population,
            initial,
            np.full((days, 3), 2.5),
            np.ones(3),
            np.tile(routes, (days, 1, 1)),
            8.4,
            5.2,
            2,
        )
        for _ in range(40)
    ]
    solved = solve_metapopulation(Epidemic(2.5, 500), routes[1:], days, 3e5, 5e6)
    for day in (25, 45):
        expected = solved[solved["day"] == day]
        imported = np.mean([run.arrivals[:day, 0, 1:].sum(axis=0) for run in runs], axis=0)
        secondary = np.mean([run.secondary[:day, 1:].sum(axis=0) for run in runs], axis=0)
        everyone = np.mean([run.infections[:day, 1:].sum() for run in runs])
        assert imported == pytest.approx(expected["imported"].to_numpy(), rel=0.05)
        assert secondary == pytest.approx(expected["secondary"].to_numpy(), rel=0.05)
        assert everyone == pytest.approx(expected[["secondary", "later"]].sum().sum(), rel=0.08)


def test_the_seed_decides_everything():
    first, again, other = (simulate_outbreak(seed=seed, places=20) for seed in (3, 3, 4))
    for table in ("cases", "flows", "flights", "places", "observed"):
        pd.testing.assert_frame_equal(getattr(first, table), getattr(again, table))
    assert not first.cases.equals(other.cases)


def test_reports_are_a_delayed_share_of_the_onsets():
    outbreak = simulate_outbreak(places=20, days=200, reporting_delay=6)
    reports = outbreak.cases.query("place == @outbreak.source")["cases"].diff().fillna(0).to_numpy()
    onsets = outbreak.truth.onsets[outbreak.source].to_numpy()
    assert reports.sum() / onsets.sum() == pytest.approx(0.25, rel=0.03)
    mean_day = [np.average(np.arange(200), weights=counts) for counts in (reports, onsets)]
    assert mean_day[0] - mean_day[1] == pytest.approx(6, abs=0.3)


def test_the_lockdown_cuts_travel_and_transmission(outbreak):
    week = pd.Timedelta(days=7)
    travel = (
        outbreak.flows[outbreak.flows["origin"] == outbreak.source]
        .groupby("date")["travellers"]
        .sum()
    )
    for series in (travel, outbreak.truth.infections[outbreak.source]):
        assert series[outbreak.lockdown + week] < series[outbreak.lockdown] / 5


def test_hot_spots_have_more_cases_than_they_would_have_had():
    hot, plain = (simulate_outbreak(places=60, hot_spot_factor=factor).truth for factor in (1.6, 1))
    assert (
        hot.infections[hot.hot_spots].sum().sum() > 3 * plain.infections[hot.hot_spots].sum().sum()
    )


def test_noisy_flows_change_the_table_and_not_the_outbreak():
    exact, noisy = (simulate_outbreak(places=60, flow_noise=noise) for noise in (0, 0.8))
    assert exact.cases.equals(noisy.cases)
    assert np.log(
        (noisy.flows["travellers"] + 1) / (exact.flows["travellers"] + 1)
    ).std() == pytest.approx(0.8, abs=0.15)


@pytest.mark.parametrize("setting", [{"places": 1}, {"ascertainment": 2}, {"hot_spots": 999}])
def test_impossible_settings_are_named(setting):
    with pytest.raises(InputError, match=f"{next(iter(setting))} must lie in"):
        simulate_outbreak(**setting)


def test_the_example_files_are_the_simulators():
    tables = example_tables()
    assert {path.stem for path in EXAMPLES.glob("*.csv")} == set(tables)
    assert read_cases(EXAMPLES / "cases.csv")["cases"].sum() == tables["cases"]["cases"].sum()

"""Chapter 5's contest and trials, and the fair comparisons of chapter 1."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import steady_flows, tidy_cases

from epitravel import FitError, InputError, Notice, datasets, simulate_outbreak
from epitravel.models.arrival import cumulative_cases
from epitravel.models.lag import lag_panels
from epitravel.papers import _gaps, contest, hossain, jia, trials, zhao, zhao_fairness

# Our own earlier output, for seeds 0 to 6. It changes only with the simulator or a method.
MEANS = {
    "lag error": -2.518,
    "lag covered": 0.286,
    "lag interval width": 2.429,
    "arrival error": -4.868,
    "arrival miss": 5.188,
    "arrival covered": 0.888,
    "hot spots found": 2.857,
    "ordinary covered": 0.982,
    "found by cases": 1.571,
    "found by cases per traveller": 1.857,
    "found by guessing": 1.562,
    "imports ratio": 0.962,
    "imports covered": 1.0,
    "imports interval factor": 3.035,
    "lag error, past lockdown": 0.053,
    "lag covered, past lockdown": 1.0,
    "lag interval width, past lockdown": 1.714,
    "lag error, as published": 0.482,
    "lag covered, as published": 0.714,
    "lag interval width, as published": 2.714,
}


def invented_prefectures(new_cases):
    """The stand-in's places and travel, with daily counts chosen by `new_cases`."""
    data = datasets.load_prefectures()
    panel = jia.Panel.from_data(data)
    by_day = data.daily_flows.groupby("date")["travellers"].sum()
    timing = (by_day / by_day.sum() * data.source_cases).shift(5, freq="D")
    timing = timing.reindex(panel.totals.columns).fillna(0)
    exposure = pd.DataFrame(
        np.outer(panel.places["outflow"], timing), panel.totals.index, panel.totals.columns
    )
    new = new_cases(exposure, panel.places["outflow"])
    cases = pd.DataFrame({"new_cases": new.stack(), "cases": new.cumsum(axis=1).stack()})
    return replace(data, cases=cases.reset_index()), new.sum(axis=1)


def test_zhaos_entry_is_exact_when_its_model_is_true(no_data):
    data, final = invented_prefectures(
        lambda exposure, _: 50 * np.exp(2 * exposure / exposure.max(axis=None))
    )
    predicted = contest.forecasts(data, "2020-01-26")["Zhao"]
    assert predicted.tolist() == pytest.approx(final.tolist(), rel=1e-5)


def test_jias_entry_is_exact_when_its_model_is_true(no_data):
    rises = np.diff(stats.logistic.cdf(np.arange(28), 12, 1.2))
    data, final = invented_prefectures(
        lambda exposure, outflow: 0 * exposure + np.outer((1 + outflow) ** 0.6, rises)
    )
    predicted = contest.forecasts(data, "2020-02-05")["Jia"]
    assert predicted.tolist() == pytest.approx(final.tolist(), rel=1e-3)


def test_the_baselines_and_hossains_entry_by_hand(no_data):
    data, final = invented_prefectures(
        lambda exposure, outflow: (0 * exposure).add(outflow, axis=0)
    )
    predicted, places = contest.forecasts(data, "2020-01-29"), jia.Panel.from_data(data).places
    assert predicted["Steady growth"].tolist() == pytest.approx(final.tolist())
    assert predicted["Current count"].tolist() == pytest.approx((final * 6 / 27).tolist())
    per_head = predicted["Current count"].sum() / places["population"].sum()
    assert (predicted["Population"] / places["population"]).to_numpy() == pytest.approx(per_head)
    mobility = places["outflow"] / 24 / data.source_population
    main = hossain.scenarios()["R0 2.92"]
    imported = cumulative_cases(main, mobility, 24, wave=0)
    assert predicted["Hossain"].to_numpy() == pytest.approx(imported * (1 + main.secondary_ratio))


def test_the_real_contest(real_data):
    data = datasets.load_prefectures()
    actual = jia.Panel.from_data(data).totals.iloc[:, -1]
    early = contest.forecasts(data, "2020-01-26")
    errors = contest.score_forecasts(early, actual)["mean absolute error"]
    assert errors.tolist() == pytest.approx(
        [56.2, 66, 84.1, 83.5, 87.6, 87.2, 87.1, 53.7], abs=0.06
    )
    lead = contest.score_gap(early["Hossain"], early["Current count"], actual)
    assert lead.tolist() == pytest.approx([0.0305, -0.016, 0.079], abs=0.004)
    assert "do not forecast" in contest.cautions(data, "2020-01-29")["Jia"]
    assert contest.cautions(data, "2020-02-05") == {}


def test_the_gap_in_error_has_the_width_that_theory_gives():
    misses = pd.Series(np.random.default_rng(0).uniform(0, 12**0.5, 400))
    gap = contest.score_gap(misses, 0 * misses, 0 * misses, "mean absolute error")
    assert gap["gap"] == pytest.approx(misses.mean())
    assert gap["upper"] - gap["lower"] == pytest.approx(2 * 1.96 * misses.sem(), rel=0.05)


def test_a_gap_among_few_places_is_not_passed_off_as_exact():
    few = pd.Series([1.0, 2, 3, 5])
    with pytest.warns(Notice, match="only 4 places"):
        assert contest.score_gap(few, few, few, "mean absolute error")[1:].isna().all()


def test_percentile_and_paired_intervals_are_at_95_per_cent():
    assert _gaps.percentile_interval(np.arange(1001)) == pytest.approx([25, 975])
    first, second = map(pd.Series, np.random.default_rng(0).normal(size=(2, 9)))
    expected = stats.ttest_rel(first, second).confidence_interval(0.95)
    assert trials.trial_gap(first, second).tolist()[1:] == pytest.approx(list(expected))


@pytest.fixture(scope="module")
def outcomes():
    return pd.DataFrame([trials.run_trial(seed) for seed in range(7)])


def test_the_lag_is_found_once_travel_changes(outcomes):
    assert (outcomes["lag error"] < -1).all()
    assert (outcomes["lag error, past lockdown"].abs() < 1).all()
    assert outcomes["lag covered, past lockdown"].all() and not outcomes["lag covered"].all()


def test_the_trials_against_their_own_seeded_results(outcomes):
    assert outcomes.mean().to_dict() == pytest.approx(MEANS, abs=0.002)


def test_the_count_baselines_by_hand(outcomes):
    outbreak = simulate_outbreak(seed=0, places=100)
    truth, last = outbreak.truth, outbreak.cases.groupby("place")["cases"].last()
    largest = last.drop(outbreak.source).nlargest(5).index
    assert outcomes["found by cases"][0] == len(set(largest) & set(truth.hot_spots))
    assert set(truth.hot_spots) < set(truth.candidates)
    assert outcomes["found by guessing"][0] == 5 * 5 / 16


def test_on_common_dates_every_lag_explains_the_same_cases():
    cases = tidy_cases("new_cases", S=[1, 2, 3, 4, 5, 6], A=[10, 20, 30, 40, 50, 60])
    panels = zhao_fairness.common_dates(lag_panels(cases, steady_flows(A=1), "S", [1, 2]))
    assert [panel["new_cases"].tolist() for panel in panels.values()] == [[30, 40, 50]] * 2
    assert [panel["exposure"].tolist() for panel in panels.values()] == [[2, 3, 4], [1, 2, 3]]
    with pytest.raises(FitError, match="share no date"):
        zhao_fairness.common_dates(lag_panels(cases, steady_flows(A=1), "S", [0, 4]))


@pytest.mark.filterwarnings("ignore:leaving out places:epitravel.Notice")
def test_zhaos_fair_comparisons(real_data):
    data = datasets.load_migration()
    panels = lag_panels(*zhao.rebuild(data), data.source)
    lags = zhao_fairness.compare_lags(zhao_fairness.common_dates(panels), against=5)
    assert lags["pseudo-R²"][[4, 5]].tolist() == pytest.approx([0.593, 0.520], abs=0.001)
    assert lags["cases"].nunique() == 1 and lags["lower"][4] < 0 < lags["gap"][4]
    with pytest.warns(Notice, match="too narrow"):
        rivals = zhao_fairness.compare_predictors(panels[5])
    named = ["ln(1 + exposure)", "the date", "ln(1 + source cases)"]
    assert rivals["pseudo-R²"][named].tolist() == pytest.approx([0.760, 0.775, 0.752], abs=0.001)
    assert rivals["upper"]["exposure (full)"] < 0 < rivals["upper"]["ln(1 + exposure)"]
    too_early = lag_panels(*zhao.rebuild(data), data.source, [0])[0]
    with pytest.warns(Notice, match="some cells are empty"):
        rivals = zhao_fairness.compare_predictors(too_early)
    assert rivals["lower"].isna().any() and rivals["pseudo-R²"]["the date"] > 0
    with pytest.raises(InputError, match="nothing to compare against"):
        zhao_fairness.compare_lags(panels, against=9)
    curve = zhao.specification_curve(data).query("lag == 5")
    faithful = curve["estimate"][zhao.follows_the_text(curve)]
    assert [len(faithful), faithful.min(), faithful.max()] == pytest.approx(
        [4, 13.6, 15.5], abs=0.05
    )


def test_hossains_gains_against_no_quarantine():
    gains = hossain.gain_table(baseline_quarantine=np.inf).to_numpy().ravel()
    assert gains == pytest.approx([34.0, 27.5, 22.2, 16.5, 9.8, 5.7], abs=0.06)


def test_the_quick_ranks_are_scipys_even_with_ties():
    rng = np.random.default_rng(0)
    values, rows = rng.integers(8, size=30).astype(float), rng.integers(30, size=(50, 30))
    assert np.array_equal(contest.row_ranks(values[rows]), stats.rankdata(values[rows], axis=1))

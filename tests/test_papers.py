"""Our results against the papers, and against values from independent implementations."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import epitravel as et
from epitravel import datasets
from epitravel.models.lag import delta_percent, fit_lag_model, lag_panels
from epitravel.models.risk_checks import backtest_risk, fit_count_model, rate_entropy
from epitravel.papers import contest, hossain, jia, jia_robustness, menkir, trials, zhao


def test_hossains_unstated_settings_are_inferred():
    assert hossain.inferred_initial_cases() == pytest.approx(200, abs=0.5)
    assert hossain.inferred_local_r() == pytest.approx(1.1, abs=0.001)
    expected = [1, 0.869, 0.827, 0.798, 0.630, 0.602, 0.597, 0.445, 0.429, 0.402]
    assert (1000 * hossain.inferred_mobility()).tolist() == pytest.approx(expected, abs=0.001)
    gains = hossain.gain_table().to_numpy().ravel()
    assert gains == pytest.approx([43.4, 9.5, 26.2, 5.7, 9.96, 2.0], abs=0.05)


def test_hossains_delays(real_data):
    table = hossain.delay_table(hossain.city_totals(datasets.load_city_counts()))
    assert table.loc["pooled"].iloc[:3].tolist() == pytest.approx([10.64, 10.39, 10.89], abs=0.02)
    assert table.loc["Nanning", ["negative binomial delay", "k"]].tolist() == pytest.approx(
        [19.08, 1.69], abs=0.02
    )


def test_jias_printed_headlines(real_data):
    panel = jia.Panel.from_data(datasets.load_prefectures())
    fit = panel.fit(panel.totals)
    assert fit.coefficients.tolist() == pytest.approx([1.360, 0.106, 0.273], abs=5e-4)
    assert fit.risk_index().head(2).to_dict() == pytest.approx(
        {"Suizhou": 9.797, "Wenzhou": 6.749}, abs=0.002
    )


def test_beyond_jia(real_data):
    data = datasets.load_prefectures()
    panel = jia.Panel.from_data(data)
    final, design = (
        panel.totals.iloc[:, -1],
        (panel.places[list(jia.PREDICTORS)], panel.places["group"]),
    )
    errors = backtest_risk(panel.totals, *design, [7, 20]).to_numpy().ravel()
    assert errors == pytest.approx([27.5, 23.1, 40.3, 17.0, 22.8, 5.6, 9.0, 19.4], abs=0.06)
    assert fit_count_model(final, *design).coefficients["estimate"]["outflow"] == pytest.approx(
        1.22, abs=0.005
    )
    assert rate_entropy(panel.totals, panel.places["outflow"]).iloc[
        [0, -1]
    ].tolist() == pytest.approx([3.98, 2.02], abs=0.006)
    assert jia_robustness.window_outflow(data).corr(final) == pytest.approx(0.978, abs=5e-4)
    assert jia_robustness.random_forest(panel, "Hubei")[1]["out of bag"] == pytest.approx(
        0.72, abs=0.02
    )


@pytest.mark.parametrize(
    ("choices", "errors", "expected"),
    [
        ({}, "poisson", [15.53, 14.13, 16.96]),
        ({}, "quasi-poisson", [15.53, 12.79, 18.35]),
        ({}, "clustered", [15.53, 8.82, 22.67]),
        ({}, "negative binomial", [21.44, 15.31, 27.90]),
        ({"last_province": "Henan"}, "poisson", [13.55, 12.32, 14.79]),
        ({"ranking_date": "2020-01-31"}, "poisson", [12.81, 11.64, 13.98]),
        ({"aggregation": "province"}, "poisson", [10.87, 10.04, 11.71]),
        ({"source_cases": "announced"}, "poisson", [15.07, 13.67, 16.48]),
        ({"dating_shift": 1}, "poisson", [13.61, 12.31, 14.92]),
        ({"last_travel_day": "2020-01-23"}, "poisson", [5.46, 5.13, 5.79]),
    ],
)
def test_zhaos_reconstructions(real_data, choices, errors, expected):
    tables = zhao.rebuild(datasets.load_migration(), zhao.Reconstruction(**choices))
    fit = fit_lag_model(lag_panels(*tables, "Wuhan")[5], errors=errors)
    assert delta_percent(fit).tolist() == pytest.approx(expected, abs=0.01)


MENKIR = {
    ("preprint", "alpha"): [
        9.5811,
        1.6696,
        13.6873,
        18.0711,
        8.1751,
        95.8111,
        0.9581,
        9.5811,
        57.9348,
    ],
    ("preprint", "imports"): [16.834, 8.082, 20.399, 12.944, 19.938, 91.707, 9.346, 11.824, 18.821],
    ("preprint", "from source"): [8.514, 2.010, 8.514, 6.653, 10.050, 8.514, 8.514, 8.514, 8.514],
    ("preprint", "ratio"): [0.977, 3.021, 1.396, 0.946, 0.984, 9.771, 0.098, 0.389, 1.211],
    ("preprint", "ratio worldwide"): [
        0.555,
        1.135,
        0.792,
        0.520,
        0.573,
        5.546,
        0.055,
        0.219,
        0.547,
    ],
    ("journal", "alpha"): [
        5.0512,
        2.2639,
        9.5271,
        4.3099,
        5.0512,
        50.5118,
        0.5051,
        3.7252,
        22.5252,
    ],
    ("journal", "imports"): [10.374, 6.196, 8.061, 12.261, 9.254, 27.115, 8.700, 11.748, 12.519],
}


def test_menkirs_eighteen_scenarios(real_data):
    data = datasets.load_air_travel()
    results = {
        name: menkir.result_table(data, menkir.run_all(data, name)) for name in menkir.VERSIONS
    }
    for (version, column), expected in MENKIR.items():
        assert results[version][column].tolist() == pytest.approx(expected, abs=0.001)
    assert results["preprint"]["window opens"].dt.day.tolist() == [
        16,
        27,
        15,
        14,
        17,
        15,
        17,
        17,
        15,
    ]
    assert results["preprint"]["window closes"].dt.day.tolist() == [7, 2, 6, 6, 7, 3, 8, 7, 6]


@pytest.mark.filterwarnings("ignore::epitravel.Notice")
def test_the_general_function_gives_the_preprints_total_from_tidy_tables(real_data):
    data = datasets.load_air_travel()
    cases = (
        menkir.prepared_reports(data)
        .rename_axis(columns="place")
        .stack()
        .reset_index(name="new_cases")
    )
    found = et.estimate_imports(
        cases, data.flights, data.cities, data.observed, "Wuhan", "2020-01-23"
    )
    totals = found[found["destination"].isin(data.region)].groupby("scenario")["imports"].sum()
    assert totals.tolist() == pytest.approx(
        [MENKIR["preprint", "imports"][n - 1] for n in totals.index], abs=0.001
    )


@pytest.mark.parametrize("cutoff", contest.CUTOFFS[:2])
def test_the_contest_cannot_see_past_its_cutoff(no_data, cutoff):
    data = datasets.load_prefectures()
    cases, at_source = data.cases.copy(), data.source_cases.copy()
    cases.loc[cases["date"] > cutoff, ["cases", "new_cases"]] *= 7
    at_source[at_source.index > cutoff] *= 7
    honest = contest.forecasts(data, cutoff)
    pd.testing.assert_frame_equal(
        contest.forecasts(replace(data, cases=cases, source_cases=at_source), cutoff), honest
    )
    assert honest.notna().all(axis=None)


def test_contest_scores_by_hand():
    scores = contest.score_forecasts(
        pd.DataFrame({"half": [5, 15], "swapped": [30, 10], "failed": np.nan}), pd.Series([10, 30])
    )
    assert scores.iloc[:2].to_numpy().ravel() == pytest.approx([1, 0, 0.5, 10, -1, 50, 1, 20])
    assert scores.loc["failed"].isna().all()


def test_the_methods_find_the_truth_in_an_easy_outbreak():
    scores = trials.run_trial(0, initial_cases=300, hot_spot_factor=1.8, r0=2.0)
    assert abs(scores["arrival error"]) < 6
    assert scores["hot spots found"] >= 3
    assert scores["imports ratio"] == pytest.approx(1, abs=0.35)

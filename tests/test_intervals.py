"""Quick seeded checks on the intervals, with the trials of benchmarks/intervals.py."""

import runpy
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from support import steady_flows, tidy_cases

from epitravel import Notice, scan_lags
from epitravel.models.delay import fit_reporting_delay
from epitravel.models.imports import calibrate, fit_imports, scaled_imports
from epitravel.models.lag import fit_lag_model
from epitravel.models.risk import bootstrap_risk, fit_risk_model
from epitravel.models.risk_checks import fit_count_model

bench = SimpleNamespace(
    **runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "intervals.py"))
)
DAY = pd.Timestamp("2020-01-01")
FORCE = steady_flows(A=1, B=1, C=1, D=1, E=1, F=1).assign(date=DAY, force=[1.0, 2, 5, 3, 4, 2])
SEEN = pd.DataFrame({"place": list("ABCDEF"), "imports": [9, 2, 21, 4, 16, 1]})


@pytest.mark.parametrize(
    ("trial", "runs"),
    [
        (partial(bench.lag_trial, errors="clustered", places=10, days=10, mean=10), 300),
        (partial(bench.count_trial, errors="clustered", places=50, groups=5, mean=30), 200),
        (partial(bench.lag_trial, errors="negative binomial", places=8, days=3, mean=30), 100),
        (partial(bench.calibration_trial, errors="poisson", factor=2.5, places=10, seen=50), 150),
        (partial(bench.standard_error_trial, places=5, days=1, slope=1.2), 150),
    ],
    ids=["clustered lag", "clustered count", "negative binomial", "calibration", "standard errors"],
)
def test_intervals_that_were_short_cover_without_a_notice(trial, runs):
    tally = bench.measure(trial, runs, seed=0)
    assert tally.quiet > runs / 2 and 0.91 <= tally.covered / tally.quiet <= 0.99


@pytest.mark.parametrize(
    ("counts", "miss"),
    [
        ((500, 500, 475), False),
        ((500, 500, 430), True),
        ((500, 500, 500), True),
        ((500, 20, 10), False),
        ((500, 200, 100), True),
    ],
)
def test_the_benchmark_tells_a_silent_miss(counts, miss):
    assert bench.Tally(*counts).silent_miss == miss


def noise(places, days, mean=30, k=0.7):
    rng, rows = np.random.default_rng(0), places * days
    return pd.DataFrame(
        {
            "place": np.repeat(range(places), days),
            "exposure": rng.uniform(0, 1e4, rows),
            "new_cases": rng.poisson(rng.gamma(k, mean / k, rows)),
        }
    )


def test_negative_binomial_pseudo_r2_is_near_zero_for_noise():
    panel = noise(10, 20)
    fit = fit_lag_model(panel, errors="negative binomial")
    null = sm.NegativeBinomial(panel["new_cases"], np.ones(len(panel))).fit(disp=False)
    assert fit.pseudo_r2 == pytest.approx(1 - fit.log_likelihood / null.llf, abs=1e-6)
    assert 0 < fit.pseudo_r2 < 0.02


def test_with_equal_places_the_clustered_interval_is_a_t_interval_on_their_slopes():
    before = np.array([30, 42, 35, 51, 38, 44])
    counts = np.column_stack([before, 100 - before])
    panel = pd.DataFrame(
        {"place": np.repeat(range(6), 2), "exposure": [0, 1] * 6, "new_cases": counts.ravel()}
    )
    estimate, _, upper = fit_lag_model(panel, errors="clustered").coefficients.iloc[0]
    shares = before / 100
    error = stats.sem(shares) / (shares.mean() * (1 - shares.mean()))
    assert upper - estimate == pytest.approx(stats.t.ppf(0.975, 5) * error)


@pytest.mark.parametrize(
    ("errors", "panel", "reason"),
    [
        ("clustered", noise(2, 20), "fewer than 3 places"),
        ("negative binomial", noise(2, 5), "rows are left over"),
        ("quasi-poisson", noise(2, 5), "rows are left over"),
        ("negative binomial", noise(5, 10, mean=0.4), "too few cases"),
        ("poisson", noise(2, 10, mean=0.2, k=50), "too few cases"),
    ],
)
def test_both_count_regressions_say_why_an_interval_may_not_hold(errors, panel, reason):
    with pytest.warns(Notice, match=reason):
        fit_lag_model(panel, errors=errors)
    with pytest.warns(Notice, match=reason):
        fit_count_model(panel["new_cases"], panel[["exposure"]], panel["place"], errors=errors)


def test_one_exposed_place_gives_no_clustered_interval():
    panel = noise(4, 20)
    panel.loc[panel["place"] > 0, "exposure"] = 0
    with pytest.warns(Notice, match="rests on one place"):
        fit = fit_lag_model(panel, errors="clustered")
    assert fit.coefficients.iloc[0].isna().tolist() == [False, True, True]


def test_a_scan_gives_a_notice_once_for_all_its_lags():
    source, first, second = np.random.default_rng(0).poisson(40, (3, 30))
    cases = tidy_cases("new_cases", S=source, A=first, B=second)
    with pytest.warns(Notice, match="at lags 3, 4, 5, 6, 7, the clustered") as notices:
        scan_lags(cases, steady_flows(A=900, B=500), "S", errors="clustered")
    assert len(notices) == 1


@pytest.mark.parametrize("overdispersed", [False, True])
def test_scaling_every_count_scales_the_interval_and_does_not_narrow_it(overdispersed):
    plain = calibrate(FORCE, SEEN.set_index("place")["imports"], "S", DAY)
    scaled = calibrate(FORCE, scaled_imports(SEEN.assign(detection_factor=4)), "S", DAY)
    assert (scaled.alpha, scaled.dispersion) == pytest.approx(
        (4 * plain.alpha, 4 * plain.dispersion)
    )
    assert scaled.interval(overdispersed=overdispersed) == pytest.approx(
        4 * np.array(plain.interval(overdispersed=overdispersed))
    )


def test_factors_follow_their_places_however_they_are_given():
    factors = pd.Series([1, 2, 3, 1, 5, 2], list("ABCDEF"))
    counts = scaled_imports(SEEN.assign(detection_factor=factors.to_numpy())).drop("C")
    bare = pd.Series(counts.to_dict())
    carried = calibrate(FORCE, counts, "S", DAY).interval()
    assert carried == calibrate(FORCE, bare, "S", DAY, detection_factors=factors[::-1]).interval()
    assert carried[0] < calibrate(FORCE, bare, "S", DAY).interval()[0]
    tables = pd.DataFrame({"S": [1.0]}, [DAY]), FORCE.assign(travellers=FORCE["force"])
    assert carried == fit_imports(*tables, counts, "S", DAY).calibration.interval()
    given = fit_imports(*tables, bare, "S", DAY, detection_factors=factors)
    assert carried == given.calibration.interval()


@pytest.mark.parametrize(
    ("imports", "factor", "reason"),
    [([1, 0, 2, 0, 0, 0], 10, "only 3 import"), ([1, 1, 1, 1, 1, 1], 1.5, "off centre")],
)
def test_a_calibration_says_why_its_interval_may_not_hold(imports, factor, reason):
    counts = scaled_imports(SEEN.assign(imports=imports, detection_factor=factor))
    calibration = calibrate(FORCE, counts, "S", DAY)
    with pytest.warns(Notice, match=reason):
        calibration.interval()


def test_a_delay_from_few_counts_allows_for_estimating_k():
    totals = pd.DataFrame([[3, 12, 6, 21, 11, 35, 24]], columns=range(22, 29))
    fit = partial(
        fit_reporting_delay,
        epidemic=bench.EPIDEMIC,
        mobility=pd.Series([0.001]),
        errors="negative binomial",
    )
    wide, plain = fit(totals), fit(totals, small_sample=False)
    assert wide.lower < plain.lower < wide.delay == plain.delay < plain.upper < wide.upper
    with pytest.warns(Notice, match="too few to estimate k"):
        fit(totals.iloc[:, :3])


@pytest.mark.parametrize(
    ("places", "resamples", "reason"),
    [(12, 40, "of its 12 places"), (200, 20, "20 resamples are too few")],
)
def test_a_bootstrap_says_why_its_intervals_may_not_hold(places, resamples, reason):
    rng = np.random.default_rng(0)
    predictors, _ = bench.draw_places(rng, places)
    fit = fit_risk_model(pd.Series(rng.poisson(100, places)), predictors)
    with pytest.warns(Notice, match=reason):
        bootstrap_risk(fit, resamples)

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from support import steady_flows, tidy_cases

from epitravel import FitError, InputError, Notice, scan_lags
from epitravel.models.lag import fit_lag_model, lag_panels

BETA = 1.5e-5
ERRORS = ["poisson", "quasi-poisson", "clustered", "negative binomial"]


def simulated(lag=5, days=60):
    rng, names = np.random.default_rng(1), list("ABCDEFGH")
    at_source, travel = rng.integers(10, 90, days), rng.integers(200, 2000, (8, days))
    new = rng.poisson(
        rng.uniform(1, 5, (8, 1)) * np.exp(BETA * np.roll(travel * at_source, lag, axis=1))
    )
    cases = tidy_cases("new_cases", S=at_source, **dict(zip(names, new, strict=True)))
    flows = tidy_cases("travellers", **dict(zip(names, travel, strict=True)))
    return cases, flows.rename(columns={"place": "destination"}).assign(origin="S")


@pytest.mark.parametrize("lag", [3, 5, 7])
def test_a_known_coefficient_and_lag_are_recovered(lag):
    with pytest.warns(Notice, match="too narrow"):
        scan = scan_lags(*simulated(lag), "S").set_index("lag")
    assert scan["pseudo_r2"].idxmax() == lag
    assert (
        scan["lower"][lag]
        < 100 * np.expm1(1e4 * BETA)
        < scan["upper"][lag]
        < scan["lower"][lag] + 2
    )
    assert scan["dispersion"][lag] == pytest.approx(1, abs=0.2)


def test_the_fit_is_that_of_a_plain_poisson_regression():
    panel = lag_panels(*simulated(), "S", [5])[5]
    fit = fit_lag_model(panel)
    plain = smf.poisson("new_cases ~ I(exposure / 1e5) + place", panel).fit(disp=False)
    assert fit.coefficients.iloc[0].tolist()[1:] == pytest.approx(plain.conf_int().iloc[-1] / 1e5)
    assert (fit.log_likelihood, fit.pseudo_r2) == pytest.approx((plain.llf, plain.prsquared))


def test_rows_pair_travel_with_the_cases_a_lag_later():
    cases = tidy_cases("new_cases", S=[1, 2, 3, 4], A=[10, 20, 30, 40])
    panels = lag_panels(cases, steady_flows(A=100), "S", [1, 2])
    assert panels[1][["exposure", "new_cases"]].to_numpy().tolist() == [[100, 20], [200, 30]]
    assert panels[2]["new_cases"].tolist() == [30, 40]


def test_a_place_without_cases_does_not_disturb_the_estimate():
    panel = lag_panels(*simulated(), "S", [5])[5]
    empty = panel[panel["place"] == "A"].assign(place="Z", new_cases=0)
    with_empty = fit_lag_model(pd.concat([panel, empty], ignore_index=True))
    pd.testing.assert_frame_equal(with_empty.coefficients, fit_lag_model(panel).coefficients)


def test_gaps_in_the_flows_are_counted():
    cases, flows = simulated()
    with pytest.warns(Notice) as notices:
        lag_panels(cases, flows[flows["date"] != "2020-03-10"].iloc[1:], "S")
    assert [str(notice.message)[:14] for notice in notices] == ["1 destination-", "1 day(s) have "]


@pytest.mark.parametrize(
    ("source", "destination", "lag", "message"),
    [
        ([1, 2, 3, 4, 5, 6], [0] * 6, 1, "no cases"),
        ([1, 2, 3, 4, 5, 6], [1, 2, 3, 4, 5, 6], 9, "longer than the 6-day series"),
        ([1, 2, 3, 4, 5, 6], [1, 2, 3, 4, 5, 6], 5, "leaves 1 day"),
        ([3] * 6, [1, 2, 3, 4, 5, 6], 1, "exposure is constant"),
        ([1, 2, 3, 4, 5, 6], [0, 0, 0, 0, 0, 9], 1, "did not converge"),
    ],
)
def test_a_panel_that_cannot_be_fitted_says_why(source, destination, lag, message):
    with pytest.raises(FitError, match=message):
        scan_lags(tidy_cases("new_cases", S=source, A=destination), steady_flows(A=100), "S", [lag])


def test_the_source_must_report_cases():
    with pytest.raises(InputError, match="source needs rows in the cases"):
        scan_lags(tidy_cases(A=range(12)), steady_flows(A=100), "S")


def test_a_small_exact_fit_reports_each_of_its_limits():
    cases = tidy_cases("new_cases", S=[1, 2, 3, 4, 5, 6], A=[1, 2, 4, 8, 16, 32], B=[0] * 6)
    with pytest.warns(Notice) as notices:
        scan = scan_lags(cases, steady_flows(A=1000, B=5), "S", [1], errors="quasi-poisson")
    assert (
        scan["delta_percent"][0] == pytest.approx(100 * (2**10 - 1)) and scan["lower"].isna().all()
    )
    parts = ["only 5 days", "without cases", "extrapolation", "interval is empty"]
    assert all(part in str(notice.message) for part, notice in zip(parts, notices, strict=True))


@pytest.mark.filterwarnings("ignore::epitravel.Notice")
def test_weekly_reports_are_refused_as_such():
    cases, flows = simulated()
    with pytest.raises(InputError, match="needs daily counts"):
        scan_lags(cases[cases["date"].dt.day_of_week == 0], flows, "S")


def separated_at_lag_one():
    """The source has cases on alternate days, and at lag 1 each of those meets no case."""
    rng, on = np.random.default_rng(0), np.arange(40) % 2
    destinations = {name: on * (1 + rng.poisson(20, 40)) for name in "ABCDEFGH"}
    source = on * rng.integers(20, 90, 40)
    # A few quiet days at the source that do meet cases at lag 2 keep that lag finite.
    source[5::6] = 0
    flows = steady_flows(**dict.fromkeys(destinations, 300))
    return tidy_cases("new_cases", S=source, **destinations), flows


@pytest.mark.parametrize("errors", ERRORS)
def test_a_separated_lag_is_left_empty_and_the_scan_goes_on(errors):
    with pytest.warns(Notice) as notices:
        scan = scan_lags(*separated_at_lag_one(), "S", [1, 2, 3], errors=errors).set_index("lag")
    assert scan.loc[[1, 3]].isna().all(axis=None) and scan["pseudo_r2"].idxmax() == 2
    assert scan["lower"][2] < scan["delta_percent"][2] < scan["upper"][2]
    (said,) = [str(each.message) for each in notices if "one extreme" in str(each.message)]
    assert said.startswith("at lags 1, 3,")


@pytest.mark.parametrize("errors", ERRORS)
def test_a_scan_with_every_lag_separated_fails(errors):
    with pytest.raises(FitError, match="at lags 1, 3, .* one extreme"):
        scan_lags(*separated_at_lag_one(), "S", [1, 3], errors=errors)


@pytest.mark.parametrize("errors", ERRORS)
@pytest.mark.parametrize(
    ("predictors", "cases"),
    [
        ({"exposure": [0, 0, 5, 9, 0, 0, 7, 8]}, [3, 4, 0, 0, 2, 6, 0, 0]),
        # Each place's cases fall at its own highest exposure, which is not the other's.
        ({"exposure": [1, 2, 3, 3, 5, 6, 9, 9]}, [0, 0, 4, 7, 0, 0, 2, 5]),
        # Neither predictor separates the rows alone, but their difference does.
        (
            {"exposure": [1, 2, 3, 3, 1, 2, 4, 4], "day": [1, 2, 3, 2, 1, 2, 4, 3]},
            [3, 5, 4, 0, 2, 6, 9, 0],
        ),
    ],
)
def test_every_kind_of_separation_is_refused(predictors, cases, errors):
    panel = pd.DataFrame({"place": list("AAAABBBB"), "new_cases": cases} | predictors)
    with pytest.raises(FitError, match="one extreme"):
        fit_lag_model(panel, list(predictors), errors=errors)


def test_cases_at_one_middle_exposure_are_not_separated():
    panel = pd.DataFrame({"place": "A", "exposure": [0, 1, 2], "new_cases": [0, 90, 0]})
    assert fit_lag_model(panel).coefficients["estimate"].item() == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("new", [[900, 400, 200, 100, 50, 20], [20, 50, 100, 200, 400, 900]])
def test_limits_that_round_to_one_number_are_left_empty(new):
    cases = tidy_cases("new_cases", S=[1, 2, 3, 4, 5, 6], A=new)
    with pytest.warns(Notice) as notices:
        scan = scan_lags(cases, steady_flows(A=1), "S", [0])
    assert scan[["lower", "upper"]].isna().all(axis=None)
    assert "too extreme" in str(notices[-1].message)

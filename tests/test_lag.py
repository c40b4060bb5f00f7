import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from support import steady_flows, tidy_cases

from epitravel import FitError, InputError, Notice, scan_lags
from epitravel.models.lag import fit_lag_model, lag_panels

BETA = 1.5e-5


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

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from support import steady_flows, tidy_cases

from epitravel import FitError, InputError, Notice, Scenario, estimate_imports
from epitravel.models.import_summaries import (
    import_probability,
    import_window,
    share_before,
    source_ratio,
    weekly_imports,
)
from epitravel.models.imports import calibrate
from epitravel.models.prevalence import city_shares, deconvolve

pytestmark = pytest.mark.filterwarnings("ignore::epitravel.Notice")


@pytest.fixture
def inputs():
    """Ten infections a day in each of two cities, of which the source finds half."""
    return {
        "cases": tidy_cases("new_cases", S=[5] * 10, T=[10] * 10),
        "flows": pd.concat([steady_flows("S", Watch=200, Blind=50), steady_flows("T", Blind=100)]),
        "places": pd.DataFrame({"place": ["S", "T"], "population": [1000, 2000]}),
        "observed": pd.DataFrame({"place": ["Watch"], "imports": [20], "detection_factor": 2.0}),
        "source": "S",
        "calibrate_until": "2020-03-04",
        "scenarios": {1: Scenario(ages=range(1), delay=2)},
    }


def test_a_case_worked_by_hand(inputs):
    # Force on Watch is 2 a day, so alpha is 40 / 8. Blind gets 0.5 + 0.5 a day, for 8 days.
    found = estimate_imports(**inputs).set_index("destination")["imports"]
    assert found.to_dict() == pytest.approx({"Blind": 40, "Watch": 80})


def test_cases_reported_by_group_are_split_among_its_origins(inputs):
    inputs["cases"] = tidy_cases("new_cases", Province=[10] * 10)
    inputs["places"]["group"] = "Province"
    assert estimate_imports(**inputs)["imports"].tolist() == pytest.approx([40, 80])


def test_unused_days_and_cases_are_reported(inputs):
    with pytest.warns(Notice) as notices:
        estimate_imports(**inputs)
    text = " ".join(str(notice.message) for notice in notices)
    assert "travel on 2 other day(s)" in text and "30 case(s) reported in the first 2 days" in text


@pytest.mark.parametrize(
    ("table", "old", "new", "listed"),
    [
        ("cases", "T", "U", "'T'"),
        ("places", "T", "U", "'T'"),
        ("observed", "Watch", "Wotch", r"'Wotch' \(nearest: 'Watch'\)"),
    ],
)
def test_a_name_that_fails_to_join_is_an_error(inputs, table, old, new, listed):
    inputs[table] = inputs[table].replace(old, new)
    with pytest.raises(InputError, match=listed):
        estimate_imports(**inputs)


def test_nothing_to_calibrate_on(inputs):
    with pytest.raises(FitError, match="no traveller left 'S'"):
        estimate_imports(**inputs | {"calibrate_until": "2020-01-01"})
    with pytest.raises(FitError, match="no imports were observed"):
        estimate_imports(**inputs | {"observed": inputs["observed"].assign(imports=0)})


def test_calibration_is_a_poisson_regression_with_an_offset():
    force = steady_flows(A=1, B=1, C=1).assign(
        date=pd.Timestamp("2020-01-01"), force=[1.0, 2.0, 5.0]
    )
    counts = pd.Series({"A": 9, "B": 2, "C": 21})
    found = calibrate(force, counts, "S", "2020-01-01")
    model = sm.GLM(
        counts.to_numpy(), np.ones(3), sm.families.Poisson(), exposure=force["force"].to_numpy()
    )
    assert found.interval() == pytest.approx(np.exp(model.fit().conf_int())[0])
    with pytest.warns(Notice, match="3 place.* too few to measure the scatter"):
        widened = found.interval(overdispersed=True)
    assert widened == pytest.approx(np.exp(model.fit(scale="X2", use_t=True).conf_int())[0])
    assert found.table["held_out"]["A"] == pytest.approx(23 / 7)


def test_the_three_share_rules():
    cities = pd.DataFrame(
        {
            "place": list("ABC"),
            "group": list("GGH"),
            "population": [1, 3, 5],
            "group_population": 10,
            "case_share": [0.2, 0.7, 1],
        }
    )
    shares = [city_shares(cities, rule).tolist() for rule in ("equal", "population", "cases")]
    assert shares == [[0.5, 0.5, 1], [0.1, 0.3, 0.5], [0.2, 0.7, 1]]


def test_deconvolution_undoes_a_known_smearing():
    infections = 100 * np.exp(-(((np.arange(60) - 20) / 5) ** 2))
    delay = np.array([0, 0, 0.1, 0.2, 0.4, 0.2, 0.1])
    reports = pd.DataFrame({"A": np.convolve(infections, delay)[:60]})
    assert deconvolve(reports, delay, smoothing=0.01)["A"].to_numpy() == pytest.approx(
        infections[:56], abs=0.1
    )


def test_the_summaries():
    daily = [1, 30, 2, 40, 15, 7, 5]
    imports = pd.DataFrame(
        {
            "date": pd.date_range("2020-01-01", periods=7),
            "origin": list("SSSTTTT"),
            "destination": "A",
            "imports": daily,
        }
    )
    assert [date.day for date in import_window(imports)] == [2, 5]
    assert source_ratio(imports, "S") == pytest.approx(67 / 33)
    assert weekly_imports(imports, "S")["share"].tolist() == [0.33]
    assert share_before(imports, {"A": pd.Timestamp("2020-01-04")}) == pytest.approx(0.33)
    assert import_probability(imports)["A"].iloc[0] == pytest.approx(1 - np.exp(-1))


def test_a_city_and_its_group_are_not_both_counted(inputs):
    inputs["cases"] = tidy_cases("new_cases", S=[5] * 10, Province=[15] * 10)
    inputs["places"]["group"] = "Province"
    with pytest.raises(InputError, match="'S' may be counted again"):
        estimate_imports(**inputs)


def test_gaps_in_dated_flows_are_counted(inputs):
    dated = pd.concat(inputs["flows"].assign(date=day) for day in ("2020-03-01", "2020-03-04"))
    with pytest.warns(Notice, match="6 route-day"):
        estimate_imports(**inputs | {"flows": dated})

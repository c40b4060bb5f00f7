"""The methods and readers give the same for paths, buffers and DataFrames, and fail politely."""

import inspect
import pickle

import pandas as pd
import pytest
from support import rows, steady_flows, tidy_cases

import epitravel as et
from epitravel.datasets.examples import EXAMPLES
from epitravel.models import lag

pytestmark = pytest.mark.filterwarnings("ignore::epitravel.Notice")

SOURCE, EPIDEMIC = "Ulmiquell", et.Epidemic(2.4, 10)
CALLS = {
    "risk": lambda get: et.rank_risk(
        get("cases"), get("flows"), SOURCE, get("places"), covariates="GDP"
    ),
    "arrival": lambda get: et.predict_arrival(get("average_flows"), SOURCE, 11e6, EPIDEMIC),
    "lag": lambda get: et.scan_lags(get("cases"), get("flows"), SOURCE, [5]),
    "checks": lambda get: et.trust_checks(get("cases"), get("flows"), SOURCE, 11e6),
    "imports": lambda get: et.estimate_imports(
        *map(get, ["cases", "flights", "places", "observed"]),
        SOURCE,
        "2020-01-23",
        scenarios={1: et.Scenario()},
    ),
}


def path_of(name):
    return EXAMPLES / f"{name}.csv"


def unusual_frame(name):
    frame = pd.read_csv(path_of(name)).convert_dtypes().rename(columns=str.title)
    if "Date" in frame:
        evening = pd.to_datetime(frame["Date"]) + pd.Timedelta(hours=23)
        frame["Date"] = evening.dt.tz_localize("-08:00")
    frame = frame.astype(dict.fromkeys(frame.select_dtypes("string"), "category"))
    return frame.set_index(frame.columns[0])


@pytest.mark.parametrize("method", CALLS)
def test_paths_and_frames_give_the_same(method):
    pd.testing.assert_frame_equal(CALLS[method](unusual_frame), CALLS[method](path_of))


def test_a_frame_is_left_as_it_was():
    frame = pd.DataFrame(
        {"place": [7, 7], "cases": [1, None], "date": ["2020-03-02", "2020-03-03"]}
    )
    before = frame.copy()
    assert rows(et.read_cases(frame)) == [["2020-03-02", "7", 1]]
    pd.testing.assert_frame_equal(frame, before)
    assert frame.attrs == {}


def test_pivoted_frames_read_back():
    cases, flows = et.read_cases(path_of("cases")), et.read_flows(path_of("average_flows"))
    for index, columns in (("date", "place"), ("place", "date")):
        wide = cases.pivot(index=index, columns=columns, values="cases")
        pd.testing.assert_frame_equal(et.read_cases(wide), cases)
        pd.testing.assert_frame_equal(et.read_cases(wide.rename_axis(index=None)), cases)
    matrix = flows.pivot(index="origin", columns="destination", values="travellers")
    pd.testing.assert_frame_equal(et.read_flows(matrix), flows)
    coded = pd.DataFrame([[0, 5], [7, 0]], index=[1, 2], columns=[1, 2])
    assert rows(et.read_flows(coded))[1:3] == [["1", "2", 5], ["2", "1", 7]]


def test_a_frame_with_both_kinds_of_count_keeps_them():
    cases, flows = et.read_cases(path_of("cases")), et.read_flows(path_of("flows"))
    cases["new_cases"] = cases.groupby("place")["cases"].diff().fillna(cases["cases"])
    pd.testing.assert_frame_equal(
        et.scan_lags(cases, flows, SOURCE, [5]), lag.scan_lags(cases, flows, SOURCE, [5])
    )


def test_true_and_false_are_a_covariate():
    places = pd.DataFrame({"place": ["A", "B"], "port": [True, False]})
    assert et.read_places(places, covariates="port")["port"].tolist() == [1, 0]


@pytest.mark.filterwarnings("error::epitravel.Notice")
def test_the_unit_of_a_file_is_stated_and_that_of_a_frame_is_known(save):
    path = save("to,travellers\nA,70000\n")
    options = {"flows_columns": {"destination": "to"}}
    with pytest.warns(et.Notice) as notices:
        et.predict_arrival(path, "S", 1e8, EPIDEMIC, **options)
    assert "per day. If a row covers longer, give flows_per='week'" in str(notices[1].message)
    with pytest.warns(et.Notice, match="no origin column"):
        weekly = et.predict_arrival(path, "S", 1e8, EPIDEMIC, flows_per="week", **options)
    daily = et.predict_arrival(steady_flows(A=10000), "S", 1e8, EPIDEMIC)
    pd.testing.assert_frame_equal(weekly, daily)


CASES, FLOWS = tidy_cases(S=range(9), A=range(9)), steady_flows(A=5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: et.rank_risk(None, FLOWS, "S"), "the cases must be a path.*not NoneType"),
        (lambda: et.rank_risk(CASES["cases"], FLOWS, "S"), "not Series"),
        (lambda: et.rank_risk(CASES, FLOWS, None), "needs one source"),
        (lambda: et.scan_lags(CASES, FLOWS, ["S", "A"]), "scan_lags needs one source"),
        (lambda: et.rank_risk("absent.csv", "gone.csv", "S"), "absent.csv.*Also, gone.csv"),
        (lambda: et.rank_risk(CASES[["date"]], FLOWS, "S"), "cases_columns={'place': 'HEADER', "),
        (lambda: et.rank_risk(CASES, path_of("flows"), "S"), r"not an origin.*\[flows: .*csv\]"),
        (lambda: et.rank_risk(CASES, FLOWS, "S", covariates="gdp"), r"table \(places\)"),
        (lambda: et.read_cases(pd.DataFrame()), "the cases table has no data"),
        (lambda: et.read_cases(CASES.assign(cases="x")), "table, row 0, column 'cases': 'x'"),
        (lambda: et.read_cases(CASES.assign(cases=[[1]] * 18)), r"'\[1\]' is not a number"),
        (lambda: et.read_cases(CASES.assign(date=pd.NaT)), "an empty cell is not a date"),
        (lambda: et.read_cases(CASES.pivot(index="date", columns="place")), "2 levels"),
        (lambda: et.read_cases(CASES, columns=["place"]), "columns must be a dict"),
        (lambda: et.read_cases(CASES, where="sex=f"), "where must be a dict"),
        (lambda: et.read_cases(CASES, sheet=0), "sheet must be a name"),
        (lambda: et.read_cases("a\0b"), "cannot be read"),
        (lambda: et.read_flows(FLOWS, flows_per=0), "flows_per must be day, week, month, year"),
    ],
)
def test_bad_input_names_pythons_arguments(call, message):
    with pytest.raises(et.InputError, match=message) as caught:
        call()
    assert " --" not in str(caught.value)


def test_a_method_is_still_an_ordinary_function():
    assert pickle.loads(pickle.dumps(et.rank_risk)) is et.rank_risk
    assert list(inspect.signature(et.rank_risk).parameters)[:3] == ["cases", "flows", "source"]
    with pytest.raises(TypeError, match="unexpected keyword argument 'count'"):
        et.rank_risk(CASES, FLOWS, "S", count="daily")


@pytest.mark.parametrize(
    "method", [et.rank_risk, et.scan_lags, et.predict_arrival, et.estimate_imports, et.trust_checks]
)
@pytest.mark.parametrize("flows", [{"flows": None}, {}], ids=["None", "left out"])
def test_a_method_without_flows_says_why_no_estimate_will_do(method, flows):
    with pytest.raises(et.InputError, match=f"{method.__name__} was given no flows.*has no unit"):
        method(source="S", **flows)

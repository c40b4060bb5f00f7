import numpy as np
import pandas as pd
import pytest
from support import steady_flows, tidy_cases

import epitravel as et
from epitravel.datasets import load_migration, load_prefectures, lodi_files
from epitravel.datasets.examples import EXAMPLES
from epitravel.errors import without_notices
from epitravel.models.diagnostics import explain_checks

LEAD, RANKS, UNEXPLAINED, BUSIEST = range(4)
SEEDS = range(10)


def check_totals(totals, travellers, population=1e9):
    cases = tidy_cases(**{place: [total] for place, total in totals.items()})
    return et.trust_checks(cases, steady_flows(**travellers), "S", population)


def check_simulated(seed, origin=0, **settings):
    outbreak = et.simulate_outbreak(seed=seed, places=60, countries=1, hot_spots=0, **settings)
    named = outbreak.places.iloc[origin]
    return et.trust_checks(outbreak.cases, outbreak.flows, named["place"], named["population"])


def failed(checks):
    return checks.index[~checks["passed"]].tolist()


@pytest.mark.parametrize("errors", [{}, {"flow_noise": 0.5, "reporting_spread": 0.5}])
def test_one_source_passes(errors):
    assert sum(check_simulated(seed, **errors)["passed"].all() for seed in SEEDS) >= 9


def test_the_trust_checks_notice_a_second_source():
    for seed in SEEDS:
        assert UNEXPLAINED in failed(check_simulated(seed, second_source_cases=10))
        assert LEAD in failed(check_simulated(seed, second_source_cases=100))


def test_the_wrong_source_fails():
    for seed in SEEDS:
        assert {LEAD, UNEXPLAINED} <= set(failed(check_simulated(seed, origin=1)))


def test_the_example_files_pass():
    tables = et.read_cases(EXAMPLES / "cases.csv"), et.read_flows(EXAMPLES / "flows.csv")
    checks = et.trust_checks(*tables, "Ulmiquell", 11e6)
    assert checks.columns.tolist() == ["check", "value", "wanted", "passed"]
    assert checks["passed"].tolist() == [True] * 4


def test_the_first_day_of_the_file_does_not_matter():
    outbreak = et.simulate_outbreak(places=60, second_source_cases=5)
    whole, *cropped = (
        et.trust_checks(outbreak.cases.query("date >= @day"), outbreak.flows, outbreak.source, 11e6)
        for day in outbreak.cases["date"].unique()[[0, 30, 60, -1]]
    )
    assert 0 < whole["value"][LEAD] < 1 and 0 < whole["value"][UNEXPLAINED] < 1
    for checks in cropped:
        pd.testing.assert_frame_equal(checks, whole)


@pytest.mark.parametrize("at_source", [50, 50_000])
@pytest.mark.parametrize("busiest", [1_000, 1_000_000])
def test_neither_a_small_source_nor_concentrated_flows_fail(at_source, busiest):
    # With a million on the busiest route, all the others carry under 2% of the travel.
    travellers = {f"P{n}": 10 * n for n in range(1, 60)} | {"City": busiest}
    rng = np.random.default_rng(0)
    totals = {place: rng.poisson(n * rng.lognormal(-2, 0.5)) for place, n in travellers.items()}
    assert failed(check_totals({"S": at_source, **totals}, travellers)) == []


def test_cases_where_nobody_travels_are_all_unexplained():
    checks = check_totals(
        {"S": 100, "A": 400, "B": 200, "C": 300, "D": 100}, {"A": 20, "B": 10, "C": 0, "D": 0}, 1000
    )
    assert checks["value"][[LEAD, UNEXPLAINED, BUSIEST]].tolist() == [0.25, 0.4, 0.02]


def test_an_outbreak_on_a_busy_route_does_not_explain_itself():
    checks = check_totals({"S": 100, "A": 9000, "B": 30, "C": 20}, {"A": 40, "B": 35, "C": 25})
    assert failed(checks) == [LEAD, UNEXPLAINED]


def test_a_few_scattered_cases_are_put_down_to_chance():
    travellers = {f"P{n}": 100 + n for n in range(300)}
    totals = {place: int(n % 60 == 0) for n, place in enumerate(travellers)}
    assert check_totals({"S": 50, **totals}, travellers)["value"][UNEXPLAINED] == 0


def test_a_source_without_cases_fails():
    assert failed(check_totals({"S": 0, "A": 20, "B": 10}, {"A": 20, "B": 10})) == [LEAD]


@pytest.mark.parametrize(
    ("travellers", "unknown"),
    [
        ({"A": 5, "B": 5}, [RANKS]),
        ({"A": 0, "B": 0}, [LEAD, RANKS, UNEXPLAINED]),
        ({"A": 5}, [LEAD, RANKS, UNEXPLAINED]),
    ],
)
def test_what_cannot_be_computed_fails_with_a_notice(travellers, unknown):
    totals = {"S": 100} | {place: 10 + n for n, place in enumerate(travellers)}
    with pytest.warns(et.Notice, match=f"{len(unknown)} check.s. cannot be computed"):
        checks = check_totals(totals, travellers)
    assert failed(checks) == unknown and checks["value"][unknown].isna().all()


def test_no_cases_elsewhere_is_an_error():
    with pytest.raises(et.FitError, match="no cases outside"):
        check_totals({"S": 9, "A": 0, "B": 0}, {"A": 1, "B": 2})


@pytest.mark.parametrize("first_day", ["2020-01-10", "2020-01-24", "2020-02-01"])
@pytest.mark.parametrize("counts", ["cases", "new_cases"])
def test_wuhan_passes_by_prefecture(real_data, first_day, counts):
    data = load_prefectures()
    wuhan = {"place": "Wuhan", "cases": data.source_cases.cumsum(), "new_cases": data.source_cases}
    cases = pd.concat([data.cases, pd.DataFrame(wuhan).reset_index()])
    cases = cases.loc[cases["date"] >= first_day, ["date", "place", counts]]
    per_day = data.flows.assign(travellers=data.flows["travellers"] / 24)
    for flows in (per_day, data.daily_flows):
        with without_notices():
            assert failed(et.trust_checks(cases, flows, "Wuhan", data.source_population)) == []


def test_hubei_passes_by_province(real_data):
    data = load_migration()
    with without_notices():
        checks = et.trust_checks(
            data.cases, data.province_flows.assign(origin="Hubei"), "Hubei", 59e6
        )
    assert failed(checks) == []


@pytest.mark.parametrize("left_out", [[], ["Milano"]])
def test_lodi_fails_on_its_unexplained_cases_even_without_its_busiest_route(real_data, left_out):
    files = lodi_files()
    cases, flows = et.read_cases(files.cases), et.read_flows(files.flows)
    population = et.read_places(files.places).set_index("place")["population"]["Lodi"]
    with without_notices():
        checks = et.trust_checks(
            cases[~cases["place"].isin(left_out)],
            flows[~flows["destination"].isin(left_out)],
            "Lodi",
            population,
        )
    assert failed(checks) == [LEAD, UNEXPLAINED, BUSIEST]


def test_failed_checks_are_explained_in_words():
    checks = pd.DataFrame({"check": list("ABCD"), "value": [1, None, 0, 0.2]})
    words = explain_checks(checks.assign(passed=[True, False, True, False]))
    assert words[:2] == ["These files fail 2 of the 4 checks.", "B could not be computed."]
    assert "commuting" in words[2]
    assert explain_checks(checks.assign(passed=True))[0].startswith("Every check passes")

import io

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score
from support import shuffled

import epitravel as et
from epitravel.errors import collected_notices
from epitravel.models.first_reports import fit_hazard, past_chances
from epitravel.models.hazard import fit_network_hazard, travel_pressure
from epitravel.models.travel import estimated_travel

START = pd.Timestamp("2020-03-01")


def day(number):
    return START + pd.Timedelta(days=int(number))


def drawn(places=150, b=0.06, c=0.8, seed=0):
    """Flows, and first reports that follow the model."""
    rng = np.random.default_rng(seed)
    travellers = rng.lognormal(5, 2, places)
    x = np.log(travellers) - np.log(travellers).mean()
    hazard = np.exp(-6 + b * np.arange(90) + c * x[:, None])
    reports = rng.poisson(hazard) > 0
    names = np.array([f"P{number}" for number in range(places)])
    flows = pd.DataFrame({"origin": "S", "destination": names, "travellers": travellers})
    arrivals = pd.DataFrame({"place": names, "date": list(map(day, reports.argmax(axis=1)))})
    return flows, arrivals[reports.any(axis=1)]


FLOWS, ARRIVALS = drawn()


@pytest.mark.parametrize(("b", "c"), [(0.06, 0.8), (0.02, 1.3), (0.09, 0.0)])
def test_known_parameters_are_recovered(b, c):
    flows, arrivals = drawn(3000, b, c)
    first, travellers = arrivals.set_index("place")["date"], flows.set_index("destination")
    fit = fit_hazard(first, travellers["travellers"], day(40))
    assert fit.b == pytest.approx(b, abs=0.01) and fit.c == pytest.approx(c, abs=0.06)
    assert fit.a == pytest.approx(-6 + 40 * b, abs=0.2)


def test_the_waiting_places_are_ranked_by_travel_whatever_its_unit_or_order():
    chances = et.where_next(FLOWS, "S", arrivals=ARRIVALS, until=day(30))
    waiting = FLOWS[~FLOWS["destination"].isin(ARRIVALS["place"][ARRIVALS["date"] <= day(30)])]
    assert list(chances["place"]) == list(waiting.nlargest(999, "travellers")["destination"])
    assert chances["probability"].between(0, 1).all()
    yearly = shuffled(FLOWS.assign(travellers=365 * FLOWS["travellers"]), 1)
    again = et.where_next(yearly, "S", arrivals=shuffled(ARRIVALS, 2), until=day(30))
    pd.testing.assert_frame_equal(again, chances, atol=1e-5)
    longer = et.where_next(FLOWS, "S", arrivals=ARRIVALS, until=day(30), days=21)
    assert longer["probability"].sum() > chances["probability"].sum()


@pytest.mark.parametrize("extra", [[], ["--backtest"]])
def test_nothing_after_until_is_seen(run, save, extra):
    def output(arrivals, late_flows):
        flows = pd.concat([FLOWS.assign(date=day(0)), late_flows.assign(date=day(51))])
        files = [
            save(t.to_csv(index=False), name=n) for n, t in {"a": arrivals, "f": flows}.items()
        ]
        command = ["--arrivals", files[0], "--flows", files[1], "--source", "S"]
        status, out, _ = run("next", *command, "--until", day(50).date(), *extra)
        assert status == 0 and out.count("\n") > 3
        return out

    moved = ARRIVALS.assign(date=ARRIVALS["date"].mask(ARRIVALS["date"] > day(50), day(51)))
    other = FLOWS.assign(
        travellers=FLOWS["travellers"].to_numpy()[::-1], destination=FLOWS["destination"] + "x"
    )
    assert output(ARRIVALS, FLOWS) == output(moved, other)


def test_cases_give_the_same_as_their_first_dates():
    dates = pd.DataFrame({"date": pd.date_range(START, day(40))})
    cases = ARRIVALS.merge(dates, how="cross", suffixes=("_first", ""))
    cases = cases.assign(cases=3 * (cases["date"] >= cases.pop("date_first")))
    pd.testing.assert_frame_equal(
        et.where_next(FLOWS, "S", cases=cases),
        et.where_next(FLOWS, "S", arrivals=ARRIVALS, until=day(40)),
    )


def test_the_backtest_scores_the_forecasts_of_the_day(run, save):
    past = past_chances(FLOWS, "S", arrivals=ARRIVALS)
    origin = ARRIVALS["date"].sort_values().iloc[19]
    then = past[past["origin"] == origin].set_index("place")
    live = et.where_next(FLOWS, "S", arrivals=ARRIVALS, until=origin).set_index("place")
    assert then["probability"].to_dict() == pytest.approx(live["probability"].to_dict())
    assert then["baseline"].nunique() == 1
    came = ARRIVALS["place"][(ARRIVALS["date"] - origin).dt.days.between(1, 14)]
    assert set(then.index[then["reported"]]) == set(came)

    files = save(ARRIVALS.to_csv(index=False)), save(FLOWS.to_csv(index=False), name="f.csv")
    out = run("next", "--arrivals", files[0], "--flows", files[1], "--source", "S", "--backtest")[1]
    overall = pd.read_csv(io.StringIO(out), index_col="origin").loc["all"]
    assert overall["auc"] == pytest.approx(roc_auc_score(past["reported"], past["probability"]))
    assert overall["brier"] == pytest.approx(((past["probability"] - past["reported"]) ** 2).mean())
    assert overall["ratio"] < 0.9


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        (et.where_next, {"arrivals": ARRIVALS.nsmallest(2, "date")}, "the forecast needs 3"),
        (et.backtest_next, {"arrivals": ARRIVALS.nsmallest(8, "date")}, "10th.*were 8 reports"),
        (et.where_next, {}, "either arrivals or cases"),
        (et.where_next, {"arrivals": ARRIVALS, "until": "2019-01-01"}, "arrivals begin on"),
        (et.where_next, {"arrivals": ARRIVALS, "days": 0}, "days must lie in"),
    ],
)
def test_too_little_says_what_is_needed(method, arguments, message):
    with pytest.raises(et.InputError, match=message):
        method(FLOWS, "S", **arguments)


def test_a_place_outside_the_flows_is_named():
    stray = pd.concat([ARRIVALS, pd.DataFrame({"place": ["Elsewhere"], "date": [day(3)]})])
    with pytest.warns(et.Notice, match="no destination in the flows.*Elsewhere"):
        et.where_next(FLOWS, "S", arrivals=stray, until=day(30))


def spreading(size=150, days=60, a=-4.5, c=0.3, g=1.0, seed=0):
    """Places on a map, their trips, and first reports that follow the model of the network."""
    rng = np.random.default_rng(seed)
    people = rng.lognormal(10, 1, size).round()
    places = pd.DataFrame({"place": [f"P{n:04}" for n in range(size)], "population": people})
    places[["latitude", "longitude"]] = rng.uniform(0, 5, (size, 2))
    trips = estimated_travel(places)
    recent = (np.arange(size) < size / 30).astype(float)
    first = np.where(recent, 0, np.nan)
    for today in range(1, days):
        push = np.sqrt(recent / people) @ trips.to_numpy()
        push += np.median(push) / 100
        new = np.isnan(first) & (rng.poisson(np.exp(a) * (people / 2e4) ** c * (push / 9) ** g) > 0)
        first[new], recent = today, new + recent * 0.5 ** (1 / 14)
    arrivals = places[["place"]].assign(date=START + pd.to_timedelta(first, unit="D")).dropna()
    return places, trips, arrivals


PLACES, TRIPS, SPREAD = spreading()
ROUTES = TRIPS.stack().rename("travellers").reset_index().query("origin != destination")
estimating = pytest.mark.filterwarnings("ignore::epitravel.Notice")


def test_the_networks_parameters_are_recovered():
    places, trips, arrivals = spreading(1200, 40)
    population = places.set_index("place")["population"]
    new = pd.crosstab(arrivals["place"], arrivals["date"])
    new = new.reindex(index=population.index, columns=pd.date_range(START, day(39)), fill_value=0)
    pressure = travel_pressure(new, trips, population)
    fit = fit_network_hazard(arrivals.set_index("place")["date"], population, pressure, day(39))
    assert (fit.c, fit.g) == pytest.approx((0.3, 1), abs=0.1) and abs(fit.b) < 0.01


def test_estimated_travel_is_announced_and_acts_as_the_same_flows_would():
    given = {"arrivals": SPREAD, "places": shuffled(PLACES, 1), "until": day(20)}
    for source in (None, "P0000"):
        with pytest.warns(et.Notice, match="travel was estimated"):
            estimated = et.where_next(source=source, **given)
        pd.testing.assert_frame_equal(estimated, et.where_next(ROUTES, source, **given), atol=1e-6)
        reached = SPREAD["place"][SPREAD["date"] <= day(20)]
        assert set(estimated["place"]) == set(PLACES["place"]) - set(reached)


@estimating
def test_the_networks_backtest_rolls_sees_no_future_and_beats_the_fair_rival():
    past = past_chances(arrivals=SPREAD, places=PLACES, days=7)
    origins = past["origin"].drop_duplicates()
    assert origins.iloc[0] == SPREAD["date"].sort_values().iloc[9]
    assert set(origins.diff().dropna().dt.days) == {7}
    then = past[past["origin"] == origins.iloc[1]].set_index("place")
    live = et.where_next(arrivals=SPREAD, places=PLACES, days=7, until=origins.iloc[1])
    assert dict(live.to_numpy()) == pytest.approx(then["probability"].to_dict(), rel=1e-4)
    assert abs(then["rival"].corr(PLACES.set_index("place")["population"], "spearman")) > 0.999
    overall = et.backtest_next(arrivals=SPREAD, places=PLACES, days=7, origins=4).iloc[-1]
    assert overall["rival_lower"] < overall["rival_ratio"] < overall["rival_upper"]
    assert overall["rival_ratio"] < 1 and overall["origins"] == 4


@estimating
def test_a_weekly_count_falls_on_its_last_day_and_a_threshold_delays_the_report():
    mondays = SPREAD["date"].dt.to_period("W").dt.start_time
    iso = SPREAD.assign(date=mondays, new_cases=1)
    sundays = SPREAD.assign(date=mondays + pd.Timedelta(days=6))
    pd.testing.assert_frame_equal(
        et.where_next(cases=iso, places=PLACES), et.where_next(arrivals=sundays, places=PLACES)
    )
    uneven = iso.assign(new_cases=1 + np.arange(len(iso)) % 2)
    waiting = et.where_next(cases=uneven, places=PLACES, threshold=2)["place"]
    assert set(waiting) == set(PLACES["place"]) - set(uneven.query("new_cases == 2")["place"])


def test_weekly_counts_say_where_they_overrun_until_or_the_horizon_and_who_has_stopped():
    dates = pd.date_range("2024-01-01", periods=8, freq="7D")
    cases = PLACES[["place"]][:12].merge(pd.DataFrame({"date": dates}), how="cross")
    cases["new_cases"] = (cases.index % 8 >= cases.index // 8).astype(int)

    def notices(cases, **settings):
        with collected_notices() as said:
            et.where_next(ROUTES, cases=cases, places=PLACES, **settings)
        return " ".join(said)

    assert notices(cases) == notices(cases, until="2024-02-18") == ""
    assert "from 2024-02-18, and uses all of the week" in notices(cases, until="2024-02-14")
    assert "whole weeks" in notices(cases, days=3)
    assert "1 place(s) have stopped reporting" in notices(cases[:-2])
    assert "'P0011'" in notices(cases[:-2])


@estimating
def test_without_populations_the_network_has_no_fair_rival():
    overall = et.backtest_next(ROUTES, arrivals=SPREAD, origins=2).iloc[-1]
    assert overall["ratio"] > 0 and np.isnan(overall["rival_ratio"])


def test_the_command_warns_of_a_horizon_in_which_nearly_all_report(run, save):
    flows, arrivals = drawn(60, b=0.12, c=0.1)
    files = save(arrivals.to_csv(index=False)), save(flows.to_csv(index=False), name="f.csv")
    command = ["next", "--arrivals", files[0], "--flows", files[1], "--source", "S", "--backtest"]
    assert "nearly every" in run(*command, "--until", "2020-09-01", "--days", 60)[2]
    notices = run(*command, "--days", 2)[2]
    assert "nearly every" not in notices and "fair rival needs populations" in notices


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "give flows, or places"),
        ({"places": PLACES[["place", "population"]]}, "latitude and a longitude"),
        ({"places": PLACES[1:]}, "no row for.*P0000"),
        ({"places": PLACES, "source": "Atlantis"}, "no row for the source"),
        ({"places": PLACES, "threshold": 5}, "needs cases"),
    ],
)
@estimating
def test_a_network_that_cannot_be_had_is_explained(arguments, message):
    with pytest.raises(et.InputError, match=message):
        et.where_next(arrivals=SPREAD, **arguments)

import io

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score
from support import shuffled

import epitravel as et
from epitravel.models.first_reports import fit_hazard, past_chances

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

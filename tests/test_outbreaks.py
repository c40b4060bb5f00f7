"""The outbreaks beyond Wuhan, and the forecasts' targets on them."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import gmean

import epitravel as et
from epitravel.datasets import load_outbreak
from epitravel.datasets.outbreaks import Spread
from epitravel.errors import without_notices
from epitravel.models.forecast import fair_scores, forecast_scores, past_forecasts
from epitravel.papers import beyond


@pytest.mark.parametrize(
    ("name", "places", "ranked", "correlation"),
    [
        ("H1N1", 194, 147, 0.80),
        ("Alpha", 195, 143, 0.61),
        ("Delta", 196, 152, 0.41),
        ("Omicron", 186, 113, 0.65),
        ("England", 272, 271, 0.61),
        ("US", 51, 50, 0.68),
    ],
)
def test_travel_ranks_the_places_as_an_independent_analysis_found(
    real_data, name, places, ranked, correlation
):
    spread = load_outbreak(name)
    seen = beyond.outcome(spread)
    assert (len(spread.places), len(seen)) == (places, ranked)
    assert spread.places.notna().all(axis=None)
    found = beyond.rivals(spread)["travel"].corr(seen, method="spearman")
    assert found == pytest.approx(correlation, abs=0.005)


def test_the_mended_dates_of_h1n1_agree_with_whos_totals(real_data):
    spread = load_outbreak("H1N1")
    counted = spread.cases.query("cases > 0").groupby("place")["date"].min()
    later = counted[counted > counted.min()]
    assert (spread.arrivals.set_index("place")["date"][later.index] != later).sum() <= 1


def test_where_next_meets_its_targets(real_data):
    scores = pd.DataFrame(
        et.backtest_next(each.flows, each.source, arrivals=each.arrivals).iloc[-1]
        for each in map(load_outbreak, ("H1N1", "Alpha", "Delta", "Omicron"))
    )
    assert (scores["ratio"] < 1).all()
    assert scores["ratio"].iloc[0] <= 0.70 and scores["auc"].iloc[0] >= 0.88


def test_the_forecast_of_counts_meets_its_targets(real_data):
    with without_notices():
        scores = pd.DataFrame(
            forecast_scores(past_forecasts(o.cases, o.flows, o.places).query("place != 'Wuhan'"))
            for o in map(load_outbreak, ("China", "Italy", "US", "England", "H1N1"))
        )
    assert gmean(scores["ratio"]) <= 0.65 and (scores["ratio"][:4] < 1).all()
    assert scores["cover_95"].between(0.90, 0.98).all()


@pytest.mark.parametrize(
    ("name", "places", "reported", "total", "first_count"),
    [
        ("Ebola", 63, 56, 21_803, "2014-01-05"),
        ("Zika", 1122, 849, 105_152, "2015-08-15"),
        ("Mpox", 196, 98, 83_809, "2022-05-07"),
    ],
)
def test_the_later_outbreaks_hold_their_sources_totals(
    real_data, name, places, reported, total, first_count
):
    spread = load_outbreak(name)
    assert (spread.places["place"].nunique(), len(spread.arrivals)) == (places, reported)
    assert spread.places.notna().all(axis=None) and spread.source in set(spread.places["place"])
    assert spread.cases.groupby("place")["cases"].last().sum() == total
    assert spread.arrivals["date"].min() == pd.Timestamp(first_count)


@pytest.mark.filterwarnings("ignore::epitravel.Notice")
def test_the_forecast_beats_growth_in_ebolas_active_places_without_flows(real_data):
    ebola = load_outbreak("Ebola")
    scores = fair_scores(past_forecasts(beyond.main_wave(ebola), None, ebola.places))
    assert scores["active_ratio"] <= 0.97 and 0.4 <= scores["active_above_median"] <= 0.6
    assert 0.90 <= scores["active_cover_95"] <= 0.98


@pytest.mark.filterwarnings("ignore::epitravel.Notice")
def test_the_stand_in_for_ebola_is_weekly_and_has_no_flows(no_data):
    spread = load_outbreak("Ebola")
    assert spread.simulated and spread.flows is None and "Ebola" not in spread.name
    assert spread.cases["date"].dt.day_name().nunique() == 1
    assert beyond.rivals(spread)["travel"].gt(0).all()
    assert len(et.backtest_forecast(beyond.main_wave(spread), places=spread.places)) > 3


def test_without_the_files_an_outbreak_is_simulated_under_invented_names(no_data):
    spread = load_outbreak("England")
    assert spread.simulated and "England" not in spread.name
    assert beyond.source_scores(spread).index.get_loc(spread.source) < 5
    with pytest.raises(et.InputError, match="must be one of H1N1"):
        load_outbreak("Atlantis")


def test_the_rivals_and_the_dates_on_a_network_worked_by_hand():
    places = pd.DataFrame(
        {"place": list("SABC"), "population": 1, "latitude": 0, "longitude": [0, 90, 1, 2]}
    )
    routes = [("S", "A", 900), ("S", "B", 99), ("S", "C", 1), ("A", "C", 50)]
    flows = pd.DataFrame(routes, columns=["origin", "destination", "travellers"])
    dates = pd.Timestamp("2020-01-01") + pd.to_timedelta([0, 22, 68], unit="D")
    arrivals = pd.DataFrame({"place": list("ABC"), "date": dates})
    spread = Spread("", "S", places, flows, flows, arrivals)
    rivals = beyond.rivals(spread)
    assert rivals["distance"]["A"] == pytest.approx(-10_007.5, abs=1)
    assert rivals["busyness"]["C"] == 51
    assert rivals["effective distance"]["C"] == pytest.approx(np.log(0.9) - 2)
    misses = beyond.dating_misses(spread, growth=0.1)
    assert misses["one date"] == pytest.approx(68 / 3) and misses["formula"] < 0.1


def test_changing_an_outbreak_does_not_change_the_next_that_is_loaded(real_data):
    places = load_outbreak("Ebola").places
    places["population"] = 0
    assert (load_outbreak("Ebola").places["population"] > 0).all()


@pytest.mark.parametrize(("pooled", "lead"), [(True, 0.5 * (30 - 10) / 40), (False, 0)])
def test_the_lead_in_auc_counts_every_pair_or_every_date_equally(pooled, lead):
    # One report among 31 places is ranked first, and a week later one among 11 is ranked last.
    right = pd.DataFrame({"origin": 0, "place": range(31), "probability": np.linspace(1, 0, 31)})
    wrong = pd.DataFrame({"origin": 7, "place": range(1, 12), "probability": np.linspace(0, 1, 11)})
    past = pd.concat([right, wrong]).assign(coin=0.5, reported=lambda rows: rows.index == 0)
    assert beyond.auc_gap(past, "coin", pooled=pooled)["gap"] == pytest.approx(lead)

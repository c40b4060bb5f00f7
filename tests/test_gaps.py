"""The explanations of the gaps between the papers' numbers and ours."""

from dataclasses import replace

import numpy as np
import pytest

from epitravel import datasets
from epitravel.models.arrival import arrival_time, gain_time
from epitravel.models.prevalence import ascertainment_ratio
from epitravel.papers import hossain, jia, jia_robustness, menkir
from epitravel.papers.jia import earlier as jia_earlier
from epitravel.papers.menkir import counts as menkir_counts
from epitravel.papers.sheet import published_table


@pytest.fixture(scope="module")
def china(real_data):
    return jia.Panel.from_data(datasets.load_prefectures())


def test_south_korea_alone_gives_every_count_of_the_preprint(real_data):
    data = datasets.load_air_travel()
    counts = menkir_counts.counts_by_calibration(data, menkir.run_all(data))
    matched = menkir_counts.matches(counts)
    assert matched["Korea (South)"] == len(menkir_counts.printed_counts()) == 24
    assert (matched["all"], matched.drop("Korea (South)").max()) == (6, 7)


def test_rescaling_to_one_country_is_the_same_as_calibrating_on_it(no_data):
    data = datasets.load_air_travel()
    counts = menkir_counts.counts_by_calibration(data, menkir.run_all(data))
    one = replace(data, observed=data.observed.nlargest(1, "imports"))
    refitted = menkir_counts.counts_by_calibration(one, menkir.run_all(one))["all"]
    assert counts[one.observed["place"].item()].tolist() == pytest.approx(refitted.tolist())
    assert counts["all"].tolist() != pytest.approx(refitted.tolist())


def test_maier_and_brockmanns_ratio(real_data):
    found = datasets.load_shares_found()
    assert not found.simulated
    assert ascertainment_ratio(found.by_period) == pytest.approx(1.441, abs=5e-4)


def test_tencents_flows_are_matched_to_the_prefectures(china):
    tencent = datasets.load_tencent(datasets.load_prefectures())
    assert sorted(tencent.unmatched) == ["Chenzhou", "Chuzhou", "Danzhou", "Luzhou", "Quzhou"]
    assert tencent.outflow[["Baicheng", "Xi'an", "Quzhou"]].tolist() == [11, 212, 0]
    assert tencent.outflow.corr(china.places["outflow"]) == pytest.approx(0.943, abs=5e-4)


def test_the_extra_files_have_stand_ins(no_data):
    data = datasets.load_prefectures()
    tencent, found = datasets.load_tencent(data), datasets.load_shares_found()
    assert tencent.simulated and set(tencent.outflow.index) == set(data.places["place"])
    assert found.simulated and ascertainment_ratio(found.by_period) > 1


def test_jias_table_1_needs_both_changes_to_the_panel(china):
    days = {
        name: (jia_earlier.table_1_gaps(table).abs() <= 0.01).sum()
        for name, table in jia_earlier.table_1_readings(china).items()
    }
    assert days.pop("both")[["R²", "gdp", "population"]].tolist() == [24, 24, 23]
    assert max(each["gdp"] for each in days.values()) <= 3


def test_the_last_block_of_jias_table_12_follows_an_earlier_fit(china):
    block = jia_earlier.last_block(jia_earlier.without_late_gdp(china))
    assert block.loc["Beijing", ["printed cases", "city", "cases"]].tolist() == [28, "Shenyang", 28]
    assert block["index"].tolist() == pytest.approx(block["printed index"].tolist(), abs=0.03)


def test_outside_hubei_travel_leads_distance_within_chance(china):
    away = china.totals.iloc[:, -1][china.places["group"] != "Hubei"]
    found = jia_robustness.gain_over_distance(china, away)
    assert found.tolist() == pytest.approx([0.831, 0.764, 0.067, -0.026, 0.159], abs=0.002)


def test_five_of_hossains_gains_break_the_papers_own_limits():
    limits = hossain.gain_limits()
    printed = published_table("hossain", "Figure 6").astype(float).stack()[limits.index]
    allowed = printed.between(limits["least"] - 0.05, limits["most"] + 0.05)
    assert allowed.index[allowed].tolist() == [("R0 2.92", "border control")]


@pytest.mark.parametrize("name", ["R0 1.4", "R0 1.68", "R0 2.92"])
def test_the_limits_hold_for_the_model_under_other_settings(name):
    limits, epidemic = hossain.gain_limits().loc[name], hossain.scenarios()[name]
    assert gain_time(epidemic, 0.001, border_control=0.9) == pytest.approx(
        limits.loc["border control"].mean(), abs=0.14
    )
    # The ceiling is approached from no quarantine, when the source has far to grow.
    unguarded = replace(epidemic, quarantine=np.inf, initial_cases=0.01)
    gain = arrival_time(replace(unguarded, quarantine=1), 0.001) - arrival_time(unguarded, 0.001)
    assert limits["most"]["quarantine"] - 0.01 < gain <= limits["most"]["quarantine"]

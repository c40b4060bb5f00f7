import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.stats import nbinom
from support import shuffled

import epitravel as et
from epitravel.models._forecasting.series import evened_out
from epitravel.models.count_model import FORECAST_MODEL, CountFit, CountModel, Network
from epitravel.models.forecast import fair_scores, forecast_scores, network_of, past_forecasts
from epitravel.models.scores import QUANTILES, interval_score, score_ratio

PLAIN = CountModel(trend_sd=0, pull=0, shared_sd=0, local_sd=0)


def drawn(size=40, days=30, rates=(0.8, 3, 0.05), k=8, trend=0.0, seed=0, c=0):
    """Tables of counts that follow the model, written out without its code."""
    rng = np.random.default_rng(seed)
    people = rng.lognormal(12, 1, size).round()
    trips = (
        people[:, None] * rng.uniform(0, 0.02, (size, size)) * (rng.random((size, size)) < 5 / size)
    )
    np.fill_diagonal(trips, 0)
    counts = list(rng.poisson(rng.lognormal(2, 1.5, size), (10, size)))
    for day in range(days - 10):
        recent = sum(w * y for w, y in zip(PLAIN.weights, counts[::-1], strict=False))
        terms = [recent, (recent / people) @ trips, people / people.sum() * recent.sum()]
        mu = np.dot(rates, terms) * np.exp(trend * (day - days + 11))
        n = 1 / (c / mu + 1 / k) if c else k
        counts.append(rng.negative_binomial(n, n / (n + mu)))
    names = np.array([f"P{number:04}" for number in range(size)])
    dates = pd.date_range("2020-03-02", periods=days)
    cases = {
        "date": dates.repeat(size),
        "place": np.tile(names, days),
        "new_cases": np.ravel(counts),
    }
    start, end = trips.nonzero()
    flows = {"origin": names[start], "destination": names[end], "travellers": trips[start, end]}
    return tuple(map(pd.DataFrame, (cases, flows, {"place": names, "population": people})))


CASES, FLOWS, PLACES = TABLES = drawn()


def options(save, *tables):
    names = ("cases", "flows", "places")
    paths = [
        save(t.to_csv(index=False), name=f"{n}.csv") for n, t in zip(names, tables, strict=True)
    ]
    return [part for n, path in zip(names, paths, strict=True) for part in (f"--{n}", path)]


@pytest.mark.parametrize("trend", [0, -0.04])
def test_known_parameters_are_recovered(trend):
    cases, flows, places = drawn(1500, 20, trend=trend)
    counts = cases.pivot(index="place", columns="date", values="new_cases")
    network = network_of(flows, places, counts.index, counts.columns[-1])
    fit = CountModel().fit(counts.to_numpy(float), network)
    assert fit.rates == pytest.approx([0.8, 3, 0.05], rel=0.12)
    assert fit.size == pytest.approx(8, rel=0.08) and fit.trend == pytest.approx(trend, abs=0.004)


def test_simulated_futures_have_the_models_mean():
    counts = np.array([[5.0, 9, 20, 30], [0, 0, 1, 0]])
    network = Network(sparse.csr_array([[0, 0], [0.1, 0]]), np.array([100.0, 300]))
    model = CountModel(pull=0, shared_sd=0, local_sd=0, paths=40_000)
    fit = type(model.fit(counts, network))(np.array([1.2, 0.5, 0.1]), 0, 5)
    means = model.simulate(fit, counts, network, 12).mean(axis=2)
    for mean in means:
        a, b = model.recent(counts)
        expected = [1.2 * a + 0.025 * (a + b), 1.2 * b + 0.05 * a + 0.075 * (a + b)]
        assert mean == pytest.approx(expected, rel=0.02)
        counts = np.column_stack([counts, expected])


def test_clumps_are_told_from_noise_that_grows_with_the_count():
    cases, flows, places = drawn(1500, 20, k=20, c=3)
    counts = cases.pivot(index="place", columns="date", values="new_cases")
    network = network_of(flows, places, counts.index, counts.columns[-1])
    fit = FORECAST_MODEL.fit(counts.to_numpy(float), network)
    assert (fit.clumping, fit.size) == pytest.approx((3, 20), rel=0.15)
    assert fit.rates[0] == pytest.approx(0.8, rel=0.05)


def alone(model, fit, steps):
    """The futures of one place that has had 1,000 cases a day."""
    network = Network(sparse.csr_array((1, 1)), np.ones(1))
    model = replace(model, shared_sd=0, local_sd=0, paths=20_000)
    return model.simulate(fit, np.full((1, 10), 1000.0), network, steps)[:, 0]


@pytest.mark.parametrize("model", [CountModel(), FORECAST_MODEL])
@pytest.mark.parametrize("trend", [-0.1, 0.1])
def test_the_trend_goes_on_in_its_own_direction(model, trend):
    fit = CountFit(np.array([1.0, 0, 0]), trend, 1e6)
    tomorrow = alone(replace(model, pull=0, pull_up=0), fit, 1)
    assert tomorrow.mean() == pytest.approx(1000 * np.exp(0.8 * trend), rel=0.005)


@pytest.mark.parametrize(("growth", "pull"), [(2, 0.06), (0.5, 0.02)])
def test_growth_and_decline_fade_and_clumps_widen_the_count(growth, pull):
    fit = CountFit(np.array([growth, 0, 0]), 0, 1e9, clumping=4)
    next_week = alone(replace(FORECAST_MODEL, step=7), fit, 1)
    assert next_week.mean() == pytest.approx(1000 * growth ** np.exp(-7 * pull), rel=0.005)
    assert next_week.var() == pytest.approx(5 * next_week.mean(), rel=0.05)


def test_the_model_of_one_size_keeps_its_released_answers():
    released = [3850, 5246, 6952, 9642, 13581, 18671, 27359]
    table = et.forecast_cases(*TABLES, model=CountModel())
    assert table[list(QUANTILES)].sum().tolist() == pytest.approx(released, rel=0.004)


def test_the_scores_of_rows_worked_by_hand():
    past = pd.DataFrame({"seen": [0, 2, 4, 5, 6, 9], "place": list("ABCDEF"), "origin": "May"})
    past["active"] = past["seen"] > 4
    for column, value in zip(QUANTILES, range(1, 8), strict=True):
        past[column], past[f"baseline_{column}"], past[f"rival_{column}"] = value, 0, 20
    scores = forecast_scores(past) | fair_scores(past)
    assert (scores["cover_50"], scores["cover_95"]) == pytest.approx((2 / 6, 4 / 6))
    assert scores["above_median"] == pytest.approx(3.5 / 6) and scores["active_above_median"] == 1
    assert scores["rival"] == pytest.approx(np.log(21 / (1 + past["seen"])).mean())
    assert scores["rival_ratio"] == pytest.approx(scores["score"] / scores["rival"])
    assert scores["active_ratio"] == pytest.approx(scores["active_score"] / np.log(21**3 / 420) * 3)
    assert (scores["active"], scores["active_cover_95"]) == (3, pytest.approx(2 / 3))


def test_a_ratios_interval_allows_for_misses_that_come_together():
    rng, held = np.random.default_rng(0), []
    place, origin = np.indices((30, 12)).reshape(2, -1)
    for _ in range(200):
        ours = 0.8 * rng.gamma(10, 0.1, 30)[place] * rng.gamma(10, 0.1, 12)[origin]
        found = score_ratio(ours, np.ones(len(ours)), place, origin)
        held.append(found["lower"] <= 0.8 <= found["upper"])
    assert 0.89 <= np.mean(held) <= 0.99


def test_the_rival_is_last_week_times_the_growth_of_the_total():
    past = past_forecasts(*TABLES, latest=1).set_index("place")
    by_day = CASES.pivot(index="place", columns="date", values="new_cases").loc[:, :"2020-03-24"]
    last, before = by_day.iloc[:, -7:].sum(axis=1), by_day.iloc[:, -14:-7].sum(axis=1)
    mean = (last + 0.5) * last.sum() / before.sum()
    assert list(past["rival_q75"]) == pytest.approx(nbinom.ppf(0.75, 2, 2 / (2 + mean)), abs=1)
    assert list(past["last_week"]) == pytest.approx(list(last))


def test_the_plain_intervals_cover_when_the_model_is_true():
    past = past_forecasts(*drawn(300, 33), model=PLAIN, latest=3)
    scores = forecast_scores(past)
    assert 0.92 <= scores["cover_95"] <= 0.98 and scores["ratio"] < 1


def test_the_score_is_the_published_sum_over_intervals():
    quantiles, outcome = np.array([1, 3, 6, 8, 11, 15, 24.0]), 17
    total = abs(outcome - quantiles[3]) / 2
    for alpha, low, high in zip((0.05, 0.2, 0.5), quantiles, quantiles[::-1], strict=False):
        misses = max(low - outcome, 0) + max(outcome - high, 0)
        total += alpha / 2 * (high - low + 2 / alpha * misses)
    assert interval_score(quantiles, outcome) == pytest.approx(total / 3.5)


def test_a_forecast_is_seeded_and_ignores_order_and_the_kind_of_count():
    table = et.forecast_cases(*TABLES)
    assert (table[list(QUANTILES)].diff(axis=1).iloc[:, 1:] >= 0).all(axis=None)
    assert table["q50"].is_monotonic_decreasing and len(table) == len(PLACES)
    totals = CASES.assign(cases=CASES.groupby("place")["new_cases"].cumsum())
    mixed = [shuffled(t, 3) for t in (totals.drop(columns="new_cases"), FLOWS, PLACES)]
    pd.testing.assert_frame_equal(et.forecast_cases(*mixed), table)
    assert not et.forecast_cases(*TABLES, seed=1).equals(table)


@pytest.mark.parametrize("extra", [[], ["--backtest"]])
def test_nothing_after_until_is_seen(run, save, extra):
    totals = CASES.assign(cases=CASES.groupby("place")["new_cases"].cumsum())
    totals, later = totals.drop(columns="new_cases"), CASES["date"] > "2020-03-17"
    noise = np.random.default_rng(0).integers(0, 99, len(CASES))
    changed = totals.assign(cases=totals["cases"].mask(later, noise))
    changed.loc[changed.index[-1], "place"] = "New"
    outputs = []
    for cases, scale in ((totals, 1), (changed, np.arange(len(FLOWS)))):
        late = FLOWS.assign(date="2020-03-18", travellers=FLOWS["travellers"] * scale)
        flows = pd.concat([FLOWS.assign(date="2020-03-02"), late])
        command = [*options(save, cases, flows, PLACES), "--until", "2020-03-17", *extra]
        outputs.append(run("forecast", *command)[:2])
    assert outputs[0] == outputs[1] and outputs[0][0] == 0


def test_a_past_forecast_is_the_forecast_of_that_day():
    model = CountModel(paths=50)
    past = past_forecasts(*TABLES, model=model)
    assert list(past["origin"].unique()) == list(
        pd.date_range("2020-03-06", "2020-03-24", freq="3D")
    )
    then = past[past["origin"] == "2020-03-15"].set_index("place")
    live = et.forecast_cases(*TABLES, until="2020-03-15", model=model).set_index("place")
    pd.testing.assert_frame_equal(then[list(QUANTILES)], live.sort_index())
    for column, start in {"seen": "2020-03-16", "baseline_q50": "2020-03-09"}.items():
        week = CASES[CASES["date"].isin(pd.date_range(start, periods=7))]
        assert list(then[column]) == pytest.approx(list(week.groupby("place")["new_cases"].sum()))


def test_weekly_counts_forecast_whole_weeks(run, save):
    daily, flows, places = drawn(days=49)
    weekly = daily.groupby(["place", pd.Grouper(key="date", freq="W")]).sum().reset_index()
    by_week, by_day = (
        et.forecast_cases(each, flows, places, dated_by="last")["q50"].sum()
        for each in (weekly, daily)
    )
    assert by_week == pytest.approx(by_day, rel=0.25)
    files = options(save, weekly, flows, places)
    assert run("forecast", *files, "--backtest")[1].count("\n") == 6
    status, _, error = run("forecast", *files, "--days", 10)
    assert status == 2 and "whole weeks" in error


def test_the_hubverse_table_holds_the_same_quantiles(run, save):
    files = [*options(save, *TABLES), "--until", "2020-03-20"]
    wide = pd.read_csv(io.StringIO(run("forecast", *files)[1]), index_col="place")
    long = pd.read_csv(io.StringIO(run("forecast", *files, "--format", "hubverse")[1]))
    assert ",".join(long) == (
        "reference_date,target,horizon,location,target_end_date,output_type,output_type_id,value"
    )
    assert set(long["reference_date"] + long["target_end_date"]) == {"2020-03-202020-03-27"}
    grid = long.pivot(index="location", columns="output_type_id", values="value")
    assert list(grid) == list(QUANTILES.values())
    assert (grid.loc[wide.index].to_numpy() == wide.to_numpy()).all()


@pytest.mark.parametrize(
    ("counts", "even"),
    [
        ([[30, 0, 0, 90, 20], [1, 0, 0, 3, 0]], [[30, 30, 30, 30, 20], [1, 1, 1, 1, 0]]),
        ([[30, 0, 60, 0], [5, 5, 5, 5]], [[30, 30, 30, 30], [5, 5, 5, 5]]),
        ([[30, 0, 0, 0, 120], [20, 0, 40, 0, 40]], [[30] * 5, [20] * 5]),
        ([[30, 40, 0, 0], [1, 2, 0, 0]], [[30, 40], [1, 2]]),
        ([[0, 0, 50, 2, 0, 3, 0]], [[0, 0, 50, 2, 0, 3, 0]]),
    ],
)
def test_batches_are_spread_but_true_zeros_stay(counts, even):
    assert evened_out(np.array(counts, dtype=float)).tolist() == even


@pytest.mark.parametrize(
    ("method", "changes", "message"),
    [
        (et.forecast_cases, {"until": "2020-03-04"}, "needs 5 daily counts.*give 3"),
        (et.backtest_forecast, {"until": "2020-03-10"}, "needs 12 daily counts.*give 9"),
        (et.forecast_cases, {"until": "2020-06-01"}, "cases end on 2020-03-31"),
        (et.forecast_cases, {"cases": CASES.assign(new_cases=0)}, "needs cases on two dates"),
        (et.forecast_cases, {"places": PLACES[1:]}, "no row for.*P0000"),
        (et.forecast_cases, {"places": PLACES[["place"]]}, "no column population"),
        (et.forecast_cases, {"places": PLACES.assign(population=0)}, "population is 0"),
        (et.forecast_cases, {"flows": FLOWS.assign(travellers=0)}, "no traveller goes"),
        (et.forecast_cases, {"seed": -1}, "seed must"),
    ],
)
def test_what_will_not_do_is_explained(method, changes, message):
    with pytest.raises(et.InputError, match=message):
        method(**{"cases": CASES, "flows": FLOWS, "places": PLACES} | changes)

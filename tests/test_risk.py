import lmfit
import numpy as np
import pandas as pd
import pytest
from support import steady_flows, tidy_cases

from epitravel import FitError, InputError, Notice, rank_risk
from epitravel.models._risk_fit import projection
from epitravel.models.risk import bootstrap_risk, fit_risk_model, scale_predictors
from epitravel.models.risk_checks import backtest_risk, fit_count_model

DAYS = np.arange(1, 28)
BETA = [1.2, 0.3]
CURVES = {
    "logistic": (lambda t: 1 / (1 + np.exp(-0.3 * t + 3.6)), {"gamma": 0.3, "omega": 3.6}),
    "gompertz": (lambda t: 0.004 ** (0.85**t), {"a": 0.004, "b": 0.85}),
    "richards": (
        lambda t: (1 + 0.4 * np.exp(-0.2 * (t - 11))) ** -2.5,
        {"g": 0.4, "r": 0.2, "t_i": 11},
    ),
}


def world(seed=0, places=120, form="exponential"):
    rng = np.random.default_rng(seed)
    predictors = pd.DataFrame(rng.lognormal(8, 1, (places, 2)), columns=["outflow", "population"])
    groups = pd.Series(np.arange(places) % 6)
    level = (
        300 * rng.lognormal(0, 0.4, 6)[groups] * np.exp(scale_predictors(predictors, form) @ BETA)
    )
    return rng, predictors, groups, level


def grid(values):
    return pd.DataFrame(values, columns=pd.date_range("2020-01-24", periods=values.shape[1]))


@pytest.mark.parametrize("form", ["exponential", "power"])
@pytest.mark.parametrize("curve", CURVES)
def test_known_parameters_are_recovered_from_poisson_counts(curve, form):
    rng, predictors, groups, level = world(form=form)
    shape, parameters = CURVES[curve]
    new = rng.poisson(np.outer(level, np.diff(shape(DAYS), prepend=0)))
    fit = fit_risk_model(grid(new.cumsum(axis=1)), predictors, groups, form=form, curve=curve)
    assert fit.coefficients.tolist() == pytest.approx(BETA, abs=0.03)
    assert fit.curve_parameters.to_dict() == pytest.approx(parameters, rel=0.2)


@pytest.mark.parametrize("curve", CURVES)
def test_the_daily_model_is_the_slope_of_the_curve(curve):
    _, predictors, groups, level = world()
    shape, parameters = CURVES[curve]
    slope = (shape(DAYS + 1e-5) - shape(DAYS - 1e-5)) / 2e-5
    fit = fit_risk_model(grid(np.outer(level, slope)), predictors, groups, curve=curve, daily=True)
    assert fit.curve_parameters.to_dict() == pytest.approx(parameters, rel=1e-4)


def test_projection_agrees_with_lmfit_on_all_parameters():
    rng, predictors, groups, level = world()
    counts = pd.Series(rng.normal(level, 20))
    design = scale_predictors(predictors).to_numpy()

    def residuals(parameters):
        values = np.array(list(parameters.valuesdict().values()))
        return counts - np.exp(design @ values[:2] + values[2:][groups])

    start = lmfit.create_params(**{f"p{i}": 1.0 if i < 2 else 5.0 for i in range(8)})
    plain, fit = lmfit.minimize(residuals, start), fit_risk_model(counts, predictors, groups)
    slopes = [plain.params["p0"], plain.params["p1"]]
    assert fit.coefficients.tolist() == pytest.approx([p.value for p in slopes], rel=1e-5)
    assert fit.standard_errors.tolist() == pytest.approx([p.stderr for p in slopes], rel=0.01)


def test_r_squared_and_index_follow_their_definitions():
    rng, predictors, groups, level = world()
    counts = grid(rng.poisson(np.outer(level, CURVES["logistic"][0](DAYS))))
    fit = fit_risk_model(counts, predictors, groups)
    excess = (counts - fit.expected).to_numpy()
    assert fit.r_squared == pytest.approx(1 - (excess**2).mean() / counts.to_numpy().var())
    summed = excess.sum(axis=1)
    scores = (summed - summed.mean()) / summed.std(ddof=1)
    assert fit.risk_index().sort_index().to_numpy() == pytest.approx(scores)
    assert fit.risk_index_by_day(running=True).iloc[:, -1].to_numpy() == pytest.approx(scores)


def test_no_travel_means_no_expected_cases_in_the_power_form():
    outflow = pd.DataFrame({"outflow": [0, 100, 400, 900, 1600]})
    fit = fit_risk_model(pd.Series([3, 10, 20, 30, 40]), outflow, form="power")
    assert fit.expected[0].tolist() == pytest.approx([0, 10, 20, 30, 40], abs=1e-5)


@pytest.mark.parametrize(
    ("counts", "change", "message"),
    [
        (np.zeros(120), lambda x, g: x, "no cases"),
        (None, lambda x, g: x.assign(outflow=5), "outflow is 5 in every place"),
        (None, lambda x, g: x.assign(population=x["outflow"]), "population is not identified"),
        (None, lambda x, g: x.assign(population=g), "population is not identified"),
        (
            np.eye(120)[0] * 50,
            lambda x, g: x.assign(outflow=np.arange(120, 0, -1)),
            "not identified|not converge",
        ),
    ],
)
def test_a_fit_that_is_not_identified_says_so(counts, change, message):
    _, predictors, groups, level = world()
    with pytest.raises(FitError, match=message):
        fit_risk_model(
            level if counts is None else pd.Series(counts), change(predictors, groups), groups
        )


def test_a_fit_that_runs_out_of_steps_says_so(monkeypatch):
    monkeypatch.setattr(projection, "_EVALUATIONS", 2)
    _, predictors, groups, level = world()
    with pytest.raises(FitError, match="did not converge"):
        fit_risk_model(level, predictors, groups)


def test_a_curve_that_has_not_turned_is_flagged():
    rng, predictors, groups, level = world()
    counts = grid(rng.poisson(np.outer(level, np.exp(0.25 * DAYS[:10]))))
    with pytest.warns(Notice, match="parameters are not identified"):
        fit = fit_risk_model(counts, predictors, groups)
    assert fit.coefficients.tolist() == pytest.approx(BETA, abs=0.03)


def test_an_exact_fit_has_missing_intervals_not_zero_width_ones():
    _, predictors, groups, level = world()
    fit = fit_risk_model(level, predictors, groups)
    assert fit.standard_errors.isna().all()
    assert bootstrap_risk(fit, 30)[["lower", "upper"]].isna().all(axis=None)
    with pytest.raises(FitError, match="no excess to rank"):
        fit.risk_index()


@pytest.mark.filterwarnings("ignore:the fit rests on:epitravel.Notice")
def test_bootstrap_intervals_mostly_cover_the_truth():
    covered = []
    for seed in range(20):
        rng, predictors, groups, level = world(seed)
        fit = fit_risk_model(pd.Series(rng.poisson(level)), predictors, groups)
        lower, upper = bootstrap_risk(fit, 60).loc["outflow", ["lower", "upper"]]
        covered.append(lower < BETA[0] < upper)
        assert 0 < upper - lower < 0.2
    assert sum(covered) >= 16


@pytest.mark.parametrize("errors", ["poisson", "negative binomial"])
def test_count_models_recover_the_coefficients(errors):
    rng, predictors, groups, level = world(places=400)
    means = level * (rng.gamma(10, 0.1, 400) if errors == "negative binomial" else 1)
    fit = fit_count_model(pd.Series(rng.poisson(means)), predictors, groups, errors=errors)
    assert fit.coefficients["estimate"].tolist() == pytest.approx(BETA, abs=0.05)
    assert fit.dispersion == pytest.approx(1, abs=0.2)


def test_the_backtest_is_exact_when_the_model_is():
    _, predictors, groups, level = world()
    counts = grid(np.outer(level, CURVES["logistic"][0](DAYS)))
    errors = backtest_risk(counts, predictors, groups, [15], horizon=7).loc[15]
    assert errors[["Model", "Model, anchored"]].max() < 1e-3
    assert errors["No change"] == pytest.approx((counts.iloc[:, 21] - counts.iloc[:, 14]).mean())


def test_ranking_finds_a_planted_excess_and_weighs_each_source():
    rng = np.random.default_rng(0)
    names = [f"P{i}" for i in range(60)]
    first, second = rng.lognormal(8, 1, (2, 60))
    level = first**0.6 * second**0.3 / 5
    level[7] *= 3
    new = rng.poisson(np.outer(level, np.diff(CURVES["logistic"][0](DAYS), prepend=0)))
    cases = tidy_cases("new_cases", **dict(zip(names, new, strict=True)), S=DAYS, T=DAYS)
    flows = pd.concat(
        steady_flows(name, **dict(zip(names, flow, strict=True)))
        for name, flow in (("S", first), ("T", second))
    )
    both = rank_risk(cases, flows, ["S", "T"])
    assert both["place"][0] == "P7" and set(both["place"]) == set(names)
    assert both["risk_index"].is_monotonic_decreasing
    assert both["observed"][0] == new[7].sum()


@pytest.mark.filterwarnings("ignore::epitravel.Notice")
def test_until_hides_later_cases_and_flows(outbreak):
    cut = "2020-01-20"
    known = (table[table["date"] <= cut] for table in (outbreak.cases, outbreak.flows))
    pd.testing.assert_frame_equal(
        rank_risk(outbreak.cases, outbreak.flows, outbreak.source, until=cut),
        rank_risk(*known, outbreak.source),
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"until": "2019-01-01"}, "the cases begin on 2019-12-01"),
        ({"until": "02/01/2020"}, "until must be a date"),
        ({"covariates": ["gdp"]}, "need a places table"),
        ({"curve": "cubic"}, "curve must be one of"),
    ],
)
def test_bad_ranking_options_are_named(outbreak, options, message):
    with pytest.raises(InputError, match=message):
        rank_risk(outbreak.cases, outbreak.flows, outbreak.source, **options)


@pytest.mark.parametrize("curve", [None, *CURVES])
def test_the_jacobian_matches_finite_differences(curve):
    rng, predictors, groups, level = world()
    counts = grid(rng.poisson(np.outer(level, CURVES["logistic"][0](DAYS))))
    counts.loc[groups == 0] *= -1  # puts one effect on its floor
    fit = fit_risk_model(
        counts if curve else counts.iloc[:, -1], predictors, groups, curve=curve or "logistic"
    )
    problem, point = fit._problem, fit._values + 0.1

    def residuals(values):
        return problem.residuals(problem.factors(values))

    jacobian = problem.jacobian(point, problem.factors(point))
    for row, step in zip(jacobian, 1e-6 * np.eye(len(point)), strict=True):
        change = residuals(point + step) - residuals(point - step)
        assert row == pytest.approx(change / 2e-6, abs=1e-4 * np.abs(row).max())


FOUR = tidy_cases(
    A=[1, 3, 7, 9, 10], B=[6, 18, 42, 54, 60], C=[4, 12, 28, 36, 40], D=[8, 24, 56, 72, 80]
)
ROUTES = steady_flows("Wuhan", A=100, B=200, C=400, D=800)


def test_the_source_under_another_spelling_is_not_ranked():
    with pytest.raises(InputError, match="spelt 'Wuhann' in the cases.*rename="):
        rank_risk(pd.concat([FOUR, tidy_cases(Wuhann=range(5))]), ROUTES, "Wuhan")
    with pytest.warns(Notice, match="'WUHAN' is 'Wuhan'"):
        ranking = rank_risk(pd.concat([FOUR, tidy_cases(WUHAN=range(5))]), ROUTES, "Wuhan")
    assert sorted(ranking["place"]) == [*"ABCD"]


@pytest.mark.parametrize(
    ("flows", "message"),
    [
        (ROUTES.assign(travellers=[800, 200, 400, 100]), "more travel predicts fewer"),
        (ROUTES.assign(date="2021-01-01"), "after the last case"),
    ],
)
def test_doubtful_flows_raise_a_notice(flows, message):
    with pytest.warns(Notice, match=message):
        rank_risk(FOUR, flows, "Wuhan")


def test_a_covariate_is_needed_for_the_ranked_places_only():
    places = pd.DataFrame({"place": [*"ABCD", "Wuhan"], "gdp": [1, 5, 4, 2, None]})
    assert len(rank_risk(FOUR, ROUTES, "Wuhan", places, covariates="gdp")) == 4
    for value, message in ((None, "place B: gdp is empty"), (-1, "enters as a logarithm")):
        with pytest.raises(InputError, match=message):
            rank_risk(
                FOUR, ROUTES, "Wuhan", places.assign(gdp=[1, value, 4, 2, 1]), covariates="gdp"
            )

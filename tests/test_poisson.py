import numpy as np
import pytest
import statsmodels.api as sm

from epitravel.models._regression.glm import poisson_means
from epitravel.models._regression.poisson import fit_poisson


@pytest.mark.parametrize("size", [1, 30, 1e6])
@pytest.mark.parametrize("slopes", [(0.0, 0.0), (0.5, -1.0), (3.0, 0.2)])
def test_newtons_method_agrees_with_statsmodels(size, slopes):
    rng, groups = np.random.default_rng(0), np.repeat(np.arange(6), 30)
    predictors = rng.normal(size=(len(groups), 2))
    counts = rng.poisson(size * (1 + groups) * np.exp(predictors @ slopes)).astype(float)
    design = np.column_stack([predictors, np.eye(6)[groups]])
    plain = sm.GLM(counts, design, sm.families.Poisson()).fit(tol=1e-12, tol_criterion="params")
    fit = fit_poisson(counts, predictors, groups)
    assert fit.slopes == pytest.approx(plain.params[:2], abs=1e-8)
    assert fit.slope_variances == pytest.approx(plain.bse[:2] ** 2)
    assert fit.means == pytest.approx(plain.mu)


def test_means_are_exact_for_a_true_model_and_zero_in_a_group_without_cases():
    counts = np.array([1.0, 2, 4, 0, 0, 0, 3, 6, 12])
    means = poisson_means(counts, np.tile([0.0, 1, 2], 3), np.repeat([0, 1, 2], 3))
    assert means == pytest.approx(counts)

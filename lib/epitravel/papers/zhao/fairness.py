"""Zhao et al. (2020): comparisons of lags and of predictors, each made on the same cases."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from epitravel.errors import FitError, notify, without_notices
from epitravel.models.lag import fit_lag_model
from epitravel.papers._gaps import jackknife_gap
from epitravel.tidy.checks import require_names

__all__ = ["RIVALS", "common_dates", "compare_lags", "compare_predictors", "with_logarithms"]

RIVALS = {
    "travellers (baseline)": ["travellers"],
    "exposure (full)": ["exposure"],
    "source cases": ["source_cases"],
    "ln(1 + source cases)": ["log_source_cases"],
    "ln(1 + exposure)": ["log_exposure"],
    "the date": ["day"],
    "the date and ln(1 + exposure)": ["day", "log_exposure"],
}
_Model = tuple[pd.DataFrame, Sequence[str]]


def with_logarithms(panel: pd.DataFrame) -> pd.DataFrame:
    """Add `log_exposure` and `log_source_cases`, under which cases are a power of each."""
    return panel.assign(
        log_exposure=np.log1p(panel["exposure"]), log_source_cases=np.log1p(panel["source_cases"])
    )


def common_dates(panels: Mapping[int, pd.DataFrame]) -> dict[int, pd.DataFrame]:
    """Cut the tables of `lag_panels` to the report dates that every lag reaches.

    With the days of travel fixed, each lag is scored on other cases. After this, all lags have
    to explain the same ones.
    """
    reported = {lag: panel["date"] + pd.Timedelta(days=lag) for lag, panel in panels.items()}
    shared = set.intersection(*map(set, reported.values()))
    if not shared:
        raise FitError("these lags share no date of report: they span more days than the travel")
    return {
        lag: panel[reported[lag].isin(shared)].reset_index(drop=True)
        for lag, panel in panels.items()
    }


def compare_lags(
    panels: Mapping[int, pd.DataFrame], against: int, predictor: str = "exposure"
) -> pd.DataFrame:
    """Return each lag's `cases`, `pseudo-R²`, and its `gap` to the lag `against`.

    The gap's 95% interval, `lower` to `upper`, comes from leaving out one place at a time. It
    covers about 90% of real gaps, and a `Notice` says so.
    """
    models = {lag: (with_logarithms(panel), [predictor]) for lag, panel in panels.items()}
    table = _compare(models, against)
    table.insert(0, "cases", [panel["new_cases"].sum() for panel in panels.values()])
    return table.rename_axis("lag")


def compare_predictors(panel: pd.DataFrame, against: str = "the date") -> pd.DataFrame:
    """Return the `pseudo-R²` of each of the `RIVALS`, with a gap as in `compare_lags`."""
    rows = with_logarithms(panel)
    models = {name: (rows, predictors) for name, predictors in RIVALS.items()}
    return _compare(models, against).rename_axis("predictors")


def _compare(models: Mapping[int, _Model] | Mapping[str, _Model], against: object) -> pd.DataFrame:
    require_names([against], models, "there is nothing to compare against called")

    def scores(left_out: object) -> pd.Series:
        found = pd.Series(np.nan, list(models))
        for name, (rows, predictors) in models.items():
            with suppress(FitError):
                found[name] = fit_lag_model(rows[rows["place"] != left_out], predictors).pseudo_r2
        return found

    # The fits' notices concern their own intervals, which are not used here.
    with without_notices():
        whole = scores(None)
        parts = pd.DataFrame(map(scores, next(iter(models.values()))[0]["place"].unique()))
    if unfitted := [repr(name) for name in models if parts[name].isna().any()]:
        notify(f"too few cases to fit {', '.join(unfitted)} every time, so some cells are empty")
    notify(
        "leaving out places shows whether there is a gap in pseudo-R², but where there is one, "
        "its interval is somewhat too narrow"
    )
    gaps = {
        name: jackknife_gap(whole[name] - whole[against], parts[name] - parts[against])
        for name in models
    }
    return whole.to_frame("pseudo-R²").join(pd.DataFrame(gaps).T)

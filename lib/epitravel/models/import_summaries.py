"""Where from and when: summaries of the `imports` table of an `ImportFit`."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from epitravel.errors import FitError
from epitravel.tidy.checks import check_range

__all__ = [
    "import_probability",
    "import_window",
    "share_before",
    "source_ratio",
    "weekly_imports",
    "weekly_totals",
]


def source_ratio(imports: pd.DataFrame, source: str) -> float:
    """Return the imports from all other origins for each import from `source`."""
    from_source = imports["imports"][imports["origin"] == source].sum()
    if from_source == 0:
        raise FitError(f"no imports come from {source!r}, so there is no ratio")
    return float(imports["imports"].sum() / from_source - 1)


def weekly_totals(daily: pd.DataFrame) -> pd.DataFrame:
    """Sum a table by date over 7-day blocks counted from each 1 January; drop part weeks.

    Examples
    --------
    >>> daily = pd.DataFrame({"n": 1}, pd.date_range("2020-01-06", "2020-01-16"))
    >>> weekly_totals(daily)["n"].rename(lambda week: str(week.date())).to_dict()
    {'2020-01-08': 7}
    """
    weeks = daily.groupby(
        daily.index - pd.to_timedelta((daily.index.day_of_year - 1) % 7, unit="D")
    )
    return weeks.sum()[weeks.size() == 7].rename_axis("week")


def weekly_imports(imports: pd.DataFrame, source: str) -> pd.DataFrame:
    """Return by week the imports from the `source`, the `total`, and the source's `share`.

    The share is NaN in a week with no imports.
    """
    own = imports["imports"].where(imports["origin"] == source, 0.0)
    daily = (
        pd.DataFrame({"source": own, "total": imports["imports"]}).groupby(imports["date"]).sum()
    )
    weekly = weekly_totals(daily.asfreq("D", fill_value=0.0))
    return weekly.assign(share=weekly["source"] / weekly["total"])


def import_window(imports: pd.DataFrame, share: float = 0.9) -> tuple[pd.Timestamp, pd.Timestamp]:
    """Return the first and last of the busiest days that together hold at most `share`.

    These are not quantiles: days are taken from the busiest down, wherever they lie.
    """
    check_range("share", share, 0, 1, "(]")
    daily = imports.groupby("date")["imports"].sum().sort_values(ascending=False, kind="stable")
    if daily.sum() == 0:
        raise FitError("there are no imports, so there is no window")
    kept = daily.index[: max(int((daily.cumsum() / daily.sum() <= share).sum()), 1)]
    return kept.min(), kept.max()


def share_before(imports: pd.DataFrame, first_reports: Mapping[str, pd.Timestamp]) -> float:
    """Return the share of imports that arrive before their destination's first report.

    A destination without an entry in `first_reports` has not reported.
    """
    seen = sum(
        imports["imports"][(imports["destination"] == place) & (imports["date"] >= date)].sum()
        for place, date in first_reports.items()
    )
    return float(1 - seen / imports["imports"].sum())


def import_probability(imports: pd.DataFrame) -> pd.DataFrame:
    """Return the Poisson chance of at least one import so far: by date and destination."""
    daily = imports.groupby(["date", "destination"], observed=True)["imports"].sum()
    daily = daily.unstack(fill_value=0.0)
    return -np.expm1(-daily.cumsum())

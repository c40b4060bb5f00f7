"""Menkir et al.: the counts that the preprint prints, and the calibration that gives them."""

import pandas as pd

from epitravel.datasets.air_travel import AirTravel
from epitravel.models.imports import ImportFit
from epitravel.papers import menkir
from epitravel.papers.sheet import published, rounds_to

__all__ = ["counts_by_calibration", "matches", "printed_counts"]

SOURCE = "Preprint, counts"
ALL = "all"
KOREA = "Korea (South)"


def printed_counts() -> pd.Series:
    """Return the preprint's counts of imports, as text with their printed digits."""
    return published("menkir").set_index(["source", "claim"])["published"][SOURCE]


def counts_by_calibration(data: AirTravel, fits: dict[int, ImportFit]) -> pd.DataFrame:
    """Return the preprint's kinds of count, a row each, from the nine `fits` of `run_all`.

    The column "all" is the stated method. Each other column calibrates on that one country.
    """
    countries = menkir.country_table(data, fits)
    results = menkir.result_table(data, fits)
    # Imports are proportional to alpha, and one country's alpha is to the pooled one as its
    # observed imports are to its expected.
    tables = {number: fit.calibration.table for number, fit in fits.items()}
    factors = pd.DataFrame({n: each["observed"] / each["expected"] for n, each in tables.items()})
    columns = {ALL: _counts(countries, results["from source"])}
    for country, factor in factors.iterrows():
        columns[country] = _counts(countries * factor, results["from source"] * factor)
    return pd.DataFrame(columns).rename_axis(index="count", columns="calibrated on")


def matches(counts: pd.DataFrame) -> pd.Series:
    """Count, for each column of `counts_by_calibration`, the printed counts that it rounds to."""
    printed = printed_counts()
    return counts.loc[printed.index].apply(lambda ours: sum(map(rounds_to, ours, printed)))


def _counts(countries: pd.DataFrame, from_source: pd.Series) -> dict[str, float]:
    total = countries.sum()
    counts = {}
    for name, by_scenario in {"Africa": total, **dict(countries.iterrows())}.items():
        counts[f"{name}: central"] = by_scenario[1]
        counts[f"{name}: lowest"] = by_scenario.min()
        counts[f"{name}: highest"] = by_scenario.max()
    return counts | {
        "from other cities, ratio 20": total[7] - from_source[7],
        "from other cities, ratio 0.2": total[6] - from_source[6],
        "Africa, scenario 9": total[9],
    }

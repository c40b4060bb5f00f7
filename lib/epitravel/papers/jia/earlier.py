"""Jia et al. (2020): two tables that seem to come from an earlier version of the panel."""

from dataclasses import replace

import pandas as pd

from epitravel.papers.jia import Panel, static_table
from epitravel.papers.sheet import published_table

__all__ = ["LATE_GDP", "last_block", "table_1_gaps", "table_1_readings", "without_late_gdp"]

# The authors' notes say that these were filled in later. Their program reads a blank as 0.
LATE_GDP = ("Jiayuguan", "Danzhou", "Zhongshan", "Dongguan", "Chongqing")


def without_late_gdp(panel: Panel) -> Panel:
    """Return the panel with a GDP of 0 for the five cities of `LATE_GDP`."""
    gdp = panel.places["gdp"]
    return panel.with_columns(gdp=gdp.mask(gdp.index.isin(LATE_GDP), 0))


def table_1_readings(panel: Panel) -> dict[str, pd.DataFrame]:
    """Return Table 1 from the published panel, and with either or both of two changes to it."""
    day_before = replace(panel, totals=panel.totals - panel.new)
    panels = {
        "as published": panel,
        "five GDPs at 0": without_late_gdp(panel),
        "the day before": day_before,
        "both": without_late_gdp(day_before),
    }
    return {name: static_table(each) for name, each in panels.items()}


def table_1_gaps(table: pd.DataFrame) -> pd.DataFrame:
    """Return the printed Table 1 less `table`, one of the `table_1_readings`."""
    return published_table("jia", "Table 1").astype(float).set_axis(table.index) - table


def last_block(panel: Panel, date: str = "2020-02-11") -> pd.DataFrame:
    """Set the last block of Table 12 beside its cities, reordered by a fit to `date` alone.

    A row has the printed name, cases and index, and then the `city`, `cases` and `index` that hold
    the same rank in that fit.
    """
    printed = published_table("jia", "Table 12, last block")[["cases", "risk index"]].astype(float)
    index = panel.fit(panel.totals[date]).risk_index()
    index = index[index.index.isin(printed.index)]
    table = printed.set_axis(["printed cases", "printed index"], axis=1).assign(
        city=index.index, cases=panel.totals[date][index.index].to_numpy(), index=index.to_numpy()
    )
    return table.rename_axis("printed name")

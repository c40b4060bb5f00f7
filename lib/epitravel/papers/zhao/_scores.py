"""Zhao et al. (2020): published against recomputed."""

import pandas as pd

from epitravel.datasets.migration import load_migration
from epitravel.models.lag import lag_panels
from epitravel.papers import zhao
from epitravel.papers.sheet import FILES_MISSING, Sheet

_MUNICIPALITIES = ["Beijing", "Shanghai", "Chongqing", "Tianjin"]


def scores() -> pd.DataFrame:
    sheet, data = Sheet("zhao"), load_migration()
    if data.simulated:
        sheet.no_data(FILES_MISSING)
        return sheet.table()
    table = zhao.lag_table(lag_panels(*zhao.rebuild(data), data.source))
    totals = zhao.province_ranking(data)["total"]
    ten = totals.head(10)
    results = {
        "Delta, %": table["Delta"][5],
        "Delta, lower": table["lower"][5],
        "Delta, upper": table["upper"][5],
    }
    rebuilt = "The panel is a reconstruction, with an assumed scale for Baidu's index."
    sheet.add("Text", results, rebuilt)
    settled = (
        "We settled the panel after seeing its fits, and the other readings of the text prefer "
        "four days."
    )
    sheet.add("Text", {"best lag, days": table["R² full"].idxmax()}, calibration=settled)
    cities = {"municipalities among the ten": ten.index.isin(_MUNICIPALITIES).sum()}
    sheet.add("Text", cities, rebuilt, inferred="the panel as we reconstruct it")
    share = {"the ten provinces' share of cases outside Hubei, %": 100 * ten.sum() / totals.sum()}
    sheet.add(
        "Text", share, "The authors' list of provinces, or the date of their count, may differ."
    )
    bulletin = data.cases[data.cases["date"] <= "2020-01-30"].groupby("place").last()
    national = {
        "cases in mainland China on 31 Jan": bulletin["cases"].sum(),
        "deaths by 31 Jan": bulletin["deaths"].sum(),
        "discharges by 31 Jan": bulletin["discharges"].sum(),
    }
    sheet.add(
        "Text",
        national,
        "The paper quotes 5 p.m.; the public totals are from the midnight before.",
        inferred="the count at the end of 30 January",
    )
    return sheet.table()

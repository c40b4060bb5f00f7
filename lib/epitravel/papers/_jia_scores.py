"""Jia et al. (2020): published against recomputed."""

import pandas as pd

from epitravel.datasets.prefectures import Prefectures, load_prefectures
from epitravel.models.risk_checks import rate_entropy
from epitravel.papers import jia
from epitravel.papers.sheet import FILES_MISSING, Sheet, Tolerance

_SOLVER = Tolerance(
    0.001, "Within one unit of the last digit: solvers stop at slightly different points."
)
_LAST_DIGIT = "The gap is in the last digit, probably because the solvers stop at different points."
_TABLE_1 = (
    "Table 1 does not follow from the published panel. The paper's Table 13 and the supplement's "
    "own text give the values computed here."
)
_ILL_POSED = (
    "Few places carry a day's new cases, so the fit is barely determined. On 25 January the paper "
    "prints a worse optimum, and on 19 February, when corrections outweigh new cases, a negative "
    "constant."
)


def scores() -> pd.DataFrame:
    sheet, data = Sheet("jia"), load_prefectures()
    sheet.no_data(
        "The carrier's outflow from the rest of Hubei is not public.", "Table 6", "Table 10"
    )
    sheet.no_data("The carrier's daily flows are not public.", "Table 7", "Table 8")
    private_splits = "The carrier's flows by residence, origin and date are not public."
    sheet.no_data(private_splits, "Table 16", "Table 17", "Table 18", "Table 19")
    sheet.no_data("The Tencent flows of 2017 are not among the public files.", containing="Tencent")
    if data.simulated:
        sheet.no_data(FILES_MISSING)
        return sheet.table()
    panel = jia.Panel.from_data(data)
    _static(sheet, panel)
    _dynamic(sheet, panel)
    _text(sheet, panel, data)
    sheet.no_data(private_splits, "Text")
    return sheet.table()


def _static(sheet: Sheet, panel: jia.Panel) -> None:
    tables = {
        "Table 1": ("exponential", False, _TABLE_1),
        "Table 2": ("power", False, _LAST_DIGIT),
        "Table 3": ("exponential", True, _ILL_POSED),
        "Table 4": ("power", True, _ILL_POSED),
    }
    for source, (form, daily, cause) in tables.items():
        table = jia.static_table(panel, form, daily=daily).rename(
            lambda date: f"{date.day} {date:%b}"
        )
        sheet.add_table(source, table, cause, tolerance=_SOLVER)
    sheet.add_table("Table 13", jia.gravity_table(panel), _LAST_DIGIT, tolerance=_SOLVER)
    power = jia.gravity_table(panel, "power")
    sheet.add_table("Table 14", power, _LAST_DIGIT, tolerance=_SOLVER)
    repeated = power.loc[["column 4", "column 7"]]
    sheet.add_table(
        "Table 14", repeated, "This column repeats that of Table 13.", tolerance=_SOLVER
    )


def _dynamic(sheet: Sheet, panel: jia.Panel) -> None:
    six = jia.dynamic_table(panel)
    with_distance = jia.dynamic_table(panel, (*jia.PREDICTORS, "distance"))
    index = panel.fit(panel.totals).risk_index().to_frame("risk index")
    incidence = jia.incidence_table(panel)
    tables = {
        "Table 5": six,
        "Table 9": jia.dynamic_table(panel, daily=True),
        "Table 11": index,
        "Table 12": incidence,
        "Table 15": with_distance,
        "Table 20": six,
    }
    for source, table in tables.items():
        sheet.add_table(source, table, _LAST_DIGIT, tolerance=_SOLVER)
    scrambled = (
        "In the text available to us, the counts of this block are out of step with its names and "
        "disagree with the authors' panel."
    )
    sheet.add_table("Table 12, last block", incidence, scrambled)


def _text(sheet: Sheet, panel: jia.Panel, data: Prefectures) -> None:
    places, first, last = panel.places, panel.totals.iloc[:, 0], panel.totals.iloc[:, -1]
    outflow, inside = places["outflow"], places["group"] == data.source_group
    r, r_daily = (jia.correlations(panel, data, daily=daily)["outflow"] for daily in (False, True))
    start, end = panel.fit(first).r_squared, panel.fit(last).r_squared
    dynamic, alone = panel.fit(panel.totals), panel.fit(panel.totals, ("outflow",)).r_squared
    early_ranks = panel.fit(panel.totals["2020-01-29"]).risk_index().rank(ascending=False)
    by_outflow, by_population = (
        rate_entropy(panel.totals, places[name]) for name in ("outflow", "population")
    )
    plain = {
        "prefectures": len(places),
        "provinces": places["group"].nunique(),
        "mean population, millions": places["population"].mean() / 1e6,
        "outflow, total": outflow.sum(),
        "outflow within Hubei": outflow[inside].sum(),
        "outflow to other provinces": outflow[~inside].sum(),
        "outflow within Hubei, %": 100 * outflow[inside].sum() / outflow.sum(),
        "mean daily outflow": outflow.sum() / 24,
        "r of outflow with cases, 24 Jan": r.iloc[0],
        "r of outflow with cases, 5 Feb": r["2020-02-05"],
        "r of outflow with cases, 19 Feb": r.iloc[-1],
        "r of outflow with new cases, 24 Jan": r_daily.iloc[0],
        "r of outflow with new cases, 4 Feb": r_daily["2020-02-04"],
        "static R², outflow alone, 24 Jan": panel.fit(first, ("outflow",)).r_squared,
        "static R², outflow alone, 19 Feb": panel.fit(last, ("outflow",)).r_squared,
        "static R², all three, 24 Jan (supplement)": start,
        "static R², all three, 19 Feb (supplement)": end,
        "dynamic R², outflow alone (Figure 3)": alone,
        "dynamic R², all three": dynamic.r_squared,
        "place-days fitted": panel.totals.size,
        "rank of Wenzhou on 29 Jan": early_ranks["Wenzhou"],
        "prefectures above the 99% band": (dynamic.risk_index() > jia.BANDS["99%"]).sum(),
        "change in population-based entropy, after the first week": by_population.iloc[-1]
        - by_population.iloc[7],
    }
    sheet.add("Text", plain)
    national = {
        "Hubei's share of cases outside Wuhan, %": 100 * last[inside].sum() / last.sum(),
        "cases outside Wuhan on 19 Feb": last.sum(),
    }
    sheet.add("Text", national, "The panel omits some districts that national totals include.")
    main_text = {
        "static R², all three, 24 Jan (main text)": start,
        "static R², all three, 19 Feb (main text)": end,
    }
    sheet.add("Text", main_text, _TABLE_1)
    elsewhere = {
        "power R², 24 Jan (supplement)": panel.fit(first, form="power").r_squared,
        "power R², 19 Feb (supplement)": panel.fit(last, form="power").r_squared,
        "dynamic R², outflow alone (main text)": alone,
    }
    sheet.add("Text", elsewhere, "The paper's own table or caption gives the value computed here.")
    sheet.add(
        "Text",
        {"change in outflow-based entropy, first week": by_outflow.iloc[7] - by_outflow.iloc[0]},
        "A few places with a handful of travellers dominate the rates; without them entropy rises.",
    )

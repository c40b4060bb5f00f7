"""Jia et al. (2020): published against recomputed."""

import pandas as pd

from epitravel.datasets.prefectures import Prefectures, load_prefectures
from epitravel.datasets.tencent import load_tencent
from epitravel.papers import jia
from epitravel.papers.sheet import FILES_MISSING, Sheet, Tolerance

_SOLVER = Tolerance(
    0.001, "Within one unit of the last digit: solvers stop at slightly different points."
)
_LAST_DIGIT = "The gap is in the last digit, probably because the solvers stop at different points."
_TABLE_1 = (
    "Table 1 probably comes from an earlier panel, a day behind and without five cities' GDP. The "
    "paper's Table 13 and the supplement's own text give the values computed here."
)
_LAST_BLOCK = (
    "The names are in the order of the index computed here. The numbers beside them are probably "
    "left from an earlier fit to 11 February alone, and most belong to other cities of the block."
)
_NAMES = (
    "We match Tencent's machine-translated names to the prefectures ourselves, and five find no "
    "match. The authors' matching may differ."
)
_ILL_POSED = (
    "Few places carry a day's new cases, so the fit is barely determined. On 19 February the paper "
    "fits a negative constant, which our fit forbids."
)
_ZERO_FLOWS = (
    f"{_ILL_POSED} On 25 January its exponent stops at 0, while ours can go below, because we "
    "expect no cases where no one travels."
)
_PLUS_ONE = "1 is added before taking logarithms"
_FALLS_KEPT = "a fall in a total is kept as a negative count"
_NOT_IN_PANEL = "The carrier's {} are not in the authors' published panel."
_NEED_THE_SPLITS = (
    "r of Hubei outflow with cases, 24 Jan",
    "r of Hubei outflow with cases, 19 Feb",
    "fall in outflow to other provinces on 23 Jan, %",
    "fall in outflow within Hubei on 23 Jan, %",
    "further fall to other provinces on 24 Jan, %",
    "further fall within Hubei on 24 Jan, %",
    "outflow within Hubei on 22 Jan",
    "outflow to other provinces on 22 Jan",
    "daily outflow after the quarantine",
    "mean daily outflow from the rest of Hubei",
    "returning residents within Hubei, %",
    "returning residents outside Hubei, %",
    "r of returning with other travellers",
)


def scores() -> pd.DataFrame:
    sheet, data = Sheet("jia"), load_prefectures()
    sheet.no_data(_NOT_IN_PANEL.format("flows from the rest of Hubei"), "Table 6", "Table 10")
    sheet.no_data(_NOT_IN_PANEL.format("daily flows"), "Table 7", "Table 8")
    splits = _NOT_IN_PANEL.format("flows by residence, origin and date")
    sheet.no_data(splits, "Table 16", "Table 17", "Table 18", "Table 19")
    sheet.unobtainable(splits, "Text", _NEED_THE_SPLITS)
    if data.simulated:
        sheet.no_data(FILES_MISSING)
        return sheet.table()
    panel = jia.Panel.from_data(data)
    _static(sheet, panel)
    _dynamic(sheet, panel)
    _text(sheet, panel, data)
    _tencent(sheet, panel, data)
    return sheet.table()


def _static(sheet: Sheet, panel: jia.Panel) -> None:
    tables = {
        "Table 1": ("exponential", False, _TABLE_1, _PLUS_ONE),
        "Table 2": ("power", False, _LAST_DIGIT, ""),
        "Table 3": ("exponential", True, _ILL_POSED, f"{_PLUS_ONE}, and {_FALLS_KEPT}"),
        "Table 4": ("power", True, _ZERO_FLOWS, _FALLS_KEPT),
    }
    for source, (form, daily, cause, reading) in tables.items():
        table = jia.static_table(panel, form, daily=daily).rename(
            lambda date: f"{date.day} {date:%b}"
        )
        sheet.add_table(source, table, cause, tolerance=_SOLVER, inferred=reading)
    sheet.add_table(
        "Table 13", jia.gravity_table(panel), _LAST_DIGIT, tolerance=_SOLVER, inferred=_PLUS_ONE
    )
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
        "Table 11": index,
        "Table 12": incidence,
        "Table 15": with_distance,
        "Table 20": six,
    }
    for source, table in tables.items():
        sheet.add_table(source, table, _LAST_DIGIT, tolerance=_SOLVER)
        standardised = (
            table.filter(["risk index"])
            if "risk index" in table
            else table.filter(regex="^E", axis=0)
        )
        sheet.add_table(source, standardised, _LAST_DIGIT, tolerance=_SOLVER, inferred=_PLUS_ONE)
    sheet.add_table("Table 12, last block", incidence, _LAST_BLOCK)
    sheet.add_table(
        "Table 9",
        jia.dynamic_table(panel, daily=True),
        _LAST_DIGIT,
        tolerance=_SOLVER,
        inferred="a fall in a total counts as no new cases",
    )


def _tencent(sheet: Sheet, panel: jia.Panel, data: Prefectures) -> None:
    tencent = load_tencent(data)
    if tencent.simulated:
        sheet.no_data(FILES_MISSING, containing="Tencent")
        return
    matched = "our matching of Tencent's names to the prefectures"
    correlations = {
        "r of Tencent flows with outflow": tencent.outflow.corr(panel.places["outflow"]),
        "r of Tencent flows with cases": tencent.outflow.corr(panel.totals.iloc[:, -1]),
    }
    sheet.add("Text", correlations, _NAMES, inferred=matched)
    fits = jia.dynamic_table(panel.with_columns(outflow=tencent.outflow))
    sheet.add_table("Table 20", fits.add_prefix("Tencent ", axis=0), _NAMES, inferred=matched)


def _text(sheet: Sheet, panel: jia.Panel, data: Prefectures) -> None:
    places, first, last = panel.places, panel.totals.iloc[:, 0], panel.totals.iloc[:, -1]
    outflow, inside = places["outflow"], places["group"] == data.source_group
    r, r_daily = (jia.correlations(panel, data, daily=daily)["outflow"] for daily in (False, True))
    start, end = panel.fit(first).r_squared, panel.fit(last).r_squared
    dynamic, alone = panel.fit(panel.totals), panel.fit(panel.totals, ("outflow",)).r_squared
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
        "place-days fitted": panel.totals.size,
    }
    sheet.add("Text", plain)
    daily = {
        "r of outflow with new cases, 24 Jan": r_daily.iloc[0],
        "r of outflow with new cases, 4 Feb": r_daily["2020-02-04"],
    }
    sheet.add("Text", daily, inferred=_FALLS_KEPT)
    fits = {
        "static R², outflow alone, 24 Jan": panel.fit(first, ("outflow",)).r_squared,
        "static R², outflow alone, 19 Feb": panel.fit(last, ("outflow",)).r_squared,
        "dynamic R², outflow alone (Figure 3)": alone,
    }
    sheet.add("Text", fits, inferred='"outflow alone" keeps the province effects')
    full = {
        "static R², all three, 24 Jan (supplement)": start,
        "static R², all three, 19 Feb (supplement)": end,
        "dynamic R², all three": dynamic.r_squared,
    }
    sheet.add("Text", full, inferred=_PLUS_ONE)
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

"""Hossain et al. (2020): published against recomputed."""

import pandas as pd

from epitravel.datasets.city_counts import CityCounts, load_city_counts
from epitravel.papers import hossain
from epitravel.papers.sheet import FILES_MISSING, Sheet, Tolerance

_INHERITED = "The mobilities inherit the rounding of the printed probabilities behind them."
_PROBABILITY = Tolerance(0.001, _INHERITED)
_TOTAL = Tolerance(1.0, _INHERITED)
_COUNTS = (
    "The paper plots its case counts, and we did not obtain the values; these are the official "
    "totals."
)
_SETTINGS = "the settings inferred from the first block of Table 1"


def scores() -> pd.DataFrame:
    sheet, data = Sheet("hossain"), load_city_counts()
    _closed_forms(sheet)
    sheet.no_data(
        "It comes from a report of the China CDC that we did not obtain.", containing="line list"
    )
    if data.simulated:
        sheet.no_data(FILES_MISSING)
    else:
        _counts(sheet, data)
    return sheet.table()


def _closed_forms(sheet: Sheet) -> None:
    settings = hossain.scenarios()
    tables = {name: hossain.arrival_table(epidemic) for name, epidemic in settings.items()}
    late = {
        name: hossain.arrival_table(epidemic, 28)["secondary cases"]
        for name, epidemic in settings.items()
    }
    inferred = "Used to infer I0, R_ini, the rounding of days and the cities' mobility."
    sheet.add_table(hossain.MAIN_BLOCK, tables["R0 2.92"], calibration=inferred)
    blocks = {
        "Table 1, incubation 14": tables["incubation 14"],
        "Table S1, R0 1.4": hossain.arrival_table(settings["R0 1.4"], 39),
        "Table S1, R0 1.68": hossain.arrival_table(settings["R0 1.68"], 26),
    }
    for source, table in blocks.items():
        sheet.add_table(source, table, _INHERITED, tolerance=_PROBABILITY, inferred=_SETTINGS)
    day_26 = {"Beijing: secondary cases": blocks["Table S1, R0 1.68"]["secondary cases"]["Beijing"]}
    sheet.add(
        "Table S1, R0 1.68", day_26, calibration='Used to infer that "day 26.3" means day 26.'
    )
    gains = hossain.gain_table()
    causes = {
        "border control": "The printed gain also disagrees with Beijing's arrival day in the "
        "paper's Table S1, which implies ours. With no quarantine as the baseline, it comes near.",
        "quarantine": "The printed gain is more than the paper's equation S9 allows, from any "
        "baseline. We do not know how it was computed.",
    }
    for control, cause in causes.items():
        sheet.add_table("Figure 6", gains[[control]], cause, inferred=_SETTINGS)

    main, slow = tables["R0 2.92"], tables["incubation 14"]
    restated = {
        "R0 2.92: mean arrival day": main["arrival day"].mean(),
        "R0 2.92: first arrival day": main["arrival day"].min(),
        "R0 2.92: last arrival day": main["arrival day"].max(),
        "R0 2.92: cities above 50% on day 18": (main["probability"] > 0.5).sum(),
    }
    sheet.add(
        "Text", restated, calibration="It restates the block of Table 1 used for calibration."
    )
    checks = {
        "R0 2.92: Beijing on day 28": late["R0 2.92"]["Beijing"],
        "incubation 14: Beijing on day 28": late["incubation 14"]["Beijing"],
        "R0 1.4: mean arrival day": tables["R0 1.4"]["arrival day"].mean(),
        "R0 1.4: Shenyang on day 28": late["R0 1.4"]["Shenyang"],
        "R0 1.68: mean arrival day": tables["R0 1.68"]["arrival day"].mean(),
        "R0 1.68: cities above the threshold on day 28": (
            late["R0 1.68"] > hossain.THRESHOLD
        ).sum(),
    }
    loose = "The printed figure seems loosely rounded."
    sheet.add("Text", checks, loose, inferred=_SETTINGS)
    stated = {f"{name}: Beijing on day 28": late[name]["Beijing"] for name in ("R0 1.4", "R0 1.68")}
    sheet.add("Text", stated, loose)
    totals = {
        "mean daily air passengers": hossain.air_passengers().mean(),
        "R0 2.92: all ten on day 28": late["R0 2.92"].sum(),
        "incubation 14: all ten on day 28": late["incubation 14"].sum(),
    }
    sheet.add("Text", totals, _INHERITED, tolerance=_TOTAL, inferred=_SETTINGS)
    extremes = {
        "incubation 14: first arrival day": slow["arrival day"].min(),
        "incubation 14: last arrival day": slow["arrival day"].max(),
    }
    sheet.add("Text", extremes, "The paper's Table 1 has the days computed here.")
    extra = 100 * (late["incubation 14"].sum() / late["R0 2.92"].sum() - 1)
    sheet.add(
        "Text",
        {"incubation 14: extra secondary cases, %": extra},
        "The printed share divides by the larger total.",
    )
    sheet.add("Text", {"local reproduction number": 2 ** (1 / hossain.THRESHOLD)})


def _counts(sheet: Sheet, data: CityCounts) -> None:
    totals = hossain.city_totals(data)
    table = hossain.delay_table(totals)
    pooled, cities = table.loc["pooled"], table.drop("pooled")
    chosen = "Table S2 was used to choose the dating of the counts and the limits of the search."
    sheet.add_table("Table S2", cities, calibration=chosen)
    largest = totals[hossain.DELAY_DAYS[-1]].nlargest(5).index
    summaries = {
        "pooled delay": pooled["binomial delay"],
        "pooled delay, lower": pooled["binomial lower"],
        "pooled delay, upper": pooled["binomial upper"],
        "mean delay, binomial": cities["binomial delay"].mean(),
        "mean delay, negative binomial": cities["negative binomial delay"].mean(),
        "mean delay, five cities with most cases": cities["binomial delay"][largest].mean(),
    }
    sheet.add("Text", summaries, _COUNTS, inferred="a dating of the counts chosen on Table S2")
    arrivals = hossain.actual_arrivals(data)["as written"].to_frame("arrival day")
    rule = "The paper's rule gives another day on the official totals; no reading gives all ten."
    sheet.add_table("Table 1, actual", arrivals, rule, inferred="the official end-of-day totals")

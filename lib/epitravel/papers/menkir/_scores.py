"""Menkir et al.: published against recomputed."""

import pandas as pd

from epitravel.datasets.air_travel import AirTravel, load_air_travel
from epitravel.datasets.unidentified import load_shares_found
from epitravel.models.import_summaries import share_before, weekly_totals
from epitravel.models.imports import ImportFit
from epitravel.models.prevalence import ascertainment_ratio, city_shares
from epitravel.papers import menkir
from epitravel.papers.menkir import counts as menkir_counts
from epitravel.papers.sheet import FILES_MISSING, Sheet

_SCALE = (
    "Calibrating on South Korea alone gives every printed count, so the preprint's run probably "
    "lost the other nine countries in a join. The authors mended that, and the journal version "
    "uses all ten, as we do."
)
_FILES = "the scenarios, the rounding and Hubei's 12-13 February as in the authors' files"


def scores() -> pd.DataFrame:
    sheet, data = Sheet("menkir"), load_air_travel()
    sheet.no_data("We did not obtain the counts for March.", "Preprint, 31 March")
    if data.simulated:
        sheet.no_data(FILES_MISSING)
        return sheet.table()
    fits = menkir.run_all(data)
    results = menkir.result_table(data, fits)
    counts = menkir_counts.counts_by_calibration(data, fits)[menkir_counts.ALL]
    printed = counts[menkir_counts.printed_counts().index].to_dict()
    sheet.add(menkir_counts.SOURCE, printed, _SCALE, inferred=_FILES)
    _sources(sheet, data, fits, results)
    _timing(sheet, data, fits, results)
    inputs = {
        "origin cities": data.flights["origin"].nunique(),
        "destinations": len({*data.region, *data.worldwide, *data.observed["place"]}),
        "African destinations": len(data.region),
        "ascertainment ratio from Verity et al.": ascertainment_ratio(data.by_age),
        "Hefei's share of Anhui, %": 100 * city_shares(data.cities, "population")["Hefei"],
    }
    sheet.add("Preprint, inputs", inputs)
    _second_ratio(sheet)
    journal = menkir.result_table(data, menkir.run_all(data, "journal"))
    sheet.add_table("Journal", _ranges({"Africa": journal["imports"]}), inferred=_FILES)
    sheet.add(
        "Journal", journal.loc[1, ["window opens", "window closes"]].to_dict(), inferred=_FILES
    )
    return sheet.table()


def _ranges(by_scenario: dict[str, pd.Series]) -> pd.DataFrame:
    table = pd.DataFrame(by_scenario)
    return pd.DataFrame({"central": table.loc[1], "lowest": table.min(), "highest": table.max()})


def _second_ratio(sheet: Sheet) -> None:
    found = load_shares_found()
    if found.simulated:
        sheet.no_data(FILES_MISSING, containing="Maier")
        return
    ratio = {"ascertainment ratio from Maier and Brockmann": ascertainment_ratio(found.by_period)}
    sheet.add("Preprint, inputs", ratio, inferred="the two periods last 34 and 7 days")


def _sources(
    sheet: Sheet, data: AirTravel, fits: dict[int, ImportFit], results: pd.DataFrame
) -> None:
    claims = {
        "other cities per Wuhan import, Africa": results["ratio"],
        "other cities per Wuhan import, worldwide": results["ratio worldwide"],
    }
    twice = "It agrees if it was rounded twice."
    sheet.add_table("Preprint, sources", _ranges(claims), twice, inferred=_FILES)
    claims = {}
    for name, destinations in {"Africa": data.region, "worldwide": data.worldwide}.items():
        shares = 100 * menkir.source_shares(data, fits, destinations)
        claims[f"Wuhan's % in the week of 1 Jan, {name}"] = shares.loc["2020-01-01"]
        claims[f"Wuhan's % in the week of 19 Feb, {name}"] = shares.loc["2020-02-19"]
    padded = "a small constant is added to each week's total, as in the authors' files"
    sheet.add_table("Preprint, sources", _ranges(claims), inferred=padded)


def _timing(
    sheet: Sheet, data: AirTravel, fits: dict[int, ImportFit], results: pd.DataFrame
) -> None:
    regional = {number: menkir.to_destinations(fit, data.region) for number, fit in fits.items()}
    unseen = pd.Series(
        {n: 100 * share_before(rows, data.first_reports) for n, rows in regional.items()}
    )
    cut_short = "It agrees if the last digit was cut off rather than rounded."
    sheet.add_table(
        "Preprint, timing",
        _ranges({"% before first detection": unseen}),
        cut_short,
        inferred=_FILES,
    )
    claims = {}
    for edge in ("window opens", "window closes"):
        half_range = (results[edge].max() - results[edge].min()) / 2
        claims[edge] = results[edge].min() + half_range
        claims[f"{edge}, ± days"] = half_range / pd.Timedelta(days=1)
    sheet.add("Preprint, timing", claims, inferred="a date is the middle of the scenarios' range")
    claims = {}
    for number in (1, 2):
        peaks = fits[number].prevalence.idxmax()
        claims[f"first city peak, scenario {number}"] = peaks.min()
        claims[f"last city peak, scenario {number}"] = peaks.max()
    daily = {
        "peak week of summed prevalence": fits[1].prevalence.sum(axis=1),
        "peak week of flights to Africa": regional[1].groupby("date")["travellers"].sum(),
    }
    sheet.add("Preprint, timing", claims, inferred=_FILES)
    weeks = weekly_totals(pd.DataFrame(daily)).idxmax().to_dict()
    sheet.add("Preprint, timing", weeks, inferred="a peak is dated by the first day of its week")

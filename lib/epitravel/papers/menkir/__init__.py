"""Menkir et al.: one model, with the scenarios of the preprint and of the journal paper."""

from dataclasses import dataclass, replace

import pandas as pd

from epitravel.datasets.air_travel import AirTravel
from epitravel.models.import_summaries import import_window, source_ratio, weekly_imports
from epitravel.models.imports import (
    ImportFit,
    Scenario,
    fit_imports,
    prevalence_indicator,
    scaled_imports,
    standard_scenarios,
)
from epitravel.tidy.checks import check_choice

__all__ = [
    "LOCKDOWN",
    "VERSIONS",
    "Version",
    "country_table",
    "prepared_reports",
    "result_table",
    "run",
    "run_all",
    "scenario_names",
    "scenario_table",
    "source_shares",
    "to_destinations",
]

LOCKDOWN = pd.Timestamp("2020-01-23")
_MODELLED_CURVE = 2
# On these days Hubei added a backlog of clinical diagnoses; the authors use a neighbouring day.
_SPIKE = {"2020-02-12": "2020-02-11", "2020-02-13": "2020-02-14"}


@dataclass(frozen=True)
class Version:
    """One version of the paper: the last day of reports that it uses, and its nine scenarios."""

    last_report: str
    scenarios: dict[int, Scenario]


def _versions() -> dict[str, Version]:
    first, final = Scenario(), Scenario(5.144, share_rule="cases")
    preprint = standard_scenarios(first) | {
        2: replace(first, ascertainment_ratio=1, delay=5),
        9: replace(first, share_rule="population"),
    }
    varied = standard_scenarios(final)
    journal = [
        final,
        replace(final, ascertainment_ratio=1, delay=5),
        *(varied[number] for number in (4, 5, 8, 6, 7)),
        replace(final, share_rule="equal"),
        replace(final, share_rule="population"),
    ]
    return {
        "preprint": Version("2020-03-03", dict(sorted(preprint.items()))),
        "journal": Version("2020-03-02", dict(enumerate(journal, start=1))),
    }


VERSIONS = _versions()


def prepared_reports(
    data: AirTravel, version: str = "preprint", *, keep_spike: bool = False
) -> pd.DataFrame:
    """Return the version's reports, with 12 and 13 February replaced in the source's province."""
    check_choice("the version", version, VERSIONS)
    reports = data.reports.loc[: VERSIONS[version].last_report].copy()
    if not keep_spike:
        for day, neighbour in _SPIKE.items():
            reports.loc[day, data.source_group] = reports.loc[neighbour, data.source_group]
    return reports


def run(
    data: AirTravel,
    scenario: Scenario,
    counts: pd.DataFrame | None = None,
    calibrate_until: str | pd.Timestamp = LOCKDOWN,
) -> ImportFit:
    """Run the pipeline once, on `counts` by province (by default, the preprint's reports)."""
    counts = prepared_reports(data) if counts is None else counts
    prevalence = prevalence_indicator(counts, data.cities, data.source, scenario)
    return fit_imports(
        prevalence, data.flights, scaled_imports(data.observed), data.source, calibrate_until
    )


def run_all(data: AirTravel, version: str = "preprint") -> dict[int, ImportFit]:
    """Run the nine scenarios of the "preprint" or the "journal" version."""
    reports = prepared_reports(data, version)
    return {
        number: run(data, scenario, data.onsets if number == _MODELLED_CURVE else reports)
        for number, scenario in VERSIONS[version].scenarios.items()
    }


def to_destinations(fit: ImportFit, destinations: list[str]) -> pd.DataFrame:
    """Return the rows of `fit.imports` that lead to these destinations."""
    return fit.imports[fit.imports["destination"].isin(destinations)]


def scenario_names(version: str = "preprint") -> dict[int, str]:
    """Name each of the version's scenarios by what it changes."""
    check_choice("the version", version, VERSIONS)
    central = VERSIONS[version].scenarios[1]

    def name(number: int, scenario: Scenario) -> str:
        if number == _MODELLED_CURVE:
            return "modelled curve"
        if scenario.ascertainment_ratio != central.ascertainment_ratio:
            return f"ratio of {scenario.ascertainment_ratio:g}"
        if scenario.ages != central.ages:
            return f"{len(scenario.ages)} days to fly"
        if scenario.other_ages:
            return "others fly late"
        if scenario.share_rule != central.share_rule:
            return "split evenly" if scenario.share_rule == "equal" else "split by population"
        return "central"

    return {number: name(number, each) for number, each in VERSIONS[version].scenarios.items()}


def scenario_table(version: str = "preprint") -> pd.DataFrame:
    """Table 1: what each scenario assumes."""

    def span(ages: range) -> str:
        return f"{ages[0]}–{ages[-1]}"

    rows = {
        number: {
            "curve": "modelled" if number == _MODELLED_CURVE else "reports",
            "ratio": scenario.ascertainment_ratio,
            "days able to travel": span(scenario.ages)
            + (f"; others {span(scenario.other_ages)}" if scenario.other_ages else ""),
            "city share": scenario.share_rule,
        }
        for number, scenario in VERSIONS[version].scenarios.items()
    }
    return pd.DataFrame(rows.values(), pd.Index(rows, name="scenario"))


def result_table(data: AirTravel, fits: dict[int, ImportFit]) -> pd.DataFrame:
    """Return each scenario's alpha, regional total, source ratios and 90% window."""
    rows = {}
    for number, fit in fits.items():
        regional = to_destinations(fit, data.region)
        opens, closes = import_window(regional)
        rows[number] = {
            "alpha": fit.calibration.alpha,
            "imports": regional["imports"].sum(),
            "from source": regional["imports"][regional["origin"] == data.source].sum(),
            "ratio": source_ratio(regional, data.source),
            "ratio worldwide": source_ratio(to_destinations(fit, data.worldwide), data.source),
            "window opens": opens,
            "window closes": closes,
        }
    return pd.DataFrame(rows.values(), pd.Index(rows, name="scenario"))


def country_table(data: AirTravel, fits: dict[int, ImportFit]) -> pd.DataFrame:
    """Table S1: expected imports, a row per country of the region and a column per scenario."""
    totals = {
        number: fit.imports.groupby("destination", observed=True)["imports"].sum()
        for number, fit in fits.items()
    }
    table = pd.DataFrame(totals).loc[data.region].set_axis(data.region)
    return table.rename_axis(index="destination", columns="scenario")


def source_shares(
    data: AirTravel, fits: dict[int, ImportFit], destinations: list[str], *, padded: bool = True
) -> pd.DataFrame:
    """Figure S4: the source's share of each week's imports, a column per scenario.

    If `padded`, the smallest weekly total is added to every denominator, as the authors do.
    """
    weeks = {
        number: weekly_imports(to_destinations(fit, destinations), data.source)
        for number, fit in fits.items()
    }
    own, total = (
        pd.DataFrame({n: week[name] for n, week in weeks.items()}) for name in ("source", "total")
    )
    return own / (total + (total[total > 0].min(axis=None) if padded else 0))

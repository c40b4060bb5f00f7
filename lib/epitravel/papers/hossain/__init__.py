"""Hossain et al. (2020): the paper's settings, those it leaves unstated, and its tables."""

from dataclasses import replace

import numpy as np
import pandas as pd

from epitravel.datasets.city_counts import CityCounts
from epitravel.errors import without_notices
from epitravel.models.arrival import (
    Epidemic,
    arrival_time,
    cumulative_cases,
    gain_time,
    observed_arrival,
    outbreak_probability,
)
from epitravel.models.delay import DelayFit, fit_reporting_delay
from epitravel.papers.sheet import published_table, published_value
from epitravel.tidy.tables import cumulative_counts

__all__ = [
    "BEIJING_MOBILITY",
    "DELAY_DAYS",
    "POSITIONS",
    "THRESHOLD",
    "WUHAN_POPULATION",
    "actual_arrivals",
    "air_passengers",
    "arrival_table",
    "city_totals",
    "delay_table",
    "fit_delay",
    "gain_limits",
    "gain_table",
    "inferred_initial_cases",
    "inferred_local_r",
    "inferred_mobility",
    "printed_table",
    "scenarios",
]

THRESHOLD = 8
BEIJING_MOBILITY = 0.001
WUHAN_POPULATION = 11_000_000
DELAY_DAYS = range(22, 29)
# Longitude and latitude, for the risk map.
POSITIONS = {
    "Wuhan": (114.3, 30.6), "Beijing": (116.4, 39.9), "Shanghai": (121.5, 31.2),
    "Guangzhou": (113.3, 23.1), "Chengdu": (104.1, 30.7), "Kunming": (102.7, 25.0),
    "Xiamen": (118.1, 24.5), "Shenzhen": (114.1, 22.5), "Nanning": (108.3, 22.8),
    "Qingdao": (120.4, 36.1), "Shenyang": (123.4, 41.8),
}  # fmt: skip
MAIN_BLOCK = "Table 1, R0 2.92"
_BEIJING_TRAVELLERS = 10793.5
_TRAVELLERS_PER_AIR_PASSENGER = 4
_CRITICAL_DAY = 18
_DAY_ZERO = pd.Timestamp("2019-12-31")


def printed_table(source: str = MAIN_BLOCK) -> pd.DataFrame:
    """Return a block of the published tables as text, with a row per city."""
    return published_table("hossain", source).rename_axis("city")


def inferred_initial_cases() -> float:
    """Return the I0 at R0 = 2.92 that gives Beijing its printed secondary cases on day 18."""
    printed = published_value("hossain", MAIN_BLOCK, "Beijing: secondary cases")
    return float(printed / cumulative_cases(Epidemic(2.92, 1), BEIJING_MOBILITY, _CRITICAL_DAY))


def inferred_local_r() -> float:
    """Return the R_ini that turns Beijing's printed cases into its printed probability."""
    _, cases, probability = printed_table().loc["Beijing"].astype(float)
    return float((1 - probability) ** (-1 / cases))


def _local_r() -> float:
    return round(inferred_local_r(), 2)


def scenarios() -> dict[str, Epidemic]:
    """Return the paper's four settings. The unstated I0 is the inferred one, to two figures."""
    main = Epidemic(2.92, round(inferred_initial_cases(), -1))
    return {
        "R0 2.92": main,
        "incubation 14": replace(main, incubation=14),
        "R0 1.4": Epidemic(1.4, 1000),
        "R0 1.68": Epidemic(1.68, 1000),
    }


def inferred_mobility() -> pd.Series:
    """Return each city's daily share of Wuhan's people, from the probabilities of Table 1.

    A probability fixes the secondary cases, which are proportional to mobility. Beijing's is given.

    Examples
    --------
    >>> (1000 * inferred_mobility()).round(2).head(2).to_dict()
    {'Beijing': 1.0, 'Shanghai': 0.87}
    """
    cases = -np.log1p(-printed_table()["probability"].astype(float)) / np.log(_local_r())
    mobility = cases / cumulative_cases(scenarios()["R0 2.92"], 1, _CRITICAL_DAY)
    return mobility.mask(mobility.index == "Beijing", BEIJING_MOBILITY).rename("mobility")


def air_passengers() -> pd.Series:
    """Figure 1A: the daily air passengers that the inferred mobilities imply."""
    scale = _BEIJING_TRAVELLERS / _TRAVELLERS_PER_AIR_PASSENGER / BEIJING_MOBILITY
    return scale * inferred_mobility()


def arrival_table(epidemic: Epidemic, day: float = _CRITICAL_DAY) -> pd.DataFrame:
    """Tables 1 and S1: the whole arrival day, and the cases and outbreak probability on `day`."""
    mobility = inferred_mobility()
    cases = cumulative_cases(epidemic, mobility, day)
    table = {
        "arrival day": np.ceil(arrival_time(epidemic, mobility, THRESHOLD)),
        "secondary cases": cases,
        "probability": outbreak_probability(cases, _local_r()),
    }
    return pd.DataFrame(table, mobility.index)


def gain_table(baseline_quarantine: float = 2.0) -> pd.DataFrame:
    """Figure 6: Beijing's days gained by stopping 90% of travel, or by quarantine in one day.

    The figure does not say what its baseline is. We take the two days to quarantine of the
    paper's other figures; `inf` means none.
    """
    settings = {
        name: replace(scenarios()[name], quarantine=baseline_quarantine)
        for name in ("R0 1.4", "R0 1.68", "R0 2.92")
    }
    rows = {
        name: {
            "border control": gain_time(epidemic, BEIJING_MOBILITY, border_control=0.9),
            "quarantine": gain_time(epidemic, BEIJING_MOBILITY, quarantine=1),
        }
        for name, epidemic in settings.items()
    }
    return pd.DataFrame(rows).T.astype(float)


def gain_limits() -> pd.DataFrame:
    """Return the `least` and `most` that the paper's own tables and equations allow each gain.

    No setting that we inferred enters. Secondary cases grow as K (exp(L t) - 1), so stopping 90%
    of travel gains ln(10 - 9 exp(-L t)) / L, where t is Beijing's arrival without it: at most the
    printed day, and over the day before. Quarantine in one day leaves at least b / (b + 1) of the
    secondary cases of any baseline (equation S9), so it gains at most ln(1 + 1 / b) / L.

    Examples
    --------
    >>> gain_limits().loc["R0 1.4", "most"].round(1).to_dict()
    {'border control': 43.5, 'quarantine': 40.9}
    """
    blocks = {"R0 1.4": "Table S1, R0 1.4", "R0 1.68": "Table S1, R0 1.68", "R0 2.92": MAIN_BLOCK}
    rows = {}
    for name, block in blocks.items():
        epidemic = scenarios()[name]
        growth, transmission = epidemic.growth_rate, epidemic.transmission_rate
        day = published_value("hossain", block, "Beijing: arrival day")
        arrival = np.array([day - 1, day])
        rows[name, "border control"] = np.log(10 - 9 * np.exp(-growth * arrival)) / growth
        rows[name, "quarantine"] = np.array([0, np.log1p(1 / transmission) / growth])
    return pd.DataFrame(rows, ["least", "most"]).T.rename_axis(["scenario", "control"])


def city_totals(data: CityCounts, *, compiled: bool = False, shift: int = 1) -> pd.DataFrame:
    """Return cumulative cases by city and day of January (32 is 1 February).

    With `shift` 1 a total is dated by its announcement, the morning after. That convention was
    chosen because it comes closest to Table S2. Missing days are carried forward.
    """
    with without_notices():
        totals = cumulative_counts(data.compiled if compiled else data.cases)
    totals = totals.set_axis((totals.columns - _DAY_ZERO).days + shift, axis=1)
    return totals.reindex(data.cities, columns=range(10, totals.columns[-1] + 1), fill_value=0.0)


def fit_delay(totals: pd.DataFrame, cities: list[str], errors: str = "binomial") -> DelayFit:
    """Fit one delay to these rows of `city_totals`, whose order gives them their mobility."""
    mobility = inferred_mobility().set_axis(totals.index)
    observed = totals.loc[cities, list(DELAY_DAYS)]
    # The plain cut-off, so that the intervals can be set beside those of Table S2.
    return fit_reporting_delay(
        observed, scenarios()["R0 2.92"], mobility, errors=errors, small_sample=False
    )


def delay_table(totals: pd.DataFrame) -> pd.DataFrame:
    """Table S2: each city's delay under both likelihoods, and a last row for all ten pooled."""
    rows = {}
    for name, cities in (
        {city: [city] for city in totals.index} | {"pooled": list(totals.index)}
    ).items():
        row: dict[str, float] = {}
        for errors in ("binomial", "negative binomial"):
            fit = fit_delay(totals, cities, errors)
            row |= {f"{errors} {part}": getattr(fit, part) for part in ("delay", "lower", "upper")}
        rows[name] = row | {"k": fit.k}
    return pd.DataFrame(rows).T.rename_axis("city")


def actual_arrivals(data: CityCounts) -> pd.DataFrame:
    """Table 1, first column: the arrival rule as written, and two other readings of it."""
    readings = {
        "as written": observed_arrival(city_totals(data, shift=0)),
        # Counts are whole, so "at least 8 and 5" is "above 7 and 4".
        "announced, at least": observed_arrival(city_totals(data), THRESHOLD - 1, 4),
        "compiled counts, at least": observed_arrival(
            city_totals(data, compiled=True), THRESHOLD - 1, 4
        ),
    }
    return pd.DataFrame(readings).rename_axis("city")

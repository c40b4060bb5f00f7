"""The force of importation of Menkir et al.: prevalence times passengers, calibrated on counts."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import special

from epitravel.errors import FitError, InputError, notify
from epitravel.models.prevalence import (
    allocate_to_cities,
    city_shares,
    shift_back,
    travelling_infected,
)
from epitravel.tidy.checks import as_date, check_range, check_table, list_names, require_names
from epitravel.tidy.spacing import require_daily_flows
from epitravel.tidy.tables import checked_flows, daily_counts

__all__ = [
    "Calibration",
    "ImportFit",
    "Scenario",
    "calibrate",
    "estimate_imports",
    "fit_imports",
    "force_of_importation",
    "prevalence_indicator",
    "scaled_imports",
    "standard_scenarios",
]

_FEW_IMPORTS = 10
_FEWEST_FOR_INTERVAL = 5
_FEWEST_FOR_SCATTER = 5
_FACTORS = "detection_factors"


@dataclass(frozen=True)
class Scenario:
    """Assumptions that turn case counts into prevalence. The defaults are the preprint's.

    `ascertainment_ratio` is how many times likelier a case is to be found elsewhere than in the
    place that reports the source's cases (the source, or its group). `ages` are the days since
    infection on which a person can travel, and `other_ages`, if given, replaces them outside the
    source. `delay` is the days from infection to the counts, and `share_rule` a rule of
    `city_shares`.
    """

    ascertainment_ratio: float = 2.0
    ages: range = range(5)
    other_ages: range | None = None
    share_rule: str = "equal"
    delay: int = 12


@dataclass(frozen=True)
class Calibration:
    """The factor `alpha` from force of importation to cases.

    `table` has `observed`, `force`, `expected` and `held_out` (the prediction from the other
    places alone) for each calibration place. `dispersion` is Pearson's, of the counts as scaled
    up, so it includes their `detection_factors`; it is NaN for a single place.
    """

    alpha: float
    dispersion: float
    table: pd.DataFrame
    detection_factors: pd.Series | None = None

    def interval(self, *, overdispersed: bool = False) -> tuple[float, float]:
        """Return alpha's 95% interval, from the Poisson noise in the imports actually seen.

        If `overdispersed`, it is the quasi-Poisson t interval, where that is wider. A `Notice`
        says when the imports or places are too few for it to hold.
        """
        observed, expected = self.table["observed"], self.table["expected"]
        factors = 1.0 if self.detection_factors is None else self.detection_factors
        # A count scaled up by f varies f times as much as a Poisson count of its size.
        variances = factors * expected
        error = np.sqrt(variances.sum()) / observed.sum()
        margin = special.ndtri(0.975) * error
        if overdispersed:
            reached = variances > 0
            freedom = reached.sum() - 1
            pearson = ((observed - expected)[reached] ** 2 / variances[reached]).sum()
            scatter = np.sqrt(pearson / freedom) if freedom else np.nan
            margin = np.maximum(margin, special.stdtrit(freedom, 0.975) * scatter * error)
            if reached.sum() < _FEWEST_FOR_SCATTER:
                notify(
                    f"{reached.sum()} place(s) are too few to measure the scatter between places, "
                    f"so the overdispersed interval is {'rough' if freedom else 'empty'}"
                )
        seen = (observed / factors).round()
        if seen.sum() < (_FEW_IMPORTS if overdispersed else _FEWEST_FOR_INTERVAL):
            notify(f"only {seen.sum():g} import(s) were seen, so the interval may not cover 95%")
        if self.detection_factors is not None:
            shift = observed.sum() - (seen * factors).sum()
            if abs(shift) > np.sqrt(variances.sum()) / 2:
                notify(
                    f"rounding the scaled imports to whole cases moved their sum by {shift:+.1f}, "
                    "so alpha and its interval are off centre"
                )
        return float(self.alpha * np.exp(-margin)), float(self.alpha * np.exp(margin))


@dataclass(frozen=True)
class ImportFit:
    """One scenario's result. `imports` is the flow table with a column of expected `imports`."""

    prevalence: pd.DataFrame
    calibration: Calibration
    imports: pd.DataFrame


def standard_scenarios(central: Scenario | None = None) -> dict[int, Scenario]:
    """Vary `central` as the preprint does, under the preprint's numbers.

    1 is `central`; 3, 6 and 7 multiply its ascertainment ratio by 0.7, 0.1 and 10; 4 and 5 allow
    2 and 7 days of travel; in 8, cases outside the source travel on their last two days only.
    Scenarios 2 and 9 need further data: a second epidemic curve, and provincial populations.
    """
    central = central or Scenario()
    ratio = central.ascertainment_ratio
    return {
        1: central,
        3: replace(central, ascertainment_ratio=ratio * 0.7),
        4: replace(central, ages=range(2)),
        5: replace(central, ages=range(7)),
        6: replace(central, ascertainment_ratio=ratio / 10),
        7: replace(central, ascertainment_ratio=ratio * 10),
        8: replace(central, other_ages=central.ages[-2:]),
    }


def prevalence_indicator(
    counts: pd.DataFrame, cities: pd.DataFrame, source: str, scenario: Scenario
) -> pd.DataFrame:
    """Return a quantity proportional to each city's share of people who are infected and mobile.

    `counts` has a row per day and a column per group; `cities` has `place`, `group` and
    `population`. The result has a row per day and a column per city.
    """
    require_names([source], cities["place"], "the source is not among the places")
    check_range("delay", scenario.delay, 0)
    ratio = check_range("ascertainment_ratio", scenario.ascertainment_ratio, 0, ends="()")
    home = cities["group"][cities["place"] == source].iloc[0]
    infections = shift_back(counts, scenario.delay) * np.where(counts.columns == home, ratio, 1.0)
    shares = city_shares(cities, scenario.share_rule)
    per_head = allocate_to_cities(infections, cities, shares)
    prevalence = travelling_infected(per_head, scenario.other_ages or scenario.ages)
    prevalence[source] = travelling_infected(per_head[[source]], scenario.ages)[source]
    return prevalence


def force_of_importation(prevalence: pd.DataFrame, flows: pd.DataFrame) -> pd.DataFrame:
    """Add to dated `flows` a column `force`: the origin's prevalence that day times travellers.

    Prevalence is 0 on days outside its table. An origin that it lacks is an error.
    """
    require_names(flows["origin"].unique(), prevalence.columns, "no prevalence for the origins")
    days = prevalence.index.get_indexer(flows["date"])
    values = prevalence.to_numpy()[days, prevalence.columns.get_indexer(flows["origin"])]
    return flows.assign(force=np.where(days >= 0, values, 0.0) * flows["travellers"])


def scaled_imports(observed: pd.DataFrame) -> pd.Series:
    """Return `imports` times `detection_factor` by place, as whole cases (halves go to even).

    The factors travel in the result's `attrs`, where `calibrate` finds them.

    Examples
    --------
    >>> seen = pd.DataFrame({"place": ["A", "B"], "imports": [1, 3], "detection_factor": 2.5})
    >>> scaled_imports(seen).to_dict()
    {'A': 2.0, 'B': 8.0}
    """
    table = observed if "detection_factor" in observed else observed.assign(detection_factor=1.0)
    check_table(table, "observed", ["place"], ["imports", "detection_factor"])
    check_range("detection_factor", table["detection_factor"], 0, ends="()")
    table = table.set_index("place")
    scaled = (table["imports"] * table["detection_factor"]).round()
    if "detection_factor" in observed:
        scaled.attrs[_FACTORS] = table["detection_factor"].to_dict()
    return scaled


def calibrate(
    force: pd.DataFrame,
    counts: pd.Series,
    source: str,
    until: str | pd.Timestamp,
    *,
    detection_factors: pd.Series | float | None = None,
) -> Calibration:
    """Fit counts(j) ~ Poisson(alpha x force from `source` to j, through the day `until`).

    The maximum-likelihood estimate is the sum of the counts over the sum of the forces.

    `detection_factors`, one number or one by place, say by how much the counts have already been
    scaled up. They change the interval only. By default they are those that `scaled_imports`
    applied, and 1 for any other counts.
    """
    factors = _factors_behind(counts, detection_factors)
    last_day = as_date("calibrate_until", until)
    require_names(counts.index, force["destination"].unique(), "no flow leads to the observed")
    early = force[(force["origin"] == source) & (force["date"] <= last_day)]
    exposure = early.groupby("destination", observed=True)["force"].sum()
    exposure = exposure.reindex(counts.index, fill_value=0.0)
    if exposure.sum() == 0:
        raise FitError(
            f"nothing to calibrate on: up to {last_day.date()}, no traveller left {source!r} for "
            "an observed place while it had cases"
        )
    if counts.sum() == 0:
        raise FitError("nothing to calibrate on: no imports were observed")
    reached = exposure > 0
    if (stranded := ~reached & (counts > 0)).any():
        notify(
            "imports were observed where the model sends none; they still count towards alpha: "
            + list_names(counts.index[stranded])
        )
    alpha = counts.sum() / exposure.sum()
    expected, others = alpha * exposure, exposure.sum() - exposure
    pearson = ((counts - expected)[reached] ** 2 / expected[reached]).sum()
    columns = {"observed": counts, "force": exposure, "expected": expected}
    columns["held_out"] = exposure * (counts.sum() - counts) / others.where(others > 0)
    dispersion = pearson / (reached.sum() - 1) if reached.sum() > 1 else np.nan
    return Calibration(float(alpha), float(dispersion), pd.DataFrame(columns), factors)


def fit_imports(
    prevalence: pd.DataFrame,
    flows: pd.DataFrame,
    counts: pd.Series,
    source: str,
    calibrate_until: str | pd.Timestamp,
    *,
    detection_factors: pd.Series | float | None = None,
) -> ImportFit:
    """Find the force of importation, `calibrate` it on `counts`, and predict every route."""
    force = force_of_importation(prevalence, flows)
    calibration = calibrate(
        force, counts, source, calibrate_until, detection_factors=detection_factors
    )
    imports = force.assign(imports=calibration.alpha * force["force"])
    return ImportFit(prevalence, calibration, imports)


def estimate_imports(
    cases: pd.DataFrame,
    flows: pd.DataFrame,
    places: pd.DataFrame,
    observed: pd.DataFrame,
    source: str,
    calibrate_until: str | pd.Timestamp,
    *,
    scenarios: Mapping[int, Scenario] | None = None,
) -> pd.DataFrame:
    """Estimate the cases carried to each destination, seen or not, after Menkir et al. (2020).

    Parameters
    ----------
    cases
        `date`, `place`, and `cases` or `new_cases`: for each origin in the flows, or else for its
        group, whose cases are then split evenly among its origins.
    flows
        `origin`, `destination`, `travellers` per day; optional `date`.
    places
        `place` and `population` for each origin; optional `group`.
    observed
        `place` and `imports` from the source, for destinations with good surveillance; optional
        `detection_factor`, the true imports per import found.
    source
        The origin of the observed imports.
    calibrate_until
        The last day of travel that the observed imports cover.
    scenarios
        By number; the default is `standard_scenarios()`.

    Returns
    -------
    DataFrame
        `destination`, `scenario` and expected `imports`.

    Examples
    --------
    >>> import warnings
    >>> from epitravel import simulate_outbreak
    >>> o = simulate_outbreak(places=30)
    >>> tables = o.cases, o.flights, o.places, o.observed
    >>> with warnings.catch_warnings(record=True, action="always") as notices:
    ...     found = estimate_imports(*tables, o.source, o.lockdown)
    >>> print(notices[0].message)
    reports trail infections by 12 days, so prevalence is known from 2019-12-02 to 2020-02-16...
    >>> found.query("scenario == 1").nlargest(3, "imports").round(1)
                destination  scenario  imports
    266   Isle of Zelavrask         1     20.8
    252   Isle of Wexanthyl         1     17.6
    273  Isle of Zelouzmoor         1      9.8
    """
    reports, flows = daily_counts(cases).T, checked_flows(flows)
    require_names([source], flows["origin"].unique(), "the source is not an origin in the flows")
    require_daily_flows(flows)
    if (circular := flows["origin"] == flows["destination"]).any():
        notify(f"{circular.sum()} flow(s) from a place to itself are left out")
        flows = flows[~circular]
    if flows.empty:
        raise InputError("no flow leads from one place to another")
    if "date" not in flows:
        notify("the flows have no dates: using them as travellers per day throughout")
        flows = flows.merge(reports.index.to_frame(index=False), how="cross")
    cities = _origin_cities(places, flows["origin"].unique(), reports.columns)
    counts, scenarios = scaled_imports(observed), scenarios or standard_scenarios()
    totals = {}
    for number, scenario in scenarios.items():
        prevalence = prevalence_indicator(reports, cities, source, scenario)
        fit = fit_imports(prevalence, flows, counts, source, calibrate_until)
        totals[number] = fit.imports.groupby("destination")["imports"].sum()
    _report_limits(reports, flows, observed, max(each.delay for each in scenarios.values()))
    table = pd.DataFrame(totals).rename_axis(columns="scenario").stack()
    return table.rename("imports").reset_index()


def _factors_behind(counts: pd.Series, given: pd.Series | float | None) -> pd.Series | None:
    if given is None:
        if _FACTORS not in counts.attrs:
            return None
        carried = pd.Series(counts.attrs[_FACTORS])
        if len(unknown := counts.index.difference(carried.index)):
            notify(
                "places renamed or added since scaled_imports count as unscaled in the interval; "
                f"give detection_factors for {list_names(unknown)}"
            )
        given = carried.reindex(counts.index, fill_value=1.0)
    if isinstance(given, pd.Series):
        require_names(counts.index, given.index, "places without a detection factor")
        given = given.loc[counts.index]
    return pd.Series(check_range("detection_factors", given, 0, ends="()").tolist(), counts.index)


def _origin_cities(places: pd.DataFrame, origins: np.ndarray, reporting: pd.Index) -> pd.DataFrame:
    """Return the origins, each with the name under which its cases are reported as `group`."""
    check_table(places, "places", ["place"])
    require_names(
        origins,
        places["place"],
        "origins in the flows are not in the places (remove any return journeys)",
    )
    cities = places[places["place"].isin(origins)].sort_values("place")
    check_table(cities, "places", ["place"], ["population"])
    if len(empty := cities["place"][cities["population"] == 0]):
        raise InputError(f"the places table gives a population of 0 for {list_names(empty)}")
    groups = cities.get("group", cities["place"])
    by_group = ~cities["place"].isin(reporting) & groups.isin(reporting)
    if len(mixed := cities["place"][~by_group & groups.isin(groups[by_group])]):
        raise InputError(
            f"the cases of {list_names(mixed)} may be counted again in their group's; give cases "
            "for every origin in that group, or for the group alone"
        )
    cities = cities.assign(group=groups.where(by_group, cities["place"]))
    require_names(cities["group"], reporting, "origins in the flows have no rows in the cases")
    return cities


def _report_limits(
    reports: pd.DataFrame, flows: pd.DataFrame, observed: pd.DataFrame, delay: int
) -> None:
    first, last = reports.index[0], reports.index[-1 - delay]
    if outside := flows["date"][~flows["date"].between(first, last)].nunique():
        notify(
            f"reports trail infections by {delay} days, so prevalence is known from "
            f"{first.date()} to {last.date()}: travel on {outside} other day(s) carries no cases"
        )
    if early := reports.iloc[:delay].to_numpy().sum():
        notify(
            f"{early:,.0f} case(s) reported in the first {delay} days are unused: they "
            "were infected before the series begins"
        )
    span = (flows["date"].max() - flows["date"].min()).days + 1
    if gaps := flows.groupby(["origin", "destination"]).ngroups * span - len(flows):
        notify(f"{gaps} route-day(s) have no flow row: counted as 0 travellers")
    if observed["imports"].sum() < _FEW_IMPORTS:
        notify(f"every estimate rests on only {observed['imports'].sum():g} observed import(s)")

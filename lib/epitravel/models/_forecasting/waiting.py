"""From an analyst's tables to the places that wait for a first report, and their hazard."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from epitravel.errors import Gravity, InputError, notify, option, without_notices
from epitravel.models._forecasting.incomplete import silent_reports
from epitravel.models._forecasting.network import measured_mixing, population_or_equal
from epitravel.models._forecasting.series import last_days, rows_listed
from epitravel.models.hazard import (
    Hazard,
    NetworkHazard,
    fit_hazard,
    fit_network_hazard,
    travel_pressure,
)
from epitravel.models.travel import estimated_with_notice, population_of
from epitravel.tidy.checks import check_table, require_names, whole_number
from epitravel.tidy.cutoff import known_by
from epitravel.tidy.names import list_names
from epitravel.tidy.tables import checked_flows, cumulative_counts, flows_from


@dataclass(frozen=True)
class Seen:
    """Each place's `first` report and its `new` cases by day, as known `today`.

    `step` is the days from one report to the next. A weekly count falls on its last day.
    """

    first: pd.Series
    new: pd.DataFrame
    today: pd.Timestamp
    step: int = 1


def seen_until(
    arrivals: pd.DataFrame | None,
    cases: pd.DataFrame | None,
    until: str | pd.Timestamp | None,
    threshold: int,
) -> Seen:
    whole_number("threshold", threshold, 1)
    if arrivals is not None and cases is None:
        if threshold != 1:
            raise InputError(f"{option('threshold')} counts cases, so it needs {option('cases')}")
        return _seen_in_arrivals(arrivals, until)
    if cases is not None and arrivals is None:
        return _seen_in_cases(cases, until, threshold)
    raise InputError(f"give either {option('arrivals')} or {option('cases')}")


def _seen_in_arrivals(arrivals: pd.DataFrame, until: str | pd.Timestamp | None) -> Seen:
    known, today = known_by(arrivals, "arrivals", until)
    check_table(known, "arrivals", ["place"])
    dated = known.dropna(subset="date").assign(new=1.0)
    one_each = dated.pivot(index="place", columns="date", values="new").fillna(0)
    return Seen(known.set_index("place")["date"], one_each, today)


def _seen_in_cases(cases: pd.DataFrame, until: str | pd.Timestamp | None, threshold: int) -> Seen:
    known, _ = known_by(cases, "cases", until)
    # Missing days and falls after the first case do not move its date.
    with without_notices():
        totals = cumulative_counts(known)
    step = 7 if known["date"].dt.day_of_week.nunique() == 1 else 1
    new = np.diff(totals, axis=1, prepend=0).clip(0)
    listed = rows_listed(known, totals.index, totals.columns)
    if len(stopped := totals.index[silent_reports(new[:, ::step], listed[:, ::step]) > 0]):
        notify(
            f"{len(stopped)} place(s) have stopped reporting. The chances take them to have had "
            f"no cases since, which may be untrue: {list_names(stopped)}",
            Gravity.DOUBT,
        )
    shift, today = last_days(known, until)
    totals.columns += shift
    # An estimated count may be a fraction, and any at all is a first case.
    reached = totals > 0 if threshold == 1 else totals >= threshold
    first = reached.idxmax(axis=1)[reached.any(axis=1)]
    return Seen(first, pd.DataFrame(new, totals.index, totals.columns), today, step)


class OneSource:
    """The destinations of one source, and their travellers from it."""

    def __init__(
        self, seen: Seen, flows: pd.DataFrame | None, places: pd.DataFrame | None, source: str
    ) -> None:
        self._seen, self._flows, self._places, self._source = seen, flows, places, source
        if flows is None:
            trips = _estimated(places)
            require_names([source], trips.index, "the places table has no row for the source")
            require_names(seen.first.index, trips.index, "the places table has no row for")
            self._travellers = trips.loc[source].drop(source)
        else:
            self._travellers = _travellers(flows, source, seen.today, seen.first)
        self.names = self._travellers.index

    @cached_property
    def population(self) -> pd.Series | None:
        """None unless the places give populations."""
        if self._places is None or "population" not in self._places:
            return None
        return population_of(self._places, self.names)

    def fit(self, today: pd.Timestamp) -> Hazard:
        travellers = self._travellers
        if self._flows is not None and "date" in self._flows and today < self._seen.today:
            travellers = _travellers(self._flows, self._source, today)
        return fit_hazard(self._seen.first, travellers, today)


class WholeNetwork:
    """Every place, and the pressure on it from all that have cases."""

    def __init__(self, seen: Seen, flows: pd.DataFrame | None, places: pd.DataFrame | None) -> None:
        self._seen, self._flows = seen, flows
        if places is None and flows is not None:
            routes = checked_flows(_known(flows, seen.today))
            names = pd.Index([*routes["origin"], *routes["destination"], *seen.new.index]).unique()
            self.population = population_or_equal(None, names.sort_values())
        else:
            self.population = population_of(_required(places))
        self.names = self.population.index
        require_names(seen.first.index, self.names, "the places table has no row for")
        if flows is None:
            self._pressure = self._pressure_of(_estimated(places), seen.today)
        else:
            self._pressure = self._measured_pressure(flows, seen.today)

    def fit(self, today: pd.Timestamp) -> NetworkHazard:
        pressure = self._pressure
        if self._flows is not None and "date" in self._flows and today < self._seen.today:
            with without_notices():
                pressure = self._measured_pressure(self._flows, today)
        return fit_network_hazard(self._seen.first, self.population, pressure, today)

    def _measured_pressure(self, flows: pd.DataFrame, today: pd.Timestamp) -> pd.DataFrame:
        mixing = measured_mixing(flows, self.population, today, "places")
        return self._pressure_of((mixing * self.population.to_numpy()).T.tocsr(), today)

    def _pressure_of(
        self, travellers: pd.DataFrame | sparse.sparray, today: pd.Timestamp
    ) -> pd.DataFrame:
        days = pd.date_range(self._seen.new.columns.min(), today)
        new = self._seen.new.reindex(index=self.names, columns=days, fill_value=0)
        return travel_pressure(new, travellers, self.population)


def at_risk(
    seen: Seen, flows: pd.DataFrame | None, places: pd.DataFrame | None, source: str | None
) -> OneSource | WholeNetwork:
    if source is None:
        return WholeNetwork(seen, flows, places)
    return OneSource(seen, flows, places, source)


def _required(places: pd.DataFrame | None) -> pd.DataFrame:
    if places is None:
        raise InputError(
            f"give {option('flows')}, or {option('places')} with a population, a latitude and a "
            "longitude to estimate travel from"
        )
    return places


def _estimated(places: pd.DataFrame | None) -> pd.DataFrame:
    return estimated_with_notice(_required(places))


def _known(flows: pd.DataFrame, today: pd.Timestamp) -> pd.DataFrame:
    return known_by(flows, "flows", today)[0] if "date" in flows else flows


def _travellers(
    flows: pd.DataFrame, source: str, today: pd.Timestamp, first: pd.Series | None = None
) -> pd.Series:
    """Return the source's travellers to every destination, and name the `first` that are none."""
    flows = checked_flows(_known(flows, today))
    totals = flows_from(flows, [source]).groupby("destination")["travellers"].sum()
    everywhere = pd.Index(flows["destination"].unique()).difference([source])
    if first is not None and len(strays := first.index.difference([*everywhere, source])):
        notify(
            f"{len(strays)} place(s) that reported are no destination in the flows, and are left "
            f"out: {list_names(strays, everywhere.difference(first.index))}"
        )
    return totals.reindex(everywhere, fill_value=0).astype(float)

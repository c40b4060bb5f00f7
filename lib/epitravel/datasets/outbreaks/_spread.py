"""One outbreak as tidy tables, whichever files it came from."""

from dataclasses import dataclass, field

import pandas as pd

from epitravel.datasets.outlines import Outlines


@dataclass(frozen=True)
class Spread:
    """An outbreak that left one `source`. If `simulated`, every name and number is invented.

    `places` has `place`, `population`, `latitude` and `longitude`. `flows` are travellers a day,
    with a row from the source to every other place. `network` has the routes between all places:
    it is `flows`, unless those hold the source's routes only. `arrivals` has each place's first
    report, and `cases` its running total; an outbreak may lack either. Where the places are
    ranked by cases and not by first report, `ranked_on` is the date of that count. `dropped`
    lists what the source files hold and these tables do not, with the reason.

    Where nobody counted the travellers, `flows` and `network` are None. Weekly cases are dated by
    the week's last day. If `source_assumed`, the outbreak had no single source, and `source` is
    the place that an analyst at the time would have named.
    """

    name: str
    source: str
    places: pd.DataFrame
    flows: pd.DataFrame | None
    network: pd.DataFrame | None
    arrivals: pd.DataFrame | None = None
    cases: pd.DataFrame | None = None
    ranked_on: str | None = None
    outlines: Outlines = field(default_factory=dict)
    dropped: dict[str, list[str]] = field(default_factory=dict)
    simulated: bool = False
    source_assumed: bool = False


def routes(travellers: pd.Series, places: pd.Series, source: str) -> pd.DataFrame:
    """Add up `travellers`, indexed by origin and destination, into flows between the `places`."""
    totals = travellers.groupby(level=[0, 1]).sum()
    every = pd.MultiIndex.from_product([places, places], names=["origin", "destination"])
    flows = totals.reindex(every, fill_value=0).rename("travellers").reset_index()
    wanted = (flows["travellers"] > 0) | (flows["origin"] == source)
    return flows[wanted & (flows["origin"] != flows["destination"])].reset_index(drop=True)


def running_totals(totals: pd.DataFrame) -> pd.DataFrame:
    """Return a grid of totals, with a row per date and a column per place, as tidy cases."""
    return totals.rename_axis(index="date", columns="place").stack().rename("cases").reset_index()


def first_dates(cases: pd.DataFrame) -> pd.DataFrame:
    """Return the arrivals that running totals show, earliest first."""
    first = cases.query("cases > 0").sort_values("date", kind="stable").drop_duplicates("place")
    return first[["place", "date"]].reset_index(drop=True)

"""Places that one file names and another does not. One such name must not blank a section."""

import re
from typing import NamedTuple

import pandas as pd

from epitravel.errors import Gravity, notify, option
from epitravel.tidy.names import largest_first, listing, same_place

# Looking for another spelling of every name would take minutes.
_MOST_COMPARED = 20


class Stray(NamedTuple):
    """A place with cases that a `table` lacks, and its likely `twin` there."""

    name: str
    table: str
    twin: str | None


def strays(
    totals: pd.Series, places: pd.DataFrame | None, flows: pd.DataFrame | None
) -> list[Stray]:
    """Return the names that fail to join, largest first, and give each one's remedy as a notice.

    Flows often leave out small routes, so a place that they lack counts only if it has a twin.
    """
    names = {}
    if places is not None:
        names["places"] = pd.Index(places["place"])
    if flows is not None:
        names["flows"] = pd.Index([*flows["origin"].unique(), *flows["destination"].unique()])
    found = []
    for table, known in names.items():
        spare = list(known.difference(totals.index))
        missing = largest_first(totals[totals > 0].drop(known, errors="ignore"))
        for rank, name in enumerate(missing):
            twin = _twin(name, spare) if rank < _MOST_COMPARED else None
            if table == "places" and len(missing) == len(spare) == 1:
                twin = spare[0]
            if twin or table == "places":
                found.append(Stray(name, table, twin))
    for name, table, twin in found[:_MOST_COMPARED]:
        remedy = f"If it is {twin!r} there" if twin else "If it has another name there"
        notify(
            f"{name!r} has cases, but is not in the {table}. {remedy}, give "
            f"{option('rename', {twin or 'THAT NAME': name})}; if not, add it to the {table}",
            Gravity.DOUBT,
        )
    return found


def populated(places: pd.DataFrame | None, names: pd.Index) -> pd.DataFrame | None:
    """Add the `names` that the places lack, and give the median population to those with none."""
    if places is None or "population" not in places or not (places["population"] > 0).any():
        return None
    rows = places.set_index("place")
    added = names.difference(rows.index)
    rows = rows.reindex(pd.Index([*rows.index, *added], name="place"))
    if "group" in rows and len(added):
        rows["group"] = rows["group"].astype(object)
        rows.loc[added, "group"] = list(added)
    people = rows["population"].where(rows["population"] > 0)
    if len(unknown := rows.index[people.isna()]):
        notify(
            f"{len(unknown)} place(s) have no population in the places, and are given the median: "
            + listing(unknown)
        )
    return rows.assign(population=people.fillna(people.median())).reset_index()


def _twin(name: str, others: list[str]) -> str | None:
    shortened = [other for other in others if _shortens(name, other) or _shortens(other, name)]
    if len(shortened) == 1:
        return shortened[0]
    return same_place(name, others)


def _shortens(short: str, long: str) -> bool:
    """Whether capitals stand for words, as in "DR Congo" and "Democratic Republic of Congo"."""
    capitals = re.match(r"([A-Z]{2,})\b(.*)", short.replace(".", ""))
    if not capitals:
        return False
    words = [word for word in long.split() if word[0].isupper()]
    initials, rest = capitals[1], capitals[2].split()
    spelt_out = "".join(word[0] for word in words[: len(initials)])
    return spelt_out == initials and words[len(initials) :] == rest

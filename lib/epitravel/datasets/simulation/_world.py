"""An invented country: its places, their sizes, and who travels where."""

import itertools
from dataclasses import dataclass

import numpy as np
import pandas as pd

_SYLLABLES = (
    "Zel Quor Vash Thry Orv Kesh Brul Yarv Drex Ulm Fyn Glav Hesk Jorv Nyr Plov Skel Wex",
    "a e i o u y ae ou ia eo",
    "mbrix thwyn vrask ldreth skorn nthyl zmoor phrel xund rvoth quell dwyr",
)
_SOURCE_POPULATION = 11_000_000
_DAILY_OUTFLOW = 0.02
_KM_PER_DEGREE = 111.0
_AFTER_LOCKDOWN = 0.02


@dataclass(frozen=True)
class World:
    """The first place is the source and the next `hubs` also send travellers.

    `travellers` is by day, origin and destination: the places, then the countries.
    """

    places: pd.DataFrame
    countries: list[str]
    travellers: np.ndarray


def invent_names(count: int) -> list[str]:
    """Return the same made-up names for every seed, numbered once the syllables run out."""
    words = ["".join(parts) for parts in itertools.product(*map(str.split, _SYLLABLES))]
    words = [words[position] for position in np.random.default_rng(0).permutation(len(words))]
    laps = (divmod(number, len(words)) for number in range(count))
    return [f"{words[position]} {lap + 1}" if lap else words[position] for lap, position in laps]


def invent_world(
    rng: np.random.Generator, places: int, hubs: int, countries: int, days: int, lockdown_day: int
) -> World:
    """Scatter places around the source, and link them by gravity with a route-specific twist."""
    groups = max(places // 10, 1)
    names = invent_names(places + groups + countries)
    position = rng.normal(0, 6, (places, 2))
    position[0] = 0
    population = rng.lognormal(np.log(3e6), 0.6, places)
    population[0], population[1 : hubs + 1] = _SOURCE_POPULATION, rng.uniform(8e6, 2e7, hubs)

    def kilometres(origins: int) -> np.ndarray:
        return _KM_PER_DEGREE * np.linalg.norm(position[:origins, None] - position, axis=2)

    distance = kilometres(hubs + 1)
    provinces = [f"{name} Province" for name in names[places : places + groups]]
    table = pd.DataFrame(
        {
            "place": names[:places],
            "group": np.array(provinces)[kilometres(groups).argmin(axis=0)],
            "population": population.round(),
            "gdp": (population * rng.lognormal(1, 0.5, places)).round(),
            "distance": distance[0].round(1),
            "latitude": position[:, 1].round(2),
            "longitude": position[:, 0].round(2),
        }
    )
    pull = population**0.8 / (distance + 100) ** 1.7 * rng.lognormal(0, 0.7, distance.shape)
    np.fill_diagonal(pull, 0)
    domestic = (
        _DAILY_OUTFLOW * population[: hubs + 1, None] * pull / pull.sum(axis=1, keepdims=True)
    )
    # Countries are ordered from the best connected down.
    abroad = np.geomspace(400, 4, countries) * rng.lognormal(0, 0.7, (hubs + 1, countries))
    routes = np.hstack([domestic, abroad])
    until_lockdown = np.arange(days) - lockdown_day
    holiday_rush = 1 + 1.5 * np.exp(-((until_lockdown / 6) ** 2))
    closing = np.where(np.arange(hubs + 1) == 0, _AFTER_LOCKDOWN, 0.3)
    season = np.where(until_lockdown[:, None] > 0, closing, holiday_rush[:, None])
    travellers = season[:, :, None] * routes * rng.lognormal(0, 0.15, (days, *routes.shape))
    return World(
        table, [f"Isle of {name}" for name in names[places + groups :]], travellers.round()
    )

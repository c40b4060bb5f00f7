"""An outbreak whose truth is known, in an invented country."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from epitravel.datasets.simulation._stochastic import gamma_delay, report_cases, run_epidemic
from epitravel.datasets.simulation._world import invent_world
from epitravel.models.arrival import Epidemic
from epitravel.tidy.checks import check_range

__all__ = ["Outbreak", "Truth", "simulate_outbreak"]

_FIRST_DAY = "2019-12-01"
_WATCHFUL_COUNTRIES = 10
_IMPORTS_FOUND = 0.4


@dataclass(frozen=True)
class Truth:
    """What really happened, which no analyst sees.

    `infections`, `onsets` and `secondary` (infected by an imported case) are daily, with a row
    per date and a column per place. `imports` is the total that reached each country. `lag` is
    the mean days from a journey to its report, and `delay` from an infection at the source to
    its report. `epidemic` holds the parameters, with day 0 at the first date. The `hot_spots`
    were drawn from the `candidates`, which are all well connected.
    """

    epidemic: Epidemic
    hot_spots: list[str]
    infections: pd.DataFrame
    onsets: pd.DataFrame
    secondary: pd.DataFrame
    imports: pd.Series
    lag: float
    delay: float
    candidates: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Outbreak:
    """The tidy tables of a simulated outbreak, and its `truth`.

    `flows` are domestic and `flights` international. `observed` holds the imports from the source
    that the best-connected countries found, for journeys up to the `lockdown`.
    """

    cases: pd.DataFrame
    flows: pd.DataFrame
    flights: pd.DataFrame
    places: pd.DataFrame
    observed: pd.DataFrame
    source: str
    lockdown: pd.Timestamp
    truth: Truth


def simulate_outbreak(
    *,
    seed: int = 0,
    places: int = 300,
    days: int = 90,
    hubs: int = 4,
    countries: int = 40,
    r0: float = 2.4,
    initial_cases: int = 10,
    generation_time: float = 8.4,
    incubation: float = 5.2,
    quarantine: float = 2.0,
    community_factor: float = 0.7,
    lockdown_day: int = 53,
    r_after_lockdown: float = 0.4,
    reporting_delay: float = 4.0,
    ascertainment: float = 0.5,
    source_ascertainment: float = 0.25,
    hot_spots: int = 5,
    hot_spot_factor: float = 1.6,
    second_source_cases: int = 0,
    reporting_spread: float = 0.0,
    flow_noise: float = 0.0,
) -> Outbreak:
    """Simulate a stochastic SIR outbreak that spreads from one city by travel.

    Parameters
    ----------
    seed
        The same seed gives the same country and the same outbreak.
    places, days, hubs, countries
        The size of the world. Travellers leave from the source and from `hubs` large cities.
    r0, initial_cases, generation_time, incubation, quarantine
        As in `Epidemic`. Imported and secondary cases are quarantined; later ones are not.
    community_factor
        Places other than a source are on their guard: their own cases transmit at this share.
    lockdown_day, r_after_lockdown
        After this day, travel collapses and transmission falls everywhere.
    reporting_delay, ascertainment, source_ascertainment
        Mean days from onset to report, and the share of cases ever reported.
    hot_spots, hot_spot_factor
        How many of the better-connected places transmit faster, and by what factor.
    second_source_cases
        Initial cases in the first hub.
    reporting_spread
        Standard deviation, over places, of the logarithm of the ascertainment.
    flow_noise
        Standard deviation of the log error on each route in the tables. People follow the true
        flows.

    Examples
    --------
    >>> outbreak = simulate_outbreak(places=20, days=60, seed=1)
    >>> outbreak.cases.tail(3)
               date       place  cases
    1197 2020-01-29  Keshithwyn  102.0
    1198 2020-01-29  Brulethwyn    4.0
    1199 2020-01-29  Brulonthyl   16.0
    """
    epidemic = Epidemic(r0, initial_cases, generation_time, incubation, quarantine)
    check_range("places", places, 3)
    check_range("days", days, 1)
    check_range("hubs", hubs, 1 if second_source_cases else 0, places - 1)
    check_range("countries", countries, 1)
    check_range("hot_spots", hot_spots, 0, places - hubs - places // 30)
    check_range("ascertainment", [ascertainment, source_ascertainment], 0, 1, "[]")
    check_range(
        "initial_cases and second_source_cases", [initial_cases, second_source_cases], 0, 1e6
    )
    for name, value in {
        "community_factor": community_factor,
        "lockdown_day": lockdown_day,
        "r_after_lockdown": r_after_lockdown,
        "reporting_delay": reporting_delay,
        "hot_spot_factor": hot_spot_factor,
        "reporting_spread": reporting_spread,
        "flow_noise": flow_noise,
    }.items():
        check_range(name, value, 0)

    # Separate streams keep the country and the epidemic alike when only the errors change.
    geography, chance, mistakes = np.random.default_rng(seed).spawn(3)
    world = invent_world(geography, places, hubs, countries, days, lockdown_day)
    names, population = world.places["place"].tolist(), world.places["population"].to_numpy(int)
    by_inflow = hubs + 1 + np.argsort(-world.travellers[:, 0, hubs + 1 : places].sum(axis=0))
    # The very busiest are passed over: a hot spot there would outgrow the source.
    eligible = by_inflow[places // 30 :][: max(places // 6, hot_spots)]
    hot = geography.choice(eligible, hot_spots, replace=False)
    reproduction = np.outer(
        np.where(np.arange(days) > lockdown_day, r_after_lockdown, r0), np.ones(places)
    )
    reproduction[:, hot] *= hot_spot_factor
    initial = np.zeros(places, dtype=int)
    initial[:2] = initial_cases, second_source_cases
    mobility = world.travellers / population[: hubs + 1, None]
    community = np.where(initial > 0, 1.0, community_factor)
    course = run_epidemic(
        chance,
        population,
        initial,
        reproduction,
        community,
        mobility,
        generation_time,
        incubation,
        quarantine,
    )

    found = np.minimum(ascertainment * mistakes.lognormal(0, reporting_spread, places), 1)
    found[0] = source_ascertainment
    reports = report_cases(chance, course.onsets, found, gamma_delay(reporting_delay))
    measured = world.travellers * mistakes.lognormal(0, flow_noise, world.travellers.shape[1:])
    watched = course.arrivals[: lockdown_day + 1, 0, places:].sum(axis=0)[:_WATCHFUL_COUNTRIES]
    dates, origins = pd.date_range(_FIRST_DAY, periods=days, name="date"), names[: hubs + 1]
    flows = _tidy(
        measured[:, :, :places].round(), "travellers", date=dates, origin=origins, destination=names
    )
    onset_rate = 1 / incubation + 1 / generation_time
    return Outbreak(
        cases=_tidy(reports.cumsum(axis=0), "cases", date=dates, place=names),
        flows=flows[np.tile(~np.eye(hubs + 1, places, dtype=bool).ravel(), days)].reset_index(
            drop=True
        ),
        flights=_tidy(
            measured[:, :, places:].round(),
            "travellers",
            date=dates,
            origin=origins,
            destination=world.countries,
        ),
        places=world.places,
        observed=pd.DataFrame(
            {
                "place": world.countries[: len(watched)],
                "imports": chance.binomial(watched, _IMPORTS_FOUND),
                "detection_factor": 1 / _IMPORTS_FOUND,
            }
        ),
        source=names[0],
        lockdown=dates[0] + pd.Timedelta(days=lockdown_day),
        truth=Truth(
            epidemic=epidemic,
            hot_spots=sorted(names[position] for position in hot),
            infections=pd.DataFrame(course.infections, dates, names),
            onsets=pd.DataFrame(course.onsets, dates, names),
            secondary=pd.DataFrame(course.secondary, dates, names),
            imports=pd.Series(course.arrivals[:, :, places:].sum(axis=(0, 1)), world.countries),
            lag=1 / (onset_rate + 1 / quarantine) + reporting_delay,
            delay=1 / onset_rate + reporting_delay,
            candidates=sorted(names[position] for position in eligible),
        ),
    )


def _tidy(values: np.ndarray, name: str, **axes: object) -> pd.DataFrame:
    index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    return pd.Series(values.ravel().astype(float), index, name=name).reset_index()

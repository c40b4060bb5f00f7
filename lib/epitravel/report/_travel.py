"""The sections that need measured travel and a source: the checks, and unseen imports."""

from typing import NamedTuple

import pandas as pd

from epitravel.display.figures import BLUE, name_points, panel
from epitravel.errors import InputError, notify, option, without_notices
from epitravel.models.diagnostics import trust_checks, unexplained_cases
from epitravel.models.imports import Scenario, estimate_imports, standard_scenarios
from epitravel.models.tables import daily_outflow
from epitravel.report._section import Section, figure, paragraph, table
from epitravel.report._situation import Situation
from epitravel.report._words import count, in_words, label, sentence
from epitravel.tidy.names import largest_first
from epitravel.tidy.spacing import UNIT_GIVEN, require_daily_flows


class _Check(NamedTuple):
    measure: str
    if_failed: str


# In the order of `trust_checks`. They show that travel has stopped explaining the counts, not why.
_CHECKS = (
    _Check(
        "The source's cases, as a share of those and the largest count far beyond travel",
        "one place has more cases far beyond what travel would bring than the source has in all",
    ),
    _Check(
        "How closely the order by travellers matches the order by cases, where 1 is exactly",
        "places with more travellers do not reliably have more cases",
    ),
    _Check(
        "The share of the cases elsewhere that lie above ten times what travel would bring",
        "over a quarter of the cases elsewhere are far beyond what travel would bring",
    ),
    _Check(
        "The share of the source's people who take its busiest route each day",
        "one route carries over 1% of the source's people a day, too many to treat the two places "
        "as separate",
    ),
)


def checks(situation: Situation) -> Section:
    situation.require("flows", "source", "places")
    source, flows, places = situation.source, situation.flows, situation.tables["places"]
    assert source is not None and flows is not None
    people = places.set_index("place")["population"].dropna()
    if source not in people:
        raise InputError(f"it needs the population of {source} in the places")
    require_daily_flows(flows)
    if UNIT_GIVEN not in flows.attrs:
        notify(f"the flows were taken as travellers per day; if not, give {option('flows_per')}")
    results = trust_checks(situation.cases, flows, source, people[source])
    about = (
        f"The checks ask whether travel from {source} still accounts for where the cases are. They "
        "catch only gross misses: cases are “far beyond travel” only above ten times what the "
        "place's travellers would bring at the other places' rate. So a place can have five times "
        "its share while every check passes."
    )
    rows = results.assign(check=[check.measure for check in _CHECKS])
    cases = situation.totals.drop(source, errors="ignore").clip(lower=0)
    with without_notices():
        travel = daily_outflow(flows, source)[source].reindex(cases.index, fill_value=0)
    body = [paragraph(about), table(rows, "The checks", 3), *_against_travel(cases, travel, source)]
    beyond, exceptions = unexplained_cases(cases, travel), ""
    if len(names := largest_first(beyond[beyond > 0])):
        exceptions = (
            " Even allowing for chance, cases are over ten times their share of those travellers "
            f"in {in_words(names, 3)}."
        )
    surplus = cases - cases.sum() * travel / travel.sum()
    if len(names) and surplus.idxmax() not in names[:3]:
        exceptions += f" In sheer numbers, {surplus.idxmax()} is furthest above its share."
    failures = [
        "one check could not be worked out" if pd.isna(row.value) else check.if_failed
        for row, check in zip(results.itertuples(), _CHECKS, strict=True)
        if not row.passed
    ]
    if not failures:
        answer = (
            f"{'Only loosely' if exceptions else 'Perhaps'}. Places with more travellers from "
            f"{source} have tended to have more cases.{exceptions}"
        )
        trust = (
            f"The {len(results)} checks pass, but that proves little: they catch only gross "
            "misses, and most cases may be spreading locally."
        )
        return Section(answer, "", trust, body)
    answer = (
        f"{'Only in part' if len(failures) == 1 else 'Not well'}. Travel from {source} fails "
        f"{len(failures)} of {len(results)} checks. {sentence('; '.join(dict.fromkeys(failures)))}"
    )
    return Section(
        answer + exceptions,
        "weak",
        "The checks show where travel falls short of explaining the counts, but not why.",
        body,
    )


def _against_travel(cases: pd.Series, travel: pd.Series, source: str) -> list[str]:
    axes = panel("Travellers a day", "Cases so far", size="wide")
    axes.set_xscale("symlog", linthresh=1, linscale=0.5)
    axes.set_yscale("symlog", linthresh=1, linscale=0.5)
    axes.scatter(travel, cases, 22, BLUE, alpha=0.6, linewidths=0)
    # The places that are named lie at the top right, and their labels need room.
    axes.set(xlim=(-0.3, 6 * max(travel.max(), 1)), ylim=(-0.3, 4 * max(cases.max(), 1)))
    named = cases.nlargest(3).index.union(travel.nlargest(1).index)
    name_points(axes, travel[named], cases[named], map(label, named))
    rows = pd.DataFrame({"cases": cases, "travellers": travel})
    note = "Each dot is a place. If travel drives the outbreak, the dots rise to the right."
    return [
        figure(axes, f"Cases against travel from {source}", note),
        table(rows.sort_values("cases", ascending=False), "Cases and travellers"),
    ]


def unseen(situation: Situation, checked: Section) -> Section:
    situation.require("observed", "flows", "source", "places")
    assert situation.source is not None
    scenario = situation.settings.scenario or Scenario()
    last = situation.settings.calibrate_until or situation.today
    if situation.settings.calibrate_until is None:
        notify(
            f"the observed imports were taken to cover travel up to {situation.today.date()}; "
            f"if not, give {option('calibrate_until')}"
        )
    found = estimate_imports(
        situation.cases,
        situation.flows,
        situation.tables["places"],
        situation.tables["observed"],
        situation.source,
        last,
        scenarios=standard_scenarios(scenario),
    ).pivot(index="destination", columns="scenario", values="imports")
    found = found.drop(situation.source, errors="ignore")
    traced = situation.tables["observed"].set_index("place")["imports"]
    rows = pd.DataFrame(
        {"expected": found[1], "lowest": found.min(axis=1), "highest": found.max(axis=1)}
    ).sort_values("expected", ascending=False)
    totals = found.sum()
    answer = (
        f"About {count(totals[1], 'infected traveller')} should have arrived, against "
        f"{traced.sum():,.0f} traced in the places that looked. Most went to "
        f"{in_words(list(rows.index[:3]))}."
    )
    trust = (
        f"Other assumptions give {totals.min():,.0f} to {totals.max():,.0f}. All take reports to "
        f"trail infections by {scenario.delay} days, which nothing here has tested."
    )
    if checked.grade == "weak":
        trust += " The failed checks cast doubt on them all."
    about = (
        "These are the imports that flows and reports lead us to expect, seen or not. The lowest "
        "and highest come from varying the assumptions, and are not an interval. A case is taken "
        f"to be {scenario.ascertainment_ratio:g} times as likely to be found outside the source."
    )
    body = [paragraph(about), table(rows.assign(traced=traced), "Imports by destination", 1)]
    return Section(answer, "weak" if checked.grade == "weak" else "untested", trust, body)

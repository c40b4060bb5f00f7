"""The sections on the outbreak so far: the checks, the risk index and unseen imports."""

import numpy as np
import pandas as pd

from epitravel.datasets.outlines import cached_world
from epitravel.display.figures import BLUE, GREY, INK, RED, name_points, panel
from epitravel.display.maps import wide_map
from epitravel.errors import InputError, notify, option, without_notices
from epitravel.models.diagnostics import explain_checks, trust_checks
from epitravel.models.imports import estimate_imports, standard_scenarios
from epitravel.models.ranking import rank_risk
from epitravel.models.tables import daily_outflow
from epitravel.report._section import Section, count, figure, in_words, paragraph, table
from epitravel.report._situation import Situation
from epitravel.tidy.spacing import UNIT_GIVEN, require_daily_flows

_STANDS_OUT = 2
# Below this span, in degrees, the borders that we have are too coarse.
_WIDE_MAP = 12


def checks(situation: Situation) -> Section:
    source, flows = situation.source, situation.flows
    people = situation.populated_places().set_index("place")["population"].dropna()
    if source not in people:
        raise InputError(f"it needs the population of {source} in the places file")
    require_daily_flows(flows)
    if UNIT_GIVEN not in flows.attrs:
        notify(f"the flows were taken as travellers per day; if not, give {option('flows_per')}")
    results = trust_checks(situation.cases, flows, source, people[source])
    failed = int((~results["passed"]).sum())
    explained = explain_checks(results)
    body = [*map(paragraph, explained), table(results, "The checks", 3)]
    if failed:
        answer = (
            f"{'Only in part' if failed == 1 else 'Not well'}. These files fail {failed} of the "
            f"{len(results)} checks on whether travel from {source} alone drives the outbreak."
        )
        return Section(answer, "weak", " ".join(explained[1:]), body)
    return Section(
        f"As far as we can tell. All {len(results)} checks pass, which is no proof.",
        "fair",
        "",
        body,
    )


def against_travel(situation: Situation) -> Section:
    cases = situation.totals.drop(situation.source, errors="ignore").clip(lower=0)
    with without_notices():
        travel = daily_outflow(situation.flows, situation.source)[situation.source]
    travel = travel.reindex(cases.index, fill_value=0)
    if not travel.any():
        raise InputError(f"it needs travel from {situation.source} to a place in the cases")
    axes = panel("Travellers + 1", "Cases + 1", size="wide", xscale="log", yscale="log")
    axes.scatter(travel + 1, cases + 1, 22, BLUE, alpha=0.6, linewidths=0)
    named = cases.nlargest(4).index.union(travel.nlargest(2).index)
    name_points(axes, travel[named] + 1, cases[named] + 1, named)
    rows = pd.DataFrame({"cases": cases, "travellers": travel}).sort_values(
        "cases", ascending=False
    )
    note = "Each dot is a place. If travel drives the outbreak, the dots rise to the right."
    title = f"Cases against travel from {situation.source}"
    return Section("", body=[figure(axes, title, note), table(rows, "Cases and travellers", 0)])


def risk(situation: Situation, checked: Section) -> Section:
    places = situation.tables.get("places")
    size = ["population"] if places is not None and "population" in places else []
    ranking = rank_risk(situation.cases, situation.flows, situation.source, places, covariates=size)
    high = ranking[ranking["risk_index"] > _STANDS_OUT]
    allowed = "travel and population explain" if size else "travel explains"
    if high.empty:
        answer = f"No place stands out as having had more cases than {allowed}."
    else:
        others = f", and then {count(len(high) - 3, 'more place')}" * (len(high) > 3)
        answer = (
            f"At {in_words(list(high['place'][:3]))}{others}. Over the whole period, "
            f"cases there have run furthest above what {allowed}."
        )
    most = ranking.loc[ranking["observed"].idxmax()]
    answer += (
        f" Outside {situation.source}, {most['place']} has most cases: {most['observed']:,.0f}."
    )
    trust = {
        "fair": "An excess may mean local spread, or only more testing. Ask before acting.",
        "weak": "Not every check passed, so an excess may only mean another source or a missing "
        "route. Treat these as places to ask about.",
    }.get(
        checked.grade, "The checks could not run, so we do not know if travel is a fair yardstick."
    )
    about = (
        "The index is a place's cases less those expected, added up over all days and put on a "
        f"scale where 0 is average and above {_STANDS_OUT} stands out. It favours large "
        "outbreaks. The two counts in the table are the latest totals."
    )
    rows = ranking.rename(columns={"observed": "cases", "risk_index": "risk index"})
    listing = table(rows, "The risk index", {"cases": 0, "expected": 0, "risk index": 1})
    body = [paragraph(about), _risk_picture(situation, ranking.set_index("place")), listing]
    return Section(answer, checked.grade or "untested", trust, body)


def unseen(situation: Situation, checked: Section) -> Section:
    scenario, last = situation.scenario, situation.calibrate_until or situation.today
    if situation.calibrate_until is None:
        notify(
            f"the observed imports were taken to cover travel up to {last.date()}; if not, give "
            + option("calibrate_until")
        )
    found = estimate_imports(
        situation.cases,
        situation.flows,
        situation.populated_places(),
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
    ) + " The failed checks cast doubt on them all." * (checked.grade == "weak")
    about = (
        "These are the imports that flows and reports lead us to expect, seen or not. The lowest "
        "and highest come from varying the assumptions, and are not an interval. A case is taken "
        f"to be {scenario.ascertainment_ratio:g} times as likely to be found outside the source."
    )
    body = [paragraph(about), table(rows.assign(traced=traced), "Imports by destination", 1)]
    return Section(answer, "weak" if checked.grade == "weak" else "untested", trust, body)


def _risk_picture(situation: Situation, ranking: pd.DataFrame) -> str:
    index = ranking["risk_index"]
    places = situation.tables.get("places", pd.DataFrame(columns=["place"])).set_index("place")
    spots = places.reindex(columns=["longitude", "latitude"]).dropna().astype(float)
    shown = index.index.intersection(spots.index, sort=False)
    if len(shown) < len(index) / 2:
        axes = panel("Risk index", "Place", size="wide")
        top = index[:10][::-1]
        colours = np.where(top > _STANDS_OUT, RED, BLUE)
        axes.barh(range(len(top)), top, color=colours, tick_label=[n[:24] for n in top.index])
        return figure(axes, "The highest places", "Orange ones stand out.")
    wide = situation.borders and np.ptp(spots.loc[shown], axis=0).max() > _WIDE_MAP
    axes = wide_map(cached_world() if wide else {}, *spots.loc[shown].T.to_numpy())
    index = index[shown][::-1]  # so that the highest are drawn on top
    east, north = spots.loc[index.index].T.to_numpy()
    colours = np.select([index > _STANDS_OUT, index > 0], [RED, BLUE], GREY)
    axes.scatter(east, north, 12 + 25 * index.clip(0), colours, alpha=0.75, linewidths=0)
    names = list(shown[:3])
    if situation.source in spots.index:
        axes.plot(*spots.loc[situation.source], "*", color=INK, markersize=10)
        names.append(situation.source)
    name_points(axes, spots["longitude"][names], spots["latitude"][names], names)
    note = (
        "Orange places stand out, blue ones are above average and grey ones below. A star marks "
        "the source."
    ) + f" {count(len(ranking) - len(shown), 'place')} had no coordinates." * (
        len(shown) < len(ranking)
    )
    return figure(axes, "Where it is worse than expected", note)

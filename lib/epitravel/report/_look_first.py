"""Where to look first: the latest week's cases, less those that were to be expected."""

from contextlib import suppress

import numpy as np
import pandas as pd

from epitravel.errors import FitError, InputError, notify, without_notices
from epitravel.models._forecasting.outlook import FEWEST_COUNTS
from epitravel.models.forecast import network_of
from epitravel.models.ranking import rank_risk
from epitravel.models.tables import total_outflow
from epitravel.report._curves import small_curves
from epitravel.report._section import Section, paragraph, table
from epitravel.report._situation import Situation
from epitravel.report._weeks import Weeks
from epitravel.report._words import count, days_ending, in_words, sentence
from epitravel.tidy.names import largest_first

_NAMED, _CURVES, _HIGH_INDEX = 3, 8, 2
_INDEX = "risk index, whole outbreak"
# To stand out, an excess must reach all of these: cases, a share of those expected, and standard
# errors of that count.
_FEWEST, _SHARE, _ERRORS = 5, 0.25, 2
# Places with less than this share of the week's cases are named only if no larger one stands out.
_SMALL = 0.01


def look_first(situation: Situation, checked: Section) -> Section:
    try:
        weeks, source = situation.weeks, situation.source
    except InputError:
        if situation.flows is None or situation.source is None:
            raise
        return _whole_period(situation)
    expected, yardstick, about = _expected(situation)
    rows = pd.DataFrame({"week before": weeks.before, "latest week": weeks.latest})
    rows = rows.assign(expected=expected.round(), excess=weeks.latest - expected.round())
    rows = rows[situation.totals > 0]
    if source and situation.flows is not None:
        rows = rows.drop(source, errors="ignore")
    rows = rows.loc[largest_first(rows["excess"])]
    least = np.maximum(_SHARE * rows["expected"], _ERRORS * np.sqrt(rows["expected"]))
    falling = rows["latest week"] < rows["week before"]
    high = rows[(rows["excess"] >= least.clip(lower=_FEWEST)) & ~falling].drop(
        weeks.gaps, errors="ignore"
    )
    if len(sizeable := _sizeable(weeks, high.index)):
        high = high.loc[sizeable]
    answer = _answer(weeks, high, yardstick)
    trust = "Places with the most cases need help whether or not they are named here."
    if len(high):
        trust = f"The cause may be faster spread, more testing or late reports, so ask. {trust}"
    if source and situation.flows is not None:
        trust += f" As the assumed source, {source} is not ranked."
    if len(weeks.gaps):
        trust += f" Ask also about the missing reports from {in_words(weeks.gaps, _NAMED)}."
    doubtful = source is not None and checked.grade == "weak"
    if doubtful:
        trust = f"Travel from {source} is a poor yardstick here, as the checks below show. {trust}"
    about += (
        " The excess is the latest week's cases less that. The summary names a place for it if its "
        "excess is at least five cases, a quarter of those expected and twice their square root, "
        "and its cases have not fallen since the week before. Such a count can still be inside the "
        "forecast's range. Places with under 1% of the week's cases are named only if no larger "
        "one qualifies. Large places that are rising are named too, even with no excess."
    )
    rows = rows.reindex(columns=["latest week", "expected", "excess", "week before"])
    try:
        index, about_index = _risk_index(situation)
        rows[_INDEX] = index
        about_index += (
            " It does not set the order below: a place whose cases came late, or whose size or "
            "travel already explains many, can have a low index and still lead this week."
        )
    except (InputError, FitError) as error:
        notify(f"the report has no risk index: {error}")
        about_index = f"There is no risk index for the whole period. {sentence(str(error))}"
    busiest = largest_first(weeks.latest[weeks.latest > 0])
    leading = list(
        dict.fromkeys([*high.index[:_NAMED], *busiest[:_NAMED], *weeks.rising[:2], *busiest])
    )
    body = [small_curves(situation, leading[:_CURVES])] if leading else []
    decimals = dict.fromkeys(rows.columns, 0) | {_INDEX: 1}
    body += [paragraph(about), paragraph(about_index)]
    body.append(table(rows, f"Cases against those expected, {days_ending(weeks.end, 7)}", decimals))
    return Section(answer, "weak" if doubtful else "", trust, body)


def _sizeable(weeks: Weeks, names: pd.Index) -> pd.Index:
    return names[weeks.latest[names] >= _SMALL * weeks.latest.sum()]


def _answer(weeks: Weeks, high: pd.DataFrame, yardstick: str) -> str:
    week, largest = days_ending(weeks.end, 7), weeks.latest.idxmax()
    named = in_words(
        f"{name} ({row['latest week']:,.0f} cases against {row['expected']:,.0f} expected)"
        for name, row in high[:_NAMED].iterrows()
    )
    surprises = f"{named}, whose cases for {week} ran above what {yardstick}."
    if len(high) > _NAMED:
        surprises += f" After them: {in_words(high.index[_NAMED:], _NAMED)}."
    unsurprising = (
        f"For {week}, none had cases well above what {yardstick}, unless they were already "
        "falling or reports were missing."
    )
    # An outbreak that grows just as forecast has no excess, however large it is.
    rising = largest_first(weeks.latest[_sizeable(weeks, weeks.rising)])
    others = rising.drop([largest, *high.index[: 2 * _NAMED]], errors="ignore")
    also = ""
    if len(others):
        span = " over four weeks" if weeks.long_view else ""
        also = f" Also rising{span}, among the largest: {in_words(others[:_NAMED])}."
    if largest in rising and largest not in high.index[:_NAMED]:
        lead = f"{largest}, which had the most cases in the latest week and is rising.{also}"
        if high.empty:
            return f"{lead} No place was a surprise. {unsurprising}"
        return f"{lead} Then ask about {surprises}"
    return (f"No place stands out. {unsurprising}" if high.empty else surprises) + also


def _expected(situation: Situation) -> tuple[pd.Series, str, str]:
    """Return the latest week's expected cases, the words that follow "what", and their method."""
    forecast = "the middle of the forecast that could have been made a week earlier"
    if situation.flows is None:
        about = f"Expected is {forecast}."
        if situation.travel == "estimated":
            about += " That forecast uses estimated travel."
        return _forecast_a_week_ago(situation), "the middle forecast of a week earlier gave", about
    origin, by_travel = situation.source or "places with cases", _from_travel(situation)
    travel = (
        f"what the place's travellers from {origin} would bring, at the usual number of cases per "
        "traveller that week"
    )
    # Travel alone would name every place with spread of its own, however steady.
    with suppress(InputError, FitError):
        return (
            pd.concat([by_travel, _forecast_a_week_ago(situation)], axis=1).max(axis=1),
            f"either travel from {origin} or the middle forecast of a week earlier would suggest",
            f"Expected is the larger of two counts. One is {travel}. The other is {forecast}.",
        )
    return by_travel, f"travel from {origin} would suggest", f"Expected is {travel}."


def _whole_period(situation: Situation) -> Section:
    """Counts that give no latest week may still give the risk index."""
    index, about = _risk_index(situation)
    high = index.index[index > _HIGH_INDEX]
    answer = (
        f"{in_words(high, _NAMED) or 'No place'} stood out against travel from {situation.source}."
    )
    trust = (
        "The counts give no latest week, so this covers the whole outbreak and may be out of date."
    )
    rows = pd.DataFrame({"cases so far": situation.totals[index.index], "risk index": index})
    return Section(answer, "weak", trust, [paragraph(about), table(rows, "The risk index", 1)])


def _forecast_a_week_ago(situation: Situation) -> pd.Series:
    weeks, reports = situation.weeks, situation.reports
    then = weeks.end - pd.Timedelta(days=7)
    if short := max(FEWEST_COUNTS[reports.step] - (reports.counts.columns <= then).sum(), 0):
        raise InputError(
            f"it needs {count(short, 'more day' if reports.step == 1 else 'more week')} of counts"
        )
    with without_notices():
        paths = situation.forecast(until=then)
    middle = paths.groupby("place").sum().median(axis=1)
    return middle.reindex(weeks.latest.index, fill_value=0)


def _from_travel(situation: Situation) -> pd.Series:
    """Return each place's exposure, times the cases that go with a unit of it in a usual place."""
    weeks, source = situation.weeks, situation.source
    cases = weeks.latest.drop(source, errors="ignore") if source else weeks.latest
    with without_notices():
        if source:
            exposure = total_outflow(situation.flows, source)[source].reindex(
                cases.index, fill_value=0
            )
        else:
            network = network_of(situation.flows, situation.places, cases.index, situation.today)
            recent = weeks.counts.iloc[:, -2:].sum(axis=1).to_numpy()
            exposure = pd.Series(network.mixing @ recent, cases.index)
    reached = exposure[exposure > 0]
    if reached.empty:
        raise InputError("it needs flows that lead from places with cases to others in the cases")
    # The median traveller's, so that one large outbreak does not raise everyone's yardstick.
    rates = (cases[reached.index] / reached).sort_values()
    usual = rates[reached[rates.index].cumsum() >= reached.sum() / 2].iloc[0]
    expected = exposure * (usual or cases[reached.index].sum() / reached.sum())
    misspelt = [stray.name for stray in situation.strays if stray.table == "flows"]
    return expected.drop(misspelt, errors="ignore")


def _risk_index(situation: Situation) -> tuple[pd.Series, str]:
    """Return Jia's index, and a paragraph on what it is."""
    situation.require("flows", "source")
    assert situation.source is not None
    places, size = situation.places, ["population"]
    if places is None:
        places, size = situation.tables.get("places"), []
    ranking = rank_risk(situation.cases, situation.flows, situation.source, places, covariates=size)
    about = (
        "The risk index, from Jia and others (2020), looks back over the whole outbreak. It adds "
        f"up a place's cases beyond what travel {'and population explain' if size else 'explains'}"
        f", on a scale where 0 is average and above {_HIGH_INDEX} stands out. It stays high after "
        "a place has passed its peak."
    )
    return ranking.set_index("place")["risk_index"], about

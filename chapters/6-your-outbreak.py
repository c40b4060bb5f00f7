# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation.jupytext_version
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 6. Your own outbreak
#
# It is March 2020, and you work for Italy's health ministry. The virus was first found in the
# province of Lodi, near Milan, and ten towns were sealed off. It looks like a small Wuhan. You have
# a file of cases and a file of travel. **Can you use the four methods?**
#
# They will all give you an answer. This lesson runs them, and first asks whether the answers mean
# anything. It is also a template: put your own files in the next cell, and run the notebook.

# %% [markdown] tags=["verdict"]
# > **We find** that Lodi fails three of four checks, and that the methods do poorly there. The
# > place where a virus is first found need not be its source.

# %%
import numpy as np
import pandas as pd
from scipy import stats

import epitravel as et
import epitravel.display as show
from epitravel.datasets import lodi_files
from epitravel.datasets.examples import EXAMPLES
from epitravel.models import arrival, diagnostics, lag, tables

example = lodi_files()

# Your files
CASES = example.cases  # date, place, and cases (cumulative) or new_cases
FLOWS = example.flows  # origin, destination, travellers per day; optional date
PLACES = example.places  # place, population; optional group
SOURCE = example.source
OBSERVED = None  # optional: place, imports; for the last method only
CALIBRATE_UNTIL = None  # the last day of travel that OBSERVED covers

# Your disease, in days. These are the papers' values for COVID-19.
GENERATION_TIME = 8.4
INCUBATION = 5.2
QUARANTINE = 2.0  # until a case is isolated; np.inf for never
REPORTING_DELAY = 12  # from infection to report
LAGS = range(3, 8)  # from journey to report
ASCERTAINMENT_RATIO = 2  # see chapter 4; not in days

lodi = example.cases == CASES
page = show.Page(simulated=lodi and example.simulated, findings=lodi)
invented = show.Page(simulated=True)
page.banner()

# %% [markdown]
# Tables, figures and the sentences beneath them describe whichever files you gave. Passages that
# begin **In Lodi** always describe Lodi.
#
# ## What is in the files?
#
# The files may be text or workbooks, packed or not, with a row per day, a column per day or a
# column per place. If your headers differ, map them: `columns={"place": "Provincia"}`. A list of
# single cases needs `counts="rows"`, and weekly travel needs `flows_per="week"`. Where a file is
# ambiguous, as with `01/02/2020`, the error names the option that settles it. The [API
# reference](api.md) lists them all.
#
# Whenever the library applies a rule to your data, such as carrying a total over a missing day, it
# raises a *notice*. Read every one.

# %%
with page.notices():
    cases = et.read_cases(CASES)
    flows = et.read_flows(FLOWS)
    places = et.read_places(PLACES)
    totals = tables.cumulative_counts(cases)
    travel = tables.daily_outflow(flows, SOURCE)[SOURCE]

people = places.set_index("place").get("population", {})
population = people.get(SOURCE, np.nan)
latest = totals.iloc[:, -1].drop(SOURCE, errors="ignore")
travel = travel.reindex(latest.index, fill_value=0)
page.say(f"""
The cases cover {len(totals)} places, from {show.day(totals.columns[0])} to
{show.day(totals.columns[-1])}. Each day {travel.sum():,.0f} people travel from
{show.plain(SOURCE)} to {(travel > 0).sum()} of them.
""")

# %% [markdown]
# **In Lodi**, the cases are the Civil Protection Department's, without those not yet assigned to a
# province. They begin a few days after the cluster was found, so the earliest arrivals cannot be
# dated. On the first day with any count, most cases were already outside Lodi. The travel is daily
# commuting from the 2011 census. The [data page](data.py) credits both.
#
# ## Does one source explain the outbreak?
#
# All four methods assume that one [source](glossary.md#source) seeds everywhere else. If so, the
# source should lead in time, and cases should line up with travel. Look before you fit.

# %% tags=["fold"]
lead = show.panel(
    "Date", "Total cases + 1", title="Did the source lead?", yscale="log"
)
begun = totals.loc[:, totals.sum() > 0]
at_home = begun[begun.index == SOURCE].sum()
lead.plot(at_home + 1, label=SOURCE)
lead.plot(begun.sum() - at_home + 1, label="everywhere else")
line_up = show.panel(
    "Travellers a day + 1",
    "Last total + 1",
    title="Do cases follow travel?",
    xscale="log",
    yscale="log",
)
line_up.plot(travel + 1, latest + 1, "o", linestyle="", alpha=0.7)
worst = latest.nlargest(3).index
show.name_points(line_up, travel[worst] + 1, latest[worst] + 1, worst)
page.figure(
    [lead, line_up],
    "Two pictures to draw before fitting anything.",
    "Cases at the source and elsewhere over time; then each place's cases against its travellers.",
    number="6.1",
)

# %% [markdown]
# Now put numbers on it. One source would give every place about the same cases per traveller. So
# take a place's last total $y_i$ and its daily travellers $V_i$, and ask what rate all the *other*
# destinations have together:
#
# $$
# \text{rate}_i = \frac{1 + \sum_{j \ne i} y_j}{\sum_{j \ne i} V_j} \tag{6.1}
# $$
#
# We leave the place itself out, or a large outbreak would excuse itself. The added case keeps the
# rate above zero. And we pool the others, because a median would be set by the many places with
# hardly any travellers.
#
# Testing, local spread and errors in the flows could each double a place's rate, so we generously
# allow ten times as much. For luck, we go up to $Q$, the 0.99 [quantile](glossary.md#quantile) of a
# Poisson count with that mean. Any cases beyond that are *unexplained*:
#
# $$
# u_i = y_i - Q(10\,\text{rate}_i\,V_i) \tag{6.2}
# $$
#
# A negative result counts as zero. Where no traveller goes, every case is unexplained.


# %%
def unexplained(cases: pd.Series, travel: pd.Series) -> pd.Series:
    rate = (1 + cases.sum() - cases) / (travel.sum() - travel)
    allowed = stats.poisson.ppf(0.99, 10 * rate * travel)
    return (cases - allowed).clip(lower=0)


excess = unexplained(latest, travel)
sums = pd.DataFrame(
    {"cases": latest, "travellers": travel, "unexplained": excess}
)
page.table(sums.nlargest(5, "unexplained"), "The most unexplained cases.", 0)

# %% [markdown]
# `trust_checks` makes four checks. Their limits are rules of thumb.
#
# 1. Is the source the largest outbreak? Divide its total by that total plus the largest $u_i$.
# 2. Do cases line up with travel? Take the [rank correlation](glossary.md#rank-correlation) over
#    all places but the source, with or without travellers.
# 3. How much is unexplained? Divide the sum of the $u_i$ by all the cases outside the source.
# 4. Is it travel, or commuting? Divide the busiest route's travellers by the source's people.

# %%
with page.attempt("The checks"):
    checks = et.trust_checks(cases, flows, SOURCE, population)
    page.table(checks, "Checks on these files.", 3)
    page.say("\n\n".join(diagnostics.explain_checks(checks)))

# %% tags=["fold"]
clean = (
    et.read_cases(EXAMPLES / "cases.csv"),
    et.read_flows(EXAMPLES / "flows.csv"),
)
passing = et.trust_checks(*clean, "Ulmiquell", 11e6)
invented.table(
    passing, "For comparison, an outbreak with one source.", 3, fold=True
)


# %% [markdown] tags=["finding"]
# **In Lodi**, follow Brescia. The other provinces have 2.28 cases for each commuter, and Brescia
# receives 165. Ten times that rate, with luck, allows it 3,910 cases. It has 8,367, which leaves
# 4,457 unexplained: over twice Lodi's own 2,116.
#
# In all, travel leaves 48% of the cases elsewhere unexplained. So Lodi was where the virus was
# first *found*, and not the only place where it was. The rank correlation passes, but both
# commuting and the epidemic were concentrated in the north.
#
# The last failure is of another kind. Each day 12.5% of Lodi's people go to Milan, and they come
# back each evening. The models think of travellers as a few people who leave and stay away. We go
# on regardless, to see what failure looks like in each method.


# %% tags=["verify"]
@page.verify
def _():
    worst = excess.idxmax()
    return [
        at_home.iloc[0] < begun.iloc[:, 0].sum() / 2,
        checks["passed"].tolist() == [False, True, False, False],
        worst,
        f"{(1 + latest.drop(worst).sum()) / travel.drop(worst).sum():.2f}",
        f"{travel[worst]:.0f}",
        f"{latest[worst] - excess[worst]:,.0f} cases",
        f"{latest[worst]:,.0f}, which leaves {excess[worst]:,.0f}",
        excess[worst] > 2 * at_home.iloc[-1],
        f"{at_home.iloc[-1]:,.0f}",
        np.isclose(excess.sum() / latest.sum(), checks["value"][2]),
        f"{checks['value'][2]:.0%}",
        f"{checks['value'][3]:.1%}",
        travel.idxmax() == "Milano",
    ]


# %% [markdown]
# ## Where is it worse than travel explains?
#
# This is the [risk index](glossary.md#risk-index) of [chapter 3](3-jia.py), from equations (3.8)
# and (3.10): every day's totals, for all places but the source. It uses travel, and also population
# and a level for each group if the places file has them. It does without GDP.

# %%
with page.attempt("The risk index"):
    size = ["population"] if "population" in places else []
    ranking = et.rank_risk(cases, flows, SOURCE, places, covariates=size)
    page.table(ranking.head(5), "The five highest places.")
    page.table(ranking, "All places.", fold=True)
    page.say(f"""
Look first at {show.listed(ranking["place"].head(3))}. Raw counts would
send you to {show.listed(latest.nlargest(3).index)}. The totals in the
table are the last day's, while the index sums all the days.
""")


# %% [markdown] tags=["finding"]
# **In Lodi**, Bergamo and Brescia lead, and they were indeed the scenes of disaster. But the fit
# tells us little about travel. As the notice says, more travel predicts *fewer* cases here, though
# that sign flips if we drop region or population. So the index mostly compares a province with
# others of its size and region. Milano has most cases, but it is so large that it comes 103rd of
# 106.


# %% tags=["verify"]
@page.verify
def _():
    ranked = ranking["place"].tolist()
    return [
        show.listed(ranked[:2]),
        latest.idxmax(),
        f"{ranked.index(latest.idxmax()) + 1}rd of {len(ranked)}",
    ]


# %% [markdown]
# ## When will it arrive?
#
# The formula of [chapter 2](2-hossain.py) needs $R_0$ and the initial cases. We take day 0 as the
# source's first day with cases, and its total on that day as the initial cases. The [growth
# rate](glossary.md#growth-rate) is the slope of a straight line through the logarithms of its
# totals. We use the first twelve days, or the first three reports if those take longer. Equations
# (2.1) and (2.2) then give $R_0 = 1 + \Lambda\,T_g$, so the answer rests on your generation time.


# %%
def first_reports() -> pd.Series:
    """The source's early totals, on the days that have a report."""
    reported = totals.reindex([SOURCE])[sorted(cases["date"].unique())].iloc[0]
    reported = reported[reported > 0]
    if len(reported) < 3:
        raise et.InputError(f"{SOURCE} needs three reports with cases")
    twelve_days = reported[: reported.index[0] + pd.Timedelta(days=11)]
    return reported.head(max(len(twelve_days), 3))


timing = None
with page.attempt("The arrival formula"):
    early = first_reports()
    day_zero = early.index[0]
    growth = np.polyfit((early.index - day_zero).days, np.log(early), 1)[0]
    r0 = 1 + growth * GENERATION_TIME
    epidemic = et.Epidemic(
        r0, early.iloc[0], GENERATION_TIME, INCUBATION, QUARANTINE
    )
    timing = et.predict_arrival(flows, SOURCE, population, epidemic)
    page.say(f"""
Growth of {growth:.3f} a day means R₀ = {r0:.2f}. That is with a generation time
of {GENERATION_TIME:g} days. We start from {early.iloc[0]:,.0f} cases, with incubation
taking {INCUBATION:g} days and isolation {QUARANTINE:g}.
""")

# %% tags=["fold"]
if timing is not None:
    numbered = totals.set_axis((totals.columns - day_zero).days, axis=1)
    days = timing.set_index("place").assign(
        observed=arrival.observed_arrival(numbered)
    )
    both = days[np.isfinite(days).all(axis=1)]
    ax = show.panel("Predicted day", "Observed day", size="wide")
    ax.plot(both["arrival_day"], both["observed"], "o", alpha=0.7)
    span = [0, max([1, *both["observed"]])]
    ax.plot(span, span, color=show.GREY, label="on time")
    page.figure(
        ax,
        f"Observed against predicted arrival, from {show.day(day_zero)}. A place has arrived once its total passes 8 with more than 5 new cases.",
        "One dot for each place, beside the line of exact prediction.",
        number="6.2",
    )
    page.table(days, "Arrival days for all places.", 1, fold=True)
    if len(both) > 2:
        late = (both["arrival_day"] - both["observed"]).median()
        agreement = both.corr("spearman").iloc[0, 1]
        page.say(f"""
Among the {len(both)} places with both days, the median prediction is {abs(late):.0f} days too
{"late" if late > 0 else "early"}. The rank correlation of the two orders is {agreement:.2f}, so the order is
{"a useful guide" if agreement > 0.5 else "a poor guide"}.
""")
    else:
        page.say(
            "Too few places have met the arrival rule to test the prediction yet."
        )


# %% [markdown] tags=["finding"]
# **In Lodi**, the order is fair and the timing is weeks late. Much of that is our doing: we started
# from the confirmed cases, which were far fewer than the infections. Worse, the model says "never"
# for the 53 provinces with no commuter from Lodi, yet 51 of them had met the arrival rule by the
# end of March. No starting value would mend that.


# %% tags=["verify"]
@page.verify
def _():
    never = days[np.isinf(days["arrival_day"])]
    return [
        late > 14 and agreement > 0.5,
        f"{len(never)} provinces",
        f"{np.isfinite(never['observed']).sum()} of them",
    ]


# %% [markdown]
# ## Do cases follow travellers?
#
# For the regression of [chapter 1](1-zhao.py) we keep the ten busiest destinations and the 18 days
# after the source's first count, while the source should still dominate. It needs daily counts.
# Every lag gets the same days of travel, so those must stop in time for the longest lag's reports.
#
# We ask for [quasi-Poisson](glossary.md#quasi-poisson) intervals, which allow for counts that come
# in clumps. They use Student's $t$, since the clumping is itself estimated. In the table,
# `delta_percent` is chapter 1's $\Delta$. The best lag has the highest pseudo-R², and `date_r2` is
# what the date alone scores.

# %%
with page.attempt("The lag scan"):
    start, busiest = first_reports().index[0], travel.nlargest(10).index
    period = cases["date"].between(start, start + pd.Timedelta(days=18))
    kept = (
        cases[period & cases["place"].isin([SOURCE, *busiest])],
        flows[flows["destination"].isin(busiest)],
        SOURCE,
        LAGS,
    )
    scan = et.scan_lags(*kept, errors="quasi-poisson").set_index("lag")
    panels = lag.lag_panels(*kept)
    for n in scan["pseudo_r2"].dropna().index:
        scan.loc[n, "date_r2"] = lag.fit_lag_model(panels[n], ["day"]).pseudo_r2
    page.table(scan, "The lag scan, beside the date alone.", {"dispersion": 0})
    best = scan.loc[scan["pseudo_r2"].idxmax()]
    beats = best["pseudo_r2"] > best["date_r2"]
    first, last = panels[best.name]["date"].agg(["min", "max"]).map(show.day)
    page.say(f"""
The days of travel run from {first} to {last}.
A lag of {best.name} days fits best. To be worth reporting, it must pass two
tests. Its interval {"lies" if best["lower"] > 0 else "does not lie"} above zero.
It {"beats" if beats else "does not beat"} the date.
""")


# %% [markdown] tags=["finding"]
# **In Lodi**, it would be easy to report the best lag and stop. But the
# [dispersion](glossary.md#dispersion) is 28 or more, and only 2 of the 5 intervals exclude zero.
# The date alone fits better at every lag. Since the commuting figures never change, there is no
# landmark from which to measure a lag.


# %% tags=["verify"]
@page.verify
def _():
    return [
        f"{scan['dispersion'].min():.0f} or more",
        f"{(scan['lower'] > 0).sum()} of the {len(scan)} intervals",
        (scan["date_r2"] > scan["pseudo_r2"]).all(),
    ]


# %% [markdown]
# ## How many arrived unseen?
#
# The method of [chapter 4](4-menkir.py) needs one more thing: places that traced their imports from
# the source. Without a file of those it cannot be calibrated, and we show the call on the example
# files instead.

# %%
from epitravel.models.imports import standard_scenarios

shown = page if OBSERVED else invented
with shown.attempt("The estimate of imports"):
    if OBSERVED:
        inputs = cases, flows, places, et.read_observed(OBSERVED)
        where = SOURCE, CALIBRATE_UNTIL
    else:
        inputs = (
            et.read_cases(EXAMPLES / "cases.csv"),
            et.read_flows(EXAMPLES / "flights.csv"),
            et.read_places(EXAMPLES / "places.csv"),
            et.read_observed(EXAMPLES / "observed.csv"),
        )
        where = "Ulmiquell", "2020-01-23"
    flying = range(max(round(INCUBATION), 1))
    central = et.Scenario(ASCERTAINMENT_RATIO, flying, delay=REPORTING_DELAY)
    imports = et.estimate_imports(
        *inputs, *where, scenarios=standard_scenarios(central)
    )
    by_place = imports.groupby("destination")["imports"]
    summary = by_place.agg(central="first", lowest="min", highest="max")
    title = "The five largest estimates, with their range over the scenarios. That range leaves out chance, which matters more when few imports were observed."
    shown.table(summary.nlargest(5, "central"), title, 1)


# %% [markdown]
# ## Can I do this without a notebook?
#
# Each method is also a command. It prints CSV, and sends its notices to the terminal. `--help`
# shows an example that you can run.
#
# ```text
# epitravel read --cases cases.xlsx
# epitravel risk --cases cases.xlsx --flows flows.csv --source Lodi > risk.csv
# epitravel lag --cases cases.xlsx --flows flows.csv --source Lodi
# epitravel arrival --help
# epitravel imports --help
# ```
#
# ## When should you not trust the answer?
#
# | Sign | What it suggests | What to do |
# |---|---|---|
# | An unexplained outbreak is larger than the source's | The source was found first, but may not have come first | Do not predict arrival. Name more sources. |
# | Over a quarter of the cases elsewhere are unexplained | Missing routes or sources, or much local spread | Find better flows before reading the index as local spread. |
# | A route carries over 1% of the source daily | Commuting, or totals given as daily flows | Check the unit, then treat the two places as one. |
# | Dispersion far above 1 | Counts come in clumps, or the curve has the wrong shape | Use quasi-Poisson or clustered errors. |
# | The date alone fits as well as exposure | Confounding by time | Do not report a lag. |
# | A place is alone in its group | Its level absorbs the size of its outbreak | Merge groups, or drop `group`. |
# | Testing changed during the period | Counts track testing | Stop before the change, with `until`. |
#
# ## Exercises
#
# **1.** The arrival formula says "never" for some places. What does that word really claim?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# Only that no case will come *by the routes in the flows file, from this source*. It says nothing
# about other routes or other sources.
#
# </details>

# %% [markdown]
# **2.** Your flows are totals for a month, and you pass them as travellers per day. Which of the
# risk index and the arrival days go wrong?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# The arrival days. Thirty times the travel is about five doublings, so every date comes five
# doubling times too soon. The index hardly changes, since a common factor goes into the levels. The
# fourth check may warn you.
#
# </details>

# %% [markdown]
# **3.** A model should earn its keep. Write its simplest rival: rank the places by cases per
# traveller, highest first, leaving out those with no travellers. Whom does it pick?


# %%
def per_traveller(cases: pd.Series, travel: pd.Series) -> pd.Series:
    return ...


page.check("cases per traveller", per_traveller)


# %% tags=["solution"]
def per_traveller(cases: pd.Series, travel: pd.Series) -> pd.Series:
    return (cases / travel)[travel > 0].sort_values(ascending=False)


page.check("cases per traveller", per_traveller)
picked = per_traveller(latest, travel).index[:3]
page.say(f"""
It picks {show.listed(picked)}, which receive {show.listed(f"{n:,.0f}" for n in travel[picked])} travellers a day.
A ratio is easily topped by a place with a tiny denominator, which is one reason to prefer the index.
""")


# %% [markdown]
# **4.** Turn our estimate of $R_0$ into a function of a source's daily totals and the generation
# time. Then see how much it rests on that time, for an outbreak that doubles every three days.


# %%
def reproduction_number(totals: np.ndarray, generation_time: float) -> float:
    return ...


page.check("reproduction number", reproduction_number)


# %% tags=["solution"]
def reproduction_number(totals: np.ndarray, generation_time: float) -> float:
    growth = np.polyfit(np.arange(len(totals)), np.log(totals), 1)[0]
    return 1 + growth * generation_time


page.check("reproduction number", reproduction_number)
doubling = 2 ** (np.arange(12) / 3)
short, long = (reproduction_number(doubling, time) for time in (3, 8.4))
show.Page().say(f"""
The same counts give {short:.1f} with a generation time of 3 days, and {long:.1f} with one of 8.4. Counts fix the
growth rate. They cannot fix R₀ unless you know the disease.
""")

# %% [markdown]
# **5. To hand in.** Run this notebook on your own files, or on an outbreak from
# `et.simulate_outbreak` with `second_source_cases=50`. Write a one-page brief for someone who
# decides: where to look first, how far to trust it, and what data you would ask for next. Report
# the checks beside the result.

# %% tags=["model-answer"]
twin = et.simulate_outbreak(second_source_cases=50)
twin_checks = et.trust_checks(twin.cases, twin.flows, twin.source, 11e6)
invented.table(twin_checks, "The checks, with a second source.", 3)


# %% [markdown] tags=["model-answer", "finding"]
# **Model answer.** For the simulated outbreak, the first and third checks fail: one place has an
# unexplained outbreak larger than the source's. A good brief says so first. It names that place as
# a likely second source, declines to give arrival dates, and asks for the flows out of it. With
# those, `rank_risk` can take both sources, and its index means something again.


# %% tags=["verify"]
@show.Page().verify
def _():
    return [not twin_checks["passed"][[0, 2]].any()]


# %% [markdown]
# ## What to take away
#
# - Every method returns an answer for any files that it can read. Whether one source explains the
#   outbreak is for you to check.
# - The place where a virus is first found need not be its source.
# - Read the notices, compare with a naive baseline, and report the checks beside the result.
#
# Lodi is one outbreak. [Chapter 7](7-other-outbreaks.py) tries the methods on six more.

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
# You have a file of cases and a file of travel. This chapter takes them through the methods, and
# first asks whether the methods apply at all.
#
# It practises on an outbreak that none of the papers saw, and ends with the signs that tell you not
# to trust an answer.
#
# *Reading: 15 minutes. Running: under a minute.*

# %% tags=["fold"]
import numpy as np
import pandas as pd

import epitravel as et
from epitravel.datasets import lodi_files
from epitravel.datasets.examples import EXAMPLES
from epitravel.display import GREY, Page, day, listed, panel, plain
from epitravel.models.arrival import observed_arrival
from epitravel.models.lag import fit_lag_model, lag_panels
from epitravel.models.tables import cumulative_counts, daily_outflow

example = lodi_files()

# %% [markdown]
# ## Goals
#
# After this chapter you can:
#
# 1. read your files, and act on the notices that they raise;
# 2. run each method in one call or one command;
# 3. recognise an outbreak for which the answers should not be trusted.
#
# ## Your files go here
#
# In JupyterLab, put your own paths and source in this cell, and run the notebook. The remarks about
# Lodi then disappear, and the rest describes your data.

# %%
CASES = example.cases  # date, place, and cases (cumulative) or new_cases
FLOWS = example.flows  # origin, destination, travellers per day; optional date
PLACES = example.places  # place, population; optional group
SOURCE = example.source
OBSERVED = None  # optional: place, imports; for the last method only
CALIBRATE_UNTIL = None  # the last day of travel that OBSERVED covers

# %% tags=["fold"]
page = Page(
    simulated=example.simulated and example.cases == CASES,
    findings=example.cases == CASES,
)
page.banner()
page.finding("""
In late February 2020 Italy found a cluster in the province of Lodi, south-east of Milan, and sealed off
ten towns. It looked like a small Wuhan. **The methods do poorly there**, and seeing why is the best
preparation for your own data.
""")

# %% [markdown]
# The files may be CSV, TSV or Excel, saved in most encodings and number formats, with a row per day
# or a column per day. If your headers differ, map them: `columns={"place": "Provincia"}`. Where a
# file is ambiguous, as with `01/02/2020`, the error names the option that settles it. The
# [API reference](api.md) lists them all.

# %%
with page.notices():
    cases = et.read_cases(CASES)
    flows = et.read_flows(FLOWS)
    places = et.read_places(PLACES)
    totals = cumulative_counts(cases)
population = places.set_index("place")["population"][SOURCE]

# %% tags=["prose"]
travel = daily_outflow(flows, SOURCE)[SOURCE].reindex(
    totals.index.drop(SOURCE), fill_value=0
)
page.say(f"""
The cases cover {len(totals)} places, from {day(totals.columns[0])} to {day(totals.columns[-1])}.
Each day {travel.sum():,.0f} people travel from {plain(SOURCE)}, population {population:,.0f}, to
{(travel > 0).sum()} of them. Read every notice: each says what rule was applied to your data.
""")
page.finding("""
The cases are the Civil Protection Department's, without those not yet assigned to a province. They
begin a few days after the cluster was found, so the earliest arrivals cannot be dated. The
travel is daily commuting from the 2011 census. The [data page](data.py) credits both.
""")

# %% [markdown]
# ## First, look
#
# All four methods assume that one source seeds everywhere else. If so, the source should lead in
# time, and cases should line up with travel.

# %% tags=["fold"]
lead = panel(
    "Date", "Total cases + 1", title="Did the source lead?", yscale="log"
)
lead.plot(totals.loc[SOURCE] + 1, label=SOURCE)
lead.plot(totals.drop(SOURCE).sum() + 1, label="everywhere else")
line_up = panel(
    "Travellers a day + 1",
    "Last total + 1",
    title="Do cases follow travel?",
    xscale="log",
    yscale="log",
)
latest = totals.iloc[:, -1].drop(SOURCE)
line_up.plot(travel + 1, latest + 1, "o", linestyle="", alpha=0.7)
page.figure(
    [lead, line_up],
    "Two pictures to draw before fitting anything.",
    "Cases at the source and elsewhere over time; then each place's cases against its travellers.",
)

# %% [markdown]
# `trust_checks` puts numbers on that assumption. One source would give every place about the same
# cases per traveller, so it calls a place's cases *unexplained* beyond ten times the rate of the
# other destinations. The first check sets the source against the largest such excess, and the third
# adds them all up. The limits are rules of thumb. For comparison we also run it on the book's
# example files, a simulated outbreak with one source.

# %%
with page.notices():
    checks = et.trust_checks(cases, flows, SOURCE, population)
page.table(checks, "Checks on these files.", 3)

# %% tags=["prose"]
invented = Page(simulated=True)
clean = (
    et.read_cases(EXAMPLES / "cases.csv"),
    et.read_flows(EXAMPLES / "flows.csv"),
)
invented.table(
    et.trust_checks(*clean, "Ulmiquell", 11e6),
    "The same checks on the example files.",
    3,
)
value = checks["value"]
remote = travel[latest.nlargest(10).index].idxmin()
page.finding(f"""
Lodi fails {(~checks["passed"]).sum()} of the {len(checks)} checks. Travel from it leaves {value[2]:.0%} of the cases elsewhere
unexplained, and the largest excess in one province is {1 / value[0] - 1:.1f} times Lodi's whole outbreak. {plain(remote)} is
among the ten worst hit, with {latest[remote]:,.0f} cases to Lodi's {totals.loc[SOURCE].iloc[-1]:,.0f}, yet receives only {travel[remote] / travel.sum():.2%} of its
commuters. Lodi was where the virus was first *found*, not the only place where it was. The rank
correlation passes, but mostly because both commuting and the epidemic were concentrated in the north.

The last failure is of another kind. {value[3]:.1%} of Lodi's people go to Milan each day, and come back each
evening. The models think of travellers as a few people who leave and stay away.

We go on regardless, to see what the failure looks like in each method.
""")

# %% [markdown]
# ## Where is it worse than travel explains?
#
# This is the risk index of [chapter 3](3-jia.py).

# %%
with page.notices():
    ranking = et.rank_risk(
        cases, flows, SOURCE, places, covariates=["population"]
    )
page.table(
    ranking.head(5),
    "The five highest places. The totals are the last day's; the index sums all days.",
)

# %% tags=["prose"]
page.table(ranking, "All places.", fold=True)
page.finding(f"""
{listed(ranking["place"].head(2))} lead, and they were indeed the scenes of disaster. But travel from Lodi is not
the reason. As the notice says, its coefficient is negative once region and population are
allowed for. The index mostly compares a province with others of its size and region, and sorting by raw cases would also put
{listed(latest.nlargest(3).index)} on top.
""")

# %% [markdown]
# ## When will it arrive?
#
# The formula of [chapter 2](2-hossain.py) needs $R_0$ and the initial cases. We take day 0 as the
# source's first day with cases, and fit a growth rate to its first twelve days.

# %%
at_source = totals.loc[SOURCE][totals.loc[SOURCE] > 0].head(12)
growth = np.polyfit(np.arange(len(at_source)), np.log(at_source), 1)[0]
epidemic = et.Epidemic(r0=1 + growth * 8.4, initial_cases=at_source.iloc[0])
with page.notices():
    arrivals = et.predict_arrival(flows, SOURCE, population, epidemic)

# %% tags=["fold"]
numbered = totals.set_axis((totals.columns - at_source.index[0]).days, axis=1)
timing = arrivals.set_index("place").assign(observed=observed_arrival(numbered))
both = timing[np.isfinite(timing).all(axis=1)]
arrival = panel("Predicted day", "Observed day")
arrival.plot(
    both["arrival_day"], both["observed"], "o", linestyle="", alpha=0.7
)
arrival.axline(
    (0, 0), slope=1, color=GREY, linestyle="-", linewidth=1, label="on time"
)
page.figure(
    arrival,
    "Predicted against observed arrival. A place has arrived once its total passes 8 with more than 5 new cases.",
    "One dot for each place, beside the line of exact prediction.",
)
page.table(timing, "Arrival days for all places.", 1, fold=True)

# %% tags=["prose"]
page.say(f"""
Growth of {growth:.3f} a day means R₀ = {epidemic.r0:.2f}, from {epidemic.initial_cases:.0f} cases on
{day(at_source.index[0])}. Among the {len(both)} places with both days, the rank correlation is
{both.corr(method="spearman").iloc[0, 1]:.2f}. The median predicted day is {both["arrival_day"].median():.0f}, and the
median observed day {both["observed"].median():.0f}.
""")
page.finding(f"""
The order is fair and the timing is weeks late. Worse, the model says "never" for the
{np.isinf(timing["arrival_day"]).sum()} provinces with no commuter from Lodi, yet
{np.isfinite(timing["observed"][np.isinf(timing["arrival_day"])]).sum()} of them had met the arrival rule by the end of March. Confirmed cases also
understate the infections at the source, which makes every prediction later still.
""")

# %% [markdown]
# ## Do cases follow travellers?
#
# For the regression of [chapter 1](1-zhao.py) we keep the ten busiest destinations and the 18 days
# after the source's first count, while the source should still dominate. We ask for quasi-Poisson
# intervals, and set each fit against a bare time trend.

# %%
busiest = travel.nlargest(10).index
period = cases["date"].between(
    at_source.index[0], at_source.index[0] + pd.Timedelta(days=18)
)
early = (
    cases[period & cases["place"].isin([SOURCE, *busiest])],
    flows[flows["destination"].isin(busiest)],
)
with page.notices():
    scan = et.scan_lags(*early, SOURCE, errors="quasi-poisson")
    scan["trend_r2"] = [
        fit_lag_model(rows, ["day"]).pseudo_r2
        for rows in lag_panels(*early, SOURCE).values()
    ]
page.table(
    scan,
    "The lag scan. The last column is the pseudo-R² of the date alone.",
    {"dispersion": 0},
)

# %% tags=["prose"]
page.finding(f"""
A lag of {scan["lag"][scan["pseudo_r2"].idxmax()]} days fits best, and it would be easy to stop there. But the
dispersion is {scan["dispersion"].min():.0f} or more, only {(scan["lower"] > 0).sum()} of the {len(scan)} intervals exclude zero, and
the date alone fits better at {(scan["trend_r2"] > scan["pseudo_r2"]).sum()} of the {len(scan)} lags. Since the commuting figures
never change, the model has only Lodi's daily reports to work with.
""")

# %% [markdown]
# ## How many arrived unseen?
#
# The method of [chapter 4](4-menkir.py) needs one more thing: places that traced their imports from
# the source. Without a file of those it cannot be calibrated, and we show the call on the example
# files instead.

# %%
if OBSERVED:
    shown, inputs = (
        page,
        (
            cases,
            flows,
            places,
            et.read_observed(OBSERVED),
            SOURCE,
            CALIBRATE_UNTIL,
        ),
    )
else:
    tables = (
        et.read_flows(EXAMPLES / "flights.csv"),
        et.read_places(EXAMPLES / "places.csv"),
        et.read_observed(EXAMPLES / "observed.csv"),
    )
    shown, inputs = invented, (clean[0], *tables, "Ulmiquell", "2020-01-23")
with shown.notices():
    imports = et.estimate_imports(*inputs)
by_scenario = imports.pivot(
    index="destination", columns="scenario", values="imports"
)
shown.table(
    by_scenario.nlargest(5, 1),
    "The five largest estimates, by scenario. The numbers are those of chapter 4's preprint; 2 and 9 need other data.",
    1,
)

# %% [markdown]
# ## From the command line
#
# Each method is also a command. It prints CSV, and sends its notices to the terminal. `--help`
# shows an example that you can run.
#
# ```text
# epitravel risk --cases cases.xlsx --flows flows.csv --source Lodi > risk.csv
# epitravel lag --cases cases.xlsx --flows flows.csv --source Lodi
# epitravel arrival --help
# epitravel imports --help
# ```
#
# ## When not to trust the answer
#
# | Sign | What it suggests | What to do |
# |---|---|---|
# | An unexplained outbreak is larger than the source's | The source was found first, but may not have come first | Do not predict arrival. Name more sources. |
# | Over a quarter of the cases elsewhere are unexplained | Missing routes or sources, or much local spread | Find better flows before reading the index as local spread. |
# | A route carries over 1% of the source daily | Commuting, or totals given as daily flows | Check the unit, then treat the two places as one. |
# | Dispersion far above 1 | Counts come in clumps | Use quasi-Poisson or clustered errors. |
# | The date alone fits as well as exposure | Confounding by time | Do not report a lag. |
# | A place is alone in its group | Its level absorbs its excess | Merge groups, or drop `group`. |
# | Testing changed during the period | Counts track testing | Stop before the change, with `until`. |
#
# ## Exercises
#
# **1. Interpret.** The arrival formula says "never" for some places. What does that word really
# claim?

# %% tags=["solution"]
never = timing.index[np.isinf(timing["arrival_day"])]
page.say(f"""
Only that no case will come *by the routes in the flows file, from this source*. Places
with that verdict: {len(never)}. Those among them that met the arrival rule anyway: {np.isfinite(timing["observed"][never]).sum()}.
""")

# %% [markdown]
# **2. Modify.** Rank the places using only the first ten days. How many of the final top five were
# already there?

# %% tags=["solution"]
with page.notices():
    sooner = et.rank_risk(
        cases,
        flows,
        SOURCE,
        places,
        covariates=["population"],
        until=totals.columns[:10][-1],
    )
kept = sooner["place"].head(5).isin(ranking["place"].head(5))
page.say(
    f"The early top five are {listed(sooner['place'].head(5))}; {kept.sum()} of them stay."
)

# %% [markdown]
# **3. Extend.** Do the checks notice a second source? Simulate outbreaks with one of growing size.

# %% tags=["solution"]
values = {}
for size in (0, 3, 10, 50):
    outbreak = et.simulate_outbreak(
        places=100, hot_spots=0, second_source_cases=size
    )
    values[f"{size} cases"] = et.trust_checks(
        outbreak.cases, outbreak.flows, outbreak.source, 11e6
    ).set_index("check")["value"]
invented.table(
    pd.DataFrame(values),
    "The checks, by the second source's initial size; the first starts with 10.",
    3,
)
invented.say(
    "Yes. The unexplained share rises first. The source's share falls below a half once the "
    "second outbreak has outgrown the first, and the rank correlation is the slowest to respond."
)

# %% [markdown]
# ## Takeaways
#
# - Every method returns an answer for any files that it can read. Whether one source explains the
#   outbreak is for you to check.
# - The place where a virus is first found need not be its source.
# - Read the notices, compare with a naive baseline, and report the checks beside the result.

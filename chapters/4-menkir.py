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
# # 4. How many cases arrived unseen?
#
# It is early February 2020, and you advise the health ministers of Africa. Some twenty countries
# have found cases from China. Africa has daily flights from China, and has reported nothing.
# **Should you believe that?**
#
# This lesson looks back, and estimates the unseen cases from flights and from the few countries
# that were looking hard.
#
# **Try it.** Play the winter. Each dot grows with the number of infected passengers that the model
# expects to have landed, and turns orange once the country reports a case. Which comes first?

# %% tags=["fold"]
import numpy as np
import pandas as pd

import epitravel.display as show
from epitravel.datasets import load_air_travel
from epitravel.papers import menkir

data = load_air_travel()
page = show.Page(simulated=data.simulated)
page.banner()


def map_view(date: pd.Timestamp) -> show.View:
    so_far = landed.loc[:date].sum()[spots.index]
    known = [
        data.first_reports.get(name, pd.NaT) <= date for name in spots.index
    ]
    look = {
        "area": 25 + 1100 * so_far / landed.sum().max(),
        "names": spots.index,
    }
    colours = np.where(known, show.RED, show.BLUE)
    return (
        [atlas.dots(spots[0], spots[1], colours, **look, label=leading)],
        f"By {show.day(date)}: {so_far.sum():.1f} cases expected. Countries reporting: {sum(known)}.",
    )


usual = menkir.run(data, menkir.VERSIONS["preprint"].scenarios[1])
landed = menkir.to_destinations(usual, data.region).pivot_table(
    "imports", "date", "destination", "sum", observed=True
)
leading = landed.sum().nlargest(5).index
centres = {
    name: max(rings, key=len).mean(axis=0)
    for name, rings in data.outlines.items()
}
spots = pd.DataFrame(centres | data.islands).T.loc[data.region]
atlas = show.Scene.map(
    data.outlines, *np.vstack([spots, *sum(data.outlines.values(), [])]).T
)
winter = pd.date_range("2020-01-04", "2020-02-29", freq="2D")
page.explore(
    map_view,
    atlas,
    {"date": show.slider("Date", winter, winter[6], show.day, play=True)},
    f"Expected cases and first reports. The dots are the countries studied in {data.region_name}.",
    number="4.1",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# The dots do nearly all of their growing before any turns orange. The first report, from Egypt,
# comes on 15 February.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    first = pd.Series(data.first_reports)
    return [
        landed.loc[: first.min()].sum().sum() > 0.99 * landed.sum().sum(),
        first.idxmin(),
        show.day(first.min()),
    ]


# %% [markdown] tags=["verdict"]
# > **The paper.** Menkir and colleagues, "Estimating internationally imported cases during the
# > early COVID-19 pandemic": a preprint of July 2020, revised for [*Nature Communications*,
# > 2021](https://doi.org/10.1038/s41467-020-20219-8).
# >
# > **It says** that ten or twenty infected people flew from China to Africa, nearly all before
# > their destination had reported a case.
# >
# > **We find** the journal's estimate of 10.4 exactly, and 16.8 by the preprint's method, where it
# > prints 18.4. Both count only cases that could have been found. Both lean on doubtful flights
# > from Wuhan and on an assumed delay, so that count could be a couple or several dozen. Some
# > probably did come unseen.

# %% [markdown]
# ## What do we have to go on?

# %% [markdown] tags=["finding"]
# We follow the preprint. The authors published three tables: new
# cases by province, air passengers from 18 Chinese cities, and the cases that ten watchful
# countries traced to Wuhan. The flights run from 1 December to 29 February, and reach 26 African
# countries. One row is one route and day. Passengers can be fractions, because monthly
# totals were [spread over the days](replication-menkir.py).


# %% tags=["verify"]
@page.verify
def _():
    return [
        f"{data.flights['origin'].nunique()} Chinese cities",
        f"{show.spelt(len(data.observed))} watchful",
        *map(show.day, data.flights["date"].agg(["min", "max"])),
        f"{len(data.region)} African",
    ]


# %%
import numpy as np
import pandas as pd

import epitravel as et
import epitravel.display as show
from epitravel.datasets import load_air_travel
from epitravel.papers import menkir

data = load_air_travel()
page = show.Page(simulated=data.simulated)
flights, cities = data.flights, data.cities.set_index("place")

to_region = flights["destination"].isin(data.region)
from_source = flights["origin"] == data.source
rows = flights[to_region & from_source & (flights["date"] == "2020-01-20")]
page.table(rows.nlargest(3, "travellers"), "Three routes on one day.", 1)

# %% [markdown]
# ## One route, one day, by hand
#
# We want the [prevalence](glossary.md#prevalence): the share of a city that is infected and fit to
# fly. All that we have are reports, so we work back from them. Take the first row of the table.

# %% [markdown] tags=["finding"]
# 1. **Reports are old news.** A case is confirmed about 12 days after infection: 5 to fall ill, and
#    7 more to be tested and counted. So those infected on 20 January are the cases reported on 1
#    February. Wuhan's province, Hubei, reported 1,921.
# 2. **People can fly for five days**, from infection until symptoms. So those able to fly on 20
#    January were infected from 16 to 20 January. Five days of reports add up to 6,360.
# 3. **Hubei missed more of its cases** than other provinces did, probably being overwhelmed. The
#    authors double its count to put it on their footing, which makes 12,720.
# 4. **Divide by the people.** The method puts all of Hubei's cases in Wuhan, whose 9.79 million
#    people then have a prevalence of 0.0013.
# 5. **Multiply by the passengers.** That day 5.2 flew to South Africa, so we expect 0.0068 infected
#    ones.


# %% tags=["verify"]
@page.verify
def _():
    hubei = menkir.prepared_reports(data)["Hubei"]
    five, people = (
        hubei["2020-01-28":"2020-02-01"],
        cities["population"]["Wuhan"],
    )
    route = rows.nlargest(1, "travellers").iloc[0]
    share = usual.prevalence["Wuhan"]["2020-01-20"]
    return [
        f"{et.Scenario.delay} days after infection: 5 to fall ill, and 7",
        "20 January",
        "1 February",
        f"{five.iloc[-1]:,.0f}",
        "20 January",
        "16 to 20 January",
        f"{five.sum():,.0f}",
        f"{2 * five.sum():,.0f}",
        f"{people / 1e6:.2f} million",
        np.isclose(2 * five.sum() / people, share),
        f"{share:.4f}",
        f"{route['travellers']:.1f} flew to {route['destination']}",
        f"{share * route['travellers']:.4f}",
    ]


# %% [markdown]
# That last number is the route's [force of importation](glossary.md#force-of-importation). It is
# too small, because even the other provinces missed most of their cases. We mend that later.
#
# ## Who was infected, and when?
#
# Write $y_p(t)$ for the new cases that province $p$ reported on day $t$, and $d = 12$ for the
# [delay](glossary.md#reporting-delay). Steps 1 and 2 say that the people able to fly are those
# infected $a$ days ago, for $a$ from 0 to 4:
#
# $$
# A_p(t) = \sum_{a=0}^{4} y_p(t - a + d) \tag{4.1}
# $$
#
# The reports
# end on 3 March, so we know the infections only up to 20 February. Later flights count as carrying
# no cases.
#
# On 12 and 13 February, Hubei changed its rules and added a backlog of thousands of cases. Like the
# authors, we replace each of those counts by its ordinary neighbour's.

# %%
delay = 12  # days from infection to report
flying_days = 5  # days from infection to symptoms

reports = menkir.prepared_reports(data)  # a column per province, repaired


def able_to_fly(reports: pd.DataFrame) -> pd.DataFrame:
    """Equation (4.1)."""
    infections = reports.shift(-delay).dropna()
    return infections.rolling(flying_days, min_periods=1).sum()


able = able_to_fly(reports)
page.print(f"{able[data.source_group]['2020-01-20']:,.0f} on 20 January")

# %% [markdown]
# ## From provinces to passengers
#
# Flights leave from cities, so we split each province's cases evenly among its $n_p$ cities in the
# study, and divide by the population $N_o$ of the origin city $o$. Hubei's count is also multiplied
# by the [ascertainment](glossary.md#ascertainment) ratio of step 3: a case is $r = 2$ times as
# likely to be found elsewhere as in Hubei. For every other province, $r$ is 1.
#
# $$
# P_o(t) = \frac{r\,A_p(t)}{n_p\,N_o} \tag{4.2}
# $$
#
# The force of importation to country $i$ is that prevalence times the day's passengers $V$:
#
# $$
# F_{oi}(t) = P_o(t)\,V_{oi}(t) \tag{4.3}
# $$
#
# Each row of the flights looks up its own city and day, in a *join*.

# %%
ratio = 2  # how much likelier a case is to be found outside the source


def forces(able: pd.DataFrame) -> pd.Series:
    """Equations (4.2) and (4.3), for each row of the flights."""
    province = cities["group"]
    r = np.where(province == data.source_group, ratio, 1)
    n = province.map(province.value_counts())
    by_city = able[province].set_axis(cities.index, axis=1)
    prevalence = (by_city * r / (n * cities["population"])).stack()
    joined = flights.join(prevalence.rename("P"), on=["date", "origin"])
    return joined["P"].fillna(0) * joined["travellers"]


force = forces(able)
page.print(f"Total force to {data.region_name}: {force[to_region].sum():.3f}")

# %% [markdown]
# ## How many did the reports miss?
#
# We do not know what share of infections China found. But some countries
# searched hard for cases from Wuhan, and we can ask the model about *them*. Suppose that it gives
# one such country a force of 2, and that country found 10 cases. Then our prevalence is five times
# too low, and presumably it is five times too low for Africa as well.
#
# So the expected imports are the force times one unknown constant. Finding it is called
# [calibration](glossary.md#calibration).
#
# $$
# \mu_{oi}(t) = \alpha\,F_{oi}(t) \tag{4.4}
# $$
#
# Even the watchful countries missed cases. An earlier study found that Singapore caught 2.5 times
# as large a share of its imports as the rest, so the others' counts are multiplied by 2.5 and
# rounded to whole cases. Australia found 12, which becomes 30. (Halves go to the even number.)
# Beside each watchful country's scaled count $y_i$ we put the country's total force $F_i$, from
# Wuhan alone, up to and including the lockdown on 23 January.

# %%
last_day = "2020-01-23"

watchful = data.observed.set_index("place")
seen = (watchful["imports"] * watchful["detection_factor"]).round()


def force_on_watchful(force: pd.Series) -> pd.Series:
    early = from_source & (flights["date"] <= last_day)
    by_country = force[early].groupby(flights["destination"], observed=True)
    return by_country.sum()[seen.index]


exposed = force_on_watchful(force)

# %% [markdown]
# **Try it.** Equation (4.4) is a line through the origin, with slope $\alpha$. Tilt it until it
# expects as many cases in all as the scaled counts add up to.


# %% tags=["fold"]
def tilt_view(alpha: float) -> show.View:
    named = seen.nlargest(5).index.union(exposed.nlargest(5).index)
    return [
        tilting.links((exposed, alpha * exposed), (exposed, seen)),
        tilting.line([0, reach], [0, alpha * reach], ghost=True),
        tilting.dots(
            exposed, seen, show.RED, area=90, names=seen.index, label=named
        ),
    ], (
        f"The line expects {alpha * exposed.sum():.0f} cases, against {seen.sum():.0f}. "
        f"It would give {data.region_name} {alpha * force[to_region].sum():.1f}."
    )


reach = 1.15 * exposed.max()
tilting = show.Scene(
    ("Force", 0, reach), ("Cases, scaled up", 0, 1.3 * seen.max())
)
slopes = np.arange(1, 31) * float(f"{seen.sum() / exposed.sum() / 20:.1g}")
page.explore(
    tilt_view,
    tilting,
    {
        "alpha": show.slider(
            "Slope α", slopes, slopes[7], "{:.3g}".format, printed=slopes[18]
        )
    },
    "The watchful countries set the scale. Each dot is one country, with its count scaled up for the cases that it missed.",
    number="4.2",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# The totals match near a slope of 9.6. The fit is rough.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    slope = seen.sum() / exposed.sum()
    return [
        f"{slope:.1f}",
        seen.corr(exposed) > 0.7,
    ]


# %% [markdown]
# If the counts are [Poisson](glossary.md#poisson-distribution), matching the totals is the
# maximum-likelihood answer, as it was for the levels in [chapter 1](1-zhao.py):
#
# $$
# \alpha = \frac{\sum_i y_i}{\sum_i F_i} \tag{4.5}
# $$
#
# Africa's imports are then $\alpha$ times the force of all its flights, from all cities and on all
# days. The library should agree.

# %%
alpha = seen.sum() / exposed.sum()
total = alpha * force[to_region].sum()

scenario = et.Scenario(ratio, ages=range(flying_days), delay=delay)
fit = menkir.run(data, scenario, calibrate_until=last_day)
imports = fit.imports["imports"]
page.print(
    f"α = {seen.sum():.0f} / {exposed.sum():.2f} = {alpha:.2f}",
    f"Ours:    {total:.2f} imports",
    f"Library: {imports[to_region].sum():.2f}",
)

# %% [markdown] tags=["finding"]
# So the model expects **16.8 findable cases** to have flown to Africa: 4.1 to South Africa, and 3.6
# to Egypt. We say *findable* because calibration only brings us up to Singapore's standard, and
# Singapore could not find people without symptoms.
#
# The journal version raised $r$ to 5.144, and gave each city its recorded share of its province's
# cases in place of an even one. With those settings we get its 10.4 exactly. The preprint prints
# 18.4; we come back to that.


# %% tags=["verify"]
@page.verify
def _():
    from epitravel.papers.sheet import published_value

    two = landed.sum().nlargest(2)
    central = menkir.VERSIONS["journal"].scenarios[1]
    journal = menkir.run_all(data, "journal")[1].imports["imports"][to_region]
    return [
        np.isclose(total, imports[to_region].sum()),
        f"{total:.1f} findable",
        *(f"{n:.1f} to {name}" for name, n in two.items()),
        f"{central.ascertainment_ratio}",
        f"{journal.sum():.1f}",
        round(journal.sum(), 1)
        == published_value("menkir", "Journal", "Africa: central"),
        f"{published_value('menkir', 'Preprint, counts', 'Africa: central')}",
    ]


# %% [markdown]
# ## Which assumptions matter?
#
# The authors vary their assumptions in nine *scenarios*.

# %%
results = menkir.result_table(data, menkir.run_all(data, "preprint"))
totals = results["imports"].rename(menkir.scenario_names()).sort_values()

ax = show.panel(f"Imports to {data.region_name}", "Scenario", size="wide")
colours = np.where(totals.index == "central", show.RED, show.BLUE)
ax.bar_label(
    ax.barh(totals.index, totals, color=colours), fmt="%.1f", padding=3
)
title = "The ratio r, varied most widely, moves the estimate most."
alt = f"Nine bars, from {totals.index[0]} up to {totals.index[-1]}."
page.figure(ax, title, alt, number="4.3")

# %% [markdown] tags=["finding"]
# In "others fly late", people outside Wuhan fly only on the last two of their five days. "Split by
# population" shares out a province's cases by head. The "modelled curve" replaces the reports by
# another team's estimate.
#
# The scenarios run from 8.1 to 91.7. The highest is a stress test, in which Hubei finds *more* of
# its cases than the rest of China. This is a range of assumptions, and not a confidence interval.
#
# **Guess first.** Suppose that Hubei missed even more of its cases, so that $r$ is larger. Does
# Africa's estimate go up or down?


# %% tags=["verify"]
@page.verify
def _():
    return [
        f"{totals.min():.1f} to {totals.max():.1f}",
        "modelled" in totals.idxmin(),
    ]


# %% tags=["fold"]
def ratio_view(r: float) -> show.View:
    daily = menkir.run(data, et.Scenario(r)).imports[to_region]
    own, rest = (
        daily["imports"].where(side[to_region], 0).groupby(daily["date"]).sum()
        for side in (from_source, ~from_source)
    )
    return (
        [
            origins.line(rest.index, rest, "from other cities", ghost=True),
            origins.line(own.index, own, f"from {data.source}", show.RED),
            origins.moment(menkir.LOCKDOWN, "lockdown"),
            origins.moment("2020-02-01", "new month", show.GREEN),
        ],
        f"{own.sum() + rest.sum():.1f} in all: {own.sum():.1f} from {data.source} and {rest.sum():.1f} from other cities.",
    )


ratios = [2 ** (step / 4) for step in range(-4, 17)]
highest = menkir.run(data, et.Scenario(ratios[0])).imports[to_region]
origins = show.Scene(
    ("Date", "2020-01-04", "2020-02-22"),
    ("Imports a day", 0, highest.groupby("date")["imports"].sum().max()),
)
page.explore(
    ratio_view,
    origins,
    {
        "r": show.slider(
            "Ratio r", ratios, 2, "{:.2g}".format, play=True, printed=2
        )
    },
    f"When the expected imports to {data.region_name} came, and from where.",
    number="4.4",
)

# %% [markdown]
# <details><summary>What happens?</summary>
#
# Down. Raising $r$ raises Wuhan's force, but the watchful countries
# found what they found, so $\alpha$ falls by the same factor. Wuhan's imports do not move. The
# other cities share that smaller $\alpha$ and get no boost, so their imports shrink.
#
# </details>

# %% [markdown]
# ## What breaks it?
#
# ### Two oddities of the tables carry most of the total
#
# Most of Wuhan's line in Figure 4.4 lies *after* the lockdown shut its airport, and it leaps on 1
# February.

# %%
late = from_source & (flights["date"] > menkir.LOCKDOWN)
by_city = (
    imports[to_region & ~from_source]
    .groupby(flights["origin"], observed=True)
    .sum()
)
parts = {
    "source, up to the lockdown": imports[
        to_region & from_source & ~late
    ].sum(),
    "source, after it": imports[to_region & late].sum(),
    by_city.idxmax(): by_city.max(),
    "all other cities": by_city.sum() - by_city.max(),
}
page.print(*(f"{name}: {value:.1f}" for name, value in parts.items()))

# %% [markdown] tags=["finding"]
# The authors had only monthly totals of tickets, and spread each over its own days. The leap is
# where February's take over from January's: Wuhan's passengers to Africa go from 6 on 31 January to
# 50 the next day. Whether they really flew is an open question. Without Wuhan's flights after the
# lockdown the total is 10.1, and the journal's falls to 3.6.
#
# Jiaxing is the second oddity. It has under 2% of the passengers, but the even split gives it half
# of Zhejiang's cases, and then divides them by fewer than half a million people.
#
# Wuhan before the lockdown is the firmest part, since the calibration pins it. Alone it gives a
# Poisson chance of 83% that a case came, three weeks before the first report. That is 59% without
# the borrowed factor of 2.5, and lower still if the watchful countries' counts run later (exercise
# 2).


# %% tags=["verify"]
@page.verify
def _():
    seats = flights["travellers"][to_region]
    daily = seats[from_source].groupby(flights["date"]).sum()
    journal = menkir.run_all(data, "journal")[1].imports["imports"]
    odd, firm = by_city.idxmax(), next(iter(parts.values()))
    early = {
        round(each.imports["imports"][to_region & from_source & ~late].sum(), 1)
        for each in menkir.run_all(data).values()
    }
    return [
        f"{daily['2020-01-31']:.0f} on 31 January to {daily['2020-02-01']:.0f}",
        f"{imports[to_region & ~late].sum():.1f}",
        f"{journal[to_region & ~late].sum():.1f}",
        odd,
        f"under {np.ceil(100 * seats[flights['origin'] == odd].sum() / seats.sum()):.0f}%",
        cities["population"][odd] < 500_000,
        max(early) - min(early) < 0.15,
        f"{1 - np.exp(-firm):.0%}",
        f"{1 - np.exp(-firm * watchful['imports'].sum() / seen.sum()):.0%}",
        "2.5",
        (min(data.first_reports.values()) - menkir.LOCKDOWN).days > 21,
    ]


# %% [markdown]
# ### No scenario varies the delay
#
# **Guess first.** A longer delay means that more people were infected before the lockdown. Does
# that raise Africa's estimate? Each step is calibrated afresh.


# %% tags=["fold"]
def delay_view(days: int) -> show.View:
    curve = told.shift(-days).dropna().rolling(5, min_periods=1).sum()
    slope, estimate = by_delay.loc[days]
    trail = by_delay["total"].loc[min(days, 12) : max(days, 12)]
    people = [
        timing.line(curve.index, curve, "able to fly", ghost=True),
        timing.moment(menkir.LOCKDOWN, "lockdown"),
    ]
    result = [
        falling.line(trail.index, trail, colour=show.GREY),
        falling.dots(days, estimate, show.RED, area=130, names="estimate"),
    ]
    return [people, result], f"α is {slope:.1f}, and the total {estimate:.1f}."


told = reports[data.source_group]["2019-12-20":]
fits = {
    days: menkir.run(data, et.Scenario(delay=days)) for days in range(5, 25)
}
by_delay = pd.DataFrame(
    [
        (each.calibration.alpha, each.imports["imports"][to_region].sum())
        for each in fits.values()
    ],
    list(fits),
    ["alpha", "total"],
)
timing = show.Scene(
    ("Date", "2020-01-01", "2020-02-29"),
    ("People", 0, 1.15 * told.rolling(5).sum().max()),
)
falling = show.Scene(
    ("Delay, days", 4, 25), ("Imports", 1, 2 * by_delay["total"].max()), "y"
)
page.explore(
    delay_view,
    [timing, falling],
    {"days": show.slider("Delay, days", fits, 12, play=True, printed=14)},
    f"The delay decides how much of the epidemic was still to come at the lockdown. Above is {data.source_group}, and below is {data.region_name}'s total, on a logarithmic scale.",
    number="4.5",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# It falls, from 25.7 with a delay of 10 days to 11.5 with 14. A longer delay does raise the force
# before the lockdown. But the watchful countries found what they found, so $\alpha$ must fall to
# match, from 14.9 to 6.5. Africa's force covers the whole winter and hardly changes, so its total
# falls with $\alpha$.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    short, long = by_delay.loc[10], by_delay.loc[14]
    ratios = long / short
    return [
        f"{short['total']:.1f} with a delay of 10 days to {long['total']:.1f} with 14",
        ratios["alpha"] < 0.5,
        f"{short['alpha']:.1f} to {long['alpha']:.1f}",
        0.95 < ratios["total"] / ratios["alpha"] < 1.05,
    ]


# %% [markdown]
# ## Where does 18.4 come from?
#
# Calibrate on each watchful country alone, and look for the preprint's figure.

# %%
alone = (seen / exposed * force[to_region].sum()).dropna().sort_values()

ax = show.panel(f"Imports to {data.region_name}", "Calibrated on", size="wide")
ax.bar_label(ax.barh(alone.index, alone), fmt="%.1f", padding=3)
title = "One country has too few cases to set the scale. Chance alone could spread the estimates this far."
alt = f"A bar for each country, from {alone.min():.1f} to {alone.max():.1f}."
page.figure(ax, title, alt, number="4.6")

# %% [markdown] tags=["finding"]
# <details><summary>Which one, and why?</summary>
#
# South Korea alone gives 18.4. That could be luck, but the
# [appendix](replication-menkir.py) shows that it gives all of the preprint's other counts too.
#
# The authors' public code suggests how. In an early version, a step that renamed the countries
# garbled every name but Korea's. The other rows then found no partner in a join, and dropped out
# without a word. We infer that the preprint's table came from such a run. The authors mended the
# step themselves, the journal version uses all ten countries, and no conclusion changes.
#
# Any of us could slip so: count the rows after every join.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    return [f"{alone['Korea (South)']:.1f}"]


# %% [markdown]
# ## Exercises
#
# **1.** Suppose that every province had reported only half as many cases. What happens to $\alpha$,
# and to Africa's imports?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# Every force halves, so $\alpha$ doubles and the imports do not change. Under-reporting that is the
# same everywhere cancels.
#
# </details>

# %% [markdown]
# **2.** The watchful countries' counts have no dates. Most of them found their first case after the
# lockdown. Suppose that the counts cover travel up to 4 February. Would the estimate rise or fall?
# Then change `last_day` to check.

# %% [markdown] tags=["solution", "finding"]
# <details><summary>Answer</summary>
#
# It falls, to 5.4, since more force now explains the same cases. But all of that extra force is
# from Wuhan's doubtful late flights. Without them, the date makes no difference.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    again = menkir.run(data, scenario, calibrate_until="2020-02-04")
    came = again.imports["imports"].where(to_region, 0)
    return [f"{came.sum():.1f}"]


# %% [markdown]
# **3.** Use equation (1.2) to turn each country's expected imports into the chance that it got at
# least one. Add those up, to get the expected number of countries reached.


# %%
def countries_reached(expected: pd.Series) -> float:
    return ...


page.check("countries reached", countries_reached)


# %% tags=["solution"]
def countries_reached(expected: pd.Series) -> float:
    return (1 - np.exp(-expected)).sum()


page.check("countries reached", countries_reached)
by_country = (
    imports[to_region].groupby(flights["destination"], observed=True).sum()
)
page.say(f"""
We expect {countries_reached(by_country):.1f} of the {len(by_country)} countries to have been reached. That is
fewer than the {by_country.sum():.1f} imports, because several go to the same country.
""")

# %% [markdown]
# **4.** Let someone infected $a$ days ago still be able to fly with probability $e^{-a/\tau}$, for
# $a$ from 0 to 13, with no infections before the table begins. Take the source alone. From its
# daily `infections`, its daily passengers to the watchful countries (up to the lockdown) and to
# Africa, and the scaled cases that were `found`, return Africa's calibrated imports.


# %%
def faded_imports(
    infections: pd.Series,
    to_watchful: pd.Series,
    to_africa: pd.Series,
    found: float,
    tau: float,
) -> float:
    return ...


page.check("imports with fading ability to fly", faded_imports)


# %% tags=["solution"]
def faded_imports(
    infections: pd.Series,
    to_watchful: pd.Series,
    to_africa: pd.Series,
    found: float,
    tau: float,
) -> float:
    able = sum(
        infections.shift(a, fill_value=0) * np.exp(-a / tau) for a in range(14)
    )
    return found / (able * to_watchful).sum() * (able * to_africa).sum()


page.check("imports with fading ability to fly", faded_imports)
counted = flights["destination"].isin(seen.index) & (
    flights["date"] <= last_day
)
passengers = [
    flights[from_source & rows].groupby("date")["travellers"].sum()
    for rows in (counted, to_region)
]
infections = reports[data.source_group].shift(-delay).dropna()
again = faded_imports(infections, *passengers, seen.sum(), tau=5)
page.say(f"""
With τ = 5, the source's imports go from {imports[to_region & from_source].sum():.1f} to {again:.1f}. Calibration cancels any
constant factor, such as the ratio or the population, so only the change in timing is left.
""")

# %% [markdown]
# **5. To hand in.** With hindsight, which five African countries should have had test kits first?
# Write one page that names them and says how sure you are. Use the nine scenarios, and the estimate
# without the late flights from Wuhan. Should the kits be kept for travellers from Wuhan?

# %%
by_scenario = menkir.country_table(data, menkir.run_all(data))
by_scenario = by_scenario.rename(columns=menkir.scenario_names())
# Your answer

# %% [markdown] tags=["model-answer", "finding"]
# **Model answer.** The central scenario picks South Africa, Egypt, Kenya, Algeria and Morocco.
# South Africa, Egypt and Kenya are in the top five in all nine scenarios, so they are safe choices.
# Algeria is the weakest, since 89% of its imports come from the late flights. The kits should not
# be kept for travellers from Wuhan: other cities send from 9% to 91% of the imports, depending on
# the scenario. A good answer gives the chance of at least one case and not only the mean, and notes
# that a country's ability to test matters as well as its risk.


# %% tags=["verify"]
@page.verify
def _():
    table = menkir.country_table(data, menkir.run_all(data))
    always = table.index[(table.rank(ascending=False) <= 5).all(axis=1)]
    algeria = flights["destination"] == "Algeria"
    others = 1 - results["from source"] / results["imports"]
    return [
        show.listed(table[1].nlargest(5).index),
        show.listed(table[1][always].sort_values(ascending=False).index),
        f"{imports[late & algeria].sum() / imports[algeria].sum():.0%}",
        f"{others.min():.0%} to {others.max():.0%}",
    ]


# %% [markdown]
# ## What to take away
#
# - No reports is not the same as no cases. Africa probably had a case weeks before its first
#   report, though the findable ones could number a couple or several dozen.
# - A measure need only be right up to a constant, if somewhere can supply the constant.
# - Calibration cancels a constant factor in the prevalence, but not an error of place or of timing.
# - A range of scenarios covers only the assumptions that someone thought to vary.
#
# The [appendix](replication-menkir.py) redraws the rest of the paper. Next, [chapter
# 5](5-comparison.py) puts all four methods to the same tests.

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
# # 2. When will it arrive?
#
# It is 31 December 2019, and you advise the government of Beijing. Wuhan has just announced a new
# pneumonia. About 11,000 people come from there every day, and sooner or later some of them will
# bring it along. Your mayor can stop most of those journeys, at great cost. She asks one question:
# **how much time would that buy?**
#
# This lesson builds the model that answers her, one curve at a time. By the end you can work out
# the day of arrival with a calculator, and say which parts of the answer deserve her trust.
#
# Here is the finished picture. The top line counts the people infected in Wuhan. Beneath it are the
# cases that have travelled to Beijing, and beneath those the people whom they have infected there.
# When that last line reaches eight, we say that the outbreak has arrived. (We come to the reason
# for eight later.) The scale is [logarithmic](glossary.md#logarithmic-scale): each step up
# multiplies by ten.
#
# **Guess first.** If you stop 90% of the journeys, does the outbreak come ten times later? Then
# move the slider.


# %% tags=["fold"]
import numpy as np

import epitravel.display as show
from epitravel.models import arrival
from epitravel.papers import hossain

page = show.Page()


def border_view(stopped: float) -> show.View:
    usual, t = hossain.scenarios()["R0 2.92"], np.arange(0.5, 41, 0.5)
    route = hossain.BEIJING_MOBILITY * np.array([1, 1 - stopped])
    before, after = arrival.arrival_time(usual, route)
    came, caught = (
        arrival.cumulative_cases(usual, route[1], t, wave) for wave in (0, 1)
    )
    return [
        stage.line(t, usual.source_cases(t), "infected in Wuhan", show.RED),
        stage.line(t, came, "imported", show.GREEN),
        stage.line(t, caught, "secondary", ghost=True),
        stage.level(8, "8 cases"),
        stage.dots(after, 8, area=130, names="arrival"),
    ], f"Arrival on day {after:.1f}, a gain of {after - before:.1f} days."


stage = show.Scene(("Day", 0, 40), ("People", 0.01, 3e6), log="y")
shares = [*np.arange(20) / 20, 0.97, 0.98, 0.99]
page.explore(
    border_view,
    stage,
    {
        "stopped": show.slider(
            "Journeys stopped", shares, 0, "{:.0%}".format, play=True
        )
    },
    "Closing the border moves the curve, but does not flatten it. Day 1 is 1 January. The grey line keeps the secondary cases with the border open.",
    number="2.1",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# Stopping 90% of journeys moves the arrival from day 15.6 to day 25.6: ten days later, not ten
# times later. The blue line keeps its slope and only slides to the right. Going on to 99% buys
# another ten days.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    usual = hossain.scenarios()["R0 2.92"]
    none, most, nearly_all = arrival.arrival_time(usual, [1e-3, 1e-4, 1e-5])
    gains = [
        f"{show.spelt(gain)} days" for gain in (most - none, nearly_all - most)
    ]
    return ["90%", f"{none:.1f}", f"{most:.1f}", gains[0], "99%", gains[1]]


# %% [markdown] tags=["verdict"]
# > **The paper.** Hossain and colleagues, "The effects of border control and quarantine measures on
# > the spread of COVID-19", [*Epidemics*, 2020](https://doi.org/10.1016/j.epidem.2020.100397).
# >
# > **It says** that a short formula for the cases gives the day of arrival, and that controls buy
# > weeks against a slow epidemic but little against a fast one.
# >
# > **We find** the same arrival days, once a few unstated settings are worked out, and the same
# > moral. Its gains from border control come close under one reading of its baseline. Our gains
# > from quarantine are much smaller.

# %% [markdown]
# ## What do we know about the travellers?
#
# The only data that the model needs are journeys. The authors took the air passengers from Wuhan to
# its ten busiest destinations, and multiplied them by four to allow for rail and road. Dividing by
# Wuhan's 11 million people gives each route's [mobility](glossary.md#mobility) $M$: the chance that
# someone in Wuhan makes that journey on a given day. For Beijing it is one in a thousand.
#
# The paper plots the other cities' passengers but does not print them, so we [worked them
# back](replication-hossain.py) from its results. One row is one route.

# %%
import numpy as np
import pandas as pd

import epitravel.display as show
from epitravel.datasets import load_city_counts
from epitravel.models import arrival
from epitravel.papers import hossain

data = load_city_counts()
page = show.Page()  # for what follows from the paper's numbers alone
observed = show.Page(simulated=data.simulated)  # for case counts
observed.banner("The sections that use case counts run")

# %%
routes = hossain.inferred_mobility().to_frame()
routes["travellers a day"] = routes["mobility"] * 11_000_000
page.table(routes.head(3), "Routes.", {"mobility": 5, "travellers a day": 0})

ax = show.panel("Travellers a day from Wuhan", "City", size="wide")
ax.barh(routes.index[::-1], routes["travellers a day"][::-1])
title = "The busiest of the ten routes is under three times the quietest."
page.figure(ax, title, "Ten bars, from Beijing to Shenyang.", number="2.2")

# %% [markdown]
# ## Can we do it by hand?
#
# Take a town with 1,000 infected people, half of whom still feel well enough to travel. If one
# person in a thousand goes to your city each day, you receive half an [imported
# case](glossary.md#imported-case) a day. Suppose that each infects 0.4 of your citizens before
# being isolated. That makes 0.2 [secondary cases](glossary.md#secondary-case) a day, or one every
# five days.
#
# It is the secondary cases that should worry you. An imported case has a ticket from Wuhan, so
# doctors know to look. A secondary case has been nowhere, and is easily missed.
#
# Now let the town's epidemic double every five days, and keep a running total. Then do it again
# with half of the journeys stopped.
#
# | Days | New | Total | Total, half stopped |
# |---|---|---|---|
# | 1–5 | 1 | 1 | 0.5 |
# | 6–10 | 2 | 3 | 1.5 |
# | 11–15 | 4 | 7 | 3.5 |
# | 16–20 | 8 | 15 | 7.5 |
#
# With the border open, the total passes eight just after day 15. With half of the journeys stopped,
# it does so just after day 20. You halved the travel, the town doubled its cases, and you were back
# where you began. **Each halving of travel buys one [doubling time](glossary.md#doubling-time).**
# The rest of the model only replaces our three guesses (five days, one half and 0.4) by numbers
# that follow from the disease.
#
# ## How fast does the source grow?
#
# Each infected person infects $R_0$ others in all. This is the [reproduction
# number](glossary.md#reproduction-number). They do so over an infectious spell that lasts $T_g$
# days on average, which in this model is also the [generation time](glossary.md#generation-time),
# the mean gap from one infection to the next. So each case causes $b$ new infections a day:
#
# $$
# b = R_0 / T_g \tag{2.1}
# $$
#
# Meanwhile cases recover. If a spell lasts $T_g$ days on average, then a share $1/T_g$ of the cases
# end each day. We shall use this trick again: *a mean wait of $T$ days is a rate of $1/T$ a day.*
# The [growth rate](glossary.md#growth-rate) $\Lambda$ is what comes in less what goes out:
#
# $$
# \Lambda = b - 1/T_g \tag{2.2}
# $$
#
# Something that grows in proportion to its own size grows exponentially. Starting from $I_0$
# infected people on day 0, which is 31 December, the number on day $t$ is
#
# $$
# I(t) = I_0\,e^{\Lambda t} \tag{2.3}
# $$
#
# The paper's main scenario has $R_0 = 2.92$, and $T_g = 8.4$ days, a figure borrowed from SARS. It
# does not state $I_0$, but its results imply 200. The cell below also holds $\tau$ and $T_q$, which
# we meet in the next two sections. In a notebook, change any of these and run on.

# %%
R0 = 2.92  # infections caused by one case
Tg = 8.4  # days for which a case is infectious
tau = 5.2  # days from infection to symptoms
Tq = 2.0  # days until a case in Beijing is quarantined
I0 = 200  # infected in Wuhan on day 0
M = 0.001  # share of Wuhan that goes to Beijing each day

b = R0 / Tg
growth = b - 1 / Tg or 1e-9  # never exactly 0, as we shall divide by it
step = 0.02  # of a day
days = np.arange(0, 30, step)
infected = I0 * np.exp(growth * days)
print(f"b = {b:.3f} and the growth rate is {growth:.3f} a day")

# %% [markdown] tags=["finding"]
# A growth rate of 0.229 a day means that Wuhan's epidemic doubles every 3.0 days, since the
# doubling time is $\ln 2/\Lambda$. We can already guess what the border is worth: three days for
# each halving.


# %% tags=["verify"]
@page.verify
def _():
    doubling = np.log(2) / growth
    return [f"{growth:.3f}", f"{doubling:.1f}", "ln 2", show.spelt(doubling)]


# %% [markdown]
# ## Who gets on the train?
#
# People with a fever stay at home, or are stopped at the station. So the model lets only those
# travel who are still in their [incubation period](glossary.md#incubation-period), which lasts
# $\tau = 5.2$ days on average.
#
# To count them, think of a bath with the tap running and the plug out. New infections flow in. A
# share $1/\tau$ of the water drains away each day as people fall ill, and a share $1/T_g$ as they
# recover without ever having done so. For any such *stock*, with a total leaving rate $k$,
#
# $$
# \text{change a day} = \text{inflow} - k \times \text{stock} \tag{2.4}
# $$
#
# A computer can follow that rule through the days in a loop, with steps of a fiftieth of a day. We
# start with all of the first cases incubating. Each day a share $M$ of the incubating go to
# Beijing, and we keep a running total of them.


# %%
def stock(inflow: np.ndarray, k: float, start: float = 0) -> np.ndarray:
    """Equation (2.4), one small step after another."""
    level = [start]
    for flow in inflow[:-1]:
        level.append(level[-1] + step * (flow - k * level[-1]))
    return np.array(level)


incubating = stock(b * infected, k=1 / tau + 1 / Tg, start=I0)
arriving = M * incubating  # imported cases a day
imported = step * arriving.cumsum()

ax = show.panel("Day", "People", size="wide", yscale="log", ylim=(0.01, 1e6))
ax.plot(days, infected, color=show.RED, label="infected in Wuhan")
ax.plot(days, incubating, color=show.ORANGE, label="incubating")
ax.plot(days, imported, color=show.GREEN, label="imported")
title = "The imports are a thin slice of the source's epidemic."
page.figure(ax, title, "Three curves on a logarithmic scale.", number="2.3")

# %% [markdown]
# ## Whom do they infect when they get there?
#
# Beijing is a second bath. Imported cases flow in. They leave it by recovering, or by being put in
# [quarantine](glossary.md#quarantine), which takes $T_q = 2$ days on average. While they are at
# large, each infects $b$ people a day, as they would have at home. Adding those up gives the third
# line of the picture.

# %%
at_large = stock(arriving, k=1 / Tq + 1 / Tg)
secondary = step * (b * at_large).cumsum()

threshold = 8
passed = days[secondary >= threshold]
print(f"Arrival on day {passed[0]:.1f}" if len(passed) else "No arrival yet")

# %% [markdown]
# That is a working model, and you could stop here. But it must be run afresh for every city and
# every policy, and it does not tell us *why* the answer is what it is. The paper's contribution is
# to replace the loop by a formula.
#
# ## Every stock keeps pace with the source
#
# Look again at Figure 2.3. With the paper's settings, the three lines soon run parallel. On a
# logarithmic scale, that means that they grow at the same rate.
#
# Here is why. People stay in a bath for only a few days, so it holds roughly the last few days'
# inflow. When the inflow doubles, the stock doubles. That tells us the shape of the answer before
# we solve anything: every stock grows at the source's rate $\Lambda$. All that is left to find is
# how big it is.
#
# A stock that grows at rate $\Lambda$ changes by $\Lambda \times \text{stock}$ a day. Put that on
# the left of equation (2.4), and solve:
#
# $$
# \text{stock} = \frac{\text{inflow}}{\Lambda + k} \tag{2.5}
# $$
#
# In words, the inflow has two jobs. It must replace those who leave, and it must supply the growth.
# We now use this once for each bath. Both times, equation (2.2) lets us shorten $\Lambda + 1/T_g$
# to $b$.
#
# **In Wuhan** the inflow is $bI$ and $k = 1/\tau + 1/T_g$. So the number incubating is
# $bI/(b + 1/\tau)$, and the share of the infected who can travel is
#
# $$
# f = \frac{b}{b + 1/\tau} \tag{2.6}
# $$
#
# **In Beijing** $k = 1/T_q + 1/T_g$. So the number at large is a day's imports divided by
# $b + 1/T_q$, and each of them infects $b$ people a day. For every case that arrives on a given
# day, the number of secondary cases on that day is
#
# $$
# q = \frac{b}{b + 1/T_q} \tag{2.7}
# $$
#
# This is a little less than the number that one imported case infects in all. Today's infections
# come from people who arrived over the last few days, when there were fewer arrivals than today.
#
# Now multiply along the chain, just as we did by hand: the infected, the share able to travel, the
# share who do, and the people they infect. If the border stops a share $c$ of journeys, then on day
# 0 secondary cases appear at the rate
#
# $$
# a = I_0\,f\,(1-c)\,M\,q \tag{2.8}
# $$


# %%
def first_rate(mobility: float, stopped: float = 0) -> float:
    """Equations (2.6) to (2.8): secondary cases a day, on day 0."""
    f = b / (b + 1 / tau)
    q = b / (b + 1 / Tq)
    return I0 * f * (1 - stopped) * mobility * q


a = first_rate(M)
print(f"a = {a:.4f} secondary cases a day")

# %% [markdown] tags=["finding"]
# With the paper's settings $f = 0.644$ and $q = 0.410$, so $a$ is 0.0528. At that pace Beijing
# would wait five months for eight cases. It is the growth that makes the matter urgent.


# %% tags=["verify"]
@page.verify
def _():
    f, q = b / (b + 1 / tau), b / (b + 1 / Tq)
    months = show.spelt(8 / a / 30.4)
    return [f"{f:.3f}", f"{q:.3f}", f"{a:.4f}", f"{months} months"]


# %% [markdown]
# On day $t$ the rate has grown to $a\,e^{\Lambda t}$. The total so far is the area under that
# curve, the smooth version of our sum 1 + 2 + 4. This is the paper's formula:
#
# $$
# C(t) = \frac{a}{\Lambda}\,\big(e^{\Lambda t} - 1\big) \tag{2.9}
# $$
#
# The outbreak arrives when $C$ reaches the threshold $\nu = 8$. We solve for the day:
#
# $$
# t^* = \frac{1}{\Lambda}\,\ln\Big(1 + \frac{\nu\,\Lambda}{a}\Big) \tag{2.10}
# $$
#
# In words: the logarithm says how much growing the source must do, and $1/\Lambda$ turns that into
# days. Let us lay the formula over the loop.


# %%
def total(day: np.ndarray, a: float, growth: float) -> np.ndarray:
    """Equation (2.9): secondary cases so far."""
    return a / growth * (np.exp(growth * day) - 1)


def arrival_day(a: float, growth: float) -> float:
    """Equation (2.10). A closed border or a dying source can mean never."""
    if a == 0 or threshold * growth / a <= -1:
        return np.inf
    return np.log(1 + threshold * growth / a) / growth


print(f"Arrival on day {arrival_day(a, growth):.1f}")

# %% tags=["fold"]
ax = show.panel("Day", "People", size="wide", yscale="log", ylim=(0.01, 1e6))
ax.plot(days, infected, color=show.RED, label="infected in Wuhan")
ax.plot(days, imported, color=show.GREEN, label="imported")
ax.plot(days, secondary, color=show.BLUE, lw=4, label="secondary, loop")
ax.plot(days, total(days, a, growth), "--", c=show.INK, lw=1.2, label="formula")
ax.axhline(threshold, color=show.GREY, lw=1, label=f"{threshold:g} cases")
page.figure(
    ax,
    f"The formula against the loop, with R₀ = {R0:g}. The formula starts with both baths at their settled level, while the loop starts with nobody at large in Beijing.",
    "The growing picture, with a dashed line laid over the secondary cases.",
    number="2.4",
)

# %% [markdown]
# The book's library has the same formula, with checks on its inputs and room for many cities at
# once. It should give our answer. From here on, we use it.

# %%
epidemic = arrival.Epidemic(R0, I0, Tg, incubation=tau, quarantine=Tq)
print(f"Ours:    {arrival_day(a, growth):.4f}")
print(f"Library: {arrival.arrival_time(epidemic, M, threshold):.4f}")

# %% [markdown] tags=["finding"]
# Both give **day 15.6**, and the loop is within a tenth of a day of them. The paper rounds up to
# whole days, and so predicts Beijing's outbreak for 16 January, a week before Wuhan was locked
# down.


# %% tags=["verify"]
@page.verify
def _():
    ours = arrival_day(a, growth)
    return [
        np.isclose(ours, arrival.arrival_time(epidemic, M)),
        epidemic == hossain.scenarios()["R0 2.92"],
        f"day {ours:.1f}",
        abs(passed[0] - ours) < 0.1,
        f"{np.ceil(ours):.0f} January",
        hossain.printed_table()["arrival day"]["Beijing"] == "16",
    ]


# %% [markdown]
# ## Why eight cases?
#
# One secondary case does not make an outbreak. That person may infect nobody, or infect someone who
# infects nobody. Most chains of infection die out by luck, even when the average case causes a
# little more than one other. An outbreak needs enough chains for one of them to survive.
#
# Let each case in Beijing infect $R$ others on average. If cases infect at a steady rate and are
# removed at a steady rate, the number that each one infects has a [geometric
# distribution](glossary.md#geometric-distribution): none with probability $1/(1 + R)$, and each
# larger number $R/(1 + R)$ times as likely as the one before. We can then simulate the chains, one
# generation of cases after another. The paper's tables imply $R = 1.1$.


# %%
def chains(first: int, r: float, tries: int = 2000) -> np.ndarray:
    """Cases in each of 60 generations, with a column for each try."""
    rng = np.random.default_rng(1)
    sizes = [np.full(tries, first)]
    for _ in range(60):
        parents = np.clip(sizes[-1], 1, 100_000)
        # A sum of geometric numbers is a negative binomial one.
        children = rng.negative_binomial(parents, 1 / (1 + r))
        sizes.append(np.where(sizes[-1] > 0, children, 0))
    return np.array(sizes)


tries = chains(first=8, r=1.1)
print(f"Still going after 60 generations: {(tries[-1] > 0).mean():.0%}")

# %% [markdown]
# For such chains, a classic result says that one case's descendants die out with probability $1/R$.
# (With another distribution the figure would differ: if a few people do most of the infecting, more
# chains die.) An outbreak fails only if all $C$ chains die, so
#
# $$
# \Pr(\text{outbreak}) = 1 - (1/R)^{C} \tag{2.11}
# $$
#
# **Try it.** How many first cases does it take before about half of the tries take off?


# %% tags=["fold"]
def chain_view(first: int) -> show.View:
    sizes = chains(first, 1.1)
    lines = [
        luck.line(
            range(0, 61, 2),
            np.maximum(run[::2], 0.5),
            colour=show.RED if run[-1] else show.GREY,
            width=1.3,
        )
        for run in sizes.T[:20]
    ]
    return lines, (
        f"{(sizes[-1, :20] > 0).sum()} of these 20 survive, and {(sizes[-1] > 0).mean():.0%} of "
        f"{sizes.shape[1]:,} tries. Equation (2.11) gives {1 - 1.1**-first:.0%}."
    )


luck = show.Scene(("Generation", 0, 60), ("Cases", 0.8, 3e4), log="y")
page.explore(
    chain_view,
    luck,
    {"first": show.slider("First cases", range(1, 25), 8, play=True)},
    "The same start can end either way. Each line is one try with R = 1.1. Orange ones are still going after 60 generations, and grey ones have died out.",
    number="2.5",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# One case takes off with a chance of 9%. Seven cases have 49% and eight have 53%, so eight is the
# first count with better than even odds.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    chances = arrival.outbreak_probability([1, 7, 8], 1.1)
    agrees = abs((tries[-1] > 0).mean() - chances[2]) < 0.03
    return [*(f"{chance:.0%}" for chance in chances), agrees]


# %% [markdown] tags=["finding"]
# Do not take eight for a law of nature. The authors reasoned the other way round: they saw counts
# take off at about eight, and chose $R$ to make that an even chance. (Their text gives 1.0905, and
# their tables round it.) Nor does $R$ follow from the baths. A case who is quarantined in two days
# infects only $b/(1/T_q + 1/T_g) = 0.56$ people in all, so 1.1 supposes that later cases are found
# more slowly. Happily the threshold sits inside the logarithm, and doubling it delays arrival by
# just 3.0 days.


# %% tags=["verify"]
@page.verify
def _():
    eight, sixteen = arrival.arrival_time(epidemic, M, [8, 16])
    return [
        f"{2 ** (1 / 8):.4f}",
        f"1/T_q + 1/T_g) = {b / (1 / Tq + 1 / Tg):.2f}",
        f"{hossain.inferred_local_r():.1f}",
        f"{sixteen - eight:.1f} days",
    ]


# %% [markdown]
# ## What do the controls buy?
#
# The *gain* is the arrival day with a control, less the arrival day without it. Both of the paper's
# controls do just one thing: they shrink $a$. The border does so through $c$, and faster quarantine
# through $q$. Neither touches $\Lambda$, which belongs to the source.
#
# In equation (2.10), the 1 inside the logarithm is small beside the other term, provided that the
# source has a lot of growing to do before arrival. Drop it, subtract the two days, and nearly
# everything cancels:
#
# $$
# \text{gain} \approx \frac{1}{\Lambda}\,\ln\frac{1}{1-c} \tag{2.12}
# $$
#
# This is our rule of one doubling time for each halving. Notice what is missing: the size of the
# outbreak, the size of the route, and the threshold.
#
# **Try it.** Keep the control as it is, and slow the epidemic down. What happens to the gap between
# the two lines? Then see whether quarantine can match the border.


# %% tags=["fold"]
def gain_view(r0: float, control: str) -> show.View:
    cases = [arrival.Epidemic(r0, 200, **each) for each in ({}, plans[control])]
    t = np.arange(0.5, 121)
    free, held = (arrival.cumulative_cases(each, 0.001, t) for each in cases)
    ends = [arrival.arrival_time(each, 0.001) for each in cases]
    return [
        race.line(t, free, "without", show.RED),
        race.line(t, held, "with", ghost=True),
        race.level(8, "8 cases"),
        race.line(ends, [8, 8], "gain", show.GREEN, width=6),
    ], (
        f"The source doubles every {np.log(2) / cases[0].growth_rate:.1f} days. "
        f"The control gains {ends[1] - ends[0]:.1f} days."
    )


plans = {
    "stop 90% of journeys": {"border_control": 0.9},
    "quarantine in one day": {"quarantine": 1},
    "both": {"border_control": 0.9, "quarantine": 1},
}
race = show.Scene(("Day", 0, 120), ("Secondary cases", 0.01, 1000), log="y")
speeds = sorted([*np.arange(14, 36) / 10, 1.68, 2.92])
page.explore(
    gain_view,
    race,
    {
        "r0": show.slider("R₀", speeds, 2.92),
        "control": show.menu("Control", plans, "stop 90% of journeys"),
    },
    "The flatter the curve, the more days the same control buys. Every setting starts from 200 cases in Wuhan and Beijing's mobility. The grey line keeps the starting blue one.",
    number="2.6",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# The control always pushes the line down by the same factor. On a steep line that is a short step
# to the right, and on a flat line a long one. Quarantine in one day instead of two can at best
# halve $q$, so it never buys more than one doubling time. Together, the two gains nearly add up.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    every = arrival.Epidemic(np.array(speeds), 200)
    border, faster, both = (
        arrival.gain_time(every, 0.001, **plan) for plan in plans.values()
    )
    doubling = np.log(2) / every.growth_rate
    return [all(faster < doubling), np.allclose(both, border + faster, 0.03)]


# %% [markdown]
# The paper gives Beijing's gains for three values of $R_0$, from stopping 90% of journeys and from
# quarantine in one day. Its two slower scenarios start from 1,000 cases. That leaves the source
# less growing to do, so their gains are up to a tenth below those of Figure 2.6.

# %%
gains = hossain.gain_table()  # Beijing: 90% stopped, or quarantine in a day

# %% tags=["fold"]
printed = hossain.printed_table("Figure 6").astype(float)
both = pd.DataFrame({"paper": printed.stack(), "ours": gains.stack()})
page.table(both.rename_axis(["scenario", "control"]), "Days gained.", 1)

# %% [markdown] tags=["finding"]
# The result that the paper stresses holds: against fast growth, stopping 90% of journeys buys only
# 10 days. So does its moral. The same closure buys 4.4 times as long against the slowest epidemic,
# so whatever slows the source makes every border elsewhere worth more.
#
# The other five figures we cannot reproduce, and part of the reason may be ours. We found no
# statement of what the paper compares against, and assumed quarantine after two days. If there is
# no quarantine, before or after the closure, the border gains become 34.0, 22.2 and 9.8 days, close
# to those printed. The quarantine gains still fall well short, and we do not know why. The
# [appendix](replication-hossain.py) has the details.


# %% tags=["verify"]
@page.verify
def _():
    border, other = gains["border control"], hossain.gain_table(np.inf)
    return [
        "90%",
        f"{border['R0 2.92']:.0f} days",
        f"{border.max() / border.min():.1f} times",
        f"other {show.spelt((abs(both['paper'] - both['ours']) > 0.5).sum())}",
        show.listed(f"{gain:.1f}" for gain in other["border control"]),
        all(other["quarantine"] < 0.7 * printed["quarantine"]),
    ]


# %% [markdown]
# ## Did the outbreaks come on time?
#
# Now for all ten cities. The paper dates a real arrival as the first day on which a city's
# confirmed total is above 8, with more than 5 new cases. We apply that rule to the official counts.

# %%
timing = pd.DataFrame(index=data.cities)
timing["predicted"] = arrival.arrival_time(epidemic, routes["mobility"])
timing["observed"] = arrival.observed_arrival(
    hossain.city_totals(data, shift=0), threshold=8, new_cases=5
)

# %% tags=["fold"]
both_known = timing[np.isfinite(timing).all(axis=1)]
ax = show.panel("Predicted day", "Observed day", size="wide")
ax.plot(*both_known.T.to_numpy(), "o", markersize=7)
show.name_points(ax, *both_known.T.to_numpy(), both_known.index)
span = np.array(ax.get_xlim())
ax.plot(span, span, color=show.GREY, label="on time")
ax.plot(span, span + 10, color=show.GREEN, label="ten days late")
missing = show.listed(timing.index.difference(both_known.index))
observed.figure(
    ax,
    f"Observed against predicted arrival, with R₀ = {R0:g}. Cities with no predicted or no observed day are left out: {missing}.",
    "A dot for each city, with the line of exact prediction and one ten days later.",
    number="2.7",
)

# %% [markdown] tags=["finding"]
# The order is about right. Its [rank correlation](glossary.md#rank-correlation), which is 1 when
# two orders agree exactly, is 0.69. That puts Shenyang last, since it had not met the rule when our
# counts end. The great exception is Shenzhen, seventh by air travel, where one jump in the reports
# meets the rule first of all. The authors' counts give somewhat different days, and on those the
# correlation is 0.88.
#
# But every outbreak came late, by 3 to 17 days. Some of that was to be expected. The model counts
# people on the day they are infected, and officials count them once they have fallen ill, seen a
# doctor and been tested.


# %% tags=["verify"]
@observed.verify
def _():
    theirs = hossain.printed_table("Table 1, actual")["arrival day"]
    theirs = theirs.str.strip("<>").astype(float)
    late = both_known["observed"] - both_known["predicted"]
    return [
        "is 1",
        f"{timing.rank().corr().iloc[0, 1]:.2f}",
        timing.index.difference(both_known.index).item(),
        both_known["observed"].idxmin(),
        data.cities.index("Shenzhen") + 1 == 7,
        f"{theirs.rank().corr(timing['predicted'].rank()):.2f}",
        f"{late.min():.0f} to {late.max():.0f} days",
    ]


# %% [markdown]
# ## What breaks it?
#
# ### A delay can mend the height of a curve, but not its slope
#
# The paper allows for that wait with a [reporting delay](glossary.md#reporting-delay) $d$. The
# total confirmed on day $t$ should match the model's cases on day $t - d$. Those are the secondary
# cases $C$ and the imported ones, $C/q$. We add up all ten cities. Here we date each total by its
# announcement, the morning after it was reached, since that comes closest to the paper's figures.
#
# **Try it.** Slide the model's line until it runs through the confirmed counts. Can you make it fit
# all seven days at once?


# %% tags=["fold"]
def delay_view(wait: float) -> show.View:
    usual, t = hossain.scenarios()["R0 2.92"], np.arange(10, 32)
    since = np.maximum(t - wait, 0)
    model = sum(
        arrival.cumulative_cases(usual, routes["mobility"].sum(), since, wave)
        for wave in (0, 1)
    )
    ratio = model[week.index - t[0]] / week
    return [
        sliding.line(t, model, "model", ghost=True),
        sliding.dots(
            week.index,
            week,
            show.RED,
            area=80,
            names="confirmed",
            label=["confirmed"],
        ),
    ], (
        f"The model has {ratio.iloc[0]:.1f} times the confirmed total on the "
        f"first day, and {ratio.iloc[-1]:.1f} times on the last."
    )


totals = hossain.city_totals(data)
week = totals[list(hossain.DELAY_DAYS)].sum()
sliding = show.Scene(("Day", 10, 31), ("Cases, all ten cities", 3, 1e4), "y")
observed.explore(
    delay_view,
    sliding,
    {"wait": show.slider("Delay, days", np.arange(33) / 2, 0, play=True)},
    "A delay slides the model along, and cannot tilt it. Dots are the confirmed totals announced on 22 to 28 January. The model has the paper's settings, and the grey line keeps it with no delay.",
    number="2.8",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# No. Wherever you stop, the dots climb more steeply than the line.
#
# </details>
#
# By [maximum likelihood](glossary.md#likelihood), as in chapter 1, the best delay is 10.6 days. The
# paper finds 10.52. It has an independent check in its favour: in China's national records,
# diagnoses peaked 10.30 days after symptoms did. That interval leaves out the incubation, so it is
# not quite the same one.
#
# Yet a good match in height proves little. Sliding an exponential curve to the right is the same as
# scaling it down, so a free delay can hide any error in $I_0$ or $M$. The slope is a real test, and
# the model misses it: confirmed cases grew by 0.38 a day, or 0.33 if we date them a day earlier,
# against the model's 0.23. Testing was widening that week, which may be why, and the counts slowed
# soon after.


# %% tags=["verify"]
@observed.verify
def _():
    from epitravel.papers.sheet import published_value as paper

    return [
        f"{hossain.fit_delay(totals, data.cities).delay:.1f} days",
        f"{paper('hossain', 'Text', 'pooled delay')}",
        f"{paper('hossain', 'Text', 'delay in the China CDC line list'):.2f}",
        f"{np.polyfit(week.index, np.log(week), 1)[0]:.2f} a day",
        f"{np.polyfit(week.index, np.log(totals[week.index + 1].sum()), 1)[0]:.2f}",
        f"{growth:.2f}",
        np.log(totals[32].sum() / totals[28].sum()) / 4 < 0.25,
    ]


# %% [markdown]
# ### On the day, nobody knows the inputs
#
# We have used numbers that were estimated weeks later. Suppose that on 31 December you were 95%
# sure of $R_0$ to within a factor of 1.25, and of $I_0$ to within a factor of 3. We draw many
# pairs, with a normal distribution for the logarithm of each, and keep the middle 95% of the
# answers.

# %%
early, late = arrival.arrival_interval(
    epidemic, M, threshold, r0_factor=1.25, initial_factor=3
)
print(f"Arrival between day {early:.0f} and day {late:.0f}")

# %% [markdown] tags=["finding"]
# Beijing's day could be anywhere from 10 to 24. That range is far wider than the 3.9 days that
# separate the first city from the last. But all cities share the same errors, so their order does
# not change.
#
# The gain hardly depends on $I_0$: with three times more or fewer first cases, stopping 90% of
# journeys still buys between 9.7 and 10.0 days. It does depend on $R_0$, and over our range it runs
# from 7 to 14 days.
#
# So tell the mayor that her border is worth one or two weeks. To say which, you need to know how
# fast the epidemic doubles, and not how large it is.


# %% tags=["verify"]
@page.verify
def _():
    sizes = arrival.Epidemic(R0, [3 * I0, I0 / 3])
    rates = arrival.Epidemic([R0 * 1.25, R0 / 1.25], I0)
    least, most = arrival.gain_time(sizes, M, border_control=0.9)
    return [
        f"{early:.0f} to {late:.0f}",
        f"{np.ptp(timing['predicted']):.1f} days",
        "90%",
        f"{least:.1f} and {most:.1f}",
        "{:.0f} to {:.0f} days".format(
            *arrival.gain_time(rates, M, border_control=0.9)
        ),
    ]


# %% [markdown]
# ## Exercises
#
# **1.** An epidemic doubles every four days. About how long do you gain by stopping three quarters
# of the journeys from it? And by stopping seven eighths?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# A quarter of the journeys remain, which is two halvings, so you gain about eight days. An eighth
# is three halvings: twelve days.
#
# </details>

# %% [markdown]
# **2.** Shenyang gets two fifths as many travellers as Beijing. Would it be further behind Beijing
# in a fast epidemic or in a slow one?

# %% [markdown] tags=["solution", "finding"]
# <details><summary>Answer</summary>
#
# In a slow one. Having two fifths of the travel is like stopping three fifths of it, so it is worth
# a fixed number of doubling times. In the paper's scenarios Shenyang is 4 days behind when $R_0$ is
# 2.92, and 16 days behind when it is 1.4.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    fast, slow = (
        np.ptp(hossain.arrival_table(hossain.scenarios()[name])["arrival day"])
        for name in ("R0 2.92", "R0 1.4")
    )
    return [f"{fast:.0f} days", "2.92", f"{slow:.0f} days", "1.4"]


# %% [markdown]
# **3.** The mayor wants 30 days. Turn equation (2.12) round, so that it gives the share of journeys
# to stop. Is her wish realistic?


# %%
def journeys_to_stop(gain: float, growth: float) -> float:
    return ...


page.check("journeys to stop", journeys_to_stop)


# %% tags=["solution"]
def journeys_to_stop(gain: float, growth: float) -> float:
    return 1 - np.exp(-growth * gain)


page.check("journeys to stop", journeys_to_stop)
needed = journeys_to_stop(30, hossain.scenarios()["R0 2.92"].growth_rate)
page.say(f"""
At the paper's growth rate she must stop {needed:.1%} of the journeys, by road and rail as well as by
air. Only an island could hope to.
""")

# %% [markdown]
# **4.** Our border closed on day 0, and real ones close later. Extend `total` so that travel is
# normal until day `start`, and is then cut by the share `stopped`. (Let secondary cases follow the
# imports at once.) What does a 90% closure gain if it starts on day 10, or on day 15?


# %%
def total_with_closure(
    day: float, a: float, growth: float, stopped: float, start: float
) -> float:
    return ...


page.check("late closure", total_with_closure)


# %% tags=["solution"]
def total_with_closure(
    day: float, a: float, growth: float, stopped: float, start: float
) -> float:
    before = total(min(day, start), a, growth)
    return before + (1 - stopped) * (total(day, a, growth) - before)


page.check("late closure", total_with_closure)
grid = np.arange(0, 200, 0.05)
for start in (0, 10, 15):
    curve = [total_with_closure(t, a, growth, 0.9, start) for t in grid]
    when = np.interp(threshold, curve, grid, right=np.inf)
    print(f"Closing on day {start}: arrival on day {when:.1f}")
page.say("""
While the source grows, most of the cases come in the last few days before arrival. So a closure
keeps most of its worth until then, and loses it quickly at the end.
""")

# %% [markdown]
# **5. To hand in.** Write the mayor a one-page brief. She can pay for one of three things: stopping
# 75% of journeys, quarantine in one day instead of two, or aid that lowers $R_0$ to 2 in Wuhan and
# Beijing alike. Say what each buys, which you recommend, and what would change your mind. Include
# one figure.

# %% [markdown] tags=["model-answer", "finding"]
# **Model answer.** Stopping 75% of journeys is two halvings, and buys 6.0 days. Faster quarantine
# buys 2.0. Lowering $R_0$ to 2 buys 12.3, because it flattens the line as well as lowering it, and
# it would raise the worth of a later 75% closure to 11.4 days. So recommend the aid, if it can work
# at once. A good brief quotes gains and not dates, since the dates rest on $I_0$. It says that the
# advice changes if the aid is slow to act, if the outbreak has already arrived, or if there is a
# second source. And it asks what the days are for: none of the options prevents the outbreak.


# %% tags=["verify"]
@page.verify
def _():
    def gain(start: arrival.Epidemic, **change: float) -> str:
        return f"{arrival.gain_time(start, M, **change):.1f}"

    return [
        "75%",
        gain(epidemic, border_control=0.75),
        gain(epidemic, quarantine=1),
        f"2 buys {gain(epidemic, r0=2)}",
        "75%",
        gain(arrival.Epidemic(2, I0), border_control=0.75),
    ]


# %% [markdown]
# ## What to take away
#
# - While the source grows exponentially, so does everything that it feeds.
# - The day of arrival depends on the logarithm of travel. Each halving buys one doubling time.
# - Controls at the destination delay an outbreak. Slowing the source makes all of them worth more.
# - The order of the cities is firmer than the dates. The gain needs only the growth rate.
#
# The [appendix](replication-hossain.py) redraws the rest of the paper, and shows where the formula
# stops being valid. To run it on your own routes, see [chapter 6](6-your-outbreak.py). Next,
# [chapter 3](3-jia.py) asks what happened after the virus arrived.

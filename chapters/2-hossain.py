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
# pneumonia. Thousands of people come from there every day, and sooner or later some of them will
# bring it along. Your mayor can stop most of those journeys, at great cost. She asks one question:
# **how much time would that buy?**
#
# This lesson builds the model that answers her, one curve at a time. By the end you can work out
# the day of arrival with a calculator, and say which parts of the answer deserve her trust.
#
# Here is the finished picture. The top line counts the people infected in Wuhan. Beneath it are the
# cases that have so far travelled to Beijing, and beneath those the people whom they have infected
# there. When that last line reaches eight, we say that the outbreak has arrived. (We come to the
# reason for eight later.) The scale is [logarithmic](glossary.md#logarithmic-scale): each step up
# multiplies by ten.
#
# **Guess first.** This is the paper's main scenario, a fast epidemic. If you stop 90% of the
# journeys, does the outbreak come ten times later? Then move the slider.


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
            "Journeys stopped",
            shares,
            0,
            "{:.0%}".format,
            play=True,
            printed=0.9,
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
# > **We find** the same predicted days, once a few unstated settings are worked out, and the same
# > moral. Stopping 90% of travel buys from ten days to six weeks over the paper's three scenarios.
# > Five of its six printed gains differ from ours. It rates quarantine as highly as the border, and
# > we do not.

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
from epitravel.display.diagrams import flow_diagram
from epitravel.models import arrival
from epitravel.papers import hossain

data = load_city_counts()
page = show.Page()  # for what follows from the paper's numbers alone
observed = show.Page(simulated=data.simulated)  # for case counts
observed.banner("The sections that use case counts run")

# %%
routes = hossain.inferred_mobility().to_frame()
routes["travellers a day"] = routes["mobility"] * 11_000_000
decimals = {"mobility": 5, "travellers a day": 0}
page.table(routes.iloc[[0, 1, -1]], "Three of the ten routes.", decimals)

# %% [markdown] tags=["finding"]
# These figures are rough. The phone data of chapters 1 and 3 both give Beijing about 4,000
# travellers a day, a little over a third as many. We keep the paper's number, and shall see that
# the mayor's answer hardly depends on it.


# %% tags=["verify"]
@observed.verify
def _():
    from epitravel.datasets import load_migration, load_prefectures
    from epitravel.papers import jia, zhao

    migration, prefectures = load_migration(), load_prefectures()
    baidu = zhao.rebuild(migration)[1].groupby("destination")["travellers"]
    phones = jia.Panel.from_data(prefectures).places["outflow"] / 24
    both = [baidu.mean()["Beijing"], phones["Beijing"]]
    return ["3", *{f"{round(each, -3):,.0f}" for each in both}]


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
#
# The paper's model is this same chain. It only replaces our three guesses (five days, one half and
# 0.4) by numbers that follow from the disease. The next three sections walk down it, and define
# each symbol as they reach it.

# %% tags=["fold"]
ill, well = "Infected\nin Wuhan, I", "Newly infected,\nincubating"
loose, caught = "At large\nin Beijing", "Secondary\ncases, C"
grounded, stopped = "Ill or\nrecovered", "Quarantined\nor recovered"
boxes = {ill: (0, 3), well: (0, 2), loose: (0, 1), caught: (0, 0)}
boxes |= {grounded: (1.2, 2), stopped: (1.2, 1)}
infections = [(ill, well, "each infects b"), (loose, caught, "each infects b")]
moves = [
    (well, loose, "a share M travels"),
    (well, grounded, "1/τ + 1/Tg"),
    (loose, stopped, "1/Tq + 1/Tg"),
]
ax = flow_diagram(boxes, infections + moves, dashed=infections)
ax.figure.set_figheight(3.8)
page.figure(
    ax,
    "The model is a chain from Wuhan's cases to Beijing's. Dashed arrows are new infections, and solid ones are people moving on. Every label is a rate per day.",
    "Infected people in Wuhan infect others, who incubate. Some of those travel and are at large in Beijing, where they cause secondary cases. The rest fall ill or recover, and those at large are quarantined or recover.",
    number="2.2",
)

# %% [markdown]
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
# To count them, think of the second box of Figure 2.2 as a bath, with the tap running and the plug
# out. New infections flow in. A share $1/\tau$ of the water drains away each day as people fall
# ill, and a share $1/T_g$ as they recover without ever having done so. For any such *stock*, with a
# total leaving rate $k$,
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
alt = "Three curves on a logarithmic scale, with the imports far the lowest."
page.figure(ax, title, alt, number="2.3")

# %% [markdown]
# ## Whom do they infect when they get there?
#
# Those at large in Beijing are a second bath. Imported cases flow in. They leave it by recovering,
# or by being put in [quarantine](glossary.md#quarantine), which takes $T_q = 2$ days on average.
# While they are at large, each infects $b$ people a day, as they would have at home. Adding those
# up gives the secondary cases.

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
# We now use this once for each bath. Each $k$ will contain $1/T_g$, and by equation (2.2),
# $\Lambda + 1/T_g = b$.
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
# (One imported case infects somewhat more than $q$ in all, but over several days, by which time the
# arrivals have grown.)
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
# generation of cases after another. We follow the paper in supposing that $R$ is about 1.1 for
# cases that nobody has traced. Below 1, every chain would die.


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


tries = chains(first=1, r=1.1)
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
    {
        "first": show.slider(
            "First cases", range(1, 25), 1, play=True, printed=8
        )
    },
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
    agrees = abs((chains(8, 1.1)[-1] > 0).mean() - chances[2]) < 0.03
    return [*(f"{chance:.0%}" for chance in chances), agrees]


# %% [markdown] tags=["finding"]
# Do not take eight for a law of nature. The authors reasoned the other way round: they saw counts
# take off at about eight, and chose $R$ to make that an even chance. Happily the threshold sits
# inside the logarithm, so in this scenario doubling it delays arrival by just 3.0 days.


# %% tags=["verify"]
@page.verify
def _():
    eight, sixteen = arrival.arrival_time(epidemic, M, [8, 16])
    return [f"{sixteen - eight:.1f} days"]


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
# outbreak, the size of the route, and the threshold. The rule overstates the gain when arrival is
# only a few doubling times away, because then the 1 matters.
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
        "r0": show.slider("R₀", speeds, 2.92, printed=1.68),
        "control": show.menu("Control", plans, "stop 90% of journeys"),
    },
    "The flatter the curve, the more days the same control buys. Every setting starts from 200 cases in Wuhan and Beijing's mobility. The grey line keeps the starting blue one.",
    number="2.6",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# The border always pushes the line down by the same factor. On a steep line that is a short step to
# the right, and on a flat line a long one. Quarantine in one day instead of two can at best halve
# $q$, so it never buys more than one doubling time. Together, the two gains nearly add up.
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
# less growing to do, so our gains for them are somewhat below those of Figure 2.6.

# %%
gains = hossain.gain_table()  # Beijing: 90% stopped, or quarantine in a day

# %% tags=["fold"]
printed = hossain.printed_table("Figure 6").astype(float)
both = pd.DataFrame({"paper": printed.stack(), "ours": gains.stack()})
page.table(both.rename_axis(["scenario", "control"]), "Days gained.", 1)

# %% [markdown] tags=["finding"]
# The result that the paper stresses holds: against fast growth, stopping 90% of journeys buys only
# 10 days. So does its moral, since the same closure buys over four times as long against the
# slowest epidemic.
#
# The other five printed gains differ from ours, and we cannot get them from the paper's own
# formula; the [appendix](replication-hossain.py) shows the working. This matters most for
# quarantine. The paper finds it worth at least as much as the border. We find a fifth as much if
# isolation took two days before, and at most four fifths if there was none.


# %% tags=["verify"]
@page.verify
def _():
    border, none = gains["border control"], hossain.gain_table(np.inf)
    return [
        "90%",
        f"{border['R0 2.92']:.0f} days",
        4 < border.max() / border.min() < 5,
        f"other {show.spelt((abs(both['paper'] - both['ours']) > 0.5).sum())}",
        all(printed["quarantine"] >= printed["border control"]),
        np.allclose(gains["quarantine"] / border, 0.2, atol=0.03),
        0.77 < (none["quarantine"] / none["border control"]).max() < 0.83,
    ]


# %% [markdown]
# ## What breaks it?
#
# ### Ten cities are a weak test of the dates
#
# Did the outbreaks come on time? Officials count imported cases as well as secondary ones, so for
# this test we do too. Each import gives $q$ secondary cases, so the two together are $1 + 1/q$
# times the secondary ones. We set the day on which they reach eight beside that of the eighth
# confirmed case.

# %%
counted = routes["mobility"] * (1 + (b + 1 / Tq) / b)
timing = pd.DataFrame(index=data.cities)
timing["model"] = arrival.arrival_time(epidemic, counted)
timing["confirmed"] = arrival.observed_arrival(
    hossain.city_totals(data, shift=0), threshold=7, new_cases=0
)

# %% tags=["fold"]
both_known = timing[np.isfinite(timing).all(axis=1)]
ax = show.panel("Day (1 is 1 January)", "City, busiest first", size="wide")
ax.hlines(both_known.index, *both_known.T.to_numpy(), color=show.GREY, lw=1)
for name, marker in zip(timing, "os", strict=True):
    ax.plot(both_known[name], both_known.index, marker, ms=7, label=name)
ax.invert_yaxis()
ax.set_xlim(left=0)
ax.locator_params(axis="x", integer=True, steps=[1, 5, 10])
lateness = both_known["confirmed"] - both_known["model"]
observed.figure(
    ax,
    f"The eighth case was confirmed about {lateness.median():.0f} days after the model's eighth. The model has R₀ = {R0:g}.",
    "For each city, a grey line joins the model's day to the confirmed one.",
    number="2.7",
)

# %% [markdown] tags=["finding"]
# Every outbreak was confirmed later than the model's day, by 8 to 17 days. The paper puts the gap
# down to a [reporting delay](glossary.md#reporting-delay) of 10.5 days. But that was fitted to
# these same counts, and a larger start with a longer delay would look just the same.
#
# The order is a better test. Its [rank correlation](glossary.md#rank-correlation), which is 1 when
# two orders agree exactly, is 0.59. With the phone data of chapter 3 in place of air passengers it
# is 0.89. But ten cities are too few to tell those apart, and the size of their economies scores
# 0.90.


# %% tags=["verify"]
@observed.verify
def _():
    from epitravel.datasets import load_prefectures
    from epitravel.papers import jia
    from epitravel.papers.sheet import published_value

    known = jia.Panel.from_data(load_prefectures()).places.loc[data.cities]
    order = timing["confirmed"].rank()
    return [
        len(both_known) == 10,
        f"{lateness.min():.0f} to {lateness.max():.0f} days",
        f"{published_value('hossain', 'Text', 'pooled delay'):.1f} days",
        "is 1",
        f"{timing.rank().corr().iloc[0, 1]:.2f}",
        *(f"{-order.corr(known[by].rank()):.2f}" for by in ("outflow", "gdp")),
    ]


# %% [markdown]
# ### On the day, nobody knows the inputs
#
# We have used numbers that were estimated weeks later. On 31 December the mayor knows neither how
# large the epidemic is nor how fast it grows. So we try the paper's three values of $R_0$, each
# with a small and a large start.

# %%
unknown = pd.MultiIndex.from_product([[2.92, 1.68, 1.4], [200, 1000]])
possible = arrival.Epidemic(*np.transpose(list(unknown)))
answers = {
    "doubling time": np.log(2) / possible.growth_rate,
    "arrival day": arrival.arrival_time(possible, M),
    "gain": arrival.gain_time(possible, M, border_control=0.9),
}
answers = pd.DataFrame(answers, unknown.set_names(["R₀", "I₀"]))
title = "Days, and the gain from stopping 90% of journeys."
page.table(answers.rename(index=str), title, 1)

# %% [markdown] tags=["finding"]
# The larger start brings the arrival forward by one to four weeks, but changes the gain by less
# than a tenth. Five times as many travellers would do just the same, since equation (2.8)
# multiplies the two. What decides the gain is the speed: 10 days in the fastest scenario, and 43 to
# 47 in the slowest.
#
# So tell the mayor that stopping 90% of journeys is worth **from ten days to six weeks or so**, and
# less if the epidemic is larger than any of these, or faster, as it would be with a generation time
# shorter than SARS's. That supposes that she acts at once, that Wuhan is the only source, and that
# its growth stays the same. To narrow the range, she should ask how fast the cases double.


# %% tags=["verify"]
@page.verify
def _():
    small, large = (answers.xs(size, level="I₀") for size in (200, 1000))
    sooner = (small["arrival day"] - large["arrival day"]) / 7
    return [
        "{} to {} weeks".format(*map(show.spelt, sooner.agg(["min", "max"]))),
        all(large["gain"] > 0.9 * small["gain"]),
        f"{small['gain'][2.92]:.0f} days",
        f"{large['gain'][1.4]:.0f} to {small['gain'][1.4]:.0f}",
        "90%",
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
air, and from every other city that the virus reaches meanwhile.
""")

# %% [markdown]
# **4.** Our border closed on day 0, and real ones close later. Extend `total` so that travel is
# normal until day `start`, and is then cut by the share `stopped`. (Let secondary cases follow the
# imports at once.) Find the day on which the new total reaches eight, and return the gain. What
# does a 90% closure gain if it starts on day 10, or on day 15?


# %%
def late_gain(a: float, growth: float, stopped: float, start: float) -> float:
    return ...


page.check("gain from a late closure", late_gain)


# %% tags=["solution"]
def late_gain(a: float, growth: float, stopped: float, start: float) -> float:
    day = np.arange(0, 400, 0.01)
    usual, before = (total(t, a, growth) for t in (day, day.clip(max=start)))
    closed = before + (1 - stopped) * (usual - before)
    return np.interp(8, closed, day) - np.interp(8, usual, day)


page.check("gain from a late closure", late_gain)
for start in (0, 10, 15):
    gain = late_gain(a, growth, 0.9, start)
    print(f"Closing on day {start} gains {gain:.1f} days")
page.say("""
While the source grows, most of the cases come in the last few days before arrival. So a closure
keeps most of its worth until then, and loses it quickly at the end.
""")

# %% [markdown]
# **5. To hand in.** Write the mayor a one-page brief. She can pay for one of three things: stopping
# 75% of journeys, quarantine in one day instead of two, or aid that lowers $R_0$ to 2 in Wuhan and
# Beijing alike. Say what each buys, which you recommend, and what would change your mind. Include
# one figure. Use the paper's main scenario, and then $R_0 = 2.3$.

# %%
faster_quarantine = arrival.gain_time(epidemic, M, quarantine=1)
# Your answer

# %% [markdown] tags=["model-answer", "finding"]
# **Model answer.** In the main scenario, stopping 75% of journeys is two halvings, and buys 6.0
# days. Faster quarantine buys 2.0. Lowering $R_0$ to 2 buys 12.3, because it flattens the line as
# well as lowering it, and it would raise the worth of a later 75% closure to 11.4 days. So
# recommend the aid, if it can work at once. From an $R_0$ of 2.3, the closure buys 8.8 days and the
# aid only 5.8, so the advice turns round. A good brief quotes gains and not dates, since the dates
# rest on $I_0$. It says that the advice also changes if the aid is slow to act, if the outbreak has
# already arrived, or if there is a second source. And it asks what the days are for: to bring
# Beijing's own $R$ below 1.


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
        "2.3",
        gain(arrival.Epidemic(2.3, I0), border_control=0.75),
        gain(arrival.Epidemic(2.3, I0), r0=2),
        "below 1",
    ]


# %% [markdown]
# ## What to take away
#
# - In this model, while the source grows exponentially, so does everything that it feeds. A partly
#   closed border delays an outbreak, and does not prevent it.
# - Each halving of travel buys about one doubling time, if it comes well before the outbreak would
#   have.
# - So the worth of a border depends mostly on the speed of the source. Stopping 90% of journeys
#   buys from ten days to six weeks over the paper's scenarios.
# - The gains rest on the growth rate, and the dates on the unknown size of the source too. Ten
#   cities' reports can hardly test the dates.
#
# The [appendix](replication-hossain.py) redraws the rest of the paper, and shows where the formula
# stops being valid. To run it on your own routes, see [chapter 6](6-your-outbreak.py). Next,
# [chapter 3](3-jia.py) asks what happened after the virus arrived.

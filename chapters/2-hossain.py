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
# Hossain, Junus, Zhu, Jia, Wen, Pfeiffer and Yuan, "The effects of border control and quarantine
# measures on the spread of COVID-19", *Epidemics* (2020).
# [doi:10.1016/j.epidem.2020.100397](https://doi.org/10.1016/j.epidem.2020.100397)
#
# **The paper's answer.** A short formula gives the day on which an outbreak takes hold in a
# connected city. Border control and quarantine push that day back by weeks if the source grows
# slowly, but by little if it grows fast.
#
# **Our verdict.** The tables of predictions reproduce, once a few unstated settings are worked out;
# the observed arrival days mostly do not. Five of the six headline gain times do not follow from
# the paper's equations. Its conclusion, that fast growth defeats controls, does.
#
# *Reading: 30 minutes. Running: under a minute.*

# %% tags=["fold"]
from dataclasses import replace

import altair as alt
import numpy as np
import pandas as pd

from epitravel import Epidemic, predict_arrival, read_flows
from epitravel.datasets import load_city_counts, load_outlines
from epitravel.datasets.examples import EXAMPLES
from epitravel.display import (
    BLUE,
    COLOURS,
    GREY,
    INK,
    ORANGE,
    RED,
    Page,
    View,
    listed,
    map_panel,
    menu,
    panel,
    panels,
    plain,
    real_scores,
    show_score_bars,
    show_score_tables,
    slider,
)
from epitravel.display.diagrams import flow_diagram
from epitravel.models.arrival import (
    arrival_interval,
    arrival_time,
    cumulative_cases,
    gain_time,
    outbreak_probability,
)
from epitravel.models.delay import expected_reports
from epitravel.models.metapopulation import solve_metapopulation
from epitravel.models.tables import cumulative_counts
from epitravel.papers import hossain
from epitravel.papers.sheet import published_value

data = load_city_counts()
page = Page()  # for what needs only the paper's printed numbers
observed = Page(simulated=data.simulated)  # for what needs case counts
observed.banner("The parts that use case counts, each of them labelled, run")

# %% [markdown]
# ## Goals
#
# After this chapter you can:
#
# 1. derive an arrival time from an SIR model with travel;
# 2. work out on paper what a border closure buys;
# 3. say when the formula stops being valid.
#
# You need exponential growth, and to be able to read a differential equation. No solving is
# required.
#
# ## Setting
#
# By late January 2020 every government faced the same decision. Cutting travel and quarantining
# arrivals is costly, and will not keep a virus out for ever. How much time does it buy?
#
# | Date | What was known |
# |---|---|
# | 31 December 2019 | The outbreak is announced. This is day 0, so day $n$ is $n$ January. |
# | 12 January 2020 | Cases found abroad later imply more than a thousand in Wuhan by this day. |
# | 23 January | Wuhan is locked down. |
# | Late January | Estimates of the reproduction number vary widely. The paper tries 1.4 to 2.92. |
#
# The regression of [chapter 1](1-zhao.py) cannot answer, because it describes only what has already
# happened. A *what if* needs a mechanism.
#
# ## Data
#
# The paper takes the ten cities with most air passengers from Wuhan, and multiplies by four to
# allow for rail and road. It does not print those counts. We recover them below from its Table 1,
# so most of this chapter needs no data file.
#
# The reporting delay needs case counts too. The real ones are each city's official totals, as
# described on the [data page](data.py). The authors' own series is not published.

# %% tags=["fold"]
totals = hossain.city_totals(data)
window = totals[list(hossain.DELAY_DAYS)]
rising = panel("Day (January)", "Confirmed cases, total")
for position, (city, counts) in enumerate(window.iterrows()):
    rising.plot(
        counts,
        color=COLOURS[position % 5],
        linestyle="-" if position < 5 else "--",
        marker="os^vD"[position % 5],
        markersize=5,
        fillstyle="full" if position < 5 else "none",
        label=city,
    )
observed.figure(
    rising,
    "Confirmed cases in ten cities (after the paper's Figure 1B). Filled markers are the five best connected.",
    "Ten lines of cumulative cases from 22 to 28 January.",
)
with observed.notices():
    cumulative_counts(data.cases)

# %% [markdown]
# ## The model
#
# The idea is to count cases at the destination in *waves*. Imported cases are easy to find, since
# they have a travel history. The people they infect, the secondary cases, have none. When enough of
# those have built up, the outbreak has arrived.

# %% tags=["fold"]
boxes = {
    "Source\nS": (0, 2),
    "Source\nI": (1, 2),
    "Source\nR": (2, 2),
    "Imported": (0, 1),
    "Secondary": (1, 1),
    "Later\nwaves": (2, 1),
    "Isolated or\nrecovered": (0.5, 0),
    "Recovered": (2, 0),
}
arrows = [
    ("Source\nS", "Source\nI", "b"),
    ("Source\nI", "Source\nR", "1/Tg"),
    ("Source\nI", "Imported", "(1−c) M f"),
    ("Imported", "Secondary", "b"),
    ("Secondary", "Later\nwaves", "b"),
    ("Imported", "Isolated or\nrecovered", ""),
    ("Secondary", "Isolated or\nrecovered", "1/Tg + 1/Tq"),
    ("Later\nwaves", "Recovered", "1/Tg"),
]
page.figure(
    flow_diagram(boxes, arrows, dashed=arrows[3:5]),
    "The compartments (after Figure 2). Solid arrows move people, and dashed arrows are new infections at the destination. Labels are rates per case.",
    "At the source people pass from susceptible to infected to recovered. Infected travellers become imported cases, who cause secondary cases, who cause later waves. The first two waves are isolated.",
)

# %% [markdown]
# | Symbol | Meaning | Paper's value |
# |---|---|---|
# | $R_0$ | infections caused by one case | 2.92, 1.68 or 1.4 |
# | $T_g$ | generation time | 8.4 days |
# | $b = R_0/T_g$ | infections per case per day (the paper's $\beta$) | |
# | $\tau$ | incubation period | 5.2 or 14 days |
# | $T_q$ | time until a case is quarantined | 2 days |
# | $M_i$ | share of the source's people who travel to $i$ each day | 0.001 for Beijing |
# | $c$ | share of journeys stopped at the border | 0 |
# | $I_0$ | infected at the source on day 0 | see below |
# | $f$ | share of the infected who can travel | step 2 |
# | $R_\text{ini}$ | infections caused by a secondary case | see below |
# | $\nu$ | secondary cases that count as arrival | 8 |
#
# ### Step 1: the source grows
#
# In an SIR model, $I$ infected people infect the $S$ susceptible among $N$, and recover after $T_g$
# days on average. Travel links such models into a *metapopulation*:
#
# $$
# \frac{dI}{dt} = b\,\frac{S}{N}\,I - \frac{I}{T_g} - \text{departures} \tag{2.1}
# $$
#
# Early on nearly everyone is susceptible, and few of the infected leave. What remains is
# exponential growth:
#
# $$
# I(t) = I_0\,e^{\Lambda t}, \qquad \Lambda = \frac{R_0 - 1}{T_g} \tag{2.2}
# $$
#
# ### Step 2: only the incubating travel
#
# Someone infected $a$ days ago has neither fallen ill nor recovered with probability
# $e^{-a(1/\tau + 1/T_g)}$. Back then there were $bI(t)e^{-\Lambda a}$ infections a day. Add up over
# all $a$, and use $\Lambda + 1/T_g = b$. The share of the infected who can travel is
#
# $$
# f = \int_0^\infty b\,e^{-a(\Lambda + 1/\tau + 1/T_g)}\,da = \frac{b}{b + 1/\tau} \tag{2.3}
# $$
#
# So imported cases reach place $i$ at the rate $(1-c)\,M_i\,f\,I(t)$.
#
# ### Step 3: each wave is a fixed fraction of the last
#
# Imported cases are removed by quarantine or recovery. With $J$ of them at large,
#
# $$
# \frac{dJ}{dt} = \text{inflow} - \Big(\frac{1}{T_g} + \frac{1}{T_q}\Big) J \tag{2.4}
# $$
#
# Their inflow grows like $e^{\Lambda t}$, so $J$ soon does too, and $dJ/dt = \Lambda J$. That gives
# $J = \text{inflow}/(b + 1/T_q)$. Each of them infects $b$ people a day, so the second wave's
# inflow is the first's times
#
# $$
# q = \frac{b}{b + 1/T_q} \tag{2.5}
# $$
#
# The same argument leads from any quarantined wave to the next. The paper gathers it into one
# function. Wave $k$, with 0 for imported and 1 for secondary, flows in at the rate
#
# $$
# b\,\eta(k)\,(1-c)\,M_i\,I(t), \qquad \eta(k) = \frac{q^k}{b + 1/\tau} \tag{2.6}
# $$
#
# ### Step 4: add up, and solve for the day
#
# Integrating (2.6) from day 0 gives the total so far in wave $k$, which `cumulative_cases`
# computes:
#
# $$
# C_k(t) = (1-c)\,M_i\,f\,q^k\,I_0\,\frac{e^{\Lambda t} - 1}{\Lambda} \tag{2.7}
# $$
#
# If each secondary case infects $R_\text{ini}$ others under local control, its chain dies out with
# probability $1/R_\text{ini}$. An outbreak needs just one chain to survive
# (`outbreak_probability`):
#
# $$
# \Pr(\text{outbreak}) = 1 - R_\text{ini}^{-C_1(t)} \tag{2.8}
# $$
#
# The paper takes $\nu = 8$ cases as roughly an even chance. Setting $C_1 = \nu$ gives the
# `arrival_time`:
#
# $$
# t^* = \frac{1}{\Lambda}\,\ln\!\Big(1 + \frac{\nu\,\Lambda}{(1-c)\,M_i\,f\,q\,I_0}\Big) \tag{2.9}
# $$
#
# ### A check by hand
#
# Take $R_0 = 2$, and 5 days for each of $T_g$, $\tau$ and $T_q$. Then $b = 0.4$, $\Lambda = 0.2$
# and $f = q = 2/3$. With $I_0 = 900$ and $M = 0.001$, secondary cases start at 0.4 a day. So
# $t^* = 5\ln(1 + 8 \times 0.2/0.4) = 5 \ln 5$, about 8 days.

# %%
toy = Epidemic(
    r0=2, initial_cases=900, generation_time=5, incubation=5, quarantine=5
)
arrival_time(toy, mobility=0.001).round(2).item()

# %% [markdown]
# The model assumes a source that keeps growing, steady travel, and travellers who are as likely to
# be infected as anyone else.
#
# ## Reproduction
#
# ### What the paper leaves unstated
#
# Equation (2.7) needs $I_0$, which the paper gives only for its two slower scenarios. We can solve
# for it from one printed number, Beijing's secondary cases on day 18. Beijing's printed probability
# then gives $R_\text{ini}$, and the other cities' probabilities give their mobility.

# %%
initial_cases = hossain.inferred_initial_cases()
local_r = hossain.inferred_local_r()
mobility = hossain.inferred_mobility()
scenarios = hossain.scenarios()
main = scenarios["R0 2.92"]

# %% tags=["prose"]
exact_days = arrival_time(main, mobility)
printed_days = hossain.printed_table()["arrival day"].astype(float)
stated_r = published_value("hossain", "Text", "local reproduction number")
table = hossain.arrival_table(main)
page.say(f"""
- **Initial cases.** The table implies {initial_cases:.1f}, so we use {main.initial_cases:.0f}. The slower
  scenarios start from {scenarios["R0 1.4"].initial_cases:,.0f}. The scenarios thus differ in more than R₀.
- **Local reproduction number.** The table implies {local_r:.3f}. The text's {stated_r} would give Beijing
  a probability of {outbreak_probability(table["secondary cases"]["Beijing"], stated_r):.3f}, not
  {table["probability"]["Beijing"]:.3f}.
- **Rounding.** Rounding the arrival time up matches {(np.ceil(exact_days) == printed_days).sum()} of the
  ten printed days; rounding to the nearest day matches {(exact_days.round() == printed_days).sum()}.
""")

# %% tags=["fold"]
passengers = panel("Air passengers a day", "City")
passengers.barh(
    mobility.index[::-1], hossain.air_passengers()[::-1], color=BLUE
)
page.figure(
    passengers,
    "Air passengers from Wuhan (Figure 1A), worked back from the paper's Table 1.",
    "Bars for ten cities, from Beijing with the most down to Shenyang with about two fifths as many.",
)

# %% tags=["prose"]
page.say(f"""
Numbers used in this way cannot also count as evidence, so the scorecard marks that block of Table 1
as *calibration*. The other blocks, and the numbers in the text, are real tests. For a start, these bars average
{hossain.air_passengers().mean():,.1f} passengers, and the paper's text gives
{published_value("hossain", "Text", "mean daily air passengers"):,.1f}.
""")

# %% [markdown]
# ### Figures 3, 5, S1 and S2, and Tables 1 and S1: arrival in ten cities
#
# Each panel shows secondary cases building up under one scenario. A city's outbreak arrives where
# its curve crosses the threshold.

# %%
days = np.arange(41)
secondary = {
    name: cumulative_cases(each, mobility.to_numpy(), days[:, None])
    for name, each in scenarios.items()
}

# %% tags=["fold"]
titles = [
    "R₀ 2.92 (Figure 3A)",
    "Incubation 14 days (Figure 5A)",
    "R₀ 1.4 (Figure S1)",
    "R₀ 1.68 (Figure S2)",
]
growth = panels(
    titles, "Day", "Secondary cases, total", xlim=(0, 40), ylim=(0, 25)
)
for axes, curves in zip(growth, secondary.values(), strict=True):
    axes.plot(days, curves[:, 1:-1], color=GREY, linestyle="-", linewidth=0.8)
    axes.plot(
        days, curves[:, 0], color=BLUE, linestyle="-", label=mobility.index[0]
    )
    axes.plot(
        days,
        curves[:, -1],
        color=ORANGE,
        linestyle="--",
        label=mobility.index[-1],
    )
    axes.axhline(
        hossain.THRESHOLD,
        color=INK,
        linestyle=":",
        linewidth=1,
        label="threshold",
    )
page.figure(
    growth,
    "Secondary cases under four scenarios. The eight other cities are in grey.",
    "Ten rising curves against a threshold of eight cases. They cross it close together when growth is fast, and far apart when it is slow.",
)

# %% tags=["prose"]
critical_days = {
    "R0 2.92": 18,
    "incubation 14": 18,
    "R0 1.4": 39,
    "R0 1.68": 26,
}
tables = {
    name: hossain.arrival_table(scenarios[name], when)
    for name, when in critical_days.items()
}
fast, long, slow, _ = (each["arrival day"] for each in tables.values())
page.say(f"""
With fast growth all ten cities fall between days {fast.min():.0f} and {fast.max():.0f}, although Beijing
gets {mobility.max() / mobility.min():.1f} times the travellers of Shenyang. With R₀ = 1.4 they spread from
day {slow.min():.0f} to day {slow.max():.0f}. A much longer incubation period lets more cases travel, yet
brings arrival forward by just {(fast - long).mean():.1f} days. Fast growth swamps everything else: that is
the chapter in one sentence.
""")
for name, each in tables.items():
    number = "1" if critical_days[name] == 18 else "S1"
    page.table(
        each,
        f"Table {number}, {name}. Cases and probability are for day {critical_days[name]}.",
        {"secondary cases": 1, "probability": 3},
        fold=True,
    )

# %% tags=["fold"]
chances = panel(
    "Probability of an outbreak by day 18",
    "City",
    size="tall",
    title="Figures 3B and 5B",
    xlim=(0, 1),
)
for offset, name, label, hatch in (
    (-0.2, "R0 2.92", "incubation 5.2 days", ""),
    (0.2, "incubation 14", "14 days", "///"),
):
    chances.barh(
        np.arange(10) + offset,
        tables[name]["probability"],
        0.4,
        label=label,
        hatch=hatch,
    )
chances.axvline(0.5, color=INK, linestyle=":", linewidth=1)
chances.set(yticks=range(10), yticklabels=mobility.index, ylim=(9.6, -0.6))
risk_map = map_panel(load_outlines("China"), "Figure S6", size="tall")
for city, chance in table["probability"].items():
    east, north = hossain.POSITIONS[city]
    risk_map.plot(
        *zip(hossain.POSITIONS["Wuhan"], (east, north), strict=True),
        color=GREY,
        linestyle="-",
        linewidth=0.6,
    )
    risk_map.scatter(
        east,
        north,
        s=260 * chance**2,
        color=RED if chance > 0.5 else BLUE,
        marker="o" if chance > 0.5 else "s",
        zorder=3,
    )
    shift = {
        "Shenzhen": (18, -15),
        "Guangzhou": (-6, 9),
        "Nanning": (-12, -15),
    }.get(city, (0, 9))
    risk_map.annotate(
        f"{city} {chance:.2f}",
        (east, north),
        shift,
        textcoords="offset points",
        ha="center",
        fontsize=8.5,
    )
risk_map.scatter(*hossain.POSITIONS["Wuhan"], marker="x", color=INK, zorder=3)
risk_map.set(adjustable="box", xlim=(97, 129), ylim=(18, 45))
page.figure(
    [chances, risk_map],
    "Outbreak probability on day 18, with R₀ = 2.92. On the map, circles are above one half and squares below; the cross is Wuhan.",
    "Probabilities fall from Beijing to Shenyang. With the shorter incubation period, seven cities are above one half.",
)

# %% [markdown]
# ### Figure 6: what controls buy
#
# The *gain time* is the arrival time with a control, less the arrival time without. Both controls
# enter (2.9) inside the logarithm. Once the 1 there is negligible, border control buys
#
# $$
# \text{gain} \approx \frac{1}{\Lambda}\,\ln\frac{1}{1-c} \tag{2.10}
# $$
#
# Halving travel buys one doubling time of the source. Halving it again buys one more. Quarantine
# works in the same way, through $q$.

# %%
# For Beijing: 90% of journeys stopped, or quarantine in one day.
gains = hossain.gain_table()

# %% tags=["fold"]
stopped, waits = np.linspace(0, 0.95, 96), np.linspace(0.25, 2, 71)
border, isolation = (
    panel("Journeys stopped (%)", "Days gained", title="Border control"),
    panel("Time to quarantine (days)", "Days gained", title="Quarantine"),
)
printed_gains = gains.apply(
    lambda column: [
        published_value("hossain", "Figure 6", f"{name}: {column.name}")
        for name in gains.index
    ]
)
for name, colour, marker in zip(gains.index, COLOURS, "os^", strict=False):
    border.plot(
        100 * stopped,
        gain_time(
            scenarios[name], hossain.BEIJING_MOBILITY, border_control=stopped
        ),
        label=name,
    )
    isolation.plot(
        waits,
        gain_time(scenarios[name], hossain.BEIJING_MOBILITY, quarantine=waits),
        label=name,
    )
    for axes, control, setting in (
        (border, "border control", 90),
        (isolation, "quarantine", 1),
    ):
        ends = [printed_gains[control][name], gains[control][name]]
        axes.plot(
            [setting] * 2, ends, color=colour, linestyle="-", linewidth=0.6
        )
        axes.scatter(setting, ends[0], color=colour, marker=marker, zorder=3)
page.figure(
    [border, isolation],
    "Days gained in Beijing (Figure 6). Lines follow from the equations; markers are the six values in the paper's text, each tied to its own line.",
    "Three curves of days gained, highest for the slowest epidemic. Only one of the six published markers lies on its curve.",
)

# %% tags=["prose"]
both = pd.concat(
    {"published": printed_gains.stack(), "recomputed": gains.stack()}, axis=1
)
page.table(
    both.rename_axis(["scenario", "control"]),
    "The six headline gain times, in days.",
    1,
)
against_none = [
    gain_time(
        replace(scenarios[name], quarantine=np.inf),
        hossain.BEIJING_MOBILITY,
        quarantine=1,
    )
    for name in gains.index
]
page.say(f"""
Only one agrees: {gains["border control"]["R0 2.92"]:.1f} days for border control when R₀ is 2.92. The
quarantine figures are far out. Going from two days to one at best halves q, so it cannot buy more than
one doubling time, which is {np.log(2) / main.growth_rate:.1f} days in that scenario. Measuring against no
quarantine at all gives {listed(f"{value:.1f}" for value in against_none)} days, still short. The
published quarantine figures resemble our *border* figures, but swapping the labels leaves the other
three unexplained. We do not know the cause.

The conclusion about growth stands, though faster quarantine buys far less than printed. The same closure buys
{gains["border control"].max() / gains["border control"].min():.1f} times as long against the slow
epidemic as against the fast one. Slowing the source multiplies the worth of every control elsewhere.
""")

# %% [markdown]
# ### Figures 4 and S3–S5, and Table S2: the reporting delay
#
# The model counts infections, and officials count confirmations. The paper bridges the gap with a
# delay $d$: the total reported on day $t$ should be near $C_0(t-d) + C_1(t-d)$. It chooses $d$ by
# maximum likelihood on the totals of 22 to 28 January. Each total is treated as a *binomial* draw
# from the source's infected, or as *negative binomial*, which allows more scatter the smaller its
# parameter is.
#
# A 95% *profile interval* holds every $d$ whose log-likelihood is within 1.92 of the best. We date
# each total by its announcement, the morning after. We chose that because it comes closest to Table
# S2, so the scorecard counts that table as calibration too.

# %%
pooled = hossain.fit_delay(totals, data.cities)
by_city = {city: hossain.fit_delay(totals, [city]) for city in data.cities}

# %% tags=["fold"]
profiles = panels(
    [
        "All ten pooled (Figure S3)",
        "First five cities (Figure S4)",
        "Other five (Figure S4)",
    ],
    "Delay (days)",
    "Log-likelihood, less its best",
    ylim=(-12, 1),
    xlim=(0, 20),
    xticks=range(0, 21, 5),
)
for position, (name, each) in enumerate(({"pooled": pooled} | by_city).items()):
    relative = (each.profile - each.profile.max()).iloc[::5]
    profiles[(position + 4) // 5].plot(relative[relative > -40], label=name)
for axes in profiles:
    axes.axhline(-1.92, color=INK, linestyle=":", linewidth=1)
observed.figure(
    profiles,
    "Binomial likelihood curves for the delay. The interval is the part above the dotted line.",
    "Peaked curves of log-likelihood against delay.",
)
city_mobility = mobility.set_axis(data.cities)
grid = panels(
    [f"{city}, {each.delay:.1f} d" for city, each in by_city.items()],
    "Day",
    "Cases",
    size="small",
    xticks=[22, 25, 28],
)
for axes, (city, each) in zip(grid, by_city.items(), strict=True):
    axes.plot(
        window.columns,
        expected_reports(main, city_mobility[city], window.columns, each.delay),
    )
    axes.plot(window.loc[city], "o", linestyle="")
    axes.set_ylim(0)
observed.figure(
    grid,
    "Predicted (line) and confirmed (dots) totals, each city with its own delay (Figures 4 and S5).",
    "A rising line through seven daily totals.",
)

# %% tags=["prose"]
delays = hossain.delay_table(totals)
own = delays.drop("pooled")["binomial delay"]
observed.finding(f"""
The pooled delay is {pooled.delay:.2f} days ({pooled.lower:.2f} to {pooled.upper:.2f}), against the
published {published_value("hossain", "Text", "pooled delay")}. The interval is far too narrow, since each
day's total contains the day before and is no fresh evidence. The cities themselves disagree, from
{own.min():.1f} days in {own.idxmin()} to {own.max():.1f} in {own.idxmax()}. The negative binomial, which
allows for such scatter, gives {delays["negative binomial lower"]["pooled"]:.1f} to
{delays["negative binomial upper"]["pooled"]:.1f}. Xiamen is the one city far from Table S2:
{own.get("Xiamen", np.nan):.1f} days against {published_value("hossain", "Table S2", "Xiamen: binomial delay")}.

Nor is a good fit a test of the model. Shifting an exponential curve is the same as scaling it, so a
free delay can absorb any error in a city's mobility, or in the initial cases.
""")
observed.table(
    delays,
    "Table S2. Delays with 95% profile intervals. Here k is the negative binomial's parameter; the search stops at 20 days and at k = 80.",
    fold=True,
)

# %% [markdown]
# ### Table 1: the actual arrival days
#
# The paper dates a real arrival as the first day with a total above 8 and more than 5 new cases. We
# apply that rule as written, and in two looser readings.

# %%
actual = hossain.actual_arrivals(data)

# %% tags=["prose"]
observed.table(
    actual,
    "Observed arrival days. The last two columns date counts by announcement and accept exactly 8 and 5. Never means not by 8 February.",
)
scores = real_scores("hossain")
agreeing = scores.query(
    "source == 'Table 1, actual' and verdict == 'reproduced'"
)
observed.finding(f"""
As written, the rule gives the paper's day for {len(agreeing)} of the ten cities, and no reading gives
them all. The paper prints {", ".join(hossain.printed_table("Table 1, actual")["arrival day"].map(plain))}.

The predicted days are {fast.min():.0f} to {fast.max():.0f}; most of the gap to these is the reporting delay. The broad order
is as predicted, with one clear exception. Shenzhen is seventh by air travel
and among the first to have an outbreak, perhaps because so many reach it by rail.
""")

# %% [markdown]
# ## Published and recomputed
#
# The [scorecard](scorecard.py) defines the verdicts. The blocks of Tables 1 and S1 share the same
# ten mobilities, so they test how arrival depends on $R_0$, $\tau$ and time. They are not ninety
# separate facts.

# %% tags=["prose"]
show_score_bars(scores)
show_score_tables(scores)

# %% [markdown]
# ## Explore
#
# **Try it.** Can any setting short of a full closure keep the outbreak out of Beijing for two
# months when $R_0$ is 2.92? What happens when $R_0$ is 1 or less? Here $I_0$ stays at the main
# scenario's value.


# %% tags=["fold"]
def wait_text(days: float) -> str:
    return (
        "never"
        if np.isinf(days)
        else f"{days:g} {'day' if days == 1 else 'days'}"
    )


def arrival_view(
    r0: float, incubation: float, border_control: float, quarantine: float
) -> View:
    epidemic = replace(
        main,
        r0=r0,
        incubation=incubation,
        border_control=border_control,
        quarantine=quarantine,
    )
    arrivals = arrival_time(epidemic, mobility)
    labels = ["never" if np.isinf(when) else f"{when:.1f}" for when in arrivals]
    rows = pd.DataFrame(
        {
            "city": mobility.index,
            "day": np.minimum(arrivals, 120),
            "arrival": labels,
        }
    )
    return (
        rows,
        f"Arrival day in Beijing: {labels[0]}. In Shenyang: {labels[-1]}.",
    )


by_place = alt.Chart().encode(
    y=alt.Y("city:N", title="City", sort=list(mobility.index)),
    x=alt.X("day:Q", title="Arrival day (bars stop at 120)")
    .scale(domain=[0, 150])
    .axis(values=[0, 30, 60, 90, 120]),
    tooltip=["city:N", "arrival:N"],
)
page.explore(
    arrival_view,
    by_place.mark_bar()
    + by_place.mark_text(align="left", dx=4, color="currentColor").encode(
        text="arrival:N"
    ),
    {
        "r0": slider("R₀", [0.8, 1, 1.4, 1.68, 2, 2.5, 2.92, 3.5], 2.92),
        "incubation": slider("Incubation", [2, 5.2, 10, 14], 5.2, wait_text),
        "border_control": slider(
            "Journeys stopped", [0, 0.5, 0.75, 0.9, 0.99, 1], 0, "{:.0%}".format
        ),
        "quarantine": slider(
            "Quarantine after", [0.5, 1, 2, 5, np.inf], 2, wait_text
        ),
    },
    "Arrival days under your settings.",
)

# %% [markdown]
# **Try it.** Equation (2.10) says that the gain does not depend on the size of the outbreak. Find
# where that stops being true. Then compare the step from 0% to 50% with the step from 90% to 95%.


# %% tags=["fold"]
def gain_view(r0: float, initial_cases: int, border_control: float) -> View:
    epidemic = Epidemic(r0, initial_cases)
    levels = np.arange(20) / 20
    rows = pd.DataFrame(
        {
            "stopped": 100 * levels,
            "gain": gain_time(
                epidemic, hossain.BEIJING_MOBILITY, border_control=levels
            ),
        }
    )
    rows["chosen"] = levels == border_control
    return rows, (
        f"Stopping {border_control:.0%} of journeys gains {rows['gain'][rows['chosen']].item():.1f} days. "
        f"The source doubles every {np.log(2) / epidemic.growth_rate:.1f} days."
    )


by_level = alt.Chart().encode(
    x=alt.X("stopped:Q", title="Journeys stopped (%)"),
    y=alt.Y("gain:Q", title="Days gained in Beijing").scale(domain=[0, 65]),
    tooltip=["stopped:Q", "gain:Q"],
)
page.explore(
    gain_view,
    by_level.mark_line()
    + by_level.mark_circle(size=140, color=ORANGE, opacity=1).transform_filter(
        "datum.chosen"
    ),
    {
        "r0": slider("R₀", [1.4, 1.68, 2, 2.5, 2.92, 3.5], 2.92),
        "initial_cases": slider("Initial cases", [20, 200, 1000, 5000], 200),
        "border_control": slider(
            "Journeys stopped", np.arange(20) / 20, 0.9, "{:.0%}".format
        ),
    },
    "The gain from border control.",
)

# %% [markdown]
# **Try it.** Fit a delay by eye, and then see how near the likelihood's peak you came.


# %% tags=["fold"]
def delay_view(city: str, delay: float) -> View:
    predicted = expected_reports(
        main, city_mobility[city], window.columns, delay
    )
    rows = pd.DataFrame(
        {
            "day": window.columns,
            "confirmed": window.loc[city].to_numpy(),
            "predicted": predicted,
        }
    )
    profile = by_city[city].profile
    shortfall = profile.max() - np.interp(delay, profile.index, profile)
    return (
        rows,
        f"{city}, {delay:g} days: the log-likelihood is {shortfall:.1f} below its best.",
    )


by_day = alt.Chart().encode(
    x=alt.X("day:O", title="Day (January)").axis(labelAngle=0),
    tooltip=["day:O", "confirmed:Q", "predicted:Q"],
)
observed.explore(
    delay_view,
    by_day.mark_line().encode(y=alt.Y("predicted:Q", title="Total cases"))
    + by_day.mark_circle(size=70, color=ORANGE, opacity=1).encode(
        y=alt.Y("confirmed:Q", title="Total cases")
    ),
    {
        "city": menu("City", data.cities, data.cities[0]),
        "delay": slider("Reporting delay", np.arange(41) / 2, 10.5, wait_text),
    },
    "Predicted (line) and confirmed (dots) totals for a delay of your choice.",
)

# %% [markdown]
# ## Limits
#
# ### When the closed form fails
#
# The formula assumed an endless supply of susceptible people, and no loss of cases by travel.
# `solve_metapopulation` integrates the full equations without those shortcuts. It also follows the
# later waves, which nobody quarantines.

# %%
course = solve_metapopulation(
    main, mobility, 80, hossain.WUHAN_POPULATION, destination_population=20e6
)
beijing = course[course["destination"] == 0].set_index("day").iloc[1:]
closed_form = pd.Series(
    cumulative_cases(main, mobility["Beijing"], beijing.index), beijing.index
)

# %% tags=["fold"]
waves = panel(
    "Day", "Cases in Beijing, total", title="Three curves", yscale="log"
)
waves.plot(closed_form, label="secondary, closed form")
waves.plot(beijing["secondary"], label="secondary, full model")
waves.plot(beijing["later"], label="later waves, full model")
waves.set_ylim(0.01, 3e7)
agreement = beijing["secondary"] / closed_form
ratio = panel(
    "Day", "Full model / closed form", title="Their agreement", ylim=(0, 1.05)
)
ratio.plot(agreement)
page.figure(
    [waves, ratio],
    "The closed form against the full equations, with no lockdown.",
    "The two agree from about the first week until the source saturates; then the closed form runs far ahead.",
)

# %% tags=["prose"]
valid = agreement.index[agreement > 0.8]
overtaken = (beijing["later"] > beijing["secondary"]).idxmax()
page.say(f"""
The two are within 20% from day {valid[0]} to day {valid[-1]}. Before that, the first imported cases have
yet to build up. During it, the source grows a little slower than (2.2), because infected people leave.
After it, the source runs short of people to infect, while the closed form grows without
limit. Beijing's arrival falls safely inside the range; a heavily controlled one may not.

The paper also sets later waves aside as small. Even if quarantined, they would add
{main.secondary_ratio / (1 - main.secondary_ratio):.0%} to the secondary cases. If not, they outnumber them from day {overtaken}.
""")

# %% [markdown]
# ### Both controls together
#
# The paper varies one control at a time. In (2.9) they multiply, so their gains should nearly add.

# %%
shares, times = np.meshgrid(np.linspace(0, 0.95, 39), np.linspace(0.25, 2, 36))
joint = {
    name: gain_time(
        scenarios[name], 0.001, border_control=shares, quarantine=times
    )
    for name in ("R0 2.92", "R0 1.4")
}

# %% tags=["fold"]
heat = panels(list(joint), "Journeys stopped (%)", "Time to quarantine (days)")
for axes, gained in zip(heat, joint.values(), strict=True):
    axes.figure.colorbar(
        axes.contourf(100 * shares, times, gained, 10, cmap="viridis"),
        label="Days gained",
    )
page.figure(
    heat,
    "Days gained in Beijing by both controls. Note the different colour scales.",
    "A heat map that is highest where most journeys are stopped and quarantine is fastest.",
)

# %% tags=["prose"]
together = gain_time(
    main, hossain.BEIJING_MOBILITY, border_control=0.9, quarantine=1
)
page.say(f"""
They do. With R₀ = 2.92, stopping 90% of journeys and quarantining in a day gain {together:.1f} days
together, against {gains.loc["R0 2.92"].sum():.1f} for the sum of the two. The strictest corner buys
{joint["R0 2.92"].max():.0f} days against the fast epidemic, and {joint["R0 1.4"].max():.0f} against the slow.
""")

# %% [markdown]
# ### How sure is the day?
#
# In January nobody knew $R_0$ or $I_0$ well. Suppose, for illustration, that $R_0$ is known within
# a factor of 1.25 and $I_0$ within a factor of 3. We draw both many times and recompute the day.

# %%
earliest, latest = arrival_interval(
    main, mobility, r0_factor=1.25, initial_factor=3
)

# %% tags=["fold"]
spread = panel("Arrival day", "City", ylim=(9.6, -0.6))
spread.errorbar(
    exact_days,
    mobility.index,
    xerr=(exact_days - earliest, latest - exact_days),
    marker="o",
    linestyle="",
)
page.figure(
    spread,
    "Arrival days with 95% intervals from uncertainty in R₀ and I₀.",
    "Ten intervals that overlap almost entirely.",
)

# %% tags=["prose"]
page.say(f"""
Beijing's interval runs from day {earliest[0]:.0f} to day {latest[0]:.0f}, much wider than the
{np.ptp(exact_days):.1f} days between the first city and the last. All cities share the same errors,
though, so their *order* is unaffected. With one source it is simply the order of their travel. These
intervals leave out the luck of individual journeys, which [chapter 5](5-comparison.py) adds.
""")

# %% [markdown]
# ## Your own data
#
# You need only flows, as `origin`, `destination` and `travellers` per day. Give a list of sources,
# with a population and initial cases for each, if there are several. Here is the call on a
# simulated example file.

# %%
flows = read_flows(EXAMPLES / "average_flows.csv")
arrivals = predict_arrival(
    flows, "Ulmiquell", 11_000_000, Epidemic(r0=2.4, initial_cases=10)
)
Page(simulated=True).table(
    arrivals.head(3), "The first three arrivals in the example file.", 1
)

# %% [markdown]
# ## Exercises
#
# **1. Interpret.** A minister wants to delay arrival in Beijing by 30 days with border control
# alone, when $R_0$ is 2.92. Use (2.10) to find the share of journeys to stop.

# %% tags=["solution"]
needed = 1 - np.exp(-30 * main.growth_rate)
page.say(f"""
Solving (2.10) for c gives {needed:.2%}: about one journey in {1 / (1 - needed):,.0f} may go ahead. The
exact formula then gives {gain_time(main, 0.001, border_control=needed):.1f} days.
""")

# %% [markdown]
# **2. Modify.** The source brings $R_0$ down to 0.8 while it has 1,000 cases. Which of the ten
# cities still get an outbreak? What if it has 5,000?

# %% tags=["solution"]
for size in (1000, 5000):
    reached = mobility.index[
        np.isfinite(arrival_time(Epidemic(0.8, size), mobility))
    ]
    page.say(f"With {size:,} cases: {listed(reached)}.")
page.say(
    "A shrinking source exports a finite number of cases, so a quiet enough route never reaches the threshold."
)

# %% [markdown]
# **3. Extend.** A city has two sources, each with 11 million people, 200 cases and a mobility of
# 0.001. One has $R_0 = 2.92$ and the other 1.4. Use the full model to find which border is worth
# closing.

# %% tags=["solution"]
two = Epidemic(r0=[2.92, 1.4], initial_cases=200)
for name, routes in {
    "neither": [0.001, 0.001],
    "the slow source": [0.001, 0],
    "the fast source": [0, 0.001],
}.items():
    solved = solve_metapopulation(two, np.c_[routes], 120, 11e6, 20e6)
    page.say(
        f"Closing {name}: arrival on day {np.interp(8, solved['secondary'], solved['day']):.1f}."
    )
page.say(
    "The two routes carry equal traffic, but closing the one from the slow source hardly helps."
)

# %% [markdown]
# ## Takeaways
#
# - Arrival time depends on the logarithm of travel. Each halving buys one doubling time of the
#   source.
# - While the source grows, controls short of a complete closure only delay the outbreak.
# - The order of arrival is far more certain than the dates.
# - A formula for early growth holds only while growth is early.
#
# The [references](references.md) list the paper and the data. Next, [chapter 3](3-jia.py) asks what
# happened after arrival.

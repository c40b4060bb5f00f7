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
# # Replication: Hossain and colleagues
#
# This appendix goes with [chapter 2](2-hossain.py), whose symbols it uses. It follows the paper's
# own numbering, and accounts for every figure and table in the paper and its supplement.
#
# | In the paper | Here |
# |---|---|
# | Figure 1A, passengers | Worked back from Table 1. We did not obtain the airline data. |
# | Figure 1B, cases | Redrawn from the official totals. The paper plots its own series, and we did not obtain the values. |
# | Figure 2, the model | Redrawn as one diagram. |
# | Figures 3, 5, S1, S2 and S6; Tables 1 and S1 | Recomputed. |
# | Figures 4 and S3 to S5; Table S2 | Recomputed from the official totals. |
# | Figure 6, days gained | Recomputed. |

# %% tags=["fold"]
from dataclasses import replace

import altair as alt
import numpy as np
import pandas as pd

from epitravel import Epidemic
from epitravel.datasets import load_city_counts, load_outlines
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
    menu,
    name_points,
    panel,
    panels,
    real_scores,
    show_claims,
    show_score_bars,
    show_score_tables,
    slider,
    spelt,
    wide_map,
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
from epitravel.papers import hossain
from epitravel.papers.sheet import published_value

data = load_city_counts()
page = Page()  # for what needs only the paper's printed numbers
observed = Page(simulated=data.simulated)  # for what needs case counts
observed.banner("The parts that use case counts, each of them labelled, run")

# %% [markdown]
# ## The paper's main claims
#
# The [scorecard](scorecard.py) defines the verdicts.

# %% tags=["prose"]
scores = real_scores("hossain")
show_claims(scores)

# %% [markdown]
# ## What the paper leaves unstated
#
# The source starts from $I_0$ cases and grows at the rate $\Lambda$. A share $f$ of them can
# travel, a share $M$ of those do so each day, the border stops a share $c$, and each who arrives
# brings $q$ secondary cases. The paper's formula for the secondary cases by day $t$ is
#
# $$
# C(t) = \frac{a}{\Lambda}\,\big(e^{\Lambda t} - 1\big)
# $$
#
# $$
# a = I_0\,f\,(1-c)\,M\,q
# $$
#
# If each of them infects $R$ others, an outbreak follows with probability $1 - R^{-C}$.
#
# The paper gives $I_0$ only for its two slower scenarios. We can solve for it from one printed
# number, Beijing's secondary cases on day 18. Beijing's printed probability then gives the local
# reproduction number $R$, and the other cities' probabilities give their mobility $M$.

# %%
initial_cases = hossain.inferred_initial_cases()
local_r = hossain.inferred_local_r()
mobility = hossain.inferred_mobility()
scenarios = hossain.scenarios()
main = scenarios["R0 2.92"]


# %% [markdown] tags=["finding"]
# - **Initial cases.** The table implies 199.9, so we use 200. The slower scenarios start from
#   1,000, so the scenarios differ in more than $R_0$.
# - **Local reproduction number.** The table implies 1.100. The text has 1.0905, which makes
#   eight cases an even chance. That would give Beijing a probability of 0.700, where the table has
#   0.734, so the table seems to use the text's value rounded.
# - **Rounding.** Rounding the arrival time up matches ten of the printed days. Rounding to the
#   nearest day matches six.
#
# Numbers used in this way cannot also count as evidence, so the scorecard marks that block of Table
# 1 as *calibration*. The other blocks are real tests. So is the mean of the passengers that we work
# back, 1,781.0 a day, against 1,779.9 in the paper's text.


# %% tags=["verify"]
@page.verify
def _():
    exact = arrival_time(main, mobility)
    printed = hossain.printed_table().astype(float)
    stated = published_value("hossain", "Text", "local reproduction number")
    cases = cumulative_cases(main, mobility["Beijing"], 18)
    return [
        f"{initial_cases:.1f}",
        f"{main.initial_cases:.0f}",
        f"{scenarios['R0 1.4'].initial_cases:,.0f}",
        f"{local_r:.3f}",
        f"{stated}",
        f"{outbreak_probability(cases, stated):.3f}",
        f"{printed['probability']['Beijing']}",
        *(
            f"matches {spelt((rule(exact) == printed['arrival day']).sum())}"
            for rule in (np.ceil, np.round)
        ),
        f"{hossain.air_passengers().mean():,.1f}",
        f"{published_value('hossain', 'Text', 'mean daily air passengers'):,}",
    ]


# %% [markdown]
# ## Figures 1 and 2: the data and the model

# %% tags=["fold"]
passengers = panel("Air passengers a day", "City")
passengers.barh(
    mobility.index[::-1], hossain.air_passengers()[::-1], color=BLUE
)
page.figure(
    passengers,
    "Figure 1A: air passengers from Wuhan. They are worked back from the paper's Table 1.",
    "Bars for ten cities, from Beijing with the most down to Shenyang with about two fifths as many.",
)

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
    "After Figure 1B: confirmed cases in ten cities. Filled markers are the five best connected.",
    "Ten lines of cumulative cases from 22 to 28 January.",
)

# %% [markdown]
# Where the official totals skip a day, we carry the last one forward. Where one falls, we keep it.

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
    "After Figure 2: the compartments. Solid arrows move people, and dashed arrows are new infections at the destination. Labels are rates per case.",
    "At the source people pass from susceptible to infected to recovered. Infected travellers become imported cases, who cause secondary cases, who cause later waves. The first two waves are isolated.",
)

# %% [markdown]
# The paper gathers $f$ and $q$ into one function, $\eta$. Wave $k$, with 0 for the
# imported cases and 1 for the secondary, flows in at the rate $b\,\eta(k)\,(1-c)\,M\,I(t)$, where
#
# $$
# \eta(k) = \frac{q^k}{b + 1/\tau}
# $$
#
# So $b\,\eta(0)$ is our $f$, and each later wave is $q$ times the one before. The paper writes
# $\beta$ for our $b$.

# %% [markdown]
# ## Figures 3, 5, S1 and S2, and Tables 1 and S1: arrival in ten cities
#
# Each panel shows secondary cases building up under one scenario. A city's outbreak arrives where
# its curve crosses the threshold.

# %%
days = np.arange(51)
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
    titles, "Day", "Secondary cases, total", xlim=(0, 50), ylim=(0, 25)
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
    "Fast growth brings all ten cities to the threshold together. The eight other cities are in grey.",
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
for name, each in tables.items():
    number = "1" if critical_days[name] == 18 else "S1"
    page.table(
        each,
        f"Table {number}, {name}. Cases and probability are for day {critical_days[name]}.",
        {"secondary cases": 1, "probability": 3},
        fold=True,
    )


# %% [markdown] tags=["finding"]
# With fast growth all ten cities fall between days 16 and 20, although Beijing gets 2.5 times the
# travellers of Shenyang. With $R_0$ at 1.4 they spread from day 31 to day 47. A much longer
# incubation period lets more cases travel, yet brings arrival forward by just 1.0 days on average.


# %% tags=["verify"]
@page.verify
def _():
    fast, long, slow, _ = (each["arrival day"] for each in tables.values())
    return [
        f"{fast.min():.0f} and {fast.max():.0f}",
        f"{mobility.max() / mobility.min():.1f} times",
        "1.4",
        f"day {slow.min():.0f} to day {slow.max():.0f}",
        f"{(fast - long).mean():.1f} days",
    ]


# %% tags=["fold"]
chances = panel(
    "Probability of an outbreak by day 18",
    "City",
    size="wide",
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

page.figure(
    chances,
    "Figures 3B and 5B: a longer incubation period raises every city's chance. R₀ is 2.92, and the dotted line marks an even chance.",
    "Probabilities fall from Beijing to Shenyang. With the shorter incubation period, seven cities are above one half.",
)
east, north = np.transpose(list(hossain.POSITIONS.values()))
risk_map = wide_map(load_outlines("China"), east, north)
chance = tables["R0 2.92"]["probability"]
for route in zip(east[1:], north[1:], strict=True):
    risk_map.plot(*zip((east[0], north[0]), route, strict=True), c=GREY, lw=0.6)
colours = [INK, *np.where(chance > 0.5, RED, BLUE)]
risk_map.scatter(east, north, [30, *(200 * chance**2)], colours, zorder=3)
names = [f"{city} {value:.2f}" for city, value in chance.items()]
name_points(risk_map, east, north, ["Wuhan", *names])
page.figure(
    risk_map,
    "Figure S6: the chance of an outbreak by day 18. Orange cities are above one half.",
    "A map of routes from Wuhan to ten cities, each with its probability.",
)


# %% [markdown]
# The explorer below varies every setting at once, from the main scenario's initial cases.
#
# **Try it.** Can anything short of a full closure keep the outbreak out of Beijing for two months
# when $R_0$ is 2.92? What happens when $R_0$ is 1 or less?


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
            "day": np.where(np.isinf(arrivals), 0, np.minimum(arrivals, 120)),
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
    "Arrival days under your settings. A city that is never reached has no bar. R₀ applies at the source and the destination alike.",
)


# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# No. With 99% of journeys stopped, the shortest incubation and the fastest quarantine, Beijing's
# outbreak still comes on day 42. When $R_0$ is 1 the cases build up at a steady pace, and below
# that a quiet enough route never reaches the threshold.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    strict = replace(main, border_control=0.99, incubation=2, quarantine=0.5)
    return [
        "99%",
        f"day {arrival_time(strict, mobility['Beijing']):.0f}",
        "is 1",
        np.isinf(arrival_time(replace(main, r0=0.8), mobility)).any(),
    ]


# %% [markdown]
# ## Figure 6: what controls buy
#
# The paper's text gives six points on these curves.

# %%
# For Beijing: 90% of journeys stopped, or quarantine in one day.
gains = hossain.gain_table()

# %% tags=["fold"]
stopped, waits = np.linspace(0, 0.95, 96), np.linspace(0.25, 2, 71)
border, isolation = (
    panel(
        "Journeys stopped (%)",
        "Days gained",
        title="Border control",
        ylim=(0, 60),
    ),
    panel(
        "Time to quarantine (days)",
        "Days gained",
        title="Quarantine",
        ylim=(0, 60),
    ),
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
        axes.scatter(
            setting,
            printed_gains[control][name],
            color=colour,
            marker=marker,
            zorder=3,
        )
    open_city = replace(scenarios[name], quarantine=np.inf)
    thin = {"color": colour, "linestyle": "-", "linewidth": 0.6}
    border.plot(
        100 * stopped,
        gain_time(open_city, 0.001, border_control=stopped),
        **thin,
    )
    isolation.plot(waits, gain_time(open_city, 0.001, quarantine=waits), **thin)
page.figure(
    [border, isolation],
    "Figure 6: the days gained in Beijing. Thick lines start from quarantine in two days, and thin ones from none. Markers are the six values in the paper's text, each in the colour of its lines.",
    "Three curves of days gained, highest for the slowest epidemic. The published border gains lie near the thin curves, and the quarantine gains above all of theirs.",
)

# %% tags=["prose"]
unguarded = hossain.gain_table(baseline_quarantine=np.inf)
versions = {
    "published": printed_gains,
    "from two days": gains,
    "from none": unguarded,
}
both = pd.DataFrame({name: table.stack() for name, table in versions.items()})
page.table(
    both.rename_axis(["scenario", "control"]),
    "The six gains, in days. Ours are measured from quarantine in two days, or from no quarantine.",
    1,
)

# %% [markdown]
# We found no statement of the figure's baseline, though our copy of its caption is cut short. We
# score it from quarantine in two days, the setting of the paper's other figures. Only one of the
# six gains then agrees.
#
# ### Is a setting of ours to blame?
#
# We had to infer several settings, so we should suspect those first. Two checks need none of them.
#
# **The border.** Stopping 90% of journeys divides $C(t)$ by ten. If the outbreak would otherwise
# arrive on day $t_0$, the formula then gives
#
# $$
# \text{gain} = \frac{\ln\big(10 - 9\,e^{-\Lambda t_0}\big)}{\Lambda}
# $$
#
# The paper prints $t_0$ for Beijing, to the whole day, in its Tables 1 and S1. That pins down the
# gain.
#
# **Quarantine.** By the paper's equation S9, $q = b/(b + 1/T_q)$, where a case infects $b$ people a
# day and is isolated after $T_q$ days. With no quarantine at all, $q$ is 1. So quarantine in one
# day divides $C(t)$ by at most $1 + 1/b$, whatever the baseline, and
#
# $$
# \text{gain} \le \frac{\ln(1 + 1/b)}{\Lambda}
# $$

# %% tags=["prose"]
limits = hossain.gain_limits().assign(published=printed_gains.stack())
page.table(
    limits,
    "The least and the most that the paper's own tables and equations allow, in days.",
    1,
)


# %% [markdown] tags=["finding"]
# The five gains that differ from ours all lie outside these limits, and ours lie inside. Against
# the slowest epidemic, Table S1 puts Beijing on day 31, which forces a border gain of 43.3 to 43.5
# days. The text has 32.5. Quarantine can gain at most 40.9, 22.1 and 5.9 days, and the text has
# 44.0, 24.1 and 10.0.
#
# So the figure probably comes from other settings than the tables, or from another version of the
# model. A baseline with no quarantine is a fair guess for the border, where it gives 34.0, 22.2 and
# 9.8 days against the printed 32.5, 20.0 and 10. It cannot explain the quarantine gains, and we do
# not rescore on it.


# %% tags=["verify"]
@page.verify
def _():
    ours = gains.stack()
    differ = (limits["published"] - ours).abs() > 0.5
    allowed = (
        limits["published"]
        .round(1)
        .between(limits["least"].round(1), limits["most"].round(1))
    )
    slowest = limits.loc[("R0 1.4", "border control")]
    quarantine = limits.xs("quarantine", level="control")
    return [
        f"The {spelt(differ.sum())} gains",
        (allowed == ~differ).all(),
        ours.between(limits["least"], limits["most"]).all(),
        f"day {hossain.printed_table('Table S1, R0 1.4')['arrival day']['Beijing']}",
        "{least:.1f} to {most:.1f} days. The text has {published}".format(
            **slowest
        ),
        listed(f"{gain:.1f}" for gain in quarantine["most"]),
        listed(f"{gain:.1f}" for gain in quarantine["published"]),
        listed(f"{gain:.1f}" for gain in unguarded["border control"]),
        "{:.1f}, {:.1f} and {:.0f}".format(*printed_gains["border control"]),
    ]


# %% [markdown]
# We also searched about 100,000 combinations of the settings, and none brought all six gains near.
# The authors' conclusion does not rest on these numbers: on their figures and on ours, both
# controls buy far less time against fast growth.

# %% [markdown]
# **Try it.** Against fast growth, the gain hardly depends on the size of the outbreak. Find where
# that stops being true. Then compare the step from 0% to 50% with the step from 90% to 95%.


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
# <details><summary>What happens?</summary>
#
# With many initial cases, or slow growth, the threshold is reached before the source has grown
# much. The term $9\,e^{-\Lambda t_0}$ in the gain then matters, and the first halvings buy less
# than a doubling time. Otherwise the two steps gain nearly the same, since each halves the journeys
# that remain.
#
# </details>

# %% [markdown]
# ## Figures 4 and S3–S5, and Table S2: the reporting delay
#
# The model counts infections, and officials count confirmations. The paper bridges the gap with a
# delay $d$: the total reported on day $t$ should be near the imported and secondary cases of day
# $t-d$. It chooses $d$ by maximum likelihood on the totals of 22 to 28 January. Each total is
# treated as a *binomial* draw from the source's infected, or as *negative binomial*, which allows
# more scatter the smaller its parameter is.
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
    "Figures S3 and S4: the cities disagree about the delay. The likelihood is binomial. The interval is the part above the dotted line.",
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
    "Figures 4 and S5: each city with its own delay. The line is predicted and the dots are confirmed. Each panel has its own scale.",
    "A rising line through seven daily totals.",
)

# %% tags=["prose"]
delays = hossain.delay_table(totals)
observed.table(
    delays,
    "Table S2. Delays with 95% profile intervals. Here k is the negative binomial's parameter; the search stops at 20 days and at k = 80.",
    fold=True,
)


# %% [markdown] tags=["finding"]
# The pooled delay is 10.64 days (10.38 to 10.90), against the published 10.52. The interval is too
# narrow, since each day's total contains the day before and is little fresh evidence. The cities
# themselves run from 8.0 days in Shenzhen to 18.3 in Nanning. The negative binomial, which allows
# for such scatter, gives 10.6 to 12.5. Xiamen is the one city far from Table S2, with 18.1 days
# against 16.
#
# The paper sets its delay beside the gap of 10.30 days between the peaks of onset and of diagnosis
# in the China CDC's records, which we did not obtain. But the model's delay starts at infection.
# Adding 5.2 days of incubation makes that gap 15.5 days, so it does not confirm the fitted delay.
#
# Nor does a good fit confirm the model. Sliding an exponential curve later is the same as scaling
# it down, so a free delay can hide any error in $I_0$ or $M$. The growth rate is a real test, and
# the model misses it. Over that week the ten cities' total grew at a rate of 0.38 a day, against
# the model's 0.23. A week that starts one day later gives 0.33, since the counts were already
# slowing. Testing was widening at the time, which may be why they rose so fast.


# %% tags=["verify"]
@observed.verify
def _():
    own = delays.drop("pooled")["binomial delay"]
    printed = hossain.printed_table("Table S2")["binomial delay"].astype(float)
    from_onset = published_value(
        "hossain", "Text", "delay in the China CDC line list"
    )
    week = window.columns
    rates = [
        np.polyfit(week, np.log(totals[week + later].sum()), 1)[0]
        for later in (0, 1)
    ]
    wider = delays.loc[
        "pooled", ["negative binomial lower", "negative binomial upper"]
    ]
    return [
        f"{pooled.delay:.2f} days ({pooled.lower:.2f} to {pooled.upper:.2f})",
        f"{published_value('hossain', 'Text', 'pooled delay')}",
        f"{own.min():.1f} days in {own.idxmin()} to {own.max():.1f} in {own.idxmax()}",
        "{:.1f} to {:.1f}".format(*wider),
        own.index[(own - printed).abs() > 1].item(),
        f"{own['Xiamen']:.1f} days against {printed['Xiamen']:g}",
        f"{from_onset:.2f}",
        f"{main.incubation} days",
        f"{from_onset + main.incubation:.1f} days",
        *(f"{rate:.2f}" for rate in (rates[0], main.growth_rate, rates[1])),
    ]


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
top = 10 * window.max(axis=None)
ticks = [tick for tick in (0, 1, 3, 10, 30, 100, 300, 1000, 3000) if tick < top]
total_cases = {
    "title": "Total cases (logarithmic above 1)",
    "scale": alt.Scale(type="symlog", domain=[0, top]),
    "axis": alt.Axis(values=ticks, labelOverlap=False),
}
observed.explore(
    delay_view,
    by_day.mark_line(clip=True).encode(y=alt.Y("predicted:Q", **total_cases))
    + by_day.mark_circle(size=70, color=ORANGE, opacity=1).encode(
        y=alt.Y("confirmed:Q", **total_cases)
    ),
    {
        "city": menu("City", data.cities, data.cities[0]),
        "delay": slider("Reporting delay", np.arange(41) / 2, 10.5, wait_text),
    },
    "Predicted (line) and confirmed (dots) totals for a delay of your choice.",
)

# %% [markdown]
# ## Table 1: the actual arrival days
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
printed_days = hossain.printed_table("Table 1, actual")
page.table(printed_days, "The days that the paper prints.", fold=True)


# %% [markdown] tags=["finding"]
# As written, the rule gives the paper's day for four of the ten cities, and no reading that we
# tried gives them all. The closest, with six, uses the counts that Li and colleagues later
# compiled. The authors' counts may differ from the official totals that we use. The broad order is
# the same either way.


# %% tags=["verify"]
@observed.verify
def _():
    block = scores[scores["source"] == "Table 1, actual"]
    ours, theirs = (
        actual["compiled counts, at least"],
        printed_days["arrival day"],
    )
    same = ours.clip(22, 31) == theirs.replace(
        {"<23": "22", ">30": "31"}
    ).astype(int)
    return [
        f"for {spelt((block['verdict'] == 'reproduced').sum())} of the ten",
        f"with {spelt(same.sum())}",
    ]


# %% [markdown]
# ## Beyond the paper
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
    "The formula holds from the first week until the source runs short of people. There is no lockdown here.",
    "The two agree from about the first week until the source saturates; then the closed form runs far ahead.",
)


# %% [markdown] tags=["finding"]
# The two are within 20% from day 5 to day 37. Before that, the first imported cases have yet to
# build up. During it, the source grows a little slower than the formula says, because infected
# people leave. After it, the source runs short of people to infect, while the formula grows without
# limit. Beijing's arrival falls safely inside the range; a heavily controlled one may not.
#
# The paper sets the third wave aside as small beside the first two, and under quarantine it is: 12%
# of them. If nobody quarantines the later waves, though, they outnumber the secondary cases from
# day 10.


# %% tags=["verify"]
@page.verify
def _():
    valid, q = agreement.index[agreement > 0.8], main.secondary_ratio
    return [
        f"20% from day {valid[0]} to day {valid[-1]}",
        f"{q**2 / (1 + q):.0%}",
        f"day {(beijing['later'] > beijing['secondary']).idxmax()}",
    ]


# %% [markdown]
# ### Both controls together
#
# The paper varies one control at a time. In its formula they multiply, so their gains should nearly
# add.

# %%
shares, times = np.meshgrid(np.linspace(0, 0.95, 39), np.linspace(0.25, 2, 36))
joint = {
    name: gain_time(
        scenarios[name], 0.001, border_control=shares, quarantine=times
    )
    for name in ("R0 2.92", "R0 1.4")
}

# %% tags=["fold"]
levels = np.arange(0, max(map(np.max, joint.values())) + 5, 5)
heat = panels(list(joint), "Journeys stopped (%)", "Time to quarantine (days)")
for axes, gained in zip(heat, joint.values(), strict=True):
    axes.figure.colorbar(
        axes.contourf(100 * shares, times, gained, levels, cmap="viridis"),
        label="Days gained",
    )
page.figure(
    heat,
    "The same controls buy far more against slow growth. The two panels share one colour scale.",
    "A heat map that is highest where most journeys are stopped and quarantine is fastest.",
)


# %% [markdown] tags=["finding"]
# They do. In the fast scenario, stopping 90% of journeys and quarantining in a day gain 12.0 days
# together, against 11.9 for the sum of the two. The strictest corner buys 20 days against the fast
# epidemic, and 96 against the slow.


# %% tags=["verify"]
@page.verify
def _():
    return [
        "90%",
        f"{gain_time(main, 0.001, border_control=0.9, quarantine=1):.1f} days",
        f"{gains.loc['R0 2.92'].sum():.1f}",
        *(f"{gained.max():.0f}" for gained in joint.values()),
    ]


# %% [markdown]
# ### How sure is each city's day?
#
# Suppose, for illustration, that $R_0$ is known within a factor of 1.25 and $I_0$ within a factor
# of 3. Nobody was that sure at the time: it rules out both of the paper's slower scenarios. The
# intervals also leave out the luck of individual journeys.

# %%
earliest, latest = arrival_interval(
    main, mobility, r0_factor=1.25, initial_factor=3
)

# %% tags=["fold"]
exact_days = arrival_time(main, mobility)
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
    "The cities' 95% intervals overlap almost entirely. All share the same errors, so their order is unaffected.",
    "Ten intervals that overlap almost entirely.",
)

# %% [markdown]
# ### What if the source is brought under control?
#
# Let $R_0$ fall to 0.8 at the source alone, and stay at 2.92 in the destinations. A shrinking
# source exports a finite number of cases. Each then causes $b/(1/T_q + 1/T_g)$ secondary cases in
# all, so we can add up each city's secondary cases for all time, and set them against the threshold
# of eight.

# %%
per_import = main.transmission_rate / (1 / 2 + 1 / 8.4)
ever = {
    f"from {size:,} cases": per_import
    * cumulative_cases(Epidemic(0.8, size), mobility, 3650, wave=0)
    for size in (1000, 5000)
}
page.table(pd.DataFrame(ever, mobility.index), "Secondary cases in all.", 1)

# %% [markdown]
# ### Two sources
#
# A city has two sources, each with 11 million people, 200 cases and a mobility of 0.001. One has
# $R_0 = 2.92$ and the other 1.4. The full equations show which border is worth closing. They let
# the city transmit at the mean of the two, so its days are later than in chapter 2.

# %%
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

# %% [markdown]
# ## Every printed number
#
# The blocks of Tables 1 and S1 share the same ten mobilities, so they test how arrival depends on
# $R_0$, $\tau$ and time. They are not ninety separate facts.

# %% tags=["prose"]
show_score_bars(scores)
show_score_tables(scores)

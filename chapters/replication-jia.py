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
# # Replication: Jia and colleagues
#
# This appendix goes with [chapter 3](3-jia.py). It follows the paper's own numbering, and accounts
# for every figure and table. The tables are all in the paper's supplement.
#
# | In the paper | Here |
# |---|---|
# | Figure 1a; Figure 3 | Redrawn. |
# | Figure 1b and 1c | Need the carrier's daily flows, which are not in the published panel. We draw Baidu's. |
# | Figure 2 | Redrawn, without the line for flows from the rest of Hubei, which are not in the panel. |
# | Extended Data Figures 1 and 8; Tables 7 and 8 | Need the carrier's daily flows. We use Baidu's. |
# | Extended Data Figure 2 | Not drawn. It needs travel figures from China's city yearbook, which we did not obtain. |
# | Extended Data Figures 3 to 7 | Redrawn. For the sixth we choose our own places. |
# | Extended Data Figure 9 | Redrawn, without the line for 14 days of travel, which needs daily flows. |
# | Tables 1 to 5, 9 and 11 to 15 | Recomputed. Table 1 and the last block of Table 12 seem to come from an earlier panel. |
# | Tables 6 and 10 | Need the flows from the rest of Hubei. We use a guess. |
# | Tables 16 to 19 | Need the flows split by residence and date. We use the published variables. |
# | Table 20 | Recomputed from Tencent's flows of 2017, as published by Du and colleagues. |
#
# The paper fits two forms of the model. In the *power* form, a place's expected cases are its
# province's level times a power of each predictor: its travellers from Wuhan (the *outflow*), its
# GDP and its population. It expects no cases where no one travels. The *exponential* form works
# with $\ln(\text{value} + 1)$, standardised so that the coefficients can be compared. They are
# nearly the same model. The paper's text does not mention the added 1.

# %% tags=["fold"]
from warnings import catch_warnings

import altair as alt
import numpy as np
import pandas as pd
from scipy import stats

from epitravel import Notice
from epitravel.datasets import load_prefectures, load_tencent
from epitravel.display import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    RED,
    Page,
    Scene,
    View,
    against_diagonal,
    day,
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
from epitravel.models.risk import fit_risk_model
from epitravel.models.risk_checks import (
    backtest_risk,
    fit_count_model,
    forecast_counts,
    rate_entropy,
)
from epitravel.papers import jia, jia_robustness
from epitravel.papers.jia import earlier as jia_earlier
from epitravel.papers.sheet import published_table, published_value

data = load_prefectures()
page = Page(simulated=data.simulated)
page.banner()
china = jia.Panel.from_data(data)
totals = china.totals  # a row per place, a column per day
places = china.places
final = totals.iloc[:, -1]
dates, home = totals.columns, data.source_group
inside, outflow = places["group"] == home, places["outflow"]

# %% [markdown]
# ## The paper's main claims
#
# The [scorecard](scorecard.py) defines the verdicts.

# %% tags=["prose"]
scores = real_scores("jia")
show_claims(scores)

# %% [markdown]
# ## Figure 1: travellers and cases

# %% tags=["fold"]
where = places["longitude"], places["latitude"]
atlas = wide_map(data.outlines, *where)
atlas.scatter(
    *where, 500 * outflow / outflow.max() + 2, ORANGE, alpha=0.5, lw=0
)
atlas.scatter(
    *where, 500 * final / final.max(), "none", edgecolors=BLUE, lw=0.9
)
for circles in atlas.collections:
    circles.set_rasterized(True)  # keeps the page small
largest = places.loc[final[~inside].nlargest(5).index]
name_points(atlas, *np.c_[list(data.source_position)], [data.source])
name_points(atlas, largest["longitude"], largest["latitude"], largest.index)
page.figure(
    atlas,
    f"After Figure 1a: cases lie where the travellers went. An orange disc's area shows the travellers on 1–24 January, and a blue ring's the cases by {day(dates[-1])}.",
    "A map with a disc and a ring for each place.",
)
leaving = panel("Date", "Travellers (thousands a day)", size="wide")
stays = data.daily_flows["destination"].map(inside)
for label, rows in {f"to {home}": stays, "elsewhere": ~stays}.items():
    by_day = data.daily_flows[rows].groupby("date")["travellers"].sum()
    leaving.plot(by_day / 1000, label=label)
leaving.axvline(
    pd.Timestamp("2020-01-23"), c=INK, ls=":", lw=1, label="lockdown"
)
page.figure(
    leaving,
    "After Figure 1b and 1c: daily departures. With the real data these are Baidu's index for each day's top 100 destinations, scaled to five million holiday departures. They run well below the carrier's counts.",
    "Two lines of daily travellers through January.",
)

# %% [markdown]
# ## Figure 2: do cases line up with travellers?
#
# On logarithmic axes a power law is a straight line. We look early and late, and then follow the
# correlation day by day for outflow and its rivals.

# %%
correlations = jia.correlations(china, data)
daily_correlations = jia.correlations(china, data, daily=True)

# %% tags=["fold"]
shown_dates = [dates[2], dates[-1]]
scatters = panels(
    [day(date) for date in shown_dates],
    "Travellers + 1",
    "Cases + 1",
    xscale="log",
    yscale="log",
)
for axes, date in zip(scatters, shown_dates, strict=True):
    for chosen, label, marker in (
        (~inside, "Elsewhere", "o"),
        (inside, home, "^"),
    ):
        axes.plot(
            outflow[chosen] + 1,
            totals[date][chosen] + 1,
            marker,
            alpha=0.7,
            linestyle="",
            label=label,
        )
    axes.set(xlim=(0.7, 2 * outflow.max()), ylim=(0.8, 2 * final.max()))
lines = panels(
    ["With total cases", "With new cases"], "Date", "Correlation (Pearson's r)"
)
for axes, table in zip(lines, (correlations, daily_correlations), strict=True):
    for name in ("outflow", "gdp", "population", "distance", "searches"):
        axes.plot(table[name], label=name)
    axes.set_ylim(-0.5, 1)
page.figure(
    scatters + lines,
    "Figure 2: cases against travel and four other predictors. The correlations are of the raw counts, not of their logarithms. Searches are the summed volume of web searches about the disease.",
    "The first two panels plot each place's cases against its travellers; the last two trace five correlations over time.",
)


# %% [markdown] tags=["finding"]
# On the first day outflow is nothing special: its correlation is 0.522, and GDP does better with
# 0.577. Then outflow climbs to 0.952, while GDP, population and searches fade. That figure is for
# the raw counts, where the largest places dominate. On the logarithmic scales drawn above it is
# 0.80.
#
# The correlation with new cases ends at −0.30. That comes from totals that were revised downwards,
# by so much that the day's net change is −196. With the revisions set to zero it is +0.45.


# %% tags=["verify"]
@page.verify
def _():
    first, last, new = (
        correlations.iloc[0],
        correlations.iloc[-1],
        china.new.iloc[:, -1],
    )
    return [
        *(
            f"{r:.3f}"
            for r in (first["outflow"], first["gdp"], last["outflow"])
        ),
        (last < first)[["gdp", "population", "searches"]].all(),
        f"{np.log1p(outflow).corr(np.log1p(final)):.2f}",
        f"{new.corr(outflow):.2f}",
        f"{new.sum():.0f}",
        f"{new.clip(lower=0).corr(outflow):.2f}",
    ]


# %% [markdown]
# ### Extended Data Figure 3: web searches

# %% tags=["fold"]
volume = data.searches.drop(columns="place").groupby("date").sum()
sought = panel("Date", "Searches (thousands)", title="a. Volume")
linked = panel("Date", "Correlation with total cases", title="b. Correlation")
for term in volume:
    sought.plot(volume[term] / 1000, label=term)
    linked.plot(correlations[term], label=term)
page.figure(
    [sought, linked],
    "Extended Data Figure 3: each search term over time.",
    "A line for each search term.",
)
page.table(
    correlations.drop(columns=[*jia.PREDICTORS, "distance"]),
    "Extended Data Figure 3. Correlation of total cases with each search term.",
    3,
    fold=True,
)

# %% [markdown]
# ## Tables 1–4: one fit for each day
#
# Now fit the static model to each day separately, with all three predictors.

# %%
static = jia.static_table(china)
static_alone = jia.static_table(china, predictors=("outflow",))

# %% tags=["fold"]
quality = panel("Date", "R²", title="Fit")
quality.plot(static["R²"], label="all three predictors")
quality.plot(static_alone["R²"], label="outflow alone")
effects = panel("Date", "Coefficient", title="Standardised coefficients")
for name in jia.PREDICTORS:
    effects.plot(static[name], label=name)
page.figure(
    [quality, effects],
    "Table 1, drawn: the fit improves as cases come in. This is the exponential form. All fits include province levels.",
    "Lines of R squared and of three coefficients over time.",
)

# %% tags=["prose"]
page.table(static, "Table 1. Exponential form, total cases.", 3, fold=True)
page.table(
    jia.static_table(china, "power"),
    "Table 2. Power form, total cases.",
    3,
    fold=True,
)
for number, form in ((3, "exponential"), (4, "power")):
    page.table(
        jia.static_table(china, form, daily=True),
        f"Table {number}. {form.title()} form, new cases; a dash marks a day that our fit, which forbids negative expected counts, cannot make.",
        3,
        fold=True,
    )


# %% [markdown] tags=["finding"]
# Outflow ends far ahead, with a coefficient of 1.507 against 0.221 for population. Alone with the
# provinces it reaches an $R^2$ of 0.946. The printed Table 1 ends with 1.406 for outflow, and does
# not match our whole row on any day. The paper's own Table 13 fits the same model to the last day,
# and prints our value.


# %% tags=["verify"]
@page.verify
def _():
    gaps = jia_earlier.table_1_gaps(static).abs()
    return [
        *(f"{static[name].iloc[-1]:.3f}" for name in ("outflow", "population")),
        f"{static_alone['R²'].iloc[-1]:.3f}",
        published_table("jia", "Table 1")["outflow"].iloc[-1],
        (gaps > 0.001).any(axis=1).all(),
        abs(
            published_value("jia", "Table 13", "column 6: outflow")
            - static["outflow"].iloc[-1]
        )
        < 0.001,
    ]


# %% [markdown]
# ### Why Table 1 differs
#
# The authors worked while the data were still coming in, so a table may be older than the panel
# that they published. Their notes name five cities whose GDP was filled in later, and their program
# reads a blank as 0. We try that, and we try fitting each day to the totals of the day before.

# %% tags=["prose"]
if not data.simulated:
    readings = jia_earlier.table_1_readings(china)
    days_near = pd.DataFrame(
        {
            name: (jia_earlier.table_1_gaps(table).abs() <= 0.01).sum()
            for name, table in readings.items()
        }
    ).T
    page.table(
        days_near.rename_axis("panel"),
        f"Days, out of {len(dates)}, on which our value is within 0.01 of the printed Table 1.",
    )
    page.table(readings["both"], "Table 1, with both changes.", 3, fold=True)


# %% [markdown] tags=["finding"]
# The earlier day brings population into line, and the missing values then do the same for GDP. With
# both, $R^2$, GDP and population agree on 24, 24 and 23 of the 27 days. The printed coefficient of
# outflow is then typically 0.967 of ours, which we cannot explain.
#
# So an earlier panel is likely, but not proved. We tried six readings to get here, and we do not
# rescore on it. The table's message is the same either way.


# %% tags=["verify"]
@page.verify
def _():
    near, outflows = days_near.loc["both"], readings["both"]["outflow"]
    printed = outflows + jia_earlier.table_1_gaps(readings["both"])["outflow"]
    return [
        days_near["population"]["the day before"]
        > 20
        > days_near["gdp"]["the day before"],
        f"{listed(near[['R²', 'gdp', 'population']])} of the {len(dates)} days",
        f"{(printed / outflows).median():.3f}",
    ]


# %% [markdown]
# **Try it.** Predict how much of the fit survives without outflow. Then check, with and without
# province levels.

# %% tags=["fold"]
choices = {
    "outflow, GDP, population": jia.PREDICTORS,
    "outflow alone": ("outflow",),
    "GDP, population": ("gdp", "population"),
    "GDP, population, distance": ("gdp", "population", "distance"),
}


def static_view(date: pd.Timestamp, predictors: str, provinces: bool) -> View:
    fit = china.fit(totals[date], choices[predictors], provinces=provinces)
    rows = pd.DataFrame(
        {
            "reported": totals[date] + 1,
            "expected": (fit.expected[date] + 1).round(1),
        }
    )
    rows["region"] = np.where(inside, home, "Elsewhere")
    slopes = ", ".join(
        f"{name} {value:.3f}" for name, value in fit.coefficients.items()
    )
    return (
        rows.reset_index(),
        f"R² = {fit.r_squared:.3f}. Coefficients: {slopes}.",
    )


points = (
    alt.Chart()
    .mark_point(filled=True, size=45)
    .encode(
        color=alt.Color("region:N", title=None),
        shape=alt.Shape("region:N", title=None),
        tooltip=["place:N", "reported:Q", "expected:Q"],
    )
)
page.explore(
    static_view,
    against_diagonal(
        points,
        x=("expected", "Expected cases + 1"),
        y=("reported", "Reported cases + 1"),
        top=2 * final.max(),
    ),
    {
        "date": slider("Date", dates, dates[-1], day, play=True),
        "predictors": menu("Predictors", choices, "outflow, GDP, population"),
        "provinces": menu(
            "Province levels",
            [True, False],
            True,
            {True: "included", False: "left out"}.get,
        ),
    },
    "Reported against expected cases. A place on the line is exactly as expected.",
)

# %% [markdown]
# ## Figure 3a and Tables 5 and 9: all days at once
#
# To fit all days at once, the paper multiplies each place's benchmark by one S-shaped curve of
# time. Its first choice is the [logistic curve](glossary.md#logistic-curve), which climbs from 0 to
# 1:
#
# $$
# h(t) = \frac{1}{1 + e^{\omega - \gamma t}}
# $$
#
# Day 1 is 24 January. The curve grows at the rate $\gamma$ at first, and is halfway up on day
# $\omega/\gamma$. The paper also tries the Richards and Gompertz curves, which may be lopsided, and
# fits the slopes of the curves to new cases.

# %%
fit = fit_risk_model(
    totals, places[["outflow", "gdp", "population"]], places["group"]
)

# %% tags=["fold"]
summed = panel("Date", "Total cases, all places", size="wide")
summed.plot(fit.expected.sum(), label="logistic model")
summed.plot(totals.sum(), "o", linestyle="", label="reported")
summed.set_ylim(0)
page.figure(
    summed,
    "One S-shaped curve serves every place. Here the places are added up. The fit attends to the largest places, so its sum need not match the reported one.",
    "Reported totals rise slowly, then fast, then level off, with the fitted curve running near them.",
)

# %% [markdown]
# ### The model as a hazard
#
# The paper presents this as a Cox *proportional hazards* model, a form borrowed from the
# study of survival. There, each person's risk at time $t$ is one *baseline hazard*, shared by all,
# times a factor that depends on the person and never changes:
#
# $$
# \lambda(t \mid x) = \lambda_0(t)\; e^{\beta \cdot x}
# $$
#
# Our $h(t)$ is the baseline, and a place's benchmark is the factor. *Proportional* means that the ratio of
# two places' expected counts is the same on every day. That is the assumption to test, and a place
# whose outbreak runs early or late breaks it.
#
# The likeness is one of form. A hazard is a rate of new events, and Cox's method leaves the
# baseline unspecified. Here $\lambda$ is a running total, the baseline is a chosen curve, and the
# fit is by least squares. So $e^\beta$ is a ratio of expected totals, and not of anyone's risk of
# infection.

# %% tags=["fold"]
simple = china.fit(totals, ("outflow",), provinces=False)
by_outflow = outflow[outflow > 0].sort_values().index
surface = panel("Date", "Travellers", title="Expected cases", yscale="log")
heights = np.log10(simple.expected.loc[by_outflow])
levels = np.arange(-1, np.ceil(heights.max(axis=None)) + 0.1, 0.5)
filled = surface.contourf(
    dates, outflow[by_outflow], heights, levels, cmap="viridis", extend="min"
)
surface.figure.colorbar(
    filled,
    label="Cases",
    ticks=levels[::2],
    format=lambda power, _: f"{10**power:g}",
)
slices = panel(
    "Travellers", "Cases", title="Two slices, with the data", xscale="log"
)
for date, colour, marker in ((dates[6], ORANGE, "^"), (dates[-1], BLUE, "o")):
    slices.plot(
        outflow[by_outflow],
        simple.expected[date][by_outflow],
        color=colour,
        label=f"model, {day(date)}",
    )
    slices.scatter(
        outflow[by_outflow],
        totals[date][by_outflow],
        s=12,
        color=colour,
        marker=marker,
        label=f"data, {day(date)}",
    )
page.figure(
    [surface, slices],
    "Figure 3a: the fitted surface. It uses outflow alone, and no province levels, so that it is a single surface.",
    "A contour plot of expected cases by date and travellers, and two of its slices drawn through the reported counts.",
)

# %% tags=["prose"]
gamma, omega = fit.curve_parameters
dynamic, with_provinces = (
    jia.dynamic_table(china),
    china.fit(totals, ("outflow",)),
)
page.say(f"""
This surface has an R² of {simple.r_squared:.3f} over {totals.size:,} place-days. Province levels
raise it to {with_provinces.r_squared:.3f}, and GDP and population to {fit.r_squared:.3f}. The curve
has γ = {gamma:.3f} and ω = {omega:.3f}, so it is halfway up on
{day(dates[0] + pd.Timedelta(days=round(omega / gamma) - 1))}. Across the six combinations of form and
curve, R² varies by {np.ptp(dynamic["R²"]):.4f}.
""")
page.table(
    dynamic,
    "Table 5. Six dynamic models: E or P for the form; L, GL (Richards) or G for the curve.",
    3,
    fold=True,
)
page.table(
    jia.dynamic_table(china, daily=True),
    "Table 9. Four models of new cases, with negative counts set to 0.",
    3,
    fold=True,
)


# %% [markdown] tags=["finding"]
# The two forms give outflow very different coefficients, but say the same thing. In the power form
# its exponent is 0.617, so twice the travellers means 1.53 times the cases. The exponential form
# measures the logarithm of outflow in standard deviations, and one of those is 2.203. Multiplying
# the two gives its coefficient, 1.360. Fitted to the last day alone, the exponent is 0.684.


# %% tags=["verify"]
@page.verify
def _():
    exponent, spread = dynamic["outflow"]["PL"], np.log1p(outflow).std()
    return [
        f"{exponent:.3f}",
        f"{2**exponent:.2f} times",
        f"{spread:.3f}",
        f"{exponent * spread:.3f}",
        abs(exponent * spread - dynamic["outflow"]["EL"]) < 0.001,
        f"{china.fit(final, form='power').coefficients['outflow']:.3f}",
    ]


# %% [markdown]
# The paper also prints a constant, $c$ or $\alpha$. We do not. Doubling it and halving every
# province level gives the same fit, so the data cannot determine it.

# %% [markdown]
# ## Table 11, Figure 3b and Extended Data Figures 4 to 7: the risk index
#
# The paper flags places beyond the 90%, 95% and 99% bands of a normal distribution.

# %%
index = fit.risk_index()
early_index = china.fit(totals["2020-01-29"]).risk_index()  # one day alone

# %% tags=["fold"]
extremes = pd.concat([index.head(10), index.tail(10)])
rankings = []
for title, values in (
    ("Top 20 on 29 January", early_index.head(20)),
    ("Top and bottom ten, all days", extremes),
):
    axes = panel(
        "Risk index",
        "Place",
        size="tall",
        title=title,
        xlim=(index.min() - 1, max(index.max(), early_index.max()) + 1),
    )
    axes.barh(
        values.index[::-1],
        values[::-1],
        color=np.where(values[::-1] > 0, RED, BLUE),
    )
    for (band, limit), dashes in zip(
        jia.BANDS.items(), (":", "--", "-"), strict=True
    ):
        axes.axvline(
            limit, color=INK, linestyle=dashes, linewidth=0.8, label=band
        )
        if values.min() < 0:
            axes.axvline(-limit, color=INK, linestyle=dashes, linewidth=0.8)
    rankings.append(axes)
page.figure(
    rankings,
    "Extended Data Figure 4 and Table 11: the daily and the total risk index. The lines mark the three bands.",
    "Horizontal bars of the risk index by place.",
)

# %% tags=["fold"]
edges = np.arange(np.floor(index.min()) - 0.25, index.max() + 0.5, 0.5)
shape = panel(
    "Risk index", "Places", size="wide", yscale="log", ylim=(0.5, 400)
)
shape.hist(index, edges, color=BLUE, alpha=0.6)
grid = np.linspace(-4, 4, 81)
shape.plot(grid, len(index) * 0.5 * stats.norm.pdf(grid), c=RED, label="normal")
ends = index.iloc[[0, 1, -1]]
name_points(shape, ends, [1.1] * len(ends), ends.index)
page.figure(
    shape,
    "Extended Data Figure 7: the index is far from normal. The count of places is on a logarithmic scale, so that single places show.",
    "A histogram with a sharp peak at zero and a few distant places, under a normal curve.",
)
page.table(
    extremes.to_frame("risk index"),
    "Table 11. The ten highest and ten lowest places.",
    3,
    fold=True,
)


# %% [markdown] tags=["finding"]
# Suizhou, Wenzhou, Xiaogan and Shenzhen pass the 99% band, as in the paper. But do not read the
# bands as p-values. A normal variable would hardly ever reach 9.8, and 88% of places lie within
# ±0.5, where a normal distribution would put 38%. The index is a ranking.
#
# A place that is alone in its province has a level to itself, so the size of its outbreak cannot
# count against it. Its timing still can. Chongqing is alone, and comes 12th.


# %% tags=["verify"]
@page.verify
def _():
    return [
        listed(index.index[index > jia.BANDS["99%"]]),
        "99%",
        f"{index.iloc[0]:.1f}",
        f"{(index.abs() < 0.5).mean():.0%} of places lie within ±0.5",
        f"{2 * stats.norm.cdf(0.5) - 1:.0%}",
        f"{index.index.get_loc('Chongqing') + 1}th",
    ]


# %% [markdown]
# With the real data, the jumps in Hubei's curves in mid-February come from a change of rules:
# clinical diagnoses began to count as confirmed.

# %% tags=["fold"]
notable = [*index.index[:3], *index.index[-3:]]
outside = index[~inside[index.index]]
for number, region, chosen in (
    (5, f"the places of {home}", index.index[inside[index.index]]),
    (
        6,
        "the four highest and four lowest places elsewhere",
        [*outside.index[:4], *outside.index[-4:]],
    ),
):
    curves = panels(list(chosen), "Date", "Cases", size="small")
    for axes, place in zip(curves, chosen, strict=True):
        axes.plot(fit.expected.loc[place])
        axes.plot(totals.loc[place], "o", markersize=2.5, linestyle="")
    page.figure(
        curves,
        f"After Extended Data Figure {number}: {region}. The line is expected and the dots are reported. Each panel has its own scale.",
        "A fitted S-shaped curve with the reported totals as dots.",
    )
course = panel("Date", "Risk index of the days so far", size="wide")
for place, values in (
    fit.risk_index_by_day(running=True).loc[notable].iterrows()
):
    course.plot(values, label=place)
course.axhspan(
    -jia.BANDS["95%"], jia.BANDS["95%"], color=GREY, alpha=0.2, linewidth=0
)
page.figure(
    course,
    "Figure 3b: the index over time. Grey is the 95% band. The benchmark is the fit to all days, so this view has hindsight.",
    "Six lines of the risk index over time.",
)


# %% [markdown] tags=["finding"]
# Wenzhou leaves the band within a week. Xiaogan goes from far below it to above it: it is so large
# that running a little behind the common curve, and then a little ahead, is enough.


# %% tags=["verify"]
@page.verify
def _():
    running, band = fit.risk_index_by_day(running=True), jia.BANDS["95%"]
    return [
        running.loc["Wenzhou"].iloc[:7].max() > band,
        running.loc["Xiaogan"].min() < -2 * band,
        running.loc["Xiaogan"].iloc[-1] > band,
    ]


# %% [markdown]
# **Try it.** The places are listed from the highest index down. Pick one in the middle. Does the
# choice of curve matter as much as the choice of place?

# %% tags=["fold"]
by_curve = {
    curve: china.fit(totals, curve=curve)
    for curve in ("logistic", "richards", "gompertz")
}
index_by_curve = {curve: each.risk_index() for curve, each in by_curve.items()}


def curve_view(place: str, curve: str) -> View:
    expected, ranking = (
        by_curve[curve].expected.loc[place],
        index_by_curve[curve],
    )
    rows = pd.DataFrame(
        {"reported": totals.loc[place], "expected": expected.round(1)}
    ).reset_index()
    return rows, (
        f"{place}: {final[place]:,.0f} cases, {expected.iloc[-1]:,.1f} expected. "
        f"Index {ranking[place]:.2f}, rank {ranking.index.get_loc(place) + 1} of {len(ranking)}."
    )


over_time = alt.Chart().encode(
    x=alt.X("date:T", title="Date"),
    tooltip=["date:T", "reported:Q", "expected:Q"],
)
page.explore(
    curve_view,
    over_time.mark_line(color=BLUE).encode(
        y=alt.Y("expected:Q", title="Total cases")
    )
    + over_time.mark_circle(color=ORANGE, opacity=1, size=50).encode(
        y=alt.Y("reported:Q", title="Total cases")
    ),
    {
        "place": menu("Place", index.index, index.index[0]),
        "curve": menu("Growth curve", by_curve, "logistic", str.title),
    },
    "Any place against its benchmark. The line is expected and the dots are reported. The scale follows the place.",
)

# %% [markdown]
# ## Table 12: cases per resident, or per traveller?
#
# The usual incidence rate divides cases by residents. If cases are imported, travellers are the
# more natural denominator. The two can rank places quite differently.

# %%
incidence = jia.incidence_table(china, until="2020-02-12")

# %% tags=["prose"]
leaders = incidence.idxmax()
page.say(f"""
On 12 February {leaders["per 100 residents"]} has the most cases per resident; its risk index is
{incidence["risk index"][leaders["per 100 residents"]]:.1f}. {leaders["per 100 travellers"]} has the
most per traveller, with {incidence["cases"][leaders["per 100 travellers"]]:,.0f} cases for
{outflow[leaders["per 100 travellers"]]:,.0f} travellers. The index puts {leaders["risk index"]} first.
""")
page.table(
    incidence,
    "Table 12. Three measures of risk on 12 February, for every place.",
    3,
    fold=True,
)

# %% [markdown]
# A place can thus be the worst hit and still do better than its travel predicts. One with more
# cases than travellers has had local spread, or imports by routes that the flows miss. The counts
# cannot say which.
#
# ### Why the last block differs
#
# The printed table ends with a block of large cities, whose numbers do not fit their names. Its
# index falls steadily down the page, which suggests that the names and the numbers were sorted
# separately. So we rank the same cities by an earlier fit, to 11 February alone and without the
# five late GDPs, and set the two lists side by side.

# %% tags=["prose"]
if not data.simulated:
    block = jia_earlier.last_block(jia_earlier.without_late_gdp(china))
    page.table(
        block,
        "The last block of Table 12, beside the same cities in the order of an earlier fit.",
        3,
        fold=True,
    )


# %% [markdown] tags=["finding"]
# Beijing is printed with 28 cases, when it had 366. The 28 are Shenyang's, which holds that rank in
# the earlier fit. Of the 22 printed counts, 18 are the total of some city in the block on 11
# February, against 6 on the table's own date. Shenzhen's index is printed as 2.213, and the earlier
# fit gives 2.214. The names, meanwhile, are in exactly the order of the index that the table
# describes.
#
# So the names were probably brought up to date, and the numbers beside them were not. We tried
# eight readings, and this too is likely but not proved. We score the block as it is printed. The
# rest of the table agrees with ours.


# %% tags=["verify"]
@page.verify
def _():
    printed, beijing = block["printed cases"], block.loc["Beijing"]
    on_the_day = incidence.loc[block.index]
    rest = scores[scores["source"] == "Table 12"]
    return [
        f"{beijing['printed cases']:.0f} cases, when it had {on_the_day['cases']['Beijing']:.0f}",
        f"The {beijing['cases']:.0f} are {beijing['city']}",
        f"{len(block)} printed counts, {printed.isin(block['cases']).sum()}",
        "11 February",
        f"against {printed.isin(on_the_day['cases']).sum()}",
        *(
            f"{block[name]['Shenzhen']:.3f}"
            for name in ("printed index", "index")
        ),
        block["printed index"].is_monotonic_decreasing,
        on_the_day["risk index"].is_monotonic_decreasing,
        (rest["verdict"] != "differs").all(),
    ]


# %% [markdown]
# ## Tables 13–15: would distance do as well?
#
# Without phone data one would use a *gravity model*: big, near places get more visitors. If
# distance matters only because it shapes travel, then its coefficient should vanish once travel
# itself is in the model. This is the paper's *mediation* argument, and it takes three fits.

# %%
gravity = jia.gravity_table(china)

# %% tags=["prose"]
steps = gravity.loc[
    ["column 2", "column 4", "column 7"], ["distance", "distance s.e.", "R²"]
]
steps.index = pd.Index(
    [
        "distance → outflow",
        "distance → cases",
        "distance → cases, given outflow",
    ],
    name="step",
)
page.table(
    steps,
    "Mediation. The coefficient of distance, adjusted for GDP, population and province.",
    3,
)


# %% [markdown] tags=["finding"]
# It does vanish: from −0.579 to 0.025, less than one standard error from zero. Gravity is still a
# fair substitute when flows are missing. Without province levels it explains 76% of the variation
# in cases, against 94% for outflow.


# %% tags=["verify"]
@page.verify
def _():
    return [
        *(f"{value:.3f}" for value in steps["distance"].iloc[1:]),
        abs(steps["distance"].iloc[2]) < steps["distance s.e."].iloc[2],
        *(f"{gravity['R²'][f'column {n}']:.0%}" for n in (3, 5)),
    ]


# %% tags=["prose"]
page.table(
    gravity,
    "Table 13. Exponential gravity models on the last day.",
    3,
    fold=True,
)
page.table(
    jia.gravity_table(china, "power"),
    "Table 14. Power gravity models on the last day.",
    3,
    fold=True,
)
page.table(
    jia.dynamic_table(china, ("gdp", "population", "distance")),
    "Dynamic gravity models. Distance takes the place of outflow.",
    3,
    fold=True,
)
page.table(
    jia.dynamic_table(china, (*jia.PREDICTORS, "distance")),
    "Table 15. Dynamic models with both outflow and distance.",
    3,
    fold=True,
)

# %% [markdown]
# ## Table 20: would an earlier year's travel do?
#
# Few people can get a phone carrier's records during an outbreak. So the paper repeats its fit with
# public figures: Tencent's counts of journeys from Wuhan before the New Year of 2017.

# %%
tencent = load_tencent(data)
with_tencent = jia.dynamic_table(china.with_columns(outflow=tencent.outflow))

# %% tags=["prose"]
earlier_year = Page(simulated=tencent.simulated)
earlier_year.table(
    with_tencent.loc[["EL", "EG"]].dropna(axis=1, how="all"),
    "Table 20. The logistic and Gompertz models, with an earlier year's travel.",
    3,
)


# %% [markdown] tags=["finding"]
# Tencent's flows correlate 0.943 with the carrier's and 0.951 with the final counts, both as
# printed. The logistic model has an $R^2$ of 0.934 and an outflow coefficient of 2.695, against the
# printed 0.932 and 2.693. So travel that was three years old does nearly as well, as the paper
# says.
#
# The small coefficients of GDP and population are further off, by up to 0.015. That may be our
# doing. The file's names were translated by machine, so that Baicheng appears as "White", and we
# matched them ourselves. Five prefectures found no match and count as having no travellers, and
# those that share a name take the same row.


# %% tags=["verify"]
@earlier_year.verify
def _():
    ours = with_tencent.loc["EL"]
    printed = published_table("jia", "Table 20").loc["Tencent EL"].astype(float)
    quoted = scores[scores["claim"].str.startswith("r of Tencent")]
    return [
        *(f"{tencent.outflow.corr(other):.3f}" for other in (outflow, final)),
        (quoted["verdict"] == "reproduced").all(),
        *(
            f"{row[name]:.3f}"
            for row in (ours, printed)
            for name in ("R²", "outflow")
        ),
        f"{(ours - printed)[['gdp', 'population']].abs().max():.3f}",
        f"{spelt(len(tencent.unmatched))} prefectures",
    ]


# %% [markdown]
# ## Tables 6–8, 10 and 16–19: questions that need other data
#
# We lack the carrier's daily flows and its flows from the rest of Hubei, so these tables get the
# verdict *no data*. We can still ask their questions.
#
# **Does it matter when people left?** We use a second, daily measure of travel; with the real data
# it is Baidu's. It lists each day's top 100 destinations. All other places count as 0. We slide
# windows of several lengths through January and refit.

# %%
second_measure = jia_robustness.window_outflow(data)
windows = jia_robustness.window_scan(china, data)

# %% tags=["fold"]
scans = []
for column, label in (
    ("R²", "R², outflow alone"),
    ("outflow", "Coefficient of outflow"),
):
    axes = panel("Last day of the window (January)", label)
    for length, rows in windows.groupby("length"):
        axes.plot(rows["last day"], rows[column], label=f"{length}-day")
    scans.append(axes)
page.figure(
    scans,
    "After Extended Data Figure 8: which days of travel predict best? These fits use the second, daily measure of travel.",
    "One line for each window length, against the window's last day.",
)

# %% tags=["prose"]
periods = {
    "1–12 January": (1, 12),
    "13–24 January": (13, 24),
}
by_period = {
    name: jia.dynamic_table(
        china.with_columns(outflow=jia_robustness.window_outflow(data, *span))
    )
    for name, span in periods.items()
}
for number, (name, table) in zip((7, 8), by_period.items(), strict=True):
    page.table(
        table,
        f"After Table {number}. The second measure of travel, {name}.",
        3,
        fold=True,
    )
spans = {
    f"{first}–{last} Jan" if last > first else f"{last} Jan": (first, last)
    for first, last in (
        (1, 8),
        (9, 16),
        (17, 24),
        (10, 10),
        (17, 17),
        (21, 21),
        (23, 23),
    )
}

window_r, compared = {}, []
for kind, counts in (("total", totals), ("new", china.new)):
    window_r[kind] = pd.DataFrame(
        {
            name: counts.corrwith(jia_robustness.window_outflow(data, *span))
            for name, span in spans.items()
        }
    )
    compared.append(
        panel("Date", "Correlation", title=f"With {kind} cases", ylim=(-0.5, 1))
    )
    for name, values in window_r[kind].items():
        compared[-1].plot(values, label=name, linewidth=1.2)
    page.table(
        window_r[kind],
        f"Correlation of {kind} cases with each window.",
        3,
        fold=True,
    )
page.figure(
    compared,
    "After Extended Data Figure 1: the window of travel hardly changes the correlation.",
    "Seven nearly identical lines of correlation over time.",
)


# %% [markdown] tags=["finding"]
# Later travel fits slightly better, as the paper found: $R^2$ is 0.953 for the first half of the
# period and 0.969 for the second. The plain correlations hardly differ, so this is weak evidence.
# The paper also finds that the coefficient rises with later travel, which our version of its
# Extended Data Figure 8 does not show. But Baidu's coefficients cannot be set beside the carrier's:
# its zeros stretch the scale, differently in each window, and its flows give a steeper slope in
# their own right.
#
# Baidu also serves as an independent check on the carrier. It lists 130 of the places, and
# correlates 0.980 with the carrier's flows and 0.978 with the final counts.


# %% tags=["verify"]
@page.verify
def _():
    return [
        *(f"{table['R²']['EL']:.3f}" for table in by_period.values()),
        f"{(second_measure > 0).sum()}",
        *(f"{second_measure.corr(other):.3f}" for other in (outflow, final)),
    ]


# %% [markdown]
# **Is there a second source?** Another source is just another predictor in the model. Lacking
# the flows out of the source's neighbours, we guess them from gravity.
#
# **Does outflow win without the model's assumptions?** The paper tries two methods that assume no
# formula. A *kernel test* asks whether a variable says anything about cases once the others are
# known. A *random forest* predicts by averaging many decision trees, and a variable's *importance*
# is its share of their gain in fit. We run both on the public variables.

# %%
two_sources = china.with_columns(
    neighbours=jia_robustness.neighbour_exposure(china, home)
)
with_neighbours = jia.dynamic_table(
    two_sources, (*jia.PREDICTORS, "neighbours")
)
p_values = jia_robustness.independence_tests(china)
importance, forest_r2 = jia_robustness.random_forest(china, home)

# %% tags=["prose"]
page.table(
    with_neighbours,
    "After Table 6. Total cases, with a guessed second source.",
    3,
    fold=True,
)
page.table(
    jia.dynamic_table(two_sources, (*jia.PREDICTORS, "neighbours"), daily=True),
    "After Table 10. New cases, with a guessed second source.",
    3,
    fold=True,
)
page.table(
    p_values,
    "After Tables 16 and 17. P-values for independence from cases, given the other variables.",
    4,
    fold=True,
)
page.table(
    importance.rename_axis("variable").to_frame(),
    "After Tables 18 and 19. Importance in the random forest.",
    3,
    fold=True,
)


# %% [markdown] tags=["finding"]
# The guessed second source adds almost nothing: its coefficient is −0.11, and $R^2$ moves from
# 0.957 to 0.958. The forest gives outflow 74% of the importance among four variables, where the
# paper has 70% among seven. Its $R^2$ is 0.96 on the places that it was trained on, and 0.72 on the
# others, *out of bag*. The paper reports 0.96 with more variables, and we cannot tell whether they
# explain the gap. The kernel test finds that outflow matters given the rest, though it says the
# same of every variable.


# %% tags=["verify"]
@page.verify
def _():
    return [
        f"{with_neighbours['neighbours']['EL']:.2f}",
        f"{fit.r_squared:.3f} to {with_neighbours['R²']['EL']:.3f}",
        f"{importance['outflow']:.0%}",
        f"{published_value('jia', 'Table 19', 'outflow: importance'):.0%}",
        *(f"{score:.2f}" for score in forest_r2.values()),
        f"{published_value('jia', 'Table 18', 'forest: R²'):.2f}",
        (p_values < 0.05).any(axis=1).all(),
    ]


# %% [markdown]
# ## Extended Data Figure 9: do the rates even out?
#
# If every traveller carried the same risk, cases per traveller would be the same everywhere. The
# paper measures this by the entropy $-\sum_i p_i \ln p_i$ of the rates, scaled to sum to 1. Higher
# is more even. It reports a rise in the first week and then a plateau.

# %%
entropy = {
    "per traveller, all places": rate_entropy(totals, outflow),
    "per traveller, 100 or more": rate_entropy(totals, outflow[outflow >= 100]),
    "per resident": rate_entropy(totals, places["population"]),
}

# %% tags=["fold"]
evenness = panel("Date", "Entropy", size="wide")
for name, values in entropy.items():
    evenness.plot(values, label=name)
page.figure(
    evenness,
    "Extended Data Figure 9: the entropy of three incidence rates.",
    "Three lines of entropy over time.",
)


# %% [markdown] tags=["finding"]
# As we read the definition, it *falls* over the whole period, from 3.98 to 2.02. A few remote
# places with a handful of travellers and dozens of cases swamp the sum. If we keep only places with
# at least 100 travellers, the published shape appears: 4.17 rising to 4.91. That cut-off is ours.
# Even one of 10 travellers restores the rise over the first week, though not the plateau. The claim
# holds for well-connected places, and we do not know how the authors treated the rest.


# %% tags=["verify"]
@page.verify
def _():
    everywhere, busy, _ = (each.iloc[[0, -1]] for each in entropy.values())
    most = rate_entropy(totals, outflow[outflow >= 10])
    return [
        "{:.2f} to {:.2f}".format(*everywhere),
        "100 travellers",
        "{:.2f} rising to {:.2f}".format(*busy),
        "10 travellers",
        most.iloc[-1] < most.iloc[0] < most.iloc[7],
    ]


# %% [markdown]
# ## Beyond the paper
#
# ### How sure are the coefficients?
#
# The paper's main tables give no intervals. A formula that treats every place-day as fresh evidence
# would give very narrow ones, since each day's total mostly repeats the day before. We resample
# whole places instead, and refit a thousand times.

# %%
with page.notices():
    intervals = jia_robustness.bootstrap_intervals(fit, resamples=1000)

# %% tags=["prose"]
page.table(
    intervals.rename_axis("parameter"),
    "Bootstrap 95% intervals for the exponential-logistic model.",
    3,
)


# %% [markdown] tags=["finding"]
# Outflow surely matters, but its coefficient could be anything from 0.7 to 1.9. GDP and population
# might have no effect at all. The intervals are wide because a few places in Hubei carry the fit.
# For the same reason they may still be too narrow, as the notice says.


# %% tags=["verify"]
@page.verify
def _():
    rest = intervals.loc[["gdp", "population"]]
    return [
        "{lower:.1f} to {upper:.1f}".format(**intervals.loc["outflow"]),
        ((rest["lower"] < 0) & (rest["upper"] > 0)).all(),
    ]


# %% [markdown]
# ### Does it fit away from the source?
#
# Least squares attends to the largest counts, and those are in the source's own province. So we
# refit the last day without it, and ask whether travel still beats distance. A province with only
# one place is fitted exactly by its own level, which flatters any model, so we then drop those too.
# The gap's 95% interval comes from leaving out one province at a time.

# %% tags=["prose"]
alone = places.groupby("group")["group"].transform("size") == 1
away = jia_robustness.gain_over_distance(china, final[~inside & ~alone])
page.table(
    away.to_frame(f"outside {home}").T.rename_axis("places"),
    "R² with outflow, and with distance in its place. Both fits also have GDP, population and province levels, and omit the provinces with one place.",
)


# %% [markdown] tags=["finding"]
# Outside Hubei the correlation of outflow with the final counts is 0.68, and the refitted model has
# an $R^2$ of 0.83. But Beijing, Chongqing, Shanghai and Tianjin are provinces of one city each.
# Without them it is 0.75, against 0.65 with distance and 0.63 with neither.
#
# The interval for travel's lead over distance runs from −0.01 to 0.21. So travel fits better here,
# but these provinces alone do not put that beyond chance.


# %% tags=["verify"]
@page.verify
def _():
    neither = china.fit(final[~inside & ~alone], ("gdp", "population"))
    return [
        f"{outflow[~inside].corr(final[~inside]):.2f}",
        f"{china.fit(final[~inside]).r_squared:.2f}",
        listed(sorted(places.index[alone])),
        f"{away['outflow']:.2f}, against {away['distance']:.2f}",
        f"{neither.r_squared:.2f}",
        "{lower:.2f} to {upper:.2f}".format(**away),
        away["lower"] < 0 < away["gap"],
    ]


# %% [markdown]
# ### Treating counts as counts
#
# Counts vary more when they are larger. A Poisson or negative-binomial fit allows for that, and so
# gives small places a voice. Its *Pearson residual*, the excess divided by its expected spread, is
# an alternative index.

# %%
count_fits = {
    errors: fit_count_model(
        final, places[list(jia.PREDICTORS)], places["group"], errors=errors
    )
    for errors in ("poisson", "negative binomial")
}

# %% tags=["prose"]
squares = china.fit(final)
rivals = {
    "least squares": (squares.coefficients["outflow"], squares.risk_index())
}
for errors, each in count_fits.items():
    rivals[errors] = (
        each.coefficients["estimate"]["outflow"],
        each.pearson_residuals,
    )
comparison = pd.DataFrame(
    [
        (name, slope, ", ".join(ranking.nlargest(4).index))
        for name, (slope, ranking) in rivals.items()
    ],
    columns=["fit", "outflow coefficient", "four highest places"],
)
page.table(comparison, "Three fits to the last day.")


# %% [markdown] tags=["finding"]
# The Poisson model is too strict: the counts vary 20 times as much as it allows. The negative
# binomial puts Shuangyashan first, with 52 cases where it expects 9. The paper's index ranks that
# place number 14. One asks where the most extra cases are, the other where the count is most
# surprising. Wenzhou is near the top of both.


# %% tags=["verify"]
@page.verify
def _():
    flexible = count_fits["negative binomial"]
    surprise = flexible.pearson_residuals.idxmax()
    return [
        f"{count_fits['poisson'].dispersion:.0f} times",
        surprise,
        f"{final[surprise]:.0f} cases where it expects {flexible.expected[surprise]:.0f}",
        f"number {index.index.get_loc(surprise) + 1}",
        "Wenzhou" in flexible.pearson_residuals.nlargest(3).index,
    ]


# %% [markdown]
# ### Without province levels
#
# Dropping the levels from the dynamic fit changes the top ten.

# %% tags=["prose"]
without = china.fit(totals, provinces=False).risk_index().index[:10]
page.say(f"""
Entering: {listed(without.difference(index.index[:10]))}. Leaving:
{listed(index.index[:10].difference(without))}. With province levels a place is compared with its
neighbours; without them, with the whole country. An excess shared by a whole province shows only
in the second.
""")

# %% [markdown]
# ### Is the index an early warning?
#
# For each day, we count how many of the final top ten were already in that day's top ten.

# %% tags=["prose"]
daily_index = {date: china.fit(totals[date]).risk_index() for date in dates}
top_ten = index.index[:10]
found = pd.DataFrame(
    {
        "daily index": {
            date: top_ten.isin(daily_index[date].index[:10]).sum()
            for date in dates
        },
        "raw cases": {
            date: top_ten.isin(totals[date].nlargest(10).index).sum()
            for date in dates
        },
    }
)
page.table(
    found.iloc[::4].rename_axis("date"),
    "Members of the final top ten already found.",
)
page.say("""
Take the index's count as an upper limit: the days compared are part of the final index, so some agreement
is built in.
""")

# %% [markdown]
# ### Can it forecast?
#
# The paper's aim is a benchmark, and it stresses where cases fall more than how many there will be.
# So far the model has seen the counts it explains. A fair test fits it to the first days only and
# looks a week ahead. It must beat two naive rules: no change, and the trend of the last three days.
# We also try *anchoring*, which applies the model's growth to each place's own last count.

# %%
predictors = places[list(jia.PREDICTORS)]
# The library warns against forecasting from a curve that has not turned.
# We do so on purpose, to see what it costs.
with catch_warnings(action="ignore", category=Notice):
    backtest = backtest_risk(
        totals, predictors, places["group"], origins=range(7, 21), horizon=7
    )

# %% tags=["fold"]
race = panel(
    "Days used for fitting",
    "Mean absolute error (cases)",
    xticks=range(8, 21, 2),
    size="wide",
)
for name, values in backtest.items():
    race.plot(values, label=name)
race.set_ylim(0)
page.figure(
    race,
    "Error seven days ahead, by forecast origin. Lower is better.",
    "Four lines of forecast error against the number of days fitted.",
)


# %% [markdown] tags=["finding"]
# The model as published wins at 0 of the 14 origins, and loses even to "no change" at 6. The reason
# is its very purpose: it predicts what a place *should* have, and a place that is above its
# benchmark stays above it. Anchored, it wins 10 times. At the earliest origins the curve has barely
# turned, and a straight line is best.


# %% tags=["verify"]
@page.verify
def _():
    best = backtest.idxmin(axis=1)
    return [
        f"{(best == 'Model').sum()} of the {len(best)} origins",
        f"{(backtest['Model'] > backtest['No change']).sum()}",
        f"{(best == 'Model, anchored').sum()} times",
        (best.iloc[:3] == "Linear trend").all(),
    ]


# %% [markdown]
# **Try it.** How early can the curve tell where the total will level off?

# %% tags=["fold"]
with catch_warnings(action="ignore", category=Notice):
    futures = {
        n: forecast_counts(
            totals.iloc[:, :n], predictors, places["group"], len(dates) - n
        )
        for n in backtest.index
    }
groups = {
    "All places": places.index,
    home: places.index[inside],
    **{place: [place] for place in notable},
}
share = "Cases, % of the last day's reported total"


def forecast_view(origin: int, where: str) -> View:
    series = {"Reported": totals} | futures[origin]
    summed = pd.DataFrame(
        {name: table.loc[groups[where]].sum() for name, table in series.items()}
    )
    ends = "; ".join(
        f"{name.lower()} {value:,.0f}"
        for name, value in summed.iloc[-1].items()
    )
    scaled = 100 * summed / summed["Reported"].iloc[-1]
    lines = [
        ahead.line(
            values.dropna().index,
            values.dropna(),
            name,
            colour,
            ghost=name == "Model",
        )
        for (name, values), colour in zip(
            scaled.items(), (INK, BLUE, ORANGE, GREEN, RED), strict=True
        )
    ]
    return lines, f"Total on {day(dates[-1])}: {ends}."


ahead = Scene(("Date", dates[0], dates[-1]), (share, 0, 200))
page.explore(
    forecast_view,
    ahead,
    {
        "origin": slider(
            "Last day fitted",
            backtest.index,
            13,
            lambda n: day(dates[n - 1]),
            play=True,
        ),
        "where": menu("Where", groups, "All places"),
    },
    "Forecasts from a moving origin, against what was later reported.",
)

# %% [markdown]
# ## Every printed number
#
# Open a row to see both values and the cause of any gap. Many cells repeat one another: the six
# dynamic models share their coefficients, and Table 12 restates the counts.

# %% tags=["prose"]
show_score_bars(scores)
show_score_tables(scores)

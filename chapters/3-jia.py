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
# # 3. Where is it worse than travel explains?
#
# Jia, Lu, Yuan, Xu, Jia and Christakis, "Population flow drives spatio-temporal distribution of
# COVID-19 in China", *Nature* (2020).
# [doi:10.1038/s41586-020-2284-y](https://doi.org/10.1038/s41586-020-2284-y)
#
# **The paper's answer.** One number, how many people came from Wuhan in January, predicts each
# Chinese prefecture's cases in February. A place with more cases than that number explains probably
# has an outbreak of its own.
#
# **Our verdict.** The analysis reproduces from the authors' data, mostly to the last digit. Its
# high $R^2$ owes much to a few large counts, though, and the model is a better yardstick than a
# forecast.
#
# *Reading: 30 minutes, leaving the folded tables shut. Running: under a minute.*

# %% tags=["fold"]
import altair as alt
import numpy as np
import pandas as pd

from epitravel import rank_risk, read_cases, read_flows
from epitravel.datasets import load_prefectures
from epitravel.datasets.examples import EXAMPLES
from epitravel.display import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    RED,
    Page,
    View,
    against_diagonal,
    day,
    listed,
    map_panel,
    menu,
    outline_rows,
    panel,
    panels,
    real_scores,
    show_score_bars,
    show_score_tables,
    slider,
)
from epitravel.models.risk import bootstrap_risk, fit_risk_model
from epitravel.models.risk_checks import (
    backtest_risk,
    fit_count_model,
    forecast_counts,
    rate_entropy,
)
from epitravel.papers import jia, jia_robustness
from epitravel.papers.sheet import published_value

data = load_prefectures()
page = Page(simulated=data.simulated)
page.banner()

# %% [markdown]
# ## Goals
#
# After this chapter you can:
#
# 1. fit a model that turns travellers from a source into expected cases;
# 2. rank places by their excess over that expectation, and say whom the ranking favours;
# 3. test a fit that looks excellent, by resampling, by leaving data out and by forecasting.
#
# You need logarithms, correlation and the idea of least squares. [Chapter 1](1-zhao.py) sets the
# scene.
#
# ## Setting
#
# | 2020 | What happened |
# |---|---|
# | 1–24 January | Millions leave or pass through Wuhan before the Lunar New Year. |
# | 23 January | Wuhan is locked down. The rest of its province, Hubei, follows within days. |
# | 2 February | Wenzhou, on the east coast, is quarantined. |
# | 12–13 February | Hubei starts to count clinical diagnoses, and its totals jump. |
# | 19 February | The study ends. Most prefectures no longer report new cases each day. |
#
# Officials had to decide where to send staff and whom to quarantine. The raw counts were a poor
# guide. A city next to Wuhan would have many cases even with perfect control, while a distant city
# with the same count would be in serious trouble. They needed to know how many cases each place
# *ought* to have.
#
# ## Data
#
# The real data are the authors' own panel, unchanged. A mobile-phone carrier counted journeys by
# people who had spent at least two hours in Wuhan, and scaled them to the whole population. That
# includes commuters and people passing through, so it far exceeds chapter 1's five million. Cases
# are the official confirmed totals. Wuhan itself is left out. The [data page](data.py) gives the
# files and their terms.

# %%
china = jia.Panel.from_data(data)
totals = china.totals  # a row per place, a column per day
places = china.places
final = totals.iloc[:, -1]

# %% tags=["prose"]
dates, home = totals.columns, data.source_group
inside, outflow = places["group"] == home, places["outflow"]
page.say(f"""
The panel has {len(places)} places in {places["group"].nunique()} provinces, from {day(dates[0])} to
{day(dates[-1])}. It counts {outflow.sum():,.0f} journeys out of {data.source}, and
{outflow[inside].sum() / outflow.sum():.0%} of them end in {home}. A total falls from one day to the
next {(china.new < 0).to_numpy().sum()} times. Any such correction is kept.
Compare the two maps: if travel decides where cases appear, they will look alike.
""")

# %% tags=["fold"]
maps = []
for title, values, colour in (
    ("Travellers", outflow, ORANGE),
    ("Cases", final, BLUE),
):
    axes = map_panel(data.outlines, title)
    axes.scatter(
        places["longitude"],
        places["latitude"],
        s=220 * values / values.max() + 1.5,
        color=colour,
        alpha=0.6,
        linewidths=0,
    )
    axes.scatter(
        *data.source_position, marker="x", color=INK, label=data.source
    )
    maps.append(axes)
page.figure(
    maps,
    f"Travellers and cases (after the paper's Figure 1a). A circle's area grows with the travellers from {data.source} on 1–24 January, or the cases by {day(dates[-1])}.",
    "Map with one circle for each place, sized by its count.",
)

# %% [markdown]
# ## The model
#
# Suppose three towns receive 100, 400 and 900 travellers, and report 10, 20 and 30 cases. Cases go
# with the square root of travellers. A fourth town with 1,600 travellers should then have 40 cases.
# If it has 70, the extra 30 need another explanation.

# %%
towns = pd.DataFrame({"outflow": [100, 400, 900], "cases": [10, 20, 30]})
power_law = fit_risk_model(towns["cases"], towns[["outflow"]], form="power")
power_law.coefficients.round(3).item()

# %% [markdown]
# The paper's *risk-source model* is that idea with three additions: other predictors, a level for
# each province, and growth over time.
#
# $$
# \mu_i(t) = h(t)\; e^{\beta_1 x_{1i} + \beta_2 x_{2i} + \beta_3 x_{3i}}\; s_{p(i)} \tag{3.1}
# $$
#
# | Symbol | Meaning |
# |---|---|
# | $y_i(t)$, $\mu_i(t)$ | reported and expected total in place $i$ on day $t$ |
# | $x_{1i}, x_{2i}, x_{3i}$ | logarithms of outflow from the source, GDP and population |
# | $\beta_1, \beta_2, \beta_3$ | their coefficients |
# | $s_{p(i)}$ | the level of the province that $i$ lies in |
# | $h(t)$ | one growth curve for all places; 1 in the *static* model of a single day |
#
# The *power* form uses the logarithms as they are, so $\beta_1 = 0.5$ is our square root. The
# *exponential* form standardises $\ln(\text{value} + 1)$, so that the coefficients can be compared.
# They are nearly the same model.
#
# `fit_risk_model` minimises $\sum (y - \mu)^2$, on the counts and not on their logarithms. Remember
# that choice: missing a count of 3,000 by a tenth costs as much as missing a hundred counts of 30
# entirely.
#
# The model assumes that there is one source, that every traveller carries the same risk, and that
# all places share the same curve.
#
# ## Reproduction
#
# ### Figure 2: do cases line up with travellers?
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
    "Cases against travel and four other predictors (Figure 2). Searches are the summed volume of web searches about the disease.",
    "The first two panels plot each place's cases against its travellers; the last two trace five correlations over time.",
)

# %% tags=["prose"]
first_r, last_r = correlations.iloc[0], correlations.iloc[-1]
page.finding(f"""
On the first day outflow is nothing special: its correlation is {first_r["outflow"]:.3f}, and GDP
does better with {first_r["gdp"]:.3f}. Perhaps big, rich cities found their cases first. Then outflow
climbs to {last_r["outflow"]:.3f}, while GDP, population and searches fade. The correlation with new
cases collapses only at the end, when there are hardly any.
""")
page.table(
    correlations.drop(columns=[*jia.PREDICTORS, "distance"]),
    "Extended Data Figure 3. Correlation of total cases with each search term.",
    3,
    fold=True,
)

# %% [markdown]
# ### Tables 1–4: one fit for each day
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
    "The static exponential model, day by day (Table 1). All fits include province levels.",
    "Lines of R squared and of three coefficients over time.",
)

# %% tags=["prose"]
page.finding(f"""
The fit improves as cases come in, and outflow ends far ahead, with a coefficient of
{static["outflow"].iloc[-1]:.3f} against {static["population"].iloc[-1]:.3f} for population. Alone
with the provinces it reaches an R² of {static_alone["R²"].iloc[-1]:.3f}.

The printed Table 1 does not match these values on any day; it ends with
{published_value("jia", "Table 1", "19 Feb: outflow"):.3f} for outflow. The paper's own Table 13 fits
the same model to the same day and prints our value, so Table 1 probably comes from an earlier
version of the data. Its message is the same.
""")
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
        f"Table {number}. {form.title()} form, new cases; a dash marks a day that cannot be fitted.",
        3,
        fold=True,
    )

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
        "date": slider("Date", dates, dates[-1], day),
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
# ### Figure 3a and Tables 5 and 9: all days at once
#
# The *dynamic* model fits every place and day together. The simplest curve is the logistic, which
# rises at rate $\gamma$ and is halfway up on day $\omega/\gamma$:
#
# $$
# h(t) = \frac{1}{1 + e^{-\gamma t + \omega}} \tag{3.2}
# $$
#
# The paper also tries the Richards and Gompertz curves, which may be lopsided, and fits the slopes
# of the curves to new cases.

# %%
fit = fit_risk_model(
    totals, places[["outflow", "gdp", "population"]], places["group"]
)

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
    "The fitted surface (Figure 3a). It uses outflow alone, and no province levels, so that it is a single surface.",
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

# %% [markdown]
# The paper also prints a constant, $c$ or $\alpha$. We do not. Doubling it and halving every
# province level gives the same fit, so the data cannot determine it.
#
# ### Table 11: the risk index
#
# Here is what the model is for. Add up each place's excess over all days, and express it in
# standard deviations:
#
# $$
# D_i = \sum_t \big(y_i(t) - \mu_i(t)\big), \qquad z_i = \frac{D_i - \operatorname{mean}(D)}{\operatorname{sd}(D)} \tag{3.3}
# $$
#
# The paper calls $z_i$ the *risk index*, and flags places beyond the 90%, 95% and 99% bands of a
# normal distribution.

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
    axes = panel("Risk index", "Place", size="tall", title=title)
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
    "The daily and the total risk index (Extended Data Figures 4 and 7). The lines mark the three bands.",
    "Horizontal bars of the risk index by place.",
)

# %% tags=["prose"]
flagged = index[index > jia.BANDS["99%"]]
page.finding(f"""
On 29 January {early_index.index[0]} leads with {early_index.iloc[0]:.2f}, four days before it was
quarantined. That is the paper's showpiece, and it holds. Over the whole period
{listed(flagged.index)} pass the 99% band.

Do not read the bands as p-values. A normal variable would hardly ever reach {index.iloc[0]:.1f}, and
{(index.abs() < 0.5).mean():.0%} of places lie within ±0.5, where a normal distribution would put 38%.
The index is a ranking. A low value is ambiguous too: it may mean good control or poor reporting.
""")
page.table(
    extremes.to_frame("risk index"),
    "Table 11. The ten highest and ten lowest places.",
    3,
    fold=True,
)

# %% [markdown]
# An index hides the story behind it. The next panels show the expected and the reported curve for
# the three highest and the three lowest places, and how their index developed.

# %% tags=["fold"]
notable = [*index.index[:3], *index.index[-3:]]
curves = panels(notable, "Date", "Cases", size="small")
for axes, place in zip(curves, notable, strict=True):
    axes.plot(fit.expected.loc[place])
    axes.plot(totals.loc[place], "o", markersize=2.5, linestyle="")
page.figure(
    curves,
    "Expected (line) and reported (dots) totals (Extended Data Figures 5 and 6).",
    "A fitted S-shaped curve with the reported totals as dots.",
)
course = panel("Date", "Risk index of the days so far")
for place, values in (
    fit.risk_index_by_day(running=True).loc[notable].iterrows()
):
    course.plot(values, label=place)
course.axhspan(
    -jia.BANDS["95%"], jia.BANDS["95%"], color=GREY, alpha=0.2, linewidth=0
)
page.figure(
    course,
    "The index over time (Figure 3b). Grey is the 95% band. The benchmark is the fit to all days, so this view has hindsight.",
    "Six lines of the risk index over time.",
)
page.finding("""
Wenzhou stands out within a week. Xiaogan goes from far below the band to above it: it is so large that
running a little behind the common curve, and then a little ahead, is enough.
""")

# %% [markdown]
# **Try it.** Pick a place in the middle of the list. Does the choice of curve matter as much as the
# choice of place? Then move the map through time, and see whether the excess stays put.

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
        {"reported": totals.loc[place], "expected": expected}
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
        "place": menu("Place", totals.index, index.index[0]),
        "curve": menu("Growth curve", by_curve, "logistic", str.title),
    },
    "Any place against its benchmark. The line is expected and the dots are reported.",
)

# %% tags=["fold"]
daily_index = {date: china.fit(totals[date]).risk_index() for date in dates}


def map_view(date: pd.Timestamp) -> View:
    values = daily_index[date]
    rows = places[["longitude", "latitude"]].assign(
        index=values.round(2), size=values.abs().round(2)
    )
    highest = ", ".join(
        f"{place} {value:.2f}" for place, value in values.head(3).items()
    )
    return rows.reset_index(), f"Highest on {day(date)}: {highest}."


position = {"longitude": "longitude:Q", "latitude": "latitude:Q"}
borders = (
    alt.Chart(outline_rows(data.outlines))
    .mark_line(color=GREY, strokeWidth=0.8)
    .encode(**position, detail="ring:N", order="step:Q")
)
circles = (
    alt.Chart()
    .mark_circle(stroke=GREY, strokeWidth=0.4, opacity=0.9)
    .encode(
        **position,
        color=alt.Color("index:Q", title="Risk index").scale(
            domain=[-3, 0, 3],
            range=[BLUE, "#d9d9d9", RED],
            clamp=True,
            interpolate="rgb",
        ),
        size=alt.Size("size:Q", legend=None).scale(
            domain=[0, 10], range=[10, 450], clamp=True
        ),
        tooltip=["place:N", "index:Q"],
    )
)
page.explore(
    map_view,
    borders + circles,
    {"date": slider("Date", dates, dates[5], day)},
    "The daily risk index on the map, from a static fit to that day alone. Larger circles are further from their expectation.",
)

# %% [markdown]
# ### Table 12: cases per resident, or per traveller?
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
page.finding("""
A place can thus be the worst hit and still do better than its travel predicts. And a place with more
cases than travellers shows that some routes of infection are missing from the flows altogether.
""")
page.table(
    incidence,
    "Table 12. Three measures of risk on 12 February, for every place.",
    3,
    fold=True,
)

# %% [markdown]
# ### Tables 13–15: would distance do as well?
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
page.finding(f"""
It does vanish: from {steps["distance"].iloc[1]:.3f} to {steps["distance"].iloc[2]:.3f}, less than one
standard error from zero. Gravity is still a fair substitute when flows are missing. Without
province levels it explains {gravity["R²"]["column 3"]:.0%} of the variation in cases, against
{gravity["R²"]["column 5"]:.0%} for outflow.
""")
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
# ### Tables 6–8, 10 and 16–20: questions that need private data
#
# The carrier's daily flows, its flows from the rest of Hubei and the Tencent flows are not public,
# so these tables get the verdict *no data*. We can still ask their questions.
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
    "Which days of travel predict best (after Extended Data Figure 8). These fits use the second, daily measure of travel.",
    "One line for each window length, against the window's last day.",
)

# %% tags=["prose"]
periods = {
    "1–12 January": (1, 12),
    "13–24 January": (13, 24),
    "1–24 January": (1, 24),
}
by_period = {
    name: jia.dynamic_table(
        china.with_columns(outflow=jia_robustness.window_outflow(data, *span))
    )
    for name, span in periods.items()
}
page.finding(f"""
Later travel fits slightly better, as the paper found: R² is {by_period["1–12 January"]["R²"]["EL"]:.3f} for
the first half of the period and {by_period["13–24 January"]["R²"]["EL"]:.3f} for the second. The plain
correlations hardly differ, so this is weak evidence. The coefficients are larger than before because the
zeros stretch the scale of outflow.

 Baidu also serves as an independent check on the carrier. It
lists {(second_measure > 0).sum()} of the places, and correlates
{second_measure.corr(outflow):.3f} with the carrier's flows and {second_measure.corr(final):.3f} with
the final counts.
""")
for number, (name, table) in zip((7, 8, 20), by_period.items(), strict=True):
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
for kind, counts in (("total", totals), ("new", china.new)):
    window_r = pd.DataFrame(
        {
            name: counts.corrwith(jia_robustness.window_outflow(data, *span))
            for name, span in spans.items()
        }
    )
    page.table(
        window_r,
        f"After Extended Data Figure 1, {kind} cases. Correlation with the second measure of travel in each window.",
        3,
        fold=True,
    )

# %% [markdown]
# **Is there a second source?** Another source is just another predictor in (3.1). Lacking the flows
# out of the source's neighbours, we guess them from gravity.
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
page.finding(f"""
The guessed second source adds almost nothing: its coefficient is
{with_neighbours["neighbours"]["EL"]:.2f}, and R² moves from {fit.r_squared:.3f} to
{with_neighbours["R²"]["EL"]:.3f}. The forest gives outflow {importance["outflow"]:.0%} of the
importance among four variables, where the paper has {published_value("jia", "Table 19", "outflow: importance"):.0%} among seven. But its
R² of {forest_r2["in sample"]:.2f} holds only on the places it was trained on. On the others, *out of
bag*, it is {forest_r2["out of bag"]:.2f}. The paper reports
{published_value("jia", "Table 18", "forest: R²"):.2f} out of bag, with more variables; we cannot tell whether they explain the gap. The kernel test finds that
outflow matters given the rest, though it says the same of every variable, distance included.
""")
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

# %% [markdown]
# ## Published and recomputed
#
# Open a row to see both values and the cause of any gap. The [scorecard](scorecard.py) defines the
# verdicts.

# %% tags=["prose"]
scores = real_scores("jia")
show_score_bars(scores)
show_score_tables(scores)

# %% [markdown]
# ## Limits
#
# ### How sure are the coefficients?
#
# The paper gives no intervals. A formula that treats every place-day as fresh evidence would give
# very narrow ones, since each day's total mostly repeats the day before. We resample whole places
# instead, and refit a thousand times.

# %%
with page.notices():
    intervals = bootstrap_risk(fit, resamples=1000)

# %% tags=["prose"]
page.table(
    intervals.rename_axis("parameter"),
    "Bootstrap 95% intervals for the exponential-logistic model.",
    3,
)
page.finding(f"""
Outflow surely matters, but its coefficient could be anything from
{intervals["lower"]["outflow"]:.1f} to {intervals["upper"]["outflow"]:.1f}. GDP and population might
have no effect at all. Why so wide, with so many places?
""")

# %% [markdown]
# ### How much rests on one province?
#
# Least squares listens to the largest counts. So we ask where the variation on the last day lies,
# and what is left without the source's own province.

# %%
away = china.fit(final[~inside])
variation = (final - final.mean()) ** 2
share_at_home = variation[inside].sum() / variation.sum()
province_means = final.groupby(places["group"]).transform("mean")
provinces_only = province_means.corr(final) ** 2

# %% tags=["prose"]
page.say(f"""
The {inside.sum()} places of {home} hold {share_at_home:.0%} of the sum of squares. Province averages
alone, with no travel data, give an R² of {provinces_only:.2f}. Outside {home} the correlation of
outflow with cases is {outflow[~inside].corr(final[~inside]):.2f}, and the refitted model's R² is
{away.r_squared:.2f}.
""")
page.finding("""
Travel still explains a good deal out there. The headline figure, though, is mostly the contrast
between Hubei and the rest, and the coefficients are mostly a fit to Hubei.
""")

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
surprise = count_fits["negative binomial"].pearson_residuals.idxmax()
page.finding(f"""
The Poisson model is too strict: the counts vary {count_fits["poisson"].dispersion:.0f} times as much
as it allows. The negative binomial puts {surprise} first, with {final[surprise]:.0f} cases where it
expects {count_fits["negative binomial"].expected[surprise]:.0f}. The paper's index ranks that place
number {index.index.get_loc(surprise) + 1}. One asks where the most extra cases are, the other where
the count is most surprising. Wenzhou is near the top of both.
""")

# %% [markdown]
# ### Entropy: do the rates even out?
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
evenness = panel("Date", "Entropy")
for name, values in entropy.items():
    evenness.plot(values, label=name)
page.figure(
    evenness,
    "Entropy of three incidence rates (Extended Data Figure 9).",
    "Three lines of entropy over time.",
)

# %% tags=["prose"]
everywhere, busy, _ = entropy.values()
page.finding(f"""
As defined, it *falls*, from {everywhere.iloc[0]:.2f} to {everywhere.iloc[-1]:.2f}. A few remote places
with a handful of travellers and dozens of cases swamp the sum. Keep only places with at least 100
travellers, and the published shape appears: {busy.iloc[0]:.2f} rising to {busy.iloc[-1]:.2f}. The
claim holds for well-connected places, and depends on a cut-off that the paper does not mention.
""")

# %% [markdown]
# ### Can it forecast?
#
# So far the model has seen the counts it explains. A fair test fits it to the first days only and
# looks a week ahead. It must beat two naive rules: no change, and the trend of the last three days.
# We also try *anchoring*, which applies the model's growth to each place's own last count.

# %%
predictors = places[list(jia.PREDICTORS)]
with page.notices():
    backtest = backtest_risk(
        totals, predictors, places["group"], origins=range(7, 21), horizon=7
    )

# %% tags=["fold"]
race = panel(
    "Days used for fitting",
    "Mean absolute error (cases)",
    xticks=range(8, 21, 2),
)
for name, values in backtest.items():
    race.plot(values, label=name)
race.set_ylim(0)
page.figure(
    race,
    "Error seven days ahead, by forecast origin. Lower is better.",
    "Four lines of forecast error against the number of days fitted.",
)

# %% tags=["prose"]
wins = (
    backtest.idxmin(axis=1)
    .value_counts()
    .reindex(backtest.columns, fill_value=0)
)
page.finding(f"""
The model as published wins at {wins["Model"]} of the {len(backtest)} origins, and loses even to
"no change" at {(backtest["Model"] > backtest["No change"]).sum()}. The reason is its very purpose: it
predicts what a place *should* have, and a place that is above its benchmark stays above it.
Anchored, it wins {wins["Model, anchored"]} times. Before the curve has bent, a straight line is best.
""")

# %% [markdown]
# **Try it.** How early can the curve tell where the total will level off?

# %% tags=["fold"]
with page.notices():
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


def forecast_view(origin: int, where: str) -> View:
    series = {"Reported": totals} | futures[origin]
    summed = pd.DataFrame(
        {name: table.loc[groups[where]].sum() for name, table in series.items()}
    )
    rows = (
        summed.rename_axis("date")
        .reset_index()
        .melt("date", var_name="series", value_name="cases")
    )
    ends = "; ".join(
        f"{name.lower()} {value:,.0f}"
        for name, value in summed.iloc[-1].items()
    )
    return rows.dropna(), f"Total on {day(dates[-1])}: {ends}."


order = [*backtest.columns, "Reported"]
page.explore(
    forecast_view,
    alt.Chart()
    .mark_line(strokeWidth=2.5)
    .encode(
        x=alt.X("date:T", title="Date"),
        y=alt.Y("cases:Q", title="Total cases"),
        color=alt.Color("series:N", title=None)
        .scale(domain=order)
        .legend(columns=2),
        strokeDash=alt.StrokeDash("series:N", title=None).scale(
            domain=order, range=[[8, 3], [4, 2], [1, 2], [8, 3, 2, 3], [1, 0]]
        ),
        tooltip=["series:N", "date:T", "cases:Q"],
    ),
    {
        "origin": slider(
            "Last day fitted", backtest.index, 13, lambda n: day(dates[n - 1])
        ),
        "where": menu("Where", groups, "All places"),
    },
    "Forecasts from a moving origin, against what was later reported.",
)

# %% [markdown]
# One more limit needs no computation. A place that is alone in its province, such as Beijing, has a
# level all to itself. Its index is near zero whatever happens there.
#
# ## Your own data
#
# You need `date`, `place` and `cases`, and `origin`, `destination` and `travellers`. Here is the
# call on the book's simulated example files; [chapter 6](6-your-outbreak.py) goes further.

# %%
ranking = rank_risk(
    read_cases(EXAMPLES / "cases.csv"),
    read_flows(EXAMPLES / "flows.csv"),
    "Ulmiquell",
)
Page(simulated=True).table(
    ranking.head(3),
    "The three highest places in the example files. The totals are the last day's; the index sums all days.",
)

# %% [markdown]
# ## Exercises
#
# **1. Interpret.** In the power form, by what factor do expected cases grow when a place receives
# twice as many travellers? Why might it be less than 2?

# %% tags=["solution"]
slope = china.fit(totals, form="power").coefficients["outflow"]
page.say(f"""
The exponent is {slope:.3f}, so the factor is 2 to that power: {2**slope:.2f}. A factor below 2 can arise if the
busiest routes count the same commuters many times, if quiet places get cases by other routes, or if
population takes up part of the effect.
""")

# %% [markdown]
# **2. Modify.** Drop the province levels from the dynamic fit. Which places enter the top ten, and
# which leave?

# %% tags=["solution"]
without = china.fit(totals, provinces=False).risk_index().index[:10]
page.say(f"""
Entering: {listed(without.difference(index.index[:10]))}. Leaving:
{listed(index.index[:10].difference(without))}. With province levels a place is compared with its
neighbours; without them, with the whole country. An excess shared by a whole province shows only
in the second.
""")

# %% [markdown]
# **3. Extend.** Is the index an early warning? For each day, count how many of the final top ten
# were already in that day's top ten. Compare with ranking by raw cases.

# %% tags=["solution"]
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
page.say(f"""
On {day(dates[4])} the index had {found["daily index"].iloc[4]} of the final ten, and raw cases {found["raw cases"].iloc[4]}. Take that as
an upper limit: the days compared are part of the final index, so some agreement is built in.
""")

# %% [markdown]
# ## Takeaways
#
# - Compare a place's cases with its travel from the source before judging its response.
# - In this model, measured travel makes distance redundant, but distance is a usable second best.
# - Least squares on counts is a fit to the biggest places. Ask what an $R^2$ rests on.
# - A benchmark is not a forecast. To forecast, start from each place's own count.
#
# The [references](references.md) list the paper and the tools. Next, [chapter 4](4-menkir.py)
# follows the travellers abroad.

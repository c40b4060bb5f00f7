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
# Menkir, Chin, Hay and colleagues, "Estimating internationally imported cases during the early
# COVID-19 pandemic": a preprint of July 2020, revised for *Nature Communications* (2021).
# [doi:10.1038/s41467-020-20219-8](https://doi.org/10.1038/s41467-020-20219-8)
#
# **The paper's answer.** Somewhere between a handful and a hundred infected people flew from China
# to Africa, nearly all before any African country had reported a case. In the preprint, as many
# came from other Chinese cities as from Wuhan.
#
# **Our verdict.** The journal's headline reproduces exactly. The preprint's ratios and dates
# reproduce too, but its counts are about a tenth higher than its public data give, for a reason we
# could not find.
#
# *Reading: 30 minutes. Running: under a minute.*

# %% tags=["fold"]
from dataclasses import replace

import altair as alt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy import stats

from epitravel import (
    Scenario,
    estimate_imports,
    read_cases,
    read_flows,
    read_observed,
    read_places,
)
from epitravel.datasets import load_air_travel
from epitravel.datasets.examples import EXAMPLES
from epitravel.display import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    INK,
    ORANGE,
    Page,
    View,
    day,
    listed,
    map_panel,
    menu,
    panel,
    panels,
    real_scores,
    shade_places,
    show_score_bars,
    show_score_tables,
    slider,
)
from epitravel.models.flights import (
    forward_chaining_errors,
    share_airports,
    smooth_departures,
    spread_over_days,
)
from epitravel.models.import_summaries import (
    import_probability,
    import_window,
    share_before,
    source_ratio,
    weekly_totals,
)
from epitravel.models.imports import (
    calibrate,
    force_of_importation,
    prevalence_indicator,
    scaled_imports,
)
from epitravel.models.prevalence import (
    ascertainment_ratio,
    deconvolve,
    shift_back,
)
from epitravel.papers import menkir
from epitravel.papers.sheet import published_value

data = load_air_travel()
source, region = data.source, data.region_name
page = Page(simulated=data.simulated)
page.banner()

# %% [markdown]
# ## Goals
#
# After this chapter you can:
#
# 1. turn reported cases into a measure of who is infected and able to fly;
# 2. use countries that look hard for cases to estimate imports in countries that cannot;
# 3. tell uncertainty about assumptions from statistical uncertainty, and see which is larger.
#
# You need the Poisson distribution from [chapter 1](1-zhao.py).
#
# ## Setting
#
# | 2020 | What happened |
# |---|---|
# | January | Countries screen travellers from Wuhan, and seldom those from elsewhere in China. |
# | 23 January | Wuhan is locked down. Other Chinese airports stay open. |
# | 15 February | Egypt reports Africa's first case (dates as recorded by the ECDC). |
# | 26 and 28 February | Algeria and Nigeria follow. |
#
# For weeks a continent with close ties to China reported no cases. Had none come, or had none been
# found? The two call for very different plans, and counting reports cannot tell them apart.
#
# ## Data
#
# The real inputs are the authors' public files: daily cases by province, imports detected abroad,
# and daily air passengers from 18 Chinese cities between December and February. The
# [data page](data.py) has the details. We follow the preprint, and set the journal version beside
# it.

# %% tags=["fold"]
watched = list(data.observed["place"])
studied = data.flights[
    data.flights["destination"].isin({*data.region, *data.worldwide, *watched})
]
traffic = panel("Date", "Passengers (thousands a day)")
traffic.plot(
    studied.groupby("date")["travellers"].sum() / 1000, label="this winter"
)
traffic.plot(
    data.previous_winter.rolling(7, center=True).mean() / 1000,
    label="a year earlier",
)
traffic.axvline(
    pd.Timestamp("2020-01-10"),
    color=GREY,
    linestyle="-.",
    linewidth=1,
    label="holiday begins",
)
traffic.axvline(
    menkir.LOCKDOWN, color=INK, linestyle=":", linewidth=1, label="lockdown"
)
traffic.set_ylim(0)
page.figure(
    traffic,
    "International passengers from the origin cities (after the paper's Figure S1). The earlier winter is a 7-day mean.",
    "Daily passengers over the winter, beside those of the winter before.",
)

# %% tags=["prose"]
page.finding("""
Traffic collapses within three weeks of the lockdown. It was already below the previous winter's series in
December, for a reason that the files do not give. Studies that borrowed the earlier flights missed the collapse, which is why the authors went to some trouble to get current ones.
""")

# %% [markdown]
# ### From monthly tickets to daily passengers
#
# Airlines report passengers by month, which is too coarse for an epidemic that doubles within a
# week. The authors spread each month over its days in step with the airport's departures. Two
# cities that share an airport get half each. Wuhan's departures became so sparse that they first
# smoothed them with a spline.
#
# The spline's stiffness is chosen by *forward chaining*: fit the first week, predict the second,
# add it, predict the third, and so on. The real inputs are proprietary, so we show the step on
# simulated departures.

# %%
winter = pd.date_range("2019-12-01", "2020-02-29")
schedule = 0.3 + 12 / (1 + np.exp((np.arange(len(winter)) - 55) / 3))
departures = pd.Series(
    np.random.default_rng(0).poisson(schedule), winter, name="Port"
)
monthly = pd.DataFrame(
    {
        "month": ["2019-12", "2020-01", "2020-02"],
        "travellers": [9000, 7500, 600],
    }
)

smooth = smooth_departures(departures)
daily = spread_over_days(
    monthly.assign(origin="Port", destination="Abroad"), smooth.to_frame()
)
daily = share_airports(daily, {"Port": ["Port", "Inland"]})

# %% tags=["fold"]
invented = Page(simulated=True)
errors = forward_chaining_errors(departures)
spline = panel("Date", "Departures a day", title="Departures and their spline")
spline.plot(smooth)
spline.plot(departures, "o", markersize=2.5, linestyle="")
tuning = panel(
    "Penalty on bending",
    "Mean squared error",
    title="Forward chaining",
    xscale="log",
    yscale="log",
)
tuning.plot(errors, marker="o")
invented.figure(
    [spline, tuning],
    "The flight step, for an invented airport.",
    "Noisy daily departures with a smooth curve, and the prediction error for each stiffness of the curve.",
)
by_month = daily.groupby(daily["date"].dt.to_period("M"))["travellers"].sum()
invented.say(f"""
A penalty of {errors.idxmin():g} predicts best. The daily passengers of the two cities add back up to
{listed(f"{total:,.0f}" for total in by_month)}, the monthly totals that we began with.
""")

# %% [markdown]
# ## The model
#
# Suppose 1 in 1,000 people in a city appear to be infected, and 2,000 fly to a country that finds
# every case. We expect 2 imports. It finds 10, so our prevalence was 5 times too low. A second
# country receives 400 passengers and finds nothing. It probably imported $5 \times 0.4 = 2$ cases.
#
# That is the whole method. Prevalence need only be right *up to a constant*, because the watchful
# countries supply the constant.
#
# $$
# F_{oi}(t) = P_o(t)\,V_{oi}(t), \qquad \mu_{oi}(t) = \alpha\,F_{oi}(t) \tag{4.1}
# $$
#
# | Symbol | Meaning |
# |---|---|
# | $P_o(t)$ | prevalence indicator in origin city $o$ on day $t$ |
# | $V_{oi}(t)$ | passengers from $o$ to country $i$ |
# | $F_{oi}(t)$ | *force of importation* |
# | $\mu_{oi}(t)$ | expected imported cases |
# | $\alpha$ | the constant, one for all routes and days |
# | $r$ | *ascertainment ratio*: how much likelier a case is to be found outside the source's province |
#
# It assumes that passengers are as likely to be infected as other residents, and that the share of
# cases found does not change over time.
#
# ### Step 1: from reports back to infections
#
# A case reported today was infected about 12 days ago: 5 of incubation and 7 of waiting for
# confirmation. So we shift the curve back. First, as the authors' files do, we replace two days on
# which Hubei added a backlog of clinical diagnoses.

# %%
reports = menkir.prepared_reports(data)
onsets, infections = shift_back(reports, 7), shift_back(reports, 12)


# %% tags=["fold"]
def draw_shift(province: str, size: str) -> Axes:
    axes = panel("Date", "Cases a day", size=size, title=province)
    recent = slice("2020-01-01", None)
    named = {
        "normal": ("reports", "onsets", "infections"),
        "small": (None, None, None),
    }[size]
    axes.fill_between(
        reports[recent].index,
        reports[province][recent],
        step="mid",
        color=GREY,
        alpha=0.5,
        linewidth=0,
        label=named[0],
    )
    axes.plot(onsets[province][recent], linewidth=1.2, label=named[1])
    axes.plot(infections[province][recent], linewidth=1.2, label=named[2])
    return axes


provinces = list(data.cities["group"].unique())
page.figure(
    [draw_shift(province, "small") for province in provinces],
    "Reports (grey), shifted back to onsets (solid) and infections (dashed), in each province (Figure S2).",
    "The same epidemic curve three times, a few days apart.",
    fold=True,
)

# %% [markdown]
# ### Step 2: from infections to prevalence
#
# An overwhelmed province finds fewer of its cases, so we multiply the source province's by $r$. The
# preprint takes $r$ from the age-specific estimates of Verity and colleagues.

# %%
page.say(f"The figures by age give r = {ascertainment_ratio(data.by_age):.3f}.")

# %% [markdown]
# A person can fly for five days, from infection until symptoms. Each province's infections are
# split evenly among its cities in the study, and divided by the city's population $N_o$:
#
# $$
# P_o(t) = \frac{\text{share}_o}{N_o}\,\sum_{a=0}^{4} \text{infections}(t - a) \tag{4.2}
# $$

# %%
central = Scenario(
    ascertainment_ratio=2, ages=range(5), share_rule="equal", delay=12
)
prevalence = prevalence_indicator(reports, data.cities, source, central)

# %% tags=["fold"]
example = data.cities.iloc[1]
one_city = panel("Date", "Per million residents", title=example["place"])
one_day = prevalence_indicator(
    reports, data.cities, source, replace(central, ages=range(1))
)
one_city.plot(
    1e6 * prevalence[example["place"]]["2020-01-01":],
    color=GREEN,
    label="able to travel",
)
one_city.plot(
    1e6 * one_day[example["place"]]["2020-01-01":], label="infected that day"
)
page.figure(
    [draw_shift(example["group"], "normal"), one_city],
    "From a province's reports to a city's prevalence (Figure 1A, B).",
    "Reports shifted back to infections, then infections summed over five days.",
)

# %% [markdown]
# ### Step 3: calibrate
#
# We need the imports that ten watchful countries traced to travel from the source before the
# lockdown, scaled up for the cases that even they missed. In the real data that factor is 2.5 for
# all but Singapore, which an earlier study found to be the best at finding cases. The real file has
# no dates, and most of its countries confirmed their first case only after the lockdown. If each
# count $y_i$ is Poisson with mean $\alpha$ times its summed force, the best estimate is a simple
# ratio:
#
# $$
# \hat\alpha = \frac{\sum_i y_i}{\sum_i \sum_{t \le \text{lockdown}} F_{\text{source},\,i}(t)} \tag{4.3}
# $$

# %%
force = force_of_importation(prevalence, data.flights)
calibration = calibrate(
    force, scaled_imports(data.observed), source, until="2020-01-23"
)
to_region = force["destination"].isin(data.region)
total = calibration.alpha * force["force"][to_region].sum()

# %% tags=["prose"]
page.say(f"""
The scaled counts sum to {calibration.table["observed"].sum():.0f} and the forces to
{calibration.table["force"].sum():.2f}, so α = {calibration.alpha:.2f}. Applied to all flights to the
{len(data.region)} countries studied in {region}, that gives **{total:.1f} imported cases**.
""")

# %% [markdown]
# ## Reproduction
#
# ### Table 1: nine scenarios, twice
#
# Each step rested on an assumption, so the authors vary them one at a time. Scenario 1 is their
# best estimate. Scenario 2 replaces the reports by onsets modelled by Tsang and colleagues, which
# allow for the narrow early case definition. The journal version keeps the model, but raises $r$
# and gives each city its actual share of its province's cases.
#
# The preprint's own Table 1 was not available to us; its scenarios are reconstructed from the
# authors' stored curves and figures.

# %%
preprint = menkir.run_all(data, "preprint")
journal = menkir.run_all(data, "journal")
results = menkir.result_table(data, preprint)
revised = menkir.result_table(data, journal)

# %% tags=["prose"]
for version, outcome in (("preprint", results), ("journal", revised)):
    page.table(
        menkir.scenario_table(version).join(outcome[["alpha", "imports"]]),
        f"The {version}'s scenarios, and the imports to {region}. Day 0 is the day of infection.",
        {"ratio": 3},
    )
low, high = results["imports"].min(), results["imports"].max()
printed = [
    published_value("menkir", "Preprint, counts", f"Africa: {part}")
    for part in ("central", "lowest", "highest")
]
page.finding(f"""
The journal's headline is {revised["imports"][1]:.1f} imports, with a range over scenarios of
{revised["imports"].min():.1f} to {revised["imports"].max():.1f}. That is exactly as published.

The preprint's is {total:.1f} ({low:.1f} to {high:.1f}), but it prints {printed[0]} ({printed[1]} to
{printed[2]:.0f}). Its other counts are too high by about the same factor, {printed[0] / total:.2f}, while
the ratios and dates agree. So the gap behaves like a different α. Different observed counts cannot be
the whole story, since the lowest scenario is off by only {printed[1] / low:.2f}. **We do not know the
cause**, and have not adjusted anything to close the gap.
""")
page.table(
    results,
    "Preprint results in full. The ratios are imports from other cities per import from the source.",
    3,
    fold=True,
)
page.table(revised, "Journal results in full.", 3, fold=True)

# %% tags=["fold"]
shapes = panels(
    [source, "Mean of the other cities"], "Date", "Indicator (peak = 1)"
)
for number in (1, 2, 4, 5):
    curves = preprint[number].prevalence.loc["2019-12-01":]
    for axes, curve in zip(
        shapes,
        (curves[source], curves.drop(columns=source).mean(axis=1)),
        strict=True,
    ):
        axes.plot(curve / curve.max(), label=f"scenario {number}")
page.figure(
    shapes,
    "The prevalence indicator (Figure 1C, D). The other scenarios mainly rescale scenario 1.",
    "Four prevalence curves over the winter, each scaled to its own peak.",
)
city_curves = panels(
    list(data.cities["place"]), "Date", "Source's peak = 1", size="small"
)
for axes, city in zip(city_curves, data.cities["place"], strict=True):
    for number, fit in reversed(preprint.items()):
        relative = (
            fit.prevalence[city]["2019-12-15":] / fit.prevalence[source].max()
        )
        axes.plot(
            relative,
            linestyle="-",
            color={1: BLUE, 2: ORANGE}.get(number, GREY),
            linewidth=1.8 if number == 1 else 0.7,
        )
page.figure(
    city_curves,
    "Prevalence in every city (Figure S3). Scenario 1 is thick and blue, scenario 2 orange, the rest grey.",
    "Nine prevalence curves for one city.",
    fold=True,
)

# %% [markdown]
# ### Figure 2 and Table S1: which countries?
#
# The same $\alpha$ serves every route, so we can add up the imports by country.

# %%
countries = menkir.country_table(data, preprint)
ranked = countries[1].sort_values(ascending=False)

# %% tags=["fold"]
continent = map_panel(data.outlines, "Scenario 1", size="tall")
shade_places(continent, ranked, data.outlines, data.islands, "Expected imports")
for island in ranked.index.intersection(data.islands)[:2]:
    continent.annotate(
        island,
        data.islands[island],
        (0, 8),
        textcoords="offset points",
        ha="center",
        fontsize=8.5,
    )
ranges = panel(
    "Expected imports",
    "Country",
    size="tall",
    title="With the scenario range",
    xscale="log",
    ylim=(len(ranked), -1),
)
ranges.hlines(
    ranked.index,
    countries.min(axis=1)[ranked.index],
    countries.max(axis=1)[ranked.index],
    color=GREY,
    linestyle="-",
)
ranges.plot(ranked, ranked.index, "o", linestyle="")
ranges.tick_params(axis="y", labelsize=8)
page.figure(
    [continent, ranges],
    f"Expected imports to {region} (Figure 2). Islands are dots; countries outside the study are blank.",
    "A shaded map of expected imports, and the same countries ranked with their ranges.",
)

# %% tags=["prose"]
page.say(f"""
{listed(ranked.index[:4])} receive {ranked.head(4).sum() / total:.0%} of the total. In
{(ranked < 1).sum()} of the {len(ranked)} countries, fewer than one import is expected.
""")
page.table(
    countries.add_prefix("scenario "),
    "Table S1, preprint. Expected imports by country.",
    fold=True,
)
page.table(
    menkir.country_table(data, journal).add_prefix("scenario "),
    "Table S1, journal. Expected imports by country.",
    fold=True,
)

# %% [markdown]
# ### Figure 3: when?
#
# Imports need both infection and flights, so they should peak where the two overlap. The paper's
# *90% window* spans the busiest days that together hold 90% of the imports.

# %%
regional = menkir.to_destinations(preprint[1], data.region)
opens, closes = import_window(regional)
unseen = share_before(regional, data.first_reports)

# %% tags=["fold"]
ingredients = pd.DataFrame(
    {
        "prevalence, all cities": prevalence.sum(axis=1),
        "passengers": regional.groupby("date")["travellers"].sum(),
    }
)
ingredients = weekly_totals(
    ingredients.loc["2019-12-01":"2020-02-29"].fillna(0)
)
overlap = panel(
    "Week beginning", "Share of own peak", title="Prevalence and flights"
)
for name, values in ingredients.items():
    overlap.plot(values / values.max(), label=name)
by_country = weekly_totals(
    regional.pivot_table("imports", "date", "destination", "sum", fill_value=0)
)
arriving = panel(
    "Week beginning", "Expected imports a week", title="Imports by country"
)
for country in ranked.index[:5]:
    arriving.plot(by_country[country], label=country)
arriving.plot(
    by_country[ranked.index[5:]],
    color=GREY,
    linestyle="-",
    linewidth=0.5,
    zorder=1,
)
windows = panel(
    "Date",
    "Scenario",
    title="The 90% window",
    yticks=results.index,
    ylim=(9.7, 0.3),
)
windows.hlines(
    results.index,
    results["window opens"],
    results["window closes"],
    color=BLUE,
    linestyle="-",
    linewidth=6,
)
windows.axvline(
    min(data.first_reports.values()),
    color=INK,
    linestyle=":",
    label="first report in the region",
)
page.figure(
    [overlap, arriving, windows],
    "The timing of imports (Figure 3A, B).",
    "Weekly prevalence and passengers, weekly imports by country, and each scenario's window as a bar.",
)

# %% tags=["prose"]
page.finding(f"""
The window runs from {day(opens)} to {day(closes)}, and {unseen:.2%} of the imports precede their
country's first report. The preprint has the window opening on "7 January ± 10 days". That is the middle
of a range stretched by scenario 2, which opens on {day(results["window opens"][2])}. The other eight open
between {day(results["window opens"].drop(2).min())} and {day(results["window opens"].drop(2).max())}.
""")

# %% [markdown]
# ### Figures 3C and S4: from where?
#
# Screening looked for travellers from the source. How many imports would that miss?

# %%
others_per_source = source_ratio(regional, source)
shares = menkir.source_shares(data, preprint, data.region)

# %% tags=["fold"]
routes = regional.pivot_table(
    "imports", "destination", "origin", "sum", fill_value=0
).loc[ranked.index]
leading = routes.sum().nlargest(6).index
mix = (
    routes[leading]
    .assign(others=routes.drop(columns=leading).sum(axis=1))
    .div(ranked, axis=0)
    * 100
)
origins = panel(
    "Share of imports (%)", "Country", size="tall", ylim=(len(ranked), -1)
)
for city, colour in zip(mix, COLOURS, strict=False):
    origins.barh(
        list(mix.index),
        mix[city],
        left=mix.cumsum(axis=1)[city] - mix[city],
        color=colour,
        label=city,
    )
origins.tick_params(axis="y", labelsize=8)
page.figure(
    origins,
    "Each country's imports by city of origin (Figure 3C).",
    "Stacked bars of the leading origin cities for each country.",
)
over_time = panels(
    ["Worldwide", f"To {region}"], "Week beginning", f"From {source} (%)"
)
for axes, weekly in zip(
    over_time,
    (menkir.source_shares(data, preprint, data.worldwide), shares),
    strict=True,
):
    axes.plot(100 * weekly[1], label="scenario 1")
    axes.plot(100 * weekly[2], label="scenario 2")
    axes.plot(
        100 * weekly.loc[:, 3:],
        color=GREY,
        linestyle="-",
        linewidth=0.7,
        zorder=1,
    )
page.figure(
    over_time,
    "The source's share of each week's imports (Figure S4). The other scenarios are in grey.",
    "Nine lines of the source's weekly share.",
)

# %% tags=["prose"]
page.finding(f"""
For each import from Wuhan, {others_per_source:.2f} came to Africa from the other cities, and
{results["ratio worldwide"][1]:.2f} to the world at large. This is the least certain result of all. It runs
from {results["ratio"].min():.1f} to {results["ratio"].max():.1f} over the scenarios, and in the journal
version it is {revised["ratio"][1]:.2f}. Calibration fixes Wuhan's imports, so the other cities' are
simply divided by whatever r we assume.

Wuhan's share climbs again in early February, with its airport shut. That comes from passengers whom the
flight table still sends out of the city; we return to them under Limits.

Two more details need care. The authors add a small constant to each week's total, so a week
without imports shows 0%, and the week of 1 January shows {shares[1]["2020-01-01"]:.0%} where the plain
share is 100%. And Jiaxing supplies {routes.sum().get("Jiaxing", 0) / total:.1%} of Africa's imports only
because a small population is given half of a province's cases and half of an airport's flights.
""")

# %% [markdown]
# ## Published and recomputed
#
# The [scorecard](scorecard.py) defines the verdicts.

# %% tags=["prose"]
scores = real_scores("menkir")
show_score_bars(scores)
show_score_tables(scores)

# %% [markdown]
# ## Explore
#
# **Try it.** If the source found even fewer of its cases, would the estimate rise or fall?


# %% tags=["fold"]
def assumption_view(ratio: float, days: int) -> View:
    fit = menkir.run(
        data,
        replace(central, ascertainment_ratio=ratio, ages=range(days)),
        reports,
    )
    rows = menkir.to_destinations(fit, data.region)
    origin = np.where(rows["origin"] == source, source, "Other cities")
    daily = (
        rows.groupby(["date", origin])["imports"]
        .sum()
        .rename_axis(["date", "origin"])
    )
    own, others = daily.groupby("origin").sum()[[source, "Other cities"]]
    return (
        daily.reset_index(),
        f"{own + others:.1f} imports: {own:.1f} from {source}, {others:.1f} from other cities. α = {fit.calibration.alpha:.2f}.",
    )


page.explore(
    assumption_view,
    alt.Chart()
    .mark_area(opacity=0.9)
    .encode(
        x=alt.X("date:T", title="Date"),
        y=alt.Y("imports:Q", title="Expected imports a day"),
        color=alt.Color("origin:N", title=None).scale(
            domain=[source, "Other cities"]
        ),
        tooltip=["origin:N", "date:T", "imports:Q"],
    ),
    {
        "ratio": slider(
            "Ascertainment ratio", [0.2, 0.5, 1, 1.4, 2, 3, 5.144, 10, 20], 2
        ),
        "days": slider("Days able to travel", range(1, 11), 5),
    },
    f"Daily imports to {region} under your assumptions.",
)

# %% [markdown]
# **Try it.** An expectation of 0.7 cases is hard to act on. Under the Poisson model it means a
# chance of $1 - e^{-0.7}$, about one half, that at least one case has come. When did that chance
# pass one half for the country you choose?

# %% tags=["fold"]
versions = {"preprint": preprint, "journal": journal}
chances = {
    (name, number): import_probability(menkir.to_destinations(fit, data.region))
    for name, fits in versions.items()
    for number, fit in fits.items()
}


def country_view(version: str, scenario: int, country: str) -> View:
    chance = chances[version, scenario][country]
    passing = (
        f"passes one half on {day((chance > 0.5).idxmax())}"
        if chance.max() > 0.5
        else "stays below one half"
    )
    return (100 * chance).round(1).reset_index(
        name="chance"
    ), f"{country}: the chance {passing}, and ends at {chance.iloc[-1]:.1%}."


page.explore(
    country_view,
    alt.Chart()
    .mark_line(strokeWidth=2.5)
    .encode(
        x=alt.X("date:T", title="Date"),
        y=alt.Y("chance:Q", title="Chance of at least one import (%)").scale(
            domain=[0, 100]
        ),
        tooltip=["date:T", "chance:Q"],
    ),
    {
        "version": menu("Version", versions, "preprint"),
        "scenario": menu("Scenario", preprint, 1),
        "country": menu("Country", sorted(data.region), ranked.index[0]),
    },
    "The chance that a country has imported a case by each date.",
)
by_date = chances["preprint", 1].loc[
    pd.to_datetime(["2020-01-23", "2020-01-31", "2020-02-15", "2020-02-29"]),
    ranked.index,
]
page.table(
    (100 * by_date).rename(day).T.rename_axis("country"),
    "Chance of at least one import, in per cent. Preprint, scenario 1.",
    0,
    fold=True,
)

# %% [markdown]
# **Try it.** In which week would a rule of screening only the source's travellers first miss most
# imports? Does the answer survive a change of scenario?

# %% tags=["fold"]
groups = {region: data.region, "worldwide": data.worldwide}
weekly_shares = {
    (name, group, padded): 100
    * menkir.source_shares(data, fits, destinations, padded=padded)
    for name, fits in versions.items()
    for group, destinations in groups.items()
    for padded in (True, False)
}


def share_view(version: str, scenario: int, group: str, padded: bool) -> View:
    share = weekly_shares[version, group, padded][scenario]
    january = ", ".join(
        f"{day(week)} {value:.1f}%"
        for week, value in share["2020-01-01":"2020-01-29":2].dropna().items()
    )
    return share.reset_index(
        name="share"
    ), f"Share from {source}, by week: {january}."


page.explore(
    share_view,
    alt.Chart()
    .mark_line(point=True)
    .encode(
        x=alt.X("week:T", title="Week beginning"),
        y=alt.Y("share:Q", title="Imports from the source (%)").scale(
            domain=[0, 100]
        ),
        tooltip=["week:T", "share:Q"],
    ),
    {
        "version": menu("Version", versions, "preprint"),
        "scenario": menu("Scenario", preprint, 1),
        "group": menu("Destinations", groups, region),
        "padded": menu(
            "Share",
            [True, False],
            True,
            {True: "as the authors define it", False: "plain"}.get,
        ),
    },
    "The source's share of imports over time.",
)

# %% [markdown]
# ## Limits
#
# ### A range is not an interval
#
# The published range covers assumptions only. Chance enters twice more: in the few counts behind
# $\alpha$, and in how many infected people actually boarded. To see how well the calibration holds,
# we also predict each watchful country from the other nine.

# %%
per_alpha = total / calibration.alpha
poisson = per_alpha * np.array(calibration.interval())
widened = per_alpha * np.array(calibration.interval(overdispersed=True))
seen = scaled_imports(data.observed)
left_out = {
    country: calibrate(force, seen.drop(country), source, "2020-01-23").alpha
    for country in watched
}

# %% tags=["fold"]
spans = {
    "nine scenarios": (low, high),
    "α, Poisson": poisson,
    "α, quasi-Poisson": widened,
    "one country left out": np.quantile(list(left_out.values()), [0, 1])
    * per_alpha,
    "luck of boarding": stats.poisson.interval(0.95, total),
}
compared = panel(
    f"Imports to {region}",
    "Source of doubt",
    title="Ranges and 95% intervals",
    ylim=(len(spans) - 0.5, -0.5),
)
compared.hlines(
    list(spans),
    *np.array(list(spans.values())).T,
    color=BLUE,
    linestyle="-",
    linewidth=6,
)
compared.axvline(total, color=INK, linestyle=":", linewidth=1)
compared.set_xlim(0)
held = calibration.table.sort_values("observed")
predicted = panel(
    "Imports", "Country", title="Each country from the other nine"
)
predicted.plot(
    held["observed"],
    held.index,
    "o",
    linestyle="",
    markersize=6,
    label="observed, scaled",
)
predicted.plot(
    held["held_out"],
    held.index,
    "x",
    linestyle="",
    markersize=7,
    label="predicted",
)
page.figure(
    [compared, predicted],
    "How uncertain the total is, and how well the calibration travels.",
    "Five horizontal ranges around the estimate; then observed and predicted imports for ten countries.",
)

# %% tags=["prose"]
page.finding(f"""
A Poisson interval gives {poisson[0]:.1f} to {poisson[1]:.1f}. But the countries scatter
{calibration.dispersion:.1f} times as much as it allows, partly because their counts were multiplied up, so
{widened[0]:.1f} to {widened[1]:.1f} is more honest. No single country drives the result. The authors are
right that assumptions dominate at the top of the range. At the bottom, chance matters just as much.
""")
page.table(
    calibration.table.assign(**{"alpha without it": left_out}),
    "Leave-one-country-out calibration.",
    fold=True,
)

# %% [markdown]
# ### Three things that the scenarios do not vary
#
# **The fixed shift.** Real delays vary from case to case, which smears the reports. *Deconvolution*
# undoes the smearing; we assume a gamma-distributed delay with the same mean of 12 days and a
# standard deviation of 4.
#
# **The February spike.** Step 1 replaced 12 and 13 February in the source's province, because of
# the real backlog. What if they stay?
#
# **Flights after the lockdown.** What if no passenger left the source after it was closed?

# %%
delay = np.diff(stats.gamma.cdf(np.arange(41) - 0.5, 9, scale=12 / 9))
sharpened = deconvolve(reports, delay / delay.sum())
with_spike = menkir.prepared_reports(data, keep_spike=True)
after_lockdown = (data.flights["origin"] == source) & (
    data.flights["date"] > menkir.LOCKDOWN
)
grounded = replace(data, flights=data.flights[~after_lockdown])
variants = {
    "scenario 1": preprint[1],
    "deconvolved": menkir.run(data, replace(central, delay=0), sharpened),
    "spike kept": menkir.run(data, central, with_spike),
    "no later flights": menkir.run(grounded, central),
}

# %% tags=["fold"]
daily_imports = {
    name: menkir.to_destinations(fit, data.region)
    .groupby("date")["imports"]
    .sum()
    for name, fit in variants.items()
}
sensitivity = panel("Date", "Expected imports a day")
for name, values in daily_imports.items():
    sensitivity.plot(
        values["2020-01-05":"2020-02-20"], label=f"{name}: {values.sum():.1f}"
    )
page.figure(
    sensitivity,
    f"Imports to {region} under three more changes. The legend gives the totals.",
    "Four curves of daily imports.",
)

# %% tags=["prose"]
sums = {name: values.sum() for name, values in daily_imports.items()}
page.finding(f"""
Deconvolution sharpens the curve, which leaves less of the force before the lockdown. So α rises to
{variants["deconvolved"].calibration.alpha:.1f}, and the total to {sums["deconvolved"]:.1f}. Keeping the spike
gives {sums["spike kept"]:.1f}; the preprint does not mention removing it.

The flights matter most. The table has
{data.flights["travellers"][after_lockdown].sum():,.0f} passengers leaving Wuhan after its airport closed,
just when prevalence there was highest. They carry {total - sums["no later flights"]:.1f} of Wuhan's
{results["from source"][1]:.1f} imports, and without them the total is {sums["no later flights"]:.1f}. Some
may be an artefact of spreading monthly totals over days: the daily figure jumps on 1 February.
""")

# %% [markdown]
# Finally, $\alpha$ counts only what the best surveillance would have found. In a real outbreak,
# infections with no symptoms escape that too, so the totals are likely to be low.
#
# ## Your own data
#
# You need four tables: cases at the origins, flights, the origins' `population`, and `imports`
# observed somewhere. Here is the call on the book's simulated example files.

# %%
with invented.notices():
    estimates = estimate_imports(
        read_cases(EXAMPLES / "cases.csv"),
        read_flows(EXAMPLES / "flights.csv"),
        read_places(EXAMPLES / "places.csv"),
        read_observed(EXAMPLES / "observed.csv"),
        source="Ulmiquell",
        calibrate_until="2020-01-23",
    )
invented.table(
    estimates.query("scenario == 1").nlargest(3, "imports"),
    "The three largest estimates in the example files.",
    1,
)

# %% [markdown]
# ## Exercises
#
# **1. Interpret.** Suppose every province had reported only half as many cases. What happens to
# $\alpha$, and to the imports?

# %% tags=["solution"]
halved = menkir.run(data, central, reports / 2)
page.say(f"""
α doubles, from {calibration.alpha:.2f} to {halved.calibration.alpha:.2f}, and the total stays at
{menkir.to_destinations(halved, data.region)["imports"].sum():.1f}. Under-reporting that is the same
everywhere cancels. Only *differences* between places or days matter.
""")

# %% [markdown]
# **2. Modify.** The file of observed imports has no dates. Move the end of the calibration by a day
# each way. How much does one day matter, and why?

# %% tags=["solution"]
for last_day in pd.date_range("2020-01-22", "2020-01-24"):
    moved = menkir.to_destinations(
        menkir.run(data, central, calibrate_until=last_day), data.region
    )
    page.say(
        f"Calibrated through {day(last_day)}: {moved['imports'].sum():.1f} imports."
    )
page.finding(
    "While prevalence is growing fast, the last day holds a large part of the force, and α is inversely proportional to it."
)

# %% [markdown]
# **3. Extend.** How many countries should expect at least one import by the end of February? Give
# the mean and a 95% range.

# %% tags=["solution"]
final_chance = chances["preprint", 1].iloc[-1].to_numpy()
seeded = (
    np.random.default_rng(0).random((10_000, len(final_chance))) < final_chance
).sum(axis=1)
page.say(f"""
The mean is the sum of the chances, {final_chance.sum():.1f} countries. Drawing each country independently
gives {np.quantile(seeded, 0.025):.0f} to {np.quantile(seeded, 0.975):.0f}. Uncertainty in α would widen this,
because it moves all countries together.
""")

# %% [markdown]
# ## Takeaways
#
# - No reports is not the same as no cases. Travel data can estimate the gap.
# - Calibration cancels a constant error in prevalence, but not one that differs by place or time.
# - That imports came weeks before the first report is firm. The total and the order of countries are less so, and the share from the source least of all.
# - A range over scenarios covers only the assumptions that someone thought to vary.
#
# The [references](references.md) list the paper and the data. Next, [chapter 5](5-comparison.py)
# puts all four methods to the same tests.

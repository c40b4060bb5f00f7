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
# # Replication: Menkir and colleagues
#
# This appendix goes with [chapter 4](4-menkir.py), whose symbols it uses. It follows the
# numbering of the preprint, and sets the journal version beside it. An *import* here is a case that
# would have been found by a country as watchful as Singapore; the number infected may be larger.
#
# | In the preprint | Here |
# |---|---|
# | Figures 1, 2 and 3 | Redrawn. |
# | Figure S1, flights | Redrawn from the authors' daily table. The monthly tickets and departures behind it are proprietary. |
# | Figures S2, S3 and S4 | Redrawn. |
# | Table 1, the scenarios | Reconstructed from the authors' stored curves and figures. We did not obtain the printed table. |
# | Table S1, countries | Recomputed. We did not obtain the printed table, so we score only the entries that the text quotes. |
# | The comparison with 31 March | Taken up for the five countries that the text names. We did not obtain the other counts. |

# %% tags=["fold"]
from dataclasses import replace

import altair as alt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy import stats

from epitravel import Scenario
from epitravel.datasets import load_air_travel, load_shares_found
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
    menu,
    name_points,
    panel,
    panels,
    real_scores,
    shade_places,
    show_claims,
    show_score_bars,
    show_score_tables,
    spelt,
    wide_map,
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
    ImportFit,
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
from epitravel.papers.menkir import counts as menkir_counts
from epitravel.papers.sheet import published, published_value

data = load_air_travel()
source, region = data.source, data.region_name
page = Page(simulated=data.simulated)
page.banner()

# %% [markdown]
# ## The paper's main claims
#
# The [scorecard](scorecard.py) defines the verdicts.

# %% tags=["prose"]
scores = real_scores("menkir")
show_claims(scores)

# %% [markdown]
# ## Figure S1: the flights

# %% tags=["fold"]
watched = list(data.observed["place"])
traffic = panel("Date", "Passengers (thousands a day)", size="wide")
traffic.plot(
    data.flights.groupby("date")["travellers"].sum() / 1000, label="this winter"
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
    "After Figure S1: international passengers from the origin cities. This winter's line has every destination in the authors' table. The earlier winter is a 7-day mean.",
    "Daily passengers over the winter, beside those of the winter before.",
)


# %% [markdown] tags=["finding"]
# In December the two lines are alike, with 131,474 passengers a day against 126,491 a year before.
# We assume that they cover the same 52 destinations, since the earlier winter comes as totals only.
# The preprint's caption says 43, and on those this winter has 86,496 a day.
#
# Either way, traffic collapses within three weeks of the lockdown. Studies that borrowed the
# earlier flights missed the collapse, which is why the authors went to some trouble to get current
# ones.


# %% tags=["verify"]
@page.verify
def _():
    now = data.flights.groupby("date")["travellers"].sum()
    studied = {*watched, *data.region, *data.worldwide}
    fewer = data.flights[data.flights["destination"].isin(studied)]
    fewer = fewer.groupby("date")["travellers"].sum()
    return [
        *(
            f"{winter[:'2019-12-31'].mean():,.0f}"
            for winter in (now, data.previous_winter)
        ),
        f"{data.flights['destination'].nunique()} destinations",
        f"says {len(studied)}",
        f"{fewer[:'2019-12-31'].mean():,.0f}",
        all(
            each["2020-02-13"] < 0.4 * each["2020-01-23"]
            for each in (now, fewer)
        ),
    ]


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
# ## Figures 1 and S2: from reports to prevalence
#
# The *ascertainment ratio* $r$ says how many times likelier a case was to be reported outside Hubei
# than inside it. The preprint takes it from the estimates by age of Verity and colleagues.

# %%
reports = menkir.prepared_reports(data)
onsets, infections = shift_back(reports, 7), shift_back(reports, 12)
central = Scenario(
    ascertainment_ratio=2, ages=range(5), share_rule="equal", delay=12
)
prevalence = prevalence_indicator(reports, data.cities, source, central)
page.say(f"The figures by age give r = {ascertainment_ratio(data.by_age):.3f}.")

# %% [markdown]
# Its second estimate comes from Maier and Brockmann, whose model has both reported and unidentified
# cases. The authors read the share reported off that paper's plots, once early and once late, and
# average the two by the days in each period. We take those as 34 and 7, which the preprint's text
# does not state.

# %% tags=["prose"]
found = load_shares_found()
second_ratio = ascertainment_ratio(found.by_period)
second = Page(simulated=found.simulated)
second.table(
    found.by_period[["inside", "outside", "inside_weight"]].rename(
        columns={"inside_weight": "share of the days"}
    ),
    f"The share of cases reported, inside and outside {found.source_group}.",
    3,
)
second.say(
    f"The average outside, over the average inside, gives r = {second_ratio:.3f}."
)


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
    "Figure S2: each province's reports (grey), shifted back to onsets (solid) and infections (dashed).",
    "The same epidemic curve three times, a few days apart.",
    fold=True,
)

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
    "Figure 1A and B: from a province's reports to a city's prevalence.",
    "Reports shifted back to infections, then infections summed over five days.",
)

# %% [markdown]
# ## Table 1: nine scenarios, twice
#
# Scenario 1 of the preprint is the authors' best estimate. It takes $r = 2$, lets a person fly on
# the first five days of infection, and splits each province's cases evenly among its cities in the
# study. Each of the others changes one thing.
#
# | Scenario | What changes |
# |---|---|
# | 2, modelled curve | The reports give way to the onsets modelled by Tsang and colleagues. Those already allow for missed cases, so $r$ is 1. |
# | 3, ratio of 1.4 | $r$ comes from Maier and Brockmann. |
# | 4 and 5, days to fly | A person can fly for two days after infection, or for seven. |
# | 6 and 7, ratios of 0.2 and 20 | $r$ is ten times smaller, or ten times larger. |
# | 8, others fly late | Outside Wuhan, people fly only on the last two of the five days, as if they had been infected in Wuhan and had first to get home. |
# | 9, split by population | A city gets only its share of the province's people. The rest of the cases are in places with no flights in the study. |
#
# The journal version keeps the model, and changes three settings. It raises $r$ to 5.144, a value
# that we take from the authors' files. It gives each city its actual share of its province's cases
# on 13 March. And it ends the reports on 2 March, a day sooner. It also drops the ratio of 1.4,
# keeps the even split as a scenario, and numbers the nine differently.

# %%
force = force_of_importation(prevalence, data.flights)
calibration = calibrate(
    force, scaled_imports(data.observed), source, until="2020-01-23"
)
to_region = force["destination"].isin(data.region)
total = calibration.alpha * force["force"][to_region].sum()

preprint = menkir.run_all(data, "preprint")
journal = menkir.run_all(data, "journal")
results = menkir.result_table(data, preprint)
revised = menkir.result_table(data, journal)

# %% tags=["prose"]
for version, outcome in (("preprint", results), ("journal", revised)):
    page.table(
        pd.Series(menkir.scenario_names(version), name="name")
        .rename_axis("scenario")
        .to_frame()
        .join(menkir.scenario_table(version))
        .join(outcome[["alpha", "imports"]]),
        f"The {version}'s scenarios, and the imports to {region}. Day 0 is the day of infection.",
        {"ratio": 3},
    )
low, high = results["imports"].min(), results["imports"].max()
page.table(
    results,
    "Preprint results in full. The ratios are imports from other cities per import from the source.",
    3,
    fold=True,
)
page.table(revised, "Journal results in full.", 3, fold=True)


# %% [markdown] tags=["finding"]
# The journal's headline is 10.4 imports, with a range over scenarios of 6.2 to 27.1. That is
# exactly as published.
#
# Our figure for the preprint is 16.8 (8.1 to 91.7), where it prints 18.4 (8.5 to 100). The next
# section explains the gap.
#
# The preprint says that allowing 2 or 7 days of travel did not change its results. We get 12.9 and
# 19.9. Calibration cancels the change in the height of the prevalence, as it says, but timing
# remains. We keep the shift at 12 days, so a longer window moves the curve later, past the
# lockdown. Ending each window at the onset of symptoms reverses the order, to 24.0 and 13.4.
# Without its Table S1 we cannot tell whether its numbers differ from ours, so we do not score this.


# %% tags=["verify"]
@page.verify
def _():
    printed = [
        published_value("menkir", "Preprint, counts", f"Africa: {part}")
        for part in ("central", "lowest", "highest")
    ]
    final = revised["imports"]
    to_onset = (
        menkir.run(data, replace(central, ages=range(days), delay=7 + days))
        for days in (2, 7)
    )
    return [
        f"{final[1]:.1f} imports",
        f"{final.min():.1f} to {final.max():.1f}",
        f"{total:.1f} ({low:.1f} to {high:.1f})",
        "{:g} ({:g} to {:g})".format(*printed),
        "2 or 7 days",
        f"{results['imports'][4]:.1f} and {results['imports'][5]:.1f}",
        f"{central.delay} days",
        *(f"{fit.imports['imports'][to_region].sum():.1f}" for fit in to_onset),
    ]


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
    "Figure 1C and D: the prevalence indicator. The other scenarios mainly rescale scenario 1.",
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
    "Figure S3: prevalence in every city. Scenario 1 is thick and blue, scenario 2 orange, the rest grey.",
    "Nine prevalence curves for one city.",
    fold=True,
)

# %% [markdown]
# ## Why the preprint has 18.4
#
# The preprint's ratios and dates agree with ours, and its counts are all a little higher. That
# points to $\alpha$, the one constant that turns the force of importation into cases. It is
# *calibrated* on the imports that ten watchful countries found. So let us calibrate on one country
# at a time, and count how many of the preprint's printed counts each one gives, to the last printed
# digit.

# %% tags=["prose"]
counts = menkir_counts.counts_by_calibration(data, preprint)
by_calibration = counts.loc["Africa: central"].to_frame(f"imports to {region}")
if not data.simulated:
    by_calibration["printed counts matched"] = menkir_counts.matches(counts)
page.table(
    by_calibration,
    "Scenario 1, calibrated on all the watchful countries, or on one.",
    1,
)
if not data.simulated:
    side_by_side = menkir_counts.printed_counts().to_frame("printed")
    page.table(
        side_by_side.join(counts[["all", "Korea (South)"]]).rename_axis(
            "count"
        ),
        "Every count that the preprint prints, beside the two calibrations.",
        3,
        fold=True,
    )


# %% [markdown] tags=["finding"]
# South Korea alone gives all 24 counts, among them 18.4 (8.5 to 100). The stated method gives six,
# and no other country more than seven. The counts are not independent, since they share one
# calibration. But they come from several scenarios, and no one factor would do for all: the central
# total is 1.09 times ours, and the lowest 1.05 times.


# %% tags=["verify"]
@page.verify
def _():
    matched = menkir_counts.matches(counts)
    korea, pooled = counts["Korea (South)"], counts["all"]
    totals = [f"Africa: {part}" for part in ("central", "lowest", "highest")]
    return [
        f"all {matched['Korea (South)']} counts",
        matched["Korea (South)"] == len(side_by_side),
        "{:.1f} ({:.1f} to {:.0f})".format(*korea[totals]),
        f"gives {spelt(matched['all'])}",
        f"more than {spelt(matched.drop(['all', 'Korea (South)']).max())}",
        *(f"{factor:.2f} times" for factor in (korea / pooled)[totals[:2]]),
        calibration.interval()[1]
        > calibration.alpha * (korea / pooled).iloc[0],
    ]


# %% [markdown]
# The authors publish their code with its history, which shows how this could happen. One step
# renames some countries, so that two tables can be joined. In the version of R that the preprint
# used, that step turned every name but Korea's into a number. Those rows then failed to join, and
# the regression left them out without a warning. The authors mended it themselves on 30 June 2020,
# and the journal version uses all ten countries.
#
# One step is our inference: that the preprint's counts come from a run made before that day. We
# also tried about 30 other readings before this one, so a loose match would have meant little. We
# offer it as an explanation, and still score the method that the preprint states.
#
# None of its conclusions changes, since the gap is well within the uncertainty of the calibration.
# The slip is one that anyone can make, and the remedy is to count the rows after every join.

# %% [markdown]
# ## Figure 2 and Table S1: which countries?
#
# The same $\alpha$ serves every route, so we can add up the imports by country.

# %%
countries = menkir.country_table(data, preprint)
ranked = countries[1].sort_values(ascending=False)

# %% tags=["fold"]
corners = np.vstack([*data.islands.values(), *sum(data.outlines.values(), [])])
continent = wide_map(data.outlines, *corners.T)
shade_places(continent, ranked, data.outlines, data.islands, "Expected imports")
centres = {
    name: max(rings, key=len).mean(axis=0)
    for name, rings in data.outlines.items()
}
named = pd.DataFrame(centres | data.islands).T.loc[ranked.index[:5]]
name_points(continent, named[0], named[1], named.index)
page.figure(
    continent,
    f"Figure 2: expected imports to {region}. This is scenario 1. Islands are dots, and countries outside the study are grey.",
    "A shaded map of expected imports.",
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
    ranges,
    "The same countries, ranked.",
    "Each country's estimate, with its range over the scenarios.",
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
# ### Did the countries with most imports have most cases a month later?
#
# The preprint notes that on 31 March the three African countries with most reported cases were
# among its top four, and that its bottom two had very few. It quotes those five counts. We set them
# beside our estimate, and beside a rival that needs no epidemiology: the total passengers from the
# origin cities.

# %% tags=["prose"]
quoted = published("menkir").query("source == 'Preprint, 31 March'")
march = (
    quoted["published"]
    .astype(int)
    .set_axis(quoted["claim"].str.removesuffix(": cases"))
)
passengers = (
    data.flights[to_region]
    .groupby("destination", observed=True)["travellers"]
    .sum()
)
places_by = {
    "rank by imports": ranked,
    "rank by passengers": passengers[ranked.index],
}
later = pd.DataFrame(
    {name: values.rank(ascending=False) for name, values in places_by.items()}
)
if data.simulated:
    Page().table(
        march.rename_axis("country").to_frame("cases on 31 March"),
        "The counts that the preprint quotes. The ranks need the real data.",
    )
else:
    page.table(
        later.loc[march.index]
        .assign(**{"cases on 31 March": march})
        .rename_axis("country"),
        "The five countries that the preprint names. Ranks are among all those studied.",
    )


# %% [markdown] tags=["finding"]
# The agreement is real: the three rank 1, 2 and 4 by imports, and the other two rank 25 and 26.
# Passengers alone do as well for four of them, but put Algeria at 15. The model lifts it through
# the late flights from Wuhan. Still, five countries chosen after the event are a light test. Kenya
# ranks third by imports, and is not among those with most cases. The authors themselves expect
# other epicentres and differences in testing to matter more as time passes.


# %% tags=["verify"]
@page.verify
def _():
    ranks = later.loc[march.index].astype(int)
    return [
        listed(ranks["rank by imports"][:3]),
        listed(sorted(ranks["rank by imports"][3:])),
        f"Algeria at {ranks['rank by passengers']['Algeria']}",
        ranked.index[2],
    ]


# %% [markdown]
# ## Figure 3: when?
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
    regional.pivot_table(
        "imports", "date", "destination", "sum", fill_value=0, observed=True
    )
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
    "Figure 3A and B: the timing of imports.",
    "Weekly prevalence and passengers, weekly imports by country, and each scenario's window as a bar.",
)


# %% [markdown] tags=["finding"]
# The window runs from 16 January to 7 February, and 99.98% of the imports precede their country's
# first report. The preprint has the window opening on "7 January ± 10 days". We read that as the
# middle of a range stretched by scenario 2, which opens on 27 December. The other eight open
# between 14 January and 17 January.


# %% tags=["verify"]
@page.verify
def _():
    others = results["window opens"].drop(2)
    return [
        f"{day(opens)} to {day(closes)}",
        f"{unseen:.2%}",
        "7 January ± 10 days",
        day(results["window opens"][2]),
        f"{day(others.min())} and {day(others.max())}",
    ]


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
        "scenario": menu("Scenario (see Table 1)", preprint, 1),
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
# ## Figures 3C and S4: from where?
#
# Screening looked for travellers from the source. How many imports would that miss?

# %%
others_per_source = source_ratio(regional, source)
shares = menkir.source_shares(data, preprint, data.region)

# %% tags=["fold"]
routes = regional.pivot_table(
    "imports", "destination", "origin", "sum", fill_value=0, observed=True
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
    "Figure 3C: each country's imports by city of origin.",
    "Stacked bars of the leading origin cities for each country.",
)
over_time = panels(
    ["Worldwide", f"To {region}"],
    "Week beginning",
    f"From {source} (%)",
    ylim=(-3, 103),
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
    "Figure S4: the source's share of each week's imports. The other scenarios are in grey. As in the paper, a week with no imports shows 0%.",
    "Nine lines of the source's weekly share.",
)


# %% [markdown] tags=["finding"]
# For each import from Wuhan, 0.98 came to Africa from the other cities, and 0.55 to the world at
# large. This is the least certain result of all. It runs from 0.1 to 9.8 over the scenarios, and in
# the journal version it is 0.22. Wuhan's share climbs again in early February, with its airport
# shut, because of the late flights that we come to below.
#
# The authors add a small constant to each week's total, so the week of 1 January shows 97% where
# the plain share is 100%.
#
# **Jiaxing** supplies 3.1 of the 8.3 imports from the other cities, with 1.6% of all the passengers
# to Africa. The even split gives it half of Zhejiang's cases, and the authors' table gives it only
# 466,101 people, so its prevalence comes out very high. The journal version mends this, by giving
# it its actual 3.7% of the province's cases.


# %% tags=["verify"]
@page.verify
def _():
    plain_share = menkir.source_shares(
        data, preprint, data.region, padded=False
    )[1]
    flown = regional.groupby("origin", observed=True)["travellers"].sum()
    jiaxing = data.cities.set_index("place").loc["Jiaxing"]
    return [
        f"{others_per_source:.2f}",
        f"{results['ratio worldwide'][1]:.2f}",
        f"{results['ratio'].min():.1f} to {results['ratio'].max():.1f}",
        f"{revised['ratio'][1]:.2f}",
        shares[1]["2020-02-05"] > shares[1]["2020-01-22"],
        "1 January",
        *(f"{share['2020-01-01']:.0%}" for share in (shares[1], plain_share)),
        f"{routes.sum()['Jiaxing']:.1f} of the {routes.sum().drop(source).sum():.1f}",
        f"{flown['Jiaxing'] / flown.sum():.1%}",
        f"{jiaxing['population']:,.0f}",
        f"{jiaxing['case_share']:.1%}",
    ]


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
    # A week with no imports has no share, whichever way it is defined.
    share = share.where(weekly_shares[version, group, False][scenario].notna())
    low_weeks = share["2020-01-01":].index[share["2020-01-01":] < 50]
    first = (
        f"in the week of {day(low_weeks[0])}"
        if len(low_weeks)
        else "in no week"
    )
    return (
        share.reset_index(name="share"),
        f"From January on, {source} first sends under half of the imports {first}.",
    )


page.explore(
    share_view,
    alt.Chart()
    .mark_line(point=True)
    .encode(
        x=alt.X("week:T", title="Week beginning").scale(
            domain=["2019-12-01", "2020-02-26"]
        ),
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
    "The source's share of imports over time. Weeks with no imports are left blank.",
)

# %% [markdown]
# ## Beyond the paper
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
page.table(
    calibration.table.assign(**{"alpha without it": left_out}),
    "Leave-one-country-out calibration.",
    fold=True,
)


# %% [markdown] tags=["finding"]
# The Poisson interval, which rests on the 53 imports that were really seen, gives 12.7 to 22.2. The
# countries' scatter is consistent with that model. Estimating the scatter from so few of them gives
# 11.8 to 24.0, and no single country drives the result. So the assumptions outweigh the error in α
# at both ends, as the authors say. All of that concerns the expected number. The number who
# actually boarded varies around it, from 9 to 25.


# %% tags=["verify"]
@page.verify
def _():
    variances = calibration.detection_factors * held["expected"]
    scatter = ((held["observed"] - held["expected"]) ** 2 / variances).sum()
    return [
        f"{data.observed['imports'].sum():.0f} imports",
        *("{:.1f} to {:.1f}".format(*ends) for ends in (poisson, widened)),
        max(abs(each / calibration.alpha - 1) for each in left_out.values())
        < 0.2,
        low < widened[0] and widened[1] < high,
        stats.chi2.sf(scatter, len(held) - 1) > 0.05,
        "{:.0f} to {:.0f}".format(*spans["luck of boarding"]),
    ]


# %% [markdown]
# ### Three things that the scenarios do not vary
#
# **The fixed shift.** Real delays vary from case to case, which smears the reports. *Deconvolution*
# undoes the smearing; we assume a gamma-distributed delay with the same mean of 12 days and a
# standard deviation of 4. It also needs a penalty on rough curves, which we set to 1. The authors
# tried deconvolution too, on simulated data, and saw little effect on the inferred infections. We
# ask what it does to the imports.
#
# **The February spike.** On 12 and 13 February Hubei added a backlog of cases, and the authors
# replace those two days by their neighbours. What if they stay?
#
# **Flights after the lockdown.** What if no passenger left the source after it was closed?


# %%
def deconvolved(sd: float = 4, penalty: float = 1) -> ImportFit:
    shape = (12 / sd) ** 2
    edges = stats.gamma.cdf(np.arange(41) - 0.5, shape, scale=12 / shape)
    sharpened = deconvolve(reports, np.diff(edges) / edges[-1], penalty)
    return menkir.run(data, replace(central, delay=0), sharpened)


with_spike = menkir.prepared_reports(data, keep_spike=True)
after_lockdown = (data.flights["origin"] == source) & (
    data.flights["date"] > menkir.LOCKDOWN
)
grounded = replace(data, flights=data.flights[~after_lockdown])
variants = {
    "scenario 1": preprint[1],
    "deconvolved": deconvolved(),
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
sensitivity = panel("Date", "Expected imports a day", size="wide")
for name, values in daily_imports.items():
    sensitivity.plot(
        values["2020-01-05":"2020-02-20"], label=f"{name}: {values.sum():.1f}"
    )
page.figure(
    sensitivity,
    f"Imports to {region} under three more changes. The labels give the totals.",
    "Four curves of daily imports.",
)


# %% [markdown] tags=["finding"]
# With our settings, deconvolution sharpens the curve, which leaves less of the force before the
# lockdown. So α rises to 12.2, and the total to 21.6. But the settings decide this. A penalty of 10
# brings it back to 16.8, and standard deviations of 2 and 6 give 17.8 and 34.6. It is no evidence
# against the authors' shift.
#
# Keeping the spike gives 22.1, and all of that rise travels on the late flights. The authors' files
# replace those two days; we did not find that in the preprint's text.
#
# **The late flights** matter a great deal. The table has 36,730 passengers leaving Wuhan after the
# lockdown for all destinations. The 349 of them bound for Africa carry 6.8 imports. Without them
# the preprint's total is 10.1, and the journal's 3.6. Most of them, 278, are in February's ticket
# totals, and we cannot tell whether they really flew.
#
# The spike on 1 February is the seam between two months. Each month's tickets are spread over its
# own days, so Wuhan's daily passengers to Africa jump overnight from 6 to 50.


# %% tags=["verify"]
@page.verify
def _():
    def in_all(fit: ImportFit) -> float:
        return menkir.to_destinations(fit, data.region)["imports"].sum()

    sums = {name: values.sum() for name, values in daily_imports.items()}
    leaving = data.flights[after_lockdown].groupby("date")["travellers"].sum()
    to_africa = data.flights[after_lockdown & to_region]
    to_africa = to_africa.groupby("date")["travellers"].sum()
    final = menkir.VERSIONS["journal"].scenarios[1]
    return [
        variants["deconvolved"].calibration.alpha > calibration.alpha,
        f"{variants['deconvolved'].calibration.alpha:.1f}",
        f"{sums['deconvolved']:.1f}",
        f"10 brings it back to {in_all(deconvolved(penalty=10)):.1f}",
        "2 and 6",
        *(f"{in_all(deconvolved(sd)):.1f}" for sd in (2, 6)),
        f"{sums['spike kept']:.1f}",
        np.isclose(
            in_all(menkir.run(grounded, central, with_spike)),
            sums["no later flights"],
        ),
        f"{leaving.sum():,.0f}",
        f"{to_africa.sum():.0f}",
        f"{total - sums['no later flights']:.1f}",
        f"{sums['no later flights']:.1f}",
        f"{in_all(menkir.run(grounded, final, menkir.prepared_reports(data, 'journal'))):.1f}",
        f"{to_africa['2020-02-01':].sum():.0f}",
        day(to_africa.diff().idxmax()),
        "{:.0f} to {:.0f}".format(*to_africa["2020-01-31":"2020-02-01"]),
    ]


# %% [markdown]
# ### The last day of calibration
#
# The file of observed imports has no dates, and most of its countries confirmed their first case
# only after the lockdown.

# %% tags=["prose"]
for last_day in pd.date_range("2020-01-22", "2020-01-24"):
    moved = menkir.to_destinations(
        menkir.run(data, central, calibrate_until=last_day), data.region
    )
    page.say(
        f"Calibrated through {day(last_day)}: {moved['imports'].sum():.1f} imports."
    )

# %% [markdown]
# ### The ratio and the days of travel together
#
# The shift stays at 12 days, so more days of travel also move the prevalence later.

# %% tags=["prose"]
grid = {
    (ratio, f"{days} days"): menkir.run(
        data, Scenario(ratio, range(days)), reports
    )
    .imports["imports"][to_region]
    .sum()
    for ratio in (0.2, 0.5, 1, 1.4, 2, 3, 5.144, 10, 20)
    for days in (2, 3, 5, 7, 10)
}
crossed = pd.Series(grid).unstack(sort=False).rename_axis("ratio")
page.table(
    crossed,
    f"Imports to {region}, by ascertainment ratio and days able to fly.",
    1,
)

# %% [markdown]
# ### How many countries were reached?

# %% tags=["prose"]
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
# ## Every printed number

# %% tags=["prose"]
show_score_bars(scores)
show_score_tables(scores)

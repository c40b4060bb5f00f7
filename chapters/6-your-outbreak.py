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
# It is March 2020, and you work for Italy's health ministry. Local spread of the virus was first
# found in the province of Lodi, near Milan, and ten towns were sealed off. It looks like a small
# Wuhan. You have a file of cases and a file of travel. **Can you use the four methods?**
#
# They will give you an answer whatever you feed them. So this lesson first builds a check on
# whether travel from Lodi explains the counts, and only then runs the methods. It is also a
# template: put your own files in the next cell, and run the notebook.

# %% [markdown] tags=["verdict"]
# > **We find** that Italy's counts follow the order of Lodi's commuting fairly well, though a guess
# > from populations and distances does better. But they are far from proportional to it. A check
# > for that fails, and cannot say why. The risk index did single out Bergamo a few days before the
# > totals did, though by the end of March it learns little from travel. The other methods help
# > less: most dates come weeks late, no lag beats the date alone, and we have nothing to calibrate
# > imports on.

# %%
import numpy as np
import pandas as pd
from scipy import stats

import epitravel as et
import epitravel.display as show
from epitravel.datasets import lodi_files
from epitravel.errors import without_notices
from epitravel.models import diagnostics, imports, lag, tables
from epitravel.papers import contest

example = lodi_files()

# Your files: paths or DataFrames
CASES = example.cases  # date, place, and cases (cumulative) or new_cases
FLOWS = example.flows  # origin, destination, travellers per day; optional date
PLACES = example.places  # place, population; optional group
SOURCE = example.source
OBSERVED = None  # optional: place, imports; for the last method only
CALIBRATE_UNTIL = None  # the last day of travel that OBSERVED covers

# Your disease, in days. These are the papers' values for COVID-19.
GENERATION_TIME = 8.4
INCUBATION = 5.2
QUARANTINE = 2.0  # until a case is isolated; np.inf for never
REPORTING_DELAY = 12  # from infection to report
LAGS = range(3, 8)  # from journey to report
ASCERTAINMENT_RATIO = 2  # see chapter 4; not in days

lodi = CASES is example.cases
page = show.Page(simulated=lodi and example.simulated, findings=lodi)
page.banner()

# %% [markdown]
# The figures and results below describe whichever files you gave. Passages that begin **In Lodi**
# always describe Lodi.
#
# ## What is in the files?
#
# The readers take text files and workbooks in most layouts. If your headers differ, map them in the
# next cell: `et.read_cases(CASES, columns={"place": "Provincia"})`. Where a file is ambiguous, the
# error names the [option](api.md) that settles it. Whenever the library applies a rule to your
# data, it raises a *notice*. Read every one, and first check that your files spell each place
# alike.

# %%
with page.notices():
    cases = et.read_cases(CASES)
    flows = et.read_flows(FLOWS)
    places = et.read_places(PLACES)
    totals = tables.cumulative_counts(cases)
    travel = tables.daily_outflow(flows, SOURCE)[SOURCE]

people = places.set_index("place").get("population", {})
population = people.get(SOURCE, np.nan)
latest = totals.iloc[:, -1].drop(SOURCE, errors="ignore")
travel = travel.reindex(latest.index, fill_value=0)
page.say(f"""
The cases cover {len(totals)} places, from {show.day(totals.columns[0])} to
{show.day(totals.columns[-1])}. Each day {travel.sum():,.0f} people travel from
{show.plain(SOURCE)} to {(travel > 0).sum()} of them.
""")

# %% [markdown]
# **In Lodi**, the cases are the Civil Protection Department's, and the travel is daily commuting
# from the 2011 census. It counts only those who live in Lodi, and not those who come to work there.
# And it is a normal day's travel, though Italy locked down from 8 March. The [data page](data.py)
# credits both.
#
# ## Does travel from the source explain the counts?
#
# If the cases everywhere are imports from one [source](glossary.md#source), every place should have
# roughly the same cases per traveller. Hossain's formula needs that. Zhao's and Jia's models ask
# less, since they fit a level for each place, or an exponent.
#
# **Try it.** The dashed line is ten times the cases per traveller of all the places together. Play
# the days. Do the dots stay under it?


# %% tags=["fold"]
def cloud_view(date: pd.Timestamp) -> show.View:
    now = elsewhere[date]
    tenfold = 10 * max(now.sum(), 1) / travel.sum()
    over = now > tenfold * travel
    named = now.nlargest(3).index.union([travel.idxmax()])
    look = {"area": 45, "names": now.index, "label": named}
    colours = np.where(over, show.RED, show.BLUE)
    return [
        cloud.line(reach, tenfold * reach, "tenfold", show.INK, dashed=True),
        cloud.dots(travel.clip(lower=0.5), now.clip(0.5), colours, **look),
    ], (
        f"{show.day(date)}: the orange places hold "
        f"{now[over].sum():,.0f} of {now.sum():,.0f} cases."
    )


elsewhere = totals.loc[latest.index, totals.sum() > 0]
shown = elsewhere.columns[:: max(elsewhere.shape[1] // 40, 1)]
reach = np.array([1, 2 * max(travel.max(), 1)])
cloud = show.Scene(
    ("Travellers a day", 0.4, reach[1]),
    ("Total cases", 0.4, 2 * max(elsewhere.max(axis=None), 1)),
    log="xy",
)
page.explore(
    cloud_view,
    cloud,
    {"date": show.slider("Date", shown, shown[0], show.day, play=True)},
    f"Cases against travellers from {SOURCE}. Orange places have more cases than the line allows. Those with no traveller stand along the left edge, and those with no case along the bottom.",
    number="6.1",
)

# %% [markdown]
# <details><summary>What happens in Lodi?</summary>
#
# At first most cases are near Lodi and under the line. The largest early exception is Padova, which
# we know from the news to have found a cluster of its own in the same week as Lodi. Then more and
# more of them are in orange places, which have few of Lodi's commuters or none. The cloud ends far
# flatter than the line: Milan, at the far right, has most of the commuters, but not most of the
# cases.
#
# </details>
#
# The picture counts all of an orange place's cases. Our check will count only those beyond the
# line, and allow for luck. Suppose that the other towns have 99 cases between them, and 1,000
# travellers a day. That is about 0.1 cases for each traveller, so a town with 20 travellers should
# have two. Testing, local spread and errors in the flows could each double its count, so we
# generously allow ten times as many: 20. Luck could take a Poisson count of 20 up to 31, so if the
# town has 50 cases, then 19 are *unexplained*.
#
# In symbols, take a place's total $y_i$ and its daily travellers $V_i$, and find the rate of all
# the *other* destinations:
#
# $$
# \text{rate}_i = \frac{1 + \sum_{j \ne i} y_j}{\sum_{j \ne i} V_j} \tag{6.1}
# $$
#
# We leave the place itself out, or a large outbreak would excuse itself. The added case keeps the
# rate above zero. For luck we go up to $Q$, the 0.99 [quantile](glossary.md#quantile) of a Poisson
# count with the allowed mean. What is left is unexplained, and a negative result counts as zero:
#
# $$
# u_i = y_i - Q(10\,\text{rate}_i\,V_i) \tag{6.2}
# $$
#
# The *unexplained share* is $\sum u / \sum y$, over every place but the source.


# %%
def unexplained(cases: pd.Series, V: pd.Series, times: float = 10) -> pd.Series:
    """Equations (6.1) and (6.2)."""
    rate = (1 + cases.sum() - cases) / (V.sum() - V)
    allowed = stats.poisson.ppf(0.99, times * rate * V)
    return (cases - allowed).clip(lower=0)


def share_by_day(
    totals: pd.DataFrame, V: pd.Series, times: float = 10
) -> pd.Series:
    """The unexplained share of the cases outside the source."""
    cases = totals.loc[V.index]
    return cases.apply(unexplained, args=(V, times)).sum() / cases.sum()


excess, share = unexplained(latest, travel), share_by_day(totals, travel)
sums = {"cases": latest, "travellers": travel, "unexplained": excess}
most = pd.DataFrame(sums).nlargest(3, "unexplained")
page.table(most, "The most unexplained cases, on the last day.", 0)
page.print(f"Unexplained share: {share.iloc[-1]:.3f}")

# %% [markdown]
# The library's `trust_checks` has that share as its third check, and wants it under a quarter. Here
# are the other three.
#
# The first asks whether the source is still the main outbreak. It fails if one place has more
# unexplained cases than the source has in all. Its value is the source's cases over the sum of
# those two numbers, so it fails below a half. The second check is the [rank
# correlation](glossary.md#rank-correlation) of travellers with cases. The fourth looks for
# commuting, since the models think of travellers as a few people who leave and stay away. All four
# limits are rules of thumb.

# %%
with page.attempt("The checks"):
    checks = et.trust_checks(cases, flows, SOURCE, population)
    page.table(checks, "The checks, on the last day.", 3)
    page.say(diagnostics.explain_checks(checks)[0])

# %% [markdown] tags=["finding"]
# **In Lodi**, the order passes, at 0.75. (Population over the square of the distance from Lodi,
# which needs no travel data, scores 0.87.) But by 31 March travel leaves **48% of the cases
# elsewhere unexplained**. The first check fails because Brescia's unexplained cases are twice
# Lodi's whole total, so Lodi is no longer the centre of things. The fourth fails because an eighth
# of Lodi's people go to Milan each day, and come home each evening.
#
# The share of 48% is soft. Milan has 71% of the travellers but only 9% of the cases, so it drags
# down the rate that everyone else is allowed. With Milan left out altogether the share is 31%, and
# Brescia, which heads the table, has nothing unexplained at all. Leave out the four busiest routes,
# and it is 22%, which passes. But the counts are still far from proportional: among provinces with
# commuters, ten times as many goes with only twice the cases.
#
# Wuhan's counts are not proportional either, as chapter 3 found, but their share never rises above
# 3%. But passing proves little. The check sees only large excesses, and never a shortfall like
# Milan's. Give every Italian province the same travel, which tells us nothing, and the share never
# reaches the limit.


# %% tags=["verify"]
@page.verify
def _():
    from epitravel.datasets import load_outbreak, load_prefectures
    from epitravel.papers import beyond, jia

    china = jia.Panel.from_data(load_prefectures())
    rest, linked = travel.drop("Milano"), travel > 0
    gravity = beyond.orderings(load_outbreak("Italy"))["gravity"]
    return [
        f"{checks['value'][1]:.2f}",
        f"{gravity.corr(latest, method='spearman'):.2f}",
        contest.score_gap(travel, gravity, latest)["upper"] < 0,
        checks["passed"].tolist() == [False, True, False, False],
        np.isclose(share.iloc[-1], checks["value"][2]),
        show.day(share.index[-1]),
        f"{share.iloc[-1]:.0%}",
        excess.idxmax(),
        round(excess.max() / totals.loc[SOURCE].iloc[-1]) == 2,
        round(1 / checks["value"][3]) == 8,
        f"{share.iloc[-1]:.0%}",
        f"{travel['Milano'] / travel.sum():.0%} of the travellers",
        f"{latest['Milano'] / latest.sum():.0%} of the cases",
        f"{share_by_day(totals, rest).iloc[-1]:.0%}",
        excess.idxmax(),
        unexplained(latest[rest.index], rest)[excess.idxmax()] == 0,
        f"{share_by_day(totals, travel.drop(travel.nlargest(4).index)).iloc[-1]:.0%}",
        round(10 ** np.polyfit(*np.log([travel[linked], latest[linked]]), 1)[0])
        == 2,
        f"above {share_by_day(china.totals, china.places['outflow']).max():.0%}",
        share_by_day(totals, 0 * travel + 1).max() < 0.25,
    ]


# %% [markdown]
# ## What does a failed check mean?
#
# It is tempting to conclude that Italy had another source. Before we do, let us run the check where
# we know that to be false. We simulate outbreaks with exactly one source. Nobody is quarantined, so
# every import can start a local epidemic, and in five hot spots that epidemic grows twice as fast,
# until a late lockdown.


# %%
def one_source(seed: int, hot_spots: int = 5) -> tuple[pd.DataFrame, pd.Series]:
    """The totals from the source's hundredth case on, and its travel."""
    world = et.simulate_outbreak(
        seed=seed,
        places=100,
        quarantine=np.inf,
        community_factor=1,
        hot_spots=hot_spots,
    )
    counts = world.cases.pivot(index="place", columns="date", values="cases")
    counts = counts.loc[:, counts.loc[world.source] >= 100].iloc[:, :36]
    leaving = world.flows[world.flows["origin"] == world.source]
    return counts, leaving.groupby("destination")["travellers"].mean()


worlds = [one_source(seed) for seed in range(20)]
shares = [share_by_day(*world).reset_index(drop=True) for world in worlds]
simulated = pd.concat(shares, axis=1)

# %% tags=["fold"]
ours = share[totals[totals.index == SOURCE].sum() >= 100]
ax = show.panel(
    "Days since the source's hundredth case",
    "Unexplained share",
    size="wide",
    ylim=(0, 1),
)
ax.plot(simulated, color=show.GREY, lw=0.8, alpha=0.6)
ax.axhline(0.25, color=show.INK, ls="--", lw=1)
elapsed = (ours.index - ours.index.min()).days
ax.plot(elapsed, ours, color=show.RED, lw=3)
ax.set_xlim(-1, 1.12 * max(len(simulated), *elapsed, 1))
ax.text(ax.get_xlim()[1], 0.26, "limit", ha="right", va="bottom")
for day, height in zip(elapsed[-1:], ours.iloc[-1:], strict=True):
    ax.text(
        day + 0.5, height, SOURCE, weight="bold", va="center", parse_math=False
    )
page.figure(
    ax,
    f"One source can fail the check too. The orange line is for these files, and the grey ones are {simulated.shape[1]} simulated outbreaks, each with a single source and uneven local spread.",
    "The line for these files among many simulated ones, which scatter widely on both sides of the limit.",
    number="6.2",
)

# %% [markdown] tags=["finding"]
# **In Lodi**, the share starts under the limit, and stays above it from 5 March. Do not lean on
# that date, which comes from our tenfold allowance: with twentyfold it is 15 March. Nor were the
# counts in proportion before then. Milan had far too few of them from the first day.
#
# Now look at the grey lines. After five weeks 17 of the 20 are above the limit too. A place whose
# epidemic grows much faster ends up with many times its share of the cases, wherever its first case
# came from. So a high share after some weeks does not show that there was a second source.
#
# Luck can do it too. Seven of the lines *start* above the limit, each because one destination
# already holds over half of the cases. An import that happens to come early gives its town a long
# head start, for which our Poisson margin does not allow. With no hot spots at all, 8 of 20
# outbreaks start above the limit, and 5 end there.
#
# None of this shows that hot spots are the cause in Italy. In the simulations, cases rise at least
# as steeply as travel does, and in Italy far less steeply. Italy's file also has gaps: 53 provinces
# have no commuter from Lodi, so their cases came by some way that it omits. That could be other
# routes, or other sources.
#
# So a failure says only that **the counts are not in proportion to these flows**. To learn why, you
# would need patients' travel histories or the virus's genomes. We go on regardless, to see what
# each method says.


# %% tags=["verify"]
@page.verify
def _():
    def above_from(share: pd.Series) -> str:
        return show.day(share.index[share <= 0.25][-1] + pd.Timedelta(days=1))

    def steepness(counts: pd.Series, V: pd.Series) -> float:
        both = pd.concat([V, counts], axis=1).dropna()
        return np.polyfit(*np.log(both[(both > 0).all(axis=1)]).T.values, 1)[0]

    last, high = simulated.ffill().iloc[-1], simulated.iloc[0] > 0.25
    at_first = pd.DataFrame(
        counts.iloc[:, 0][V.index].values for counts, V in worlds
    )
    even = [share_by_day(*one_source(seed, hot_spots=0)) for seed in range(20)]
    largest = at_first.max(axis=1) / at_first.sum(axis=1)
    return [
        ours.iloc[0] < 0.25,
        above_from(share),
        above_from(share_by_day(totals, travel, times=20)),
        all((elsewhere.loc["Milano"] / elsewhere.sum())[ours.index] < 0.2),
        f"{(last > 0.25).sum()} of the {len(last)}",
        f"{show.spelt(high.sum())} of the lines",
        all(largest[high] > 0.5),
        f"{sum(each.iloc[0] > 0.25 for each in even)} of {len(even)}",
        f"{sum(each.iloc[-1] > 0.25 for each in even)} end",
        all(steepness(counts.iloc[:, -1], V) > 1 for counts, V in worlds),
        steepness(latest, travel) < 0.4,
        f"{(travel == 0).sum()} provinces",
    ]


# %% [markdown]
# ## Where is it worse than travel explains?
#
# This is the [risk index](glossary.md#risk-index) of [chapter 3](3-jia.py), from equations (3.8)
# and (3.9). It uses travel, and also population and a level for each group if the places file has
# them. So it compares each place with others of its size and region, and can pick one that passed
# our tenfold check. One huge outbreak can bend such a fit to itself, and so hide. Always read the
# raw counts beside it. We run it on the last day, and then on some of the first days, when a
# warning is worth most.

# %%
with page.attempt("The risk index"):
    size = ["population"] if "population" in places else []
    ranking = et.rank_risk(cases, flows, SOURCE, places, covariates=size)
    page.table(ranking.head(5), "The five highest places.")
    first = show.listed(ranking["place"].head(3))
    largest = show.listed(latest.nlargest(3).index)
    page.say(f"Look first at {first}. The most cases are in {largest}.")

with page.attempt("The early index"):
    so_far = totals.loc[latest.index, sorted(cases["date"].unique())]
    picks = {}
    for day in so_far.columns[so_far.sum() >= 100][2:8]:
        known = cases[cases["date"] <= day]
        with without_notices():  # most repeat those of the last day
            then = et.rank_risk(known, flows, SOURCE, places, covariates=size)
        picks[day] = then["place"].iloc[0], so_far[day].idxmax()
    picks = pd.DataFrame(picks, ["highest index", "most cases"]).T
    if len(picks):
        page.table(
            picks.rename(show.day).rename_axis("date"), "The early picks."
        )


# %% [markdown] tags=["finding"]
# **In Lodi**, the index puts Bergamo first on 27 February, four days before its total leads, and
# Bergamo went on to suffer terribly. That head start comes from the travel: with population and
# region alone, the index picks Cremona on those days. But it is one hit in one outbreak, and on two
# of those days Bergamo also had the most new cases.
#
# By 31 March the travel has stopped helping. Bergamo and Brescia lead, but their raw counts are
# already second and third. The notice even warns that, in this fit, more travel means slightly
# *fewer* cases. Leave out Milan, Bergamo or Brescia, and that sign flips. So a plausible answer can
# also come from a fit that has learned little from travel.


# %% tags=["verify"]
@page.verify
def _():
    import warnings

    from epitravel.models.risk import fit_risk_model

    def warns_without(name: str) -> bool:
        rest = (
            cases[cases["place"] != name],
            flows[flows["destination"] != name],
        )
        with warnings.catch_warnings(record=True, action="always") as doubts:
            et.rank_risk(*rest, SOURCE, places, covariates=size)
        return any("fewer cases" in str(each.message) for each in doubts)

    def first_by_size(day: pd.Timestamp) -> str:
        about = places.set_index("place").loc[latest.index]
        counts = so_far.loc[:, :day]
        fit = fit_risk_model(counts, about[["population"]], about["group"])
        return fit.risk_index().idxmax()

    leading = ranking["place"].head(2)
    ahead = picks.index[picks["most cases"] != "Bergamo"]
    return [
        all(picks["highest index"] == "Bergamo"),
        show.day(ahead[0]),
        f"{show.spelt(len(ahead))} days before",
        set(map(first_by_size, ahead)) == {"Cremona"},
        (so_far.diff(axis=1)[ahead].idxmax() == "Bergamo").sum() == 2,
        show.day(so_far.columns[-1]),
        show.listed(leading),
        set(latest.nlargest(3).index[1:]) == set(leading),
        warns_without("nowhere"),
        not any(map(warns_without, ["Milano", *leading])),
    ]


# %% [markdown]
# ## When will it arrive?
#
# The formula of [chapter 2](2-hossain.py) needs the source's first cases and its growth. We take
# its first total, and fit a straight line to the logarithms of its first twelve days of totals. In
# an outbreak that grows exponentially, the slope is the [growth rate](glossary.md#growth-rate)
# $\Lambda$. Equations (2.1) and (2.2) then give $R_0 = 1 + \Lambda\,T_g$.
#
# Be careful with that line. Totals rise even when the daily cases are flat, so it finds an $R_0$
# above 1 in any outbreak. Check first that your daily cases are rising, and are more than a
# handful.
#
# We count a place as reached on the day of its eighth case. That count includes the imports, while
# the formula dates only the *secondary* cases, which the imports cause. If each import causes $q$
# of them, by equation (2.7), they make up $q/(1 + q)$ of all cases. With $q = 1/3$, for example,
# six imports cause two more, and make eight. So we would ask the formula when there will be two
# secondary cases.
#
# The formula puts the places in the order of their travel, and [chapter 5](5-comparison.py) taught
# us to set that against rivals. Places with no traveller tie for last, and so do those never
# reached.


# %%
def first_reports() -> pd.Series:
    """The source's early totals, on the days that have a report."""
    reported = totals.reindex([SOURCE])[sorted(cases["date"].unique())].iloc[0]
    reported = reported[reported > 0]
    if len(reported) < 3:
        raise et.InputError(f"{SOURCE} needs three reports with cases")
    twelve_days = reported[: reported.index[0] + pd.Timedelta(days=11)]
    return reported.head(max(len(twelve_days), 3))


with page.attempt("The arrival formula"):
    early = first_reports()
    day_zero = early.index[0]
    growth = np.polyfit((early.index - day_zero).days, np.log(early), 1)[0]
    r0 = 1 + growth * GENERATION_TIME
    epidemic = et.Epidemic(
        r0, early.iloc[0], GENERATION_TIME, INCUBATION, QUARANTINE
    )
    q = 1 / (1 + GENERATION_TIME / (r0 * QUARANTINE))  # equation (2.7)
    timing = et.predict_arrival(
        flows, SOURCE, population, epidemic, threshold=8 * q / (1 + q)
    )
    predicted = timing.set_index("place")["arrival_day"]
    reached = totals.loc[latest.index] >= 8
    observed = (reached.idxmax(axis=1) - day_zero).dt.days
    observed = observed.where(reached.any(axis=1), np.inf)
    dates = pd.DataFrame({"predicted day": predicted, "observed": observed})
    title = f"The first five predicted arrivals. Day 0 is {show.day(day_zero)}, and a place that is observed by then may have been reached earlier."
    first_five = dates.nsmallest(5, "predicted day").replace(np.inf, np.nan)
    page.table(first_five, title, 0)
    page.say(
        f"Growth of {growth:.3f} a day means R₀ = {r0:.2f} and q = {q:.2f}."
    )

    late = (predicted - observed).replace([np.inf, -np.inf], np.nan).dropna()
    if len(late) >= 10:
        sized = people.reindex(latest.index).fillna(0)
        lead = contest.score_gap(travel, sized, -observed.rank())
        page.say(f"""
In the {len(late)} places that have both days, the median prediction is {abs(late.median()):.0f} days too
{"early" if late.median() < 0 else "late"}. Over all {len(latest)} places, travel orders the arrivals with a rank correlation of
{travel.rank().corr(-observed.rank()):.2f}. Its lead over population is
{lead["gap"]:.2f} (95% interval {lead["lower"]:.2f} to {lead["upper"]:.2f}).
""")

# %% [markdown] tags=["finding"]
# **In Lodi**, the table flatters the formula, since most of its places had been reached before the
# records began. The thinner the route, the later the date tends to be, and those with ten commuters
# or fewer are nearly four weeks late. One possible reason is that we started the epidemic from
# Lodi's 125 *reported* cases, as if none had been missed. Ten times as many would halve the median
# miss. The growth rate is doubtful too, since Lodi's reported daily cases levelled off after about
# a week. (The notice adds that the later dates assume more growth than Lodi had room for.)
#
# Worse, the model says "never" for the 53 provinces to which nobody commutes from Lodi, and all of
# them had eight cases by the end of March. No starting value would mend that. Travel beats
# population only by putting those provinces last. A map does that job better: population over
# squared distance leads travel by 0.09 (0.02 to 0.17). Among the provinces with commuters, we
# cannot tell travel from either rival.


# %% tags=["verify"]
@page.verify
def _():
    from epitravel.datasets import load_outbreak
    from epitravel.papers import beyond

    larger = et.Epidemic(
        r0, 10 * early.iloc[0], GENERATION_TIME, INCUBATION, QUARANTINE
    )
    again = et.predict_arrival(
        flows, SOURCE, population, larger, threshold=8 * q / (1 + q)
    )
    sooner = (again.set_index("place")["arrival_day"] - observed)[late.index]
    never = observed[travel == 0]
    among = contest.score_gap(travel, sized, -observed[travel > 0].rank())
    gravity = beyond.orderings(load_outbreak("Italy"))["gravity"]
    linked = contest.score_gap(gravity, travel, -observed[travel > 0].rank())
    behind = contest.score_gap(gravity, travel, -observed.rank())
    return [
        (observed[first_five.index] == 0).sum() == 4,
        late.corr(travel, method="spearman") < -0.5,
        25 <= late[travel <= 10].median() < 28
        and (travel[late.index] <= 10).mean() > 0.5,
        f"{early.iloc[0]:.0f} reported",
        0.4 < sooner.median() / late.median() < 0.6,
        f"{len(never)} provinces",
        np.isfinite(never).all(),
        lead["lower"] > 0 > among["lower"] and among["upper"] > 0,
        "{gap:.2f} ({lower:.2f} to {upper:.2f})".format(**behind),
        linked["lower"] < 0 < linked["upper"],
    ]


# %% [markdown]
# ## Do cases follow travellers?
#
# For the regression of [chapter 1](1-zhao.py), we keep the ten busiest destinations and the 18 days
# after the source's first count. That chapter taught us to score the date alone beside each lag.

# %%
with page.attempt("The lag scan"):
    start, busiest = first_reports().index[0], travel.nlargest(10).index
    period = cases["date"].between(start, start + pd.Timedelta(days=18))
    kept = (
        cases[period & cases["place"].isin([SOURCE, *busiest])],
        flows[flows["destination"].isin(busiest)],
        SOURCE,
        LAGS,
    )
    scan = pd.DataFrame(index=pd.Index(LAGS, name="lag"), dtype=float)
    for days, panel in lag.lag_panels(*kept).items():
        with without_notices():  # they concern intervals, which we do not use
            scan.loc[days, "exposure"] = lag.fit_lag_model(panel).pseudo_r2
            scan.loc[days, "date"] = lag.fit_lag_model(panel, ["day"]).pseudo_r2
    page.table(scan, "Each lag's pseudo-R², with exposure and with the date.")

# %% [markdown] tags=["finding"]
# **In Lodi**, the date scores higher at every lag, so there is no lag to report. Lodi's own daily
# cases soon stopped rising, while those of its destinations kept climbing. But do not read a cause
# into that. As in chapter 1, the date is hard to beat whenever cases are rising everywhere.


# %% tags=["verify"]
@page.verify
def _():
    new = totals.diff(axis=1).loc[:, start : start + pd.Timedelta(days=18)]
    home, away = new.loc[SOURCE], new.loc[busiest].sum()
    return [
        (scan["date"] > scan["exposure"]).all(),
        home.iloc[-6:].sum() < 1.1 * home.iloc[-12:-6].sum(),
        away.iloc[-6:].sum() > 2 * away.iloc[-12:-6].sum(),
    ]


# %% [markdown]
# ## How many arrived unseen?
#
# The method of [chapter 4](4-menkir.py) can take several origins, if you have their flows. But it
# needs a file of places that traced their imports from the source, to calibrate on. We have none
# for Lodi.

# %%
if OBSERVED is not None:
    with page.attempt("The estimate of imports"):
        flying = range(max(round(INCUBATION), 1))
        usual = et.Scenario(ASCERTAINMENT_RATIO, flying, delay=REPORTING_DELAY)
        inputs = cases, flows, places, OBSERVED, SOURCE, CALIBRATE_UNTIL
        scenarios = imports.standard_scenarios(usual)
        estimates = et.estimate_imports(*inputs, scenarios=scenarios)
        by_place = estimates.groupby("destination")["imports"]
        summary = by_place.agg(central="first", lowest="min", highest="max")
        title = "The five largest estimates, with their range over scenarios."
        page.table(summary.nlargest(5, "central"), title, 1)

# %% [markdown]
# ## Can I do this without a notebook?
#
# Each method is also a command, which prints CSV. One more writes [a report](report.md) for someone
# who decides, and needs only the cases.
#
# ```text
# epitravel risk --cases cases.xlsx --flows flows.csv --source Lodi \
#   --places places.csv --covariates population
# epitravel report --cases cases.xlsx --out report.html
# ```
#
# When the checks fail, ask for better flows, and for those from other large outbreaks. Or leave the
# single source behind: the forecasts of [chapters 8](8-next-week.py) [and 9](9-where-next.py) do
# not need one.
#
# ## Exercises
#
# **1.** The arrival formula says "never" for some places. What does that word really claim?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# Only that no case will come *by the routes in the flows file, from this source*. It says nothing
# about other routes or other sources.
#
# </details>

# %% [markdown]
# **2.** Your flows are totals for a month, and you pass them as travellers per day. Which of the
# risk index and the arrival days go wrong?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# The arrival days. Thirty times the travel is about five doublings, so a date can come up to five
# doubling times too soon. The index hardly changes: every place's weight is multiplied by about the
# same number, and the fitted levels shrink to match. The fourth check may warn you, and the formula
# refuses flows that exceed the source's population.
#
# </details>

# %% [markdown]
# **3.** A model should earn its keep. Write its simplest rival: rank the places by cases per
# traveller, highest first, leaving out those with no travellers. Whom does it pick?


# %%
def per_traveller(cases: pd.Series, travel: pd.Series) -> pd.Series:
    return ...


page.check("cases per traveller", per_traveller)


# %% tags=["solution"]
def per_traveller(cases: pd.Series, travel: pd.Series) -> pd.Series:
    return (cases / travel)[travel > 0].sort_values(ascending=False)


page.check("cases per traveller", per_traveller)
picked = per_traveller(latest, travel).index[:3]
page.say(f"""
It picks {show.listed(picked)}, which receive {show.listed(f"{n:,.0f}" for n in travel[picked])} travellers a day.
A ratio is easily topped by a place with a tiny denominator, so use it only where the counts are large.
""")


# %% [markdown]
# **4.** Turn our estimate of $R_0$ into a function of a source's daily totals and the generation
# time. Then see how much it rests on that time, for an outbreak that doubles every three days.


# %%
def reproduction_number(totals: np.ndarray, generation_time: float) -> float:
    return ...


page.check("reproduction number", reproduction_number)


# %% tags=["solution"]
def reproduction_number(totals: np.ndarray, generation_time: float) -> float:
    growth = np.polyfit(np.arange(len(totals)), np.log(totals), 1)[0]
    return 1 + growth * generation_time


page.check("reproduction number", reproduction_number)
doubling = 2 ** (np.arange(12) / 3)
short, long = (reproduction_number(doubling, time) for time in (3, 8.4))
show.Page().say(f"""
The same counts give {short:.1f} with a generation time of 3 days, and {long:.1f} with one of 8.4. Counts like these
fix the growth rate. They cannot fix R₀ unless you know the disease.
""")

# %% [markdown]
# **5. To hand in.** Run this notebook on your own files, or on the simulated outbreak below, which
# has a second source. For that, replace the four inputs of the first cell by `twin.cases`,
# `twin.flows`, `twin.places` and `twin.source`, with the line that makes `twin` above them. Write a
# one-page brief for someone who decides: where to look first, how far to trust it, and what data
# you would ask for next.

# %%
twin = et.simulate_outbreak(places=100, second_source_cases=50)
# Your answer

# %% tags=["model-answer"]
twin_totals = tables.cumulative_counts(twin.cases)
twin_travel = tables.daily_outflow(twin.flows, twin.source)[twin.source]
twin_last = twin_totals.iloc[:, -1]
twin_excess = unexplained(twin_last.drop(twin.source), twin_travel)
twin_share = share_by_day(twin_totals, twin_travel)
twin_share = twin_share[twin_totals.loc[twin.source] >= 100]

# %% [markdown] tags=["model-answer", "finding"]
# **Model answer.** The first and third checks fail, and a good brief says so first. One place holds
# nearly all of the unexplained cases, and has more than the source. Figure 6.2 warns that a high
# share alone proves no second source. The better clue is that this place reported cases a little
# before the source did, and had over a thousand when the source reached its hundredth. So the brief
# names it as a likely second source. It also notices that the risk index misses this place, because
# the fit has bent to it. It declines to give arrival dates, and asks for that place's earliest
# cases and the flows out of it. With those, `rank_risk` can take both sources.


# %% tags=["verify"]
@show.Page().verify
def _():
    passed = et.trust_checks(twin.cases, twin.flows, twin.source, 11e6)[
        "passed"
    ]
    with without_notices():
        index = et.rank_risk(
            twin.cases,
            twin.flows,
            twin.source,
            twin.places,
            covariates=["population"],
        )
    return [
        twin_excess.idxmax() not in index["place"].head(5).tolist(),
        not passed[[0, 2]].any(),
        twin_excess.max() > 0.9 * twin_excess.sum(),
        twin_excess.max() > twin_last[twin.source],
        (twin_totals > 0)
        .idxmax(axis=1)[[twin_excess.idxmax(), twin.source]]
        .diff()
        .iloc[1]
        .days
        > 0,
        twin_totals[twin_share.index[0]][twin_excess.idxmax()] > 1000,
    ]


# %% [markdown]
# ## What to take away
#
# - A method can give an answer even when its assumptions fail. Whether travel from your source
#   explains the counts is for you to check.
# - Italy's counts follow the order of Lodi's commuting, though less well than a guess from a map,
#   and are far from proportional to it. The risk index gave one good early warning. The other three
#   methods gave no answer to rely on.
# - A failed check does not say why, and a passed one proves little. Before you name a cause, run
#   the check on a simulation that lacks it.
#
# Lodi is one outbreak. [Chapter 7](7-other-outbreaks.py) tries the same ideas on ten.

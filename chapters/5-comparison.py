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
# # 5. Four methods, one idea
#
# It is late January 2020, and you must say which Chinese cities will be worst hit. One adviser
# offers you the travel out of Wuhan, and four published ways to use it. Another says that you need
# only look at today's counts. **How would you find out who is right?**
#
# This lesson sets up that contest. The setting up matters more than the result, because a
# comparison is very easy to rig by accident.
#
# We start with the *order* of the places, scored by [rank
# correlation](glossary.md#rank-correlation), which is 1 for a perfect order. The outcome is each
# prefecture's total on 19 February.
#
# **Guess first.** Travel is known from the start, and its score never changes. The counts begin on
# 24 January, when half of the places have no case. How many days do they need to catch up?

# %% tags=["fold"]
import pandas as pd

import epitravel.display as show
from epitravel.datasets import load_prefectures
from epitravel.papers import jia

data = load_prefectures()
page, china = show.Page(simulated=data.simulated), jia.Panel.from_data(data)
page.banner("The contest, like the rest of this page, runs")


def race_view(date: pd.Timestamp) -> show.View:
    look = {"area": 25, "names": outcome.index, "label": hidden}
    places = [cloud.dots(china.totals[date] + 1, outcome + 1, **look)]
    scores = [
        race.level(by_travel, "travel", show.GREEN),
        race.line(by_counts[:date].index, by_counts[:date]),
        race.dots(date, by_counts[date], names="counts", label=["counts"]),
    ]
    return [places, scores], (
        f"On {show.day(date)} the counts score {by_counts[date]:.2f}, "
        f"and travel {by_travel:.2f}."
    )


outcome = china.totals.iloc[:, -1]
by_counts = china.totals.rank().corrwith(outcome.rank())
by_travel = china.places["outflow"].corr(outcome, method="spearman")
hidden = outcome[china.totals.iloc[:, 0] == 0].nlargest(3).index
span = 0.8, 2 * outcome.max()
cloud = show.Scene(("Total so far + 1", *span), ("Last total + 1", *span), "xy")
dates = china.totals.columns
edges = dates[[0, -1]] + pd.to_timedelta([-1, 1], "D")
race = show.Scene(("Date", *edges), ("Rank correlation", 0.5, 1.02))
page.explore(
    race_view,
    [cloud, race],
    {
        "date": show.slider(
            "Date", dates, dates[0], show.day, play=True, printed=dates[7]
        )
    },
    "Each day's counts, against travel, as a guide to the last totals. Above, each dot is a place, and the column on the left holds those with no case yet. The three named ended worst of those that began there.",
    number="5.1",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# Travel scores 0.81. The counts start at 0.62, and pass it on 28 January, after only four days.
# They are bound to win in the end, since they turn into the outcome itself. (The dip on 2 February
# is a fault in the data, which give Xi'an a total of zero for one day.)
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    passed = (by_counts > by_travel).idxmax()
    return [
        f"{by_travel:.2f}",
        f"{by_counts.iloc[0]:.2f}",
        show.day(passed),
        f"{show.spelt((passed - dates[0]).days)} days",
        show.day(dip := by_counts.diff().idxmin()),
        china.totals[dip][china.totals[dip - pd.Timedelta(days=1)] > 40].min()
        == 0,
    ]


# %% [markdown] tags=["verdict"]
# > **We find** that in China, by rank correlation, travel gave a better order than the very first
# > counts. But we cannot tell it from those counts combined with a map and each place's GDP. Travel
# > did name the worst ten places, but so did a list of Wuhan's own province. For the size of each
# > outbreak, none of the four methods, as we entered them, reliably beat carrying on each place's
# > own count in January.

# %% [markdown]
# ## What do the four have in common?
#
# All four papers rest on the same idea. The infections that reach place $i$ are the travellers
# $V_i$ times the [prevalence](glossary.md#prevalence) $P$ among them, summed over days:
#
# $$
# \text{imports}_i = \sum_t V_i(t)\,P(t) \tag{5.1}
# $$
#
# Nobody knew $P$. The methods differ in how they get round that.
#
# | Method | Its stand-in for prevalence | Its question |
# |---|---|---|
# | [Zhao](1-zhao.py) | the source's new cases | Do cases follow travel, and how much later? |
# | [Hossain](2-hossain.py) | a model of the source's growth | When will it arrive, and what do controls buy? |
# | [Jia](3-jia.py) | none: a fitted level absorbs it | Where is it worse than travel explains? |
# | [Menkir](4-menkir.py) | reports, shifted back and calibrated | How many arrived unseen? |
#
# Suppose that there is one source, and that a route with twice another's travellers has twice as
# many every day. Then equation (5.1) gives it twice the imports, whatever $P$ does. So every method
# that uses nothing else puts the places in the order of their total travel, the one that we just
# scored.
#
# Three of the papers also allow for the wait until a case is reported. Their numbers differ, partly
# because they start the clock at different moments.

# %% tags=["fold"]
import epitravel as et

whole, incubating = et.Scenario.delay, len(et.Scenario.ages)
ax = show.panel("Days since infection", "Paper", size="wide", ylim=(-0.6, 3.4))
ax.axvspan(0, incubating, color=show.GREEN, alpha=0.13, lw=0)
ax.text(incubating / 2, 2.55, "able to travel", ha="center", fontsize=9)
events = {0: "infected", incubating: "falls ill", whole: "reported"}
for day, event in events.items():
    ax.vlines(day, -0.6, 3, color=show.GREY, lw=1)
    ax.text(day, 3.1, event, ha="center")
waits = {"Zhao": (2.5, 5), "Hossain": (0, 10.5), "Menkir": (0, whole)}
starts, lengths = zip(*waits.values(), strict=True)
bars = ax.barh(list(waits), lengths, 0.45, left=starts, alpha=0.45)
ax.bar_label(bars, [f"{days:g} days" for days in lengths], label_type="center")
ax.set_xlim(-1.5, whole + 1.5)
show.Page().figure(
    ax,
    "Three papers' waits, on one patient's timeline. The upright lines are Menkir's assumptions. Zhao's lag starts at the journey, which we put halfway through the incubation. We start Hossain's at infection, when that model counts a new case, though its authors read it as the wait from falling ill.",
    "Menkir's bar runs from infection to the report on day twelve. Hossain's ends a little sooner, and Zhao's runs from the journey to between days seven and eight.",
    number="5.2",
)

# %% [markdown] tags=["finding"]
# Even on one timeline, they put the report on different days. That is no great surprise, since
# Menkir's wait is an assumption, and we found that the counts hardly fix the other two.
#
# The papers' travel disagrees as well. Here are the journeys a day from Wuhan, before the lockdown.
#
# | Measured by | Beijing | Shanghai | Kunming |
# |---|---|---|---|
# | Baidu's index, on our scale (Zhao) | 3,800 | 2,800 | |
# | A phone company (Jia) | 4,100 | 3,300 | 700 |
# | Air passengers times four (Hossain) | 11,000 | 9,600 | 6,900 |
#
# An error that is the same on every route changes dates, but cannot change an order. This one is
# not the same. Air gives about three times the phone's count for Beijing, and ten times for distant
# Kunming. In Hossain's ten cities, the phone's order scores 0.88 and the air's only 0.58. Ten
# cities are too few to say which source is better, but they do give different orders. This lesson
# gives every method the phone's totals for 1 to 24 January, for 296 prefectures outside Wuhan.


# %% tags=["verify"]
@page.verify
def _():
    from epitravel.datasets import load_migration
    from epitravel.papers import hossain, zhao

    baidu = zhao.rebuild(load_migration())[1].groupby("destination")
    sources = [
        baidu["travellers"].mean(),
        china.places["outflow"] / 24,
        hossain.inferred_mobility() * hossain.WUHAN_POPULATION,
    ]
    _, phone, air = sources
    ten = [each[air.index].corr(outcome, "spearman") for each in (phone, air)]
    return [
        *(
            f"{round(each[city], -2):,.0f}"
            for each in sources
            for city in ("Beijing", "Shanghai", "Kunming")
            if city in each
        ),
        (air / phone)[["Beijing", "Kunming"]].round().tolist() == [3, 10],
        *(f"{score:.2f}" for score in ten),
        "1 to 24 January",
        f"{len(phone)} prefectures",
    ]


# %% [markdown]
# ## How do you set up a fair contest?
#
# Four rules do most of the work.
#
# 1. **Set everyone the same exam.** Ours is each prefecture's total on 19 February.
# 2. **Hide the future.** Each entry sees the counts only up to a cut-off. This is a
#    [backtest](glossary.md#backtest).
# 3. **Enter a [baseline](glossary.md#baseline) that tries.** Use the strongest simple rival that
#    you can think of.
# 4. **Put an interval on the gap.** Someone always comes first, even if only by luck.
#
# The fourth rule needs a tool. Suppose that in three towns one forecast misses by 1, 2 and 9 cases,
# and another by 3, 3 and 3. The second wins, with an average miss of 3 against 4. But it owes its
# win to the last town, and with other towns it might have lost.
#
# The [bootstrap](glossary.md#bootstrap) imitates having had other towns. Draw as many places as we
# have, at random and with repeats. Score *both* entries on that same draw, and subtract. Do this
# ten thousand times, and keep the middle 95% of the gaps. If that interval includes zero, we cannot
# say who is better. Here is travel's lead over the counts of 26 January.

# %%
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import stats

import epitravel as et
import epitravel.display as show
from epitravel.datasets import load_prefectures
from epitravel.display.intervals import interval_panel
from epitravel.errors import without_notices
from epitravel.papers import contest, jia, trials

data = load_prefectures()
page = show.Page(simulated=data.simulated)
china = jia.Panel.from_data(data)
places, actual = china.places, china.totals.iloc[:, -1]


def order(guess: np.ndarray, truth: np.ndarray) -> np.ndarray:
    """The rank correlation of each row of draws. Ties share a rank."""
    ranks = contest.row_ranks(guess), contest.row_ranks(truth)
    return stats.pearsonr(*ranks, axis=1).statistic


def gap(score: Callable, first: pd.Series, second: pd.Series) -> pd.Series:
    """The first's score less the second's, and its 95% interval."""
    one, other, truth = (
        each[first.index].to_numpy() for each in (first, second, actual)
    )
    draws = np.random.default_rng(0).integers(len(one), size=(10_000, len(one)))
    draws[0] = np.arange(len(one))  # the places themselves
    gaps = score(one[draws], truth[draws]) - score(other[draws], truth[draws])
    ends = np.quantile(gaps, [0.025, 0.975])
    return pd.Series([gaps[0], *ends], ["gap", "lower", "upper"])


cutoff = "2020-01-26"  # any day from 26 January to 18 February
pair = places["outflow"], china.totals[cutoff]
form = "{gap:.2f} ({lower:.2f} to {upper:.2f})"
page.print(
    "Ours:    " + form.format(**gap(order, *pair)),
    "Library: " + form.format(**contest.score_gap(*pair, actual)),
)

# %% [markdown]
# ## When does travel give the best order?
#
# The third rule asks for the strongest rival, and an official with no travel data still has a
# census and a map. So we enter population alone, and a [gravity](glossary.md#gravity-model) guess
# at the travel: each place's GDP over the square of its distance from Wuhan. (The usual gravity
# model has population in place of GDP, but it is a weaker rival here.) That official also has the
# counts, and need not choose. The last rival multiplies gravity by the first day's count, so that a
# place ranks high if both are high. We add one to the count, so that the places with no case do not
# all tie.
#
# Travel ought to matter most where there are no counts to go on. So we repeat the contest among the
# places that had no case on 24 January.

# %%
travel = places["outflow"]
gravity = places["gdp"] / places["distance"] ** 2
first_day = china.totals["2020-01-24"]
clear = first_day == 0
duels = {
    "counts of 24 Jan": (travel, first_day),
    "counts of 26 Jan": (travel, china.totals["2020-01-26"]),
    "counts of 29 Jan": (travel, china.totals["2020-01-29"]),
    "population": (travel, places["population"]),
    "gravity": (travel, gravity),
    "gravity and counts": (travel, gravity * (first_day + 1)),
    "no case yet: population": (travel[clear], places["population"]),
    "no case yet: gravity": (travel[clear], gravity),
}
leads = pd.DataFrame({name: gap(order, *two) for name, two in duels.items()}).T

# %% tags=["fold"]
page.figure(
    interval_panel(leads, "Travel's lead", "Rival", tie=0, good="high"),
    f"Travel's lead in rank correlation over each rival, with 95% intervals. A blue interval lies wholly in its favour, and an orange one wholly against. The first six rows use all {len(places)} places, and the last two the {clear.sum()} with no case yet.",
    f"Eight intervals. The lead is largest over {leads['gap'].idxmax()}, and smallest over {leads['gap'].idxmin()}.",
    number="5.3",
)

# %% [markdown] tags=["finding"]
# Travel clearly beats the first day's counts. Two days later that is in doubt, and by 29 January it
# has clearly lost. It also beats population, by 0.20. But it beats gravity by only 0.04, and
# **gravity with the first day's counts draws level**. Giving travel those counts too puts it back
# ahead by 0.02, which is too close to call.
#
# The surprise is in the last row but one. Among the 146 places with no case, travel scores 0.65 and
# population 0.61. The gap could well be luck, since its interval runs from −0.08 to 0.15. So just
# where we needed travel most, we cannot show that it beats the census.
#
# But a rank correlation cares as much about the smallest places as about the largest, and you were
# asked for the worst hit. Travel names all of the worst ten, where the rival that drew level names
# three, and nearness to Wuhan alone names seven. Three of the ten, which are named in Figure 5.1,
# had no case on the first day. Is that a triumph? Apply the third rule: our eleven places in
# Wuhan's own province were the worst eleven, so you could have named them with no data at all.


# %% tags=["verify"]
@page.verify
def _():
    def named(guess: pd.Series) -> str:
        return show.spelt(guess.nlargest(10).index.isin(worst).sum())

    worst = actual.nlargest(10).index
    home = places.index[places["group"] == data.source_group]
    wins, losses = leads["lower"] > 0, leads["upper"] < 0
    helped = gap(order, travel * (first_day + 1), gravity * (first_day + 1))
    rest = places[clear].corrwith(actual, method="spearman", numeric_only=True)
    return [
        wins.iloc[:3].tolist() == [True, False, False],
        "29 January",
        losses.iloc[:3].tolist() == [False, False, True],
        wins["population"],
        f"{leads['gap']['population']:.2f}",
        wins["gravity"],
        f"{leads['gap']['gravity']:.2f}",
        abs(leads["gap"]["gravity and counts"]) < 0.005,
        f"{helped['gap']:.2f}",
        abs(helped["lower"]) < 0.005,
        f"{clear.sum()} places",
        f"{rest['outflow']:.2f} and population {rest['population']:.2f}",
        "{lower:.2f} to {upper:.2f}".format(**leads.iloc[-2]),
        not (wins | losses).iloc[-2:].any(),
        f"the worst {named(travel)}",
        f"level names {named(gravity * (first_day + 1))}",
        f"alone names {named(-places['distance'])}",
        f"{show.spelt(clear[worst].sum())} of the ten",
        f"{show.spelt(len(home))} places",
        set(actual.nlargest(len(home)).index) == set(home),
    ]


# %% [markdown]
# ## Can any method tell the size?
#
# An entry can know which places will be worst hit without knowing how badly. So now we score the
# [mean absolute error](glossary.md#mean-absolute-error): the average miss, in cases.
#
# "Nothing changes" would be an easy baseline in a growing epidemic. Here is one that tries. It
# takes each place's mean of new cases from 24 January to the cut-off, both included, counting a
# downward revision as zero, and adds that to the total for each day left.


# %%
def error(guess: np.ndarray, truth: np.ndarray) -> np.ndarray:
    return np.mean(np.abs(np.asarray(guess) - np.asarray(truth)), axis=-1)


def steady_growth(cutoff: str) -> pd.Series:
    known = china.new.loc[:, :cutoff].clip(lower=0)
    days_left = china.new.shape[1] - known.shape[1]
    return china.totals[cutoff] + days_left * known.mean(axis=1)


page.print(
    f"On {show.day(cutoff)}, the average miss of",
    f"nothing changes: {error(china.totals[cutoff], actual):.1f}",
    f"steady growth:   {error(steady_growth(cutoff), actual):.1f}",
)

# %% [markdown]
# None of the four papers was built for this exam, so we had to turn each into a forecast. Zhao's
# regression and Jia's curve are fitted to the counts so far, and carried on. Hossain's formula uses
# no counts, so it is the same at every cut-off. Menkir's imports are scaled to match the totals so
# far. An entry can predict fewer cases than are already known, and then we raise it to that number.
# The [appendix](forecast-tests.py#the-rules-of-the-contest) has the exact rules, and the small ways
# in which we peek.
#
# Rather than pick a cut-off, we try every second day.

# %%
sizes = {}
for day in china.totals.columns[2:-1:2]:
    entries = contest.forecasts(data, day)[["Zhao", "Hossain", "Jia", "Menkir"]]
    entries = entries.clip(lower=china.totals[day], axis=0)
    for name, entry in entries.items():
        duel = entry, steady_growth(day), actual
        sizes[name, day] = contest.score_gap(*duel, "mean absolute error")
sizes = pd.DataFrame(sizes).T

# %% tags=["fold"]
january = china.totals.columns[[1, 7]]
limits = 1.05 * sizes["lower"].min(), 1.05 * sizes["upper"].max()
axes = show.panels(list(entries), "Cut-off", "Extra error", ylim=limits)
for ax, name in zip(axes, entries, strict=True):
    own = sizes.loc[name]
    sides = [own["upper"] < 0, own["lower"] > 0]
    colours = list(np.select(sides, [show.BLUE, show.RED], show.GREY))
    ax.axhline(0, color=show.INK, ls="--", lw=1)
    ax.axvspan(*january, color=show.GREEN, alpha=0.13, lw=0)
    ax.vlines(own.index, own["lower"], own["upper"], colours, lw=1.5)
    ax.scatter(own.index, own["gap"], 12, colours, zorder=3)
    ticks = own.index[[1, -3]]
    ax.set_xticks(ticks, [f"{tick.day} {tick:%b}" for tick in ticks])
page.figure(
    axes,
    f"A cut-off can be found to flatter any entry. Each dot is an entry's error less that of steady growth, in cases, with its 95% interval over {len(places)} places. Below the line the entry is the better: blue is a clear win, and orange a clear loss. January is shaded.",
    "Intervals at each cut-off, above and below a line at zero.",
    number="5.4",
)

# %% [markdown] tags=["finding"]
# Your decision falls in January, the shaded part of each panel. Hossain, Jia and Menkir clearly
# lose there. They expect far too few cases in all: on 26 January, at most 30% of the final total.
# That is partly our doing. Our entries for Hossain and Menkir add no local spread after the
# lockdown, and we make Jia's curve guess its ceiling from a few days. Double Hossain's entry, and
# its clear losses in January are gone.
#
# Zhao's entry stays near the line, because it too starts from each place's own counts. It has
# January's one blue dot, after two orange ones. Outside Wuhan's own province it scores the same as
# steady growth on all three days.
#
# In February the epidemic slows, which steady growth cannot foresee, and the other three each pass
# it for a while. Those blue dots are a trap. The baseline has stopped trying: from 7 February even
# "nothing changes" beats it, and no entry clearly beats "nothing changes". Had we shown you one
# cut-off, we could have crowned almost anyone.
#
# This is a verdict on four entries, and does not show that travel is no help with size. Nobody has
# to choose between the advisers. The [appendix](forecast-tests.py#a-blend-of-travel-and-counts)
# averages steady growth with a forecast from travel, and by the end of January that does better
# than steady growth alone. We thought of it after seeing these results, so it needs a fresh
# outbreak to test it.


# %% tags=["verify"]
@page.verify
def _():
    def extra(
        entry: pd.Series, day: str, rival: pd.Series, end: str = "lower"
    ) -> float:
        duel = entry.clip(lower=china.totals[day]), rival, actual
        return contest.score_gap(*duel, "mean absolute error").fillna(0)[end]

    wins, losses = sizes["upper"] < 0, sizes["lower"] > 0
    wins, losses = wins.unstack(0), losses.unstack(0)
    january = wins.index.month == 1
    day, three = "2020-01-26", ["Hossain", "Jia", "Menkir"]
    early = contest.forecasts(data, day)
    away = places["group"] != data.source_group
    return [
        losses.loc[january, three].all(axis=None),
        show.day(day),
        f"{early[three].sum().max() / actual.sum():.0%}",
        all(
            extra(2 * early["Hossain"], each, steady_growth(each)) < 0
            for each in wins.index[january]
        ),
        abs(sizes["gap"]["Zhao"]).max() < 10,
        wins["Zhao"][january].tolist() == [False, False, True],
        losses["Zhao"][january].sum() == 2,
        all(
            abs(
                error(contest.forecasts(data, each)["Zhao"][away], actual[away])
                - error(steady_growth(each)[away], actual[away])
            )
            < 0.5
            for each in wins.index[january]
        ),
        wins.loc[~january, three].any().all(),
        "7 February",
        all(
            error(china.totals[late], actual)
            < error(steady_growth(late), actual)
            for late in wins["2020-02-07":].index
        ),
        all(
            extra(entry, late, china.totals[late], "upper") >= 0
            for late in wins["2020-02-07":].index
            for _, entry in contest.forecasts(data, late)[wins.columns].items()
        ),
    ]


# %% [markdown]
# ## Can a method find a truth that we know?
#
# Jia's index was built for something else: to find places where the virus spreads faster. Real data
# cannot mark that exam, because nobody knows the answer. A simulation can.
#
# Ours is the model of chapter 2 with whole people and chance, in a country of 100 places, with a
# lockdown and late reports. Five of the busier places are *hot spots*, where transmission is 60%
# higher. We ask each ranking for its top five, and count the hot spots among them.
#
# Again we need baselines that try. Any official would rank by cases. A thoughtful one would look at
# the twenty places with most, and rank those by their cases per traveller, or by how much they have
# grown since the week after the lockdown.


# %%
def hot_spots_found(seed: int, top: int = 20, **settings: float) -> pd.Series:
    """Simulate one outbreak, and mark four rankings out of five."""
    world = et.simulate_outbreak(seed=seed, places=100, **settings)
    before = world.flows[world.flows["date"] <= world.lockdown]
    leaving = before[before["origin"] == world.source]
    after = world.cases[world.cases["date"] > world.lockdown]
    with without_notices():
        risk = et.rank_risk(after, leaving, world.source, world.places)
    cases = risk.set_index("place")["observed"]
    ratio = cases / leaving.groupby("destination")["travellers"].sum()
    week_on = after["date"] == world.lockdown + pd.Timedelta(days=7)
    growth = cases / after[week_on].set_index("place")["cases"]
    rankings = {
        "risk index": risk.set_index("place")["risk_index"],
        "cases": cases,
        "cases per traveller": ratio[cases.nlargest(top).index],
        "growth": growth[cases.nlargest(top).index],
    }
    is_hot = pd.DataFrame(rankings).apply(lambda each: each.nlargest(5).index)
    return is_hot.isin(world.truth.hot_spots).sum()


found = pd.DataFrame(hot_spots_found(seed) for seed in range(30))
versus = found.iloc[:, 1:].apply(
    lambda rival: trials.trial_gap(found["risk index"], rival)
)

# %% tags=["fold"]
invented = show.Page(simulated=True)
invented.figure(
    interval_panel(versus.T, "The index's lead", "Rival", tie=0, good="high"),
    f"How many more hot spots the risk index finds than each rival. The last two rivals rank only the twenty places with most cases. The 95% intervals are over {len(found)} simulated outbreaks, and use Student's t.",
    f"Three intervals. The index's lead runs from {versus.loc['gap'].min():.1f} to {versus.loc['gap'].max():.1f} hot spots.",
    number="5.5",
)

# %% [markdown] tags=["finding"]
# The index finds 3.1 of the five on average, about one more than raw cases. Had we stopped there,
# we would have declared it the winner. But among the twenty places with most cases, cases per
# traveller find 3.7, and growth, which needs no travel data, finds 4.0. Both leads are clear,
# though we kept these two from half a dozen that we tried, which flatters them.
#
# Even the win over raw cases depends on where we put the hot spots. Our simulator never puts a hot
# spot in a hub or on the very busiest routes, and raw cases waste about half of their picks there.
# Bar those places, and raw cases find 3.5, which wipes out the index's lead. Our simulator also
# happens to suit the shortlist of twenty that the two thoughtful rivals use, and when they must
# rank every place, they lose to the index. So this shows only that the index is not needed *here*.
# A simulation can be rigged by accident too.


# %% tags=["verify"]
@show.Page().verify
def _():
    def found_when_barred(seed: int) -> int:
        world = et.simulate_outbreak(seed=seed, places=100)
        hubs = world.flows["origin"].unique()
        leaving = world.flows[world.flows["origin"] == world.source]
        routes = leaving.groupby("destination")["travellers"].sum()
        busiest = routes.drop(hubs, errors="ignore").nlargest(3).index
        cases = world.cases.groupby("place")["cases"].last()
        picks = cases.drop([*hubs, *busiest]).nlargest(5).index
        return picks.isin(world.truth.hot_spots).sum()

    unlisted = pd.DataFrame(
        hot_spots_found(seed, top=100) for seed in range(8)
    ).mean()
    return [
        f"{found['risk index'].mean():.1f}",
        round(versus["cases"]["gap"]) == 1,
        *(f"{mean:.1f}" for mean in found.iloc[:, 2:].mean()),
        all(versus.loc["upper"].iloc[1:] < 0),
        f"{np.mean([found_when_barred(seed) for seed in found.index]):.1f}",
        all(unlisted.iloc[2:] < unlisted["risk index"] - 0.5),
    ]


# %% [markdown]
# ## What breaks the comparison?
#
# The contest is one outbreak, and other rules for the entries would give other scores. Our
# bootstrap also treats the places as independent, though neighbours share their luck, so its
# intervals are probably too narrow. That matters most for size, where much of the error comes from
# Wuhan's own province. [Chapter 7](7-other-outbreaks.py) goes to other outbreaks.
#
# The [appendix](forecast-tests.py#the-other-three-methods-on-simulated-outbreaks) puts the other
# three methods to the same simulator.
#
# ## Exercises
#
# **1.** Hossain and Menkir share almost no assumptions. Before we raise them to the known totals,
# why do their entries put the places in exactly the same order?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# Both are equation (5.1) with one source, so both are total travel times a constant. The constants
# differ, and a constant cannot change an order.
#
# </details>

# %% [markdown]
# **2.** A colleague fits Jia's curve to all the days, reads off its value for 19 February, and
# reports a smaller error than any entry has in January. Which rule has she broken?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# The second. Her curve has seen the counts that it claims to predict. A fit says how well a model
# can describe the past, and only a backtest says how well it would have foreseen it.
#
# </details>

# %% [markdown]
# **3.** The mean absolute error is ruled by the largest places. Write a score that counts ratios
# instead: the mean absolute gap between $\ln(1 + \text{forecast})$ and $\ln(1 + \text{actual})$.
# Try it on each column of `contest.forecasts(data, cutoff)`, which has all the [appendix's
# entries](forecast-tests.py#the-rules-of-the-contest). Do the two scores rank the entries alike?


# %%
def ratio_error(forecast: pd.Series, actual: pd.Series) -> float:
    return ...


page.check("error in ratios", ratio_error)


# %% tags=["solution"]
def ratio_error(forecast: pd.Series, actual: pd.Series) -> float:
    return (np.log1p(forecast) - np.log1p(actual)).abs().mean()


page.check("error in ratios", ratio_error)
predicted = contest.forecasts(data, cutoff)
ratios = predicted.apply(ratio_error, actual=actual)
page.say(f"""
From best to worst, the entries run {show.listed(ratios.sort_values().index)} in ratios. In cases they run
{show.listed(predicted.apply(error, truth=actual).sort_values().index)}. Choose the score before you see the results, and choose it for the decision in hand.
""")


# %% [markdown]
# **4.** Can the baseline try harder? Fit a straight line to the logarithms of some `daily` counts,
# against the day's number. Carry it on, and return the cases that it expects in all over the next
# `days` days. Try it on the sum of all our places, for the last seven days up to 5 February. Is it
# closer than steady growth?


# %%
def carried_on(daily: pd.Series, days: int) -> float:
    return ...


page.check("trend carried on", carried_on)


# %% tags=["solution"]
def carried_on(daily: pd.Series, days: int) -> float:
    line = np.polyfit(np.arange(len(daily)), np.log(daily), 1)
    return np.exp(np.polyval(line, len(daily) + np.arange(days))).sum()


page.check("trend carried on", carried_on)
week = china.new.sum()["2020-01-30":"2020-02-05"]
so_far = china.totals["2020-02-05"].sum()
page.say(f"""
The trend expects {carried_on(week, 14):,.0f} more cases, steady growth {steady_growth("2020-02-05").sum() - so_far:,.0f}, and there were
{actual.sum() - so_far:,.0f}. A trend cannot see a turn coming, so the cleverer baseline is not always the stronger.
""")

# %% [markdown]
# **5. To hand in.** Which finds more hot spots when some places detect far more of their cases than
# others: the risk index, or growth? With `reporting_spread=0.8`, a typical place finds about twice
# or half the usual share. Before running anything, write down your baseline, your score and your
# number of outbreaks. Then report the gap with its interval, in one page.

# %%
one_outbreak = hot_spots_found(0, reporting_spread=0.8)
# Your answer

# %% tags=["model-answer"]
uneven = pd.DataFrame(
    hot_spots_found(seed, reporting_spread=0.8) for seed in range(15)
)
slim = trials.trial_gap(uneven["risk index"], uneven["growth"])
show.Page(simulated=True).print(form.format(**slim))

# %% [markdown] tags=["model-answer", "finding"]
# **Model answer.** We fixed growth as the baseline, hot spots in the top five as the score, and 15
# outbreaks. The index now finds 1.8, and growth 3.5, so the gap is about twice what it was. To the
# index, a place that finds more of its cases looks just like one that has more. In growth, the
# share found cancels. A good answer fixes its design first, scores both rankings on the same
# outbreaks, and says that a share which changed over time would fool growth too.


# %% tags=["verify"]
@show.Page().verify
def _():
    means = uneven[["risk index", "growth"]].mean()
    return [
        f"{len(uneven)} outbreaks",
        *(f"{mean:.1f}" for mean in means),
        1.5 < slim["gap"] / versus["growth"]["gap"] < 2.5,
    ]


# %% [markdown]
# ## What to take away
#
# - All four methods start from travel times prevalence. They differ in how they get round not
#   knowing the prevalence.
# - A fair test has one exam, no peeking, a baseline that tries, and an interval on the gap.
# - In China, by rank correlation, the counts overtook travel within days. With a map and GDP, they
#   matched it from the first day, and knowing Wuhan's province was enough to name the worst ten.
# - For size in January, carrying on each place's own count was hard to beat, for the four methods
#   as we entered them. That does not rule out other ways to use travel.
#
# Next, [chapter 6](6-your-outbreak.py) runs the methods on your own files.

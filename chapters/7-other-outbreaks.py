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
# # 7. Do the methods travel?
#
# It is late April 2009. A new influenza, H1N1, has been reported from Mexico, and you have test
# kits to send to the rest of the world. You have read the four papers, so you reach for a table of
# the travel from Mexico. A colleague says that any list of busy airports would do. **Who should get
# the kits first?**
#
# The four papers were all about one city in one winter, and a method that works once may have been
# lucky. So this lesson tries their central idea on ten other outbreaks. It asks whether travel from
# the source gives the order of the places, the source itself, and the dates.
#
# **Try it.** Each dot is a place, and a perfect ordering would put them all on the diagonal. Look
# at H1N1 first. Then find an outbreak in which some rival does better than travel. (*Gravity*
# favours large, near places, *busyness* favours hubs, and the *mix* favours near hubs.)

# %% tags=["fold"]
import numpy as np
import pandas as pd

import epitravel.display as show
from epitravel.datasets import load_outbreak
from epitravel.papers import beyond

ten = [load_outbreak(key) for key in beyond.OUTBREAKS]
page = show.Page(simulated=ten[0].simulated)
page.banner()


def order_view(name: str, rival: str) -> show.View:
    ranks = orders[name]
    x, y = ranks[rival], ranks["outcome"]
    look = {"area": 30, "names": y.index, "label": y.nsmallest(1).index}
    return (
        [
            square.line(
                [0, 100], [0, 100], colour=show.GREY, dashed=True, width=1
            ),
            square.dots(x.round(), y.round(), **look),
        ],
        f"{name}, by {rival}: a rank correlation of {x.corr(y):.2f} over {len(y):,} places.",
    )


orders = {
    each.name: 100 * beyond.orderings(each).rank(ascending=False, pct=True)
    for each in ten
}
square = show.Scene(
    ("Predicted order, % (0 is first)", -3, 103), ("Actual order, %", -12, 103)
)
guesses = orders[ten[0].name].columns.drop("outcome")
page.explore(
    order_view,
    square,
    {
        "name": show.menu("Outbreak", orders, ten[0].name),
        "rival": show.menu("Ordered by", guesses, "travel"),
    },
    "The closer to the diagonal, the better the ordering. First means the earliest report, or the most cases, and that place is named; the source is left out. Places that tie stand in a row or a column, such as those with no report before the records end, or with no traveller.",
    number="7.1",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# For H1N1 travel scores 0.80, and population only 0.26. But in the US, population scores 0.80
# against travel's 0.68. For Zika, travel scores only 0.29.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    r = {name: ranks.corr()["outcome"] for name, ranks in orders.items()}
    return [
        "H1N1",
        *(f"{r['H1N1'][rival]:.2f}" for rival in ("travel", "population")),
        *(f"{r['US'][rival]:.2f}" for rival in ("population", "travel")),
        f"{r['Zika']['travel']:.2f}",
    ]


# %% [markdown] tags=["verdict"]
# > **We find** that measured travel from the source gives a useful order, usually better than
# > population does. But in none of our outbreaks does it clearly beat the best of four simple
# > rivals. It cannot be trusted to name the source. Its dates miss by a week to a month or more
# > between countries, even with hindsight.

# %% [markdown]
# ## Ten outbreaks, and how little we know of them
#
# Alpha, Delta and Omicron were variants of the COVID-19 virus. For most outbreaks we rank the
# places by the day of their first report. For three, in which nearly every place reported within a
# few weeks, we rank them by their cases on one early date.
#
# | Outbreak and source | Travel | What we rank |
# |---|---|---|
# | H1N1, 2009, Mexico | all trips, from travel statistics for 2016 | first report |
# | Alpha, 2020, UK | air passengers | first sequence |
# | Delta, 2021, India | air passengers | first sequence |
# | Omicron, 2021, South Africa | air passengers | first sequence |
# | Mpox, 2022, UK | the same as H1N1 | first report |
# | Alpha in England, Kent | commuters, 2011 | cases by 5 December 2020 |
# | COVID-19 in the US, New York | phones | cases by 16 March 2020 |
# | COVID-19 in Italy, Lodi | commuters, 2011 | cases by 8 March 2020 |
# | Ebola, 2014, Gueckedou | estimated from a map | first report |
# | Zika, 2015, Cúcuta | estimated from a map | first report |
#
# **These data are weak**, weaker than the papers' own. Keep that in mind for every number below.
#
# - A variant is found by reading the genes, or *sequence*, of a patient's virus. So a country's
#   first sequence shows who was looking, as much as when the variant came. Delta's earliest dates
#   also seem to be cut off, and a few countries have sequences but no date, so that we count them
#   as not reporting.
# - H1N1's dates are at second hand, apparently from Wikipedia. Much of the travel is from other
#   years, or is a total that runs past the arrivals.
# - Nobody counted the travellers for Ebola in West Africa, or for Zika in Colombia. We estimate
#   them from a map, as [chapter 9](9-where-next.py) explains.
# - Mpox and Zika had no single source. We name the place that an analyst might have named at the
#   time. The US had other cases before New York's. England's counts are a proxy for Alpha, and
#   begin after it had spread. We treat all of Kent as one place.
#
# We drop countries whose variant is dated impossibly early, and they are not small ones: Omicron's
# table lacks the UK, the US and Italy, and Alpha's lacks France. Some dates that remain look too
# early as well, such as Canada's for Omicron. The [data page](data.py) has the rules.

# %%
import numpy as np
import pandas as pd

import epitravel.display as show
from epitravel.datasets import load_outbreak
from epitravel.display.intervals import interval_panel
from epitravel.papers import beyond, contest, trials

outbreaks = [load_outbreak(key) for key in beyond.OUTBREAKS]
flu = outbreaks[0]
page = show.Page(simulated=flu.simulated)

places = flu.places.set_index("place")
trips = beyond.trips(flu)  # a row per origin, a column per destination
first = flu.arrivals.set_index("place")["date"]
rows = {"travellers a day": trips.loc[flu.source], "first report": first}
busiest = pd.DataFrame(rows).nlargest(4, "travellers a day")
page.table(busiest.rename_axis("place"), f"Routes from {flu.source}.", 0)

# %% [markdown]
# ## Does travel put the places in order?
#
# We score an ordering by its [rank correlation](glossary.md#rank-correlation) with what happened,
# signed so that 1 is perfect. A place with no report before the records end is evidence too, so all
# such places tie for last. The source itself is left out.
#
# As [chapter 5](5-comparison.py) taught, a score means little without rivals that try. Travel from
# the source has four.
#
# - **Population.** Large places have more of everything.
# - **[Gravity](glossary.md#gravity-model):** population over the square of the distance from the
#   source, as the crow flies. It needs only a map.
# - **Busyness:** the travellers who arrive from everywhere. This stands in for your colleague's
#   list. A hub is reached early wherever an outbreak starts, so it needs no source at all.
# - **The mix:** busyness over the distance from the source. It favours the hubs that are near.
#
# Suppose that three countries get 900, 50 and 10 travellers from the source, and report in that
# order. Travel scores 1. But if they also get 90,000, 8,000 and 700 from the world at large, then
# so does busyness, and knowing the source has told us nothing.


# %%
def distance(places: pd.DataFrame, source: str) -> pd.Series:
    """Kilometres over the surface of the Earth."""
    north, east = (
        np.radians(places["latitude"]),
        np.radians(places["longitude"]),
    )
    cosine = np.sin(north) * np.sin(north[source])
    cosine += (
        np.cos(north) * np.cos(north[source]) * np.cos(east - east[source])
    )
    return 6371 * np.arccos(cosine.clip(-1, 1))


days = (first - first.min()).dt.days.reindex(places.index)
table = {
    "travel": trips.loc[flu.source],
    "population": places["population"],
    "gravity": places["population"] / distance(places, flu.source) ** 2,
    "busyness": trips.sum(),
    "mix": trips.sum() / distance(places, flu.source),
    "outcome": -days.fillna(np.inf),  # early is high, and never is lowest
}
table = pd.DataFrame(table).drop(flu.source)


def scores(table: pd.DataFrame) -> pd.Series:
    """Each ordering's rank correlation with the outcome."""
    # Rank first: corr would drop the places whose outcome is infinite.
    return table.rank().corr()["outcome"].drop("outcome")


page.print(*(f"{name} {r:.2f}" for name, r in scores(table).items()))

# %% [markdown]
# The library makes the same table for any of the ten. (For the three variants, its travel is the
# air passengers, and its busyness comes from the table for 2016.) For each outbreak we then set
# travel against its best rival, and [resample](glossary.md#bootstrap) the places to get an
# interval.

# %%
tables = {each.name: beyond.orderings(each) for each in outbreaks}
scored = pd.DataFrame({name: scores(each) for name, each in tables.items()}).T
shown = scored.assign(places=list(map(len, tables.values())))
shown["no report"] = [np.isinf(t["outcome"]).sum() for t in tables.values()]
page.table(shown.rename_axis("outbreak"), "Rank correlations.")


def lead(name: str, rival: str) -> pd.Series:
    table = tables[name].rank()
    return contest.score_gap(table["travel"], table[rival], table["outcome"])


best = scored.drop(columns="travel").idxmax(axis=1)
leads = {f"{name}: {rival}": lead(name, rival) for name, rival in best.items()}
leads = pd.DataFrame(leads).T

# %% tags=["fold"]
page.figure(
    interval_panel(leads, "Travel's lead", "Best rival", tie=0, good="high"),
    "Travel from the source against the best of its four rivals, with 95% intervals. An orange interval lies wholly against travel, and a grey one is undecided.",
    f"Ten intervals, of which {(leads['lower'] > 0).sum()} lie above zero and {(leads['upper'] < 0).sum()} below.",
    number="7.2",
)

# %% [markdown] tags=["finding"]
# For H1N1, **travel scores 0.80, against 0.71 for busyness**, and that lead is clear. But the mix
# scores 0.80 too. Travel clearly beats its best rival in none of the ten. It loses for Zika, where
# the estimate is mostly nearness to Cúcuta, and any rival that gives more weight to a town's size
# does better. It also loses narrowly in Italy, where 48 provinces tie at no commuters.
#
# Some of these are close calls. Another date can tip Italy or the US. For Alpha, leave out the nine
# countries with undated sequences, and travel leads by 0.06, on the edge of a clear win. Nor does a
# tie show that travel has nothing to add, since two guides can score alike and be right about
# different places.
#
# Picking the best rival after the event is a little hard on travel. Against population alone, it
# clearly wins five of the eight outbreaks in which it was measured. So it does tell us something
# that the census does not.
#
# So who gets the kits? Start with the busiest routes in the first table. Over the whole world you
# beat your colleague's list, though that list with a map scores as well. At the top of the list,
# where the first kits go, the two are hard to tell apart, as the third exercise shows.


# %% tags=["verify"]
@page.verify
def _():
    names = leads.set_axis(best.index)
    zika = beyond.rivals(outbreaks[-1]).corr(method="spearman")
    measured = [each.name for each in outbreaks if each.flows is not None]
    wins = sum(lead(name, "population")["lower"] > 0 for name in measured)
    undated = [
        *("Antigua and Barbuda", "Bermuda", "Cabo Verde", "Dominica"),
        *("Guinea-Bissau", "Maldives", "Sao Tome and Principe", "Seychelles"),
        "Turks and Caicos Islands",
    ]
    rest = tables["Alpha"].drop(undated).rank()
    edge = contest.score_gap(rest["travel"], rest["mix"], rest["outcome"])
    return [
        np.allclose(scores(table), scored.iloc[0], atol=1e-3),
        "H1N1",
        "{travel:.2f}, against {busyness:.2f}".format(**scores(table)),
        lead("H1N1", "busyness")["lower"] > 0,
        f"{scores(table)['mix']:.2f} too",
        all(names["lower"] < 0),
        *names.index[names["upper"] < 0][::-1],
        zika["travel"]["distance"] > 0.8,
        scored["population"]["Zika"] > 0.5,
        f"{(tables['Italy']['travel'] == 0).sum()} provinces",
        f"{show.spelt(len(undated))} countries",
        f"{edge['gap']:.2f}",
        abs(edge["lower"]) < 0.01,
        f"{show.spelt(wins)} of the {show.spelt(len(measured))}",
    ]


# %% [markdown]
# ## Can the flows find the source?
#
# If busy places are reached first wherever an outbreak starts, is there any trace of where it did
# start? Pretend that we do not know. Try each place in turn as the source, and score the travel
# from *it*. We leave the real source's own report out of the test, since its being first would give
# it away. Each suspect's own report is left out too.
#
# This needs the whole network, so the variants use the table for 2016. We leave out mpox and Zika,
# which had no one source to find.


# %%
def suspects(trips: pd.DataFrame, outcome: pd.Series) -> pd.Series:
    """Score the travel from every origin, best first."""
    leaving = trips.mask(np.eye(len(trips), dtype=bool))[outcome.index].T
    varied = leaving.loc[:, leaving.nunique() > 1]
    found = varied.corrwith(outcome.rank(), method="spearman")
    return found.sort_values(ascending=False)


found, lineups = {}, {}
for each in outbreaks:
    if not each.source_assumed:
        network, outcome = beyond.trips(each), tables[each.name]["outcome"]
        order = lineups[each.name] = suspects(network, outcome)
        again = suspects(network, outcome[np.isfinite(outcome)])
        found[each.name] = {
            "source": each.source,
            "suspects": len(order),
            "its rank": order.index.get_loc(each.source) + 1,
            "among reporters": again.index.get_loc(each.source) + 1,
            "top suspect": order.idxmax(),
        }
found = pd.DataFrame(found).T.infer_objects().rename_axis("outbreak")

# %% tags=["fold"]
ax = show.panel("Rank correlation", "Outbreak", size="wide")
for row, (name, order) in enumerate(lineups.items()):
    ax.vlines(order, row - 0.25, row + 0.25, show.GREY, lw=0.6, alpha=0.6)
    ax.scatter(order[found["source"][name]], row, 55, show.RED, zorder=3)
ax.set_yticks(range(len(lineups)), list(lineups))
ax.invert_yaxis()
page.figure(
    ax,
    "Many wrong sources score nearly as well as the right one. Each grey tick is the score of the travel from one suspect, and the orange dot is the true source.",
    "A row of ticks for each outbreak. The true source is among a crowd of others near the high end.",
    number="7.3",
)
page.table(
    found,
    "Every place, tried as the source. Among reporters is the source's rank when the places with no report are left out.",
    0,
)

# %% [markdown] tags=["finding"]
# Between countries, even a middling suspect scores about 0.5. Travel from almost anywhere favours
# the same hubs, so a useful order does not show that we have the right source.
#
# Commuters are different, because they stay near home. In England and Italy most suspects score far
# below the source, and the best lie in the right region.
#
# The true source makes a shortlist of five suspects in five of the eight outbreaks.
#
# Whether it comes *first* hangs on a small choice. It does so in only one outbreak. Leave out the
# places that never reported, and it does so in four.
#
# The leading suspects often nearly tie, and the winner can be absurd. With Delta's doubtful dates
# it is Tanzania, which is a continent away from India and has no dated sequence at all. This is no
# way to accuse anyone.


# %% tags=["verify"]
@page.verify
def _():
    return [
        "about 0.5",
        all(abs(o.median() - 0.5) < 0.06 for o in list(lineups.values())[:4]),
        found["top suspect"]["Italy"] == "Brescia"
        and found["top suspect"]["England"] == "Kent",
        f"{show.spelt((found['its rank'] <= 5).sum())} of the {show.spelt(len(found))}",
        (found["its rank"] == 1).sum() == 1,
        f"so in {show.spelt((found['among reporters'] == 1).sum())}",
        found["top suspect"]["Delta"],
        np.isinf(tables["Delta"]["outcome"]["Tanzania"]),
    ]


# %% [markdown]
# ## Do the dates carry over?
#
# [Chapter 2](2-hossain.py) found that each doubling of the travel $V$ brings the arrival forward by
# about one doubling time of the source, $T$. So the day of arrival should lie on a straight line:
#
# $$
# \text{day} = D - T\,\log_2 V \tag{7.1}
# $$
#
# The level $D$ depends on how large the epidemic at the source is, which nobody knows at the time.
#
# **Try it.** These are H1N1's first reports. The level is fitted for you. Change the doubling time
# until the average miss is smallest. How small can you get it?


# %% tags=["fold"]
def line_view(doubling: float) -> show.View:
    level = (arrived + doubling * np.log2(routes)).mean()
    miss = (arrived - level + doubling * np.log2(routes)).abs().mean()
    look = {"area": 35, "names": routes.index, "label": [routes.idxmax()]}
    return (
        [
            dating.dots(routes, arrived, show.GREY, **look),
            dating.line(reach, level - doubling * np.log2(reach), ghost=True),
        ],
        f"The line misses by {miss:.1f} days, on average over {len(routes)} places.",
    )


dated = (table["travel"] > 0) & np.isfinite(table["outcome"])
routes, arrived = table["travel"][dated], -table["outcome"][dated]
reach = np.array([routes.min() / 2, 2 * routes.max()])
dating = show.Scene(
    ("Travellers a day", *reach),
    ("Day of first report", -25, 1.1 * arrived.max()),
    log="x",
)
doublings = np.arange(25) / 2
page.explore(
    line_view,
    dating,
    {
        "doubling": show.slider(
            "Doubling time, days", doublings, 0, play=True, printed=5
        )
    },
    f"Busier routes from {flu.source} had earlier reports, with a wide scatter. Day 0 is {show.day(first.min())}. Places with no traveller or no report cannot be drawn.",
    number="7.4",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# One date for everybody misses by 24.5 days. A doubling time of about 5 days brings that down to
# 14, and no line does much better. That line runs far below the United States, which could not
# report before the outbreak was known at all.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    def miss(doubling: float) -> float:
        errors = arrived + doubling * np.log2(routes)
        return (errors - errors.mean()).abs().mean()

    nearest = min(doublings, key=miss)
    return [
        f"{miss(0):.1f} days",
        f"about {nearest:.0f}",
        f"{miss(nearest):.0f}",
    ]


# %% [markdown]
# A line that is fitted to the dots can hardly fail to get nearer to them. So we predict each place
# from a least-squares line through all the *others*, and do the same with the mix in place of $V$.
# Places with no traveller or no report drop out. (*One date* is simply the mean day of all the
# places.) That is still generous, since a forecaster would know only the earlier dates. Within a
# country, arrival here means the eighth case, as in chapter 2.


# %%
def misses(x: pd.Series, day: pd.Series) -> pd.Series:
    """Each place's miss, from a line through all the other places."""
    x, y = np.log2(x.to_numpy()), day.to_numpy()
    others = ~np.eye(len(x), dtype=bool)
    lines = np.array([np.polyfit(x[kept], y[kept], 1) for kept in others])
    return (day - lines[:, 0] * x - lines[:, 1]).abs()


dating_table = {}
for each in outbreaks:
    if each.flows is not None:
        rows = tables[each.name].assign(day=beyond.arrival_days(each))
        rows = rows[(rows["travel"] > 0) & (rows["mix"] > 0)].dropna()
        ours, theirs = (misses(rows[x], rows["day"]) for x in ("travel", "mix"))
        gap = trials.trial_gap(theirs, ours)
        dating_table[each.name] = {
            "places": len(rows),
            "T": -np.polyfit(np.log2(rows["travel"]), rows["day"], 1)[0],
            "one date": (rows["day"] - rows["day"].mean()).abs().mean(),
            "travel": ours.mean(),
            "mix": theirs.mean(),
            "days gained": "{lower:.1f} to {upper:.1f}".format(**gap),
        }
dating_table = pd.DataFrame(dating_table).T.infer_objects()
title = "The fitted doubling time, and the mean misses, in days. Days gained is the mix's miss less travel's, as a 95% interval."
page.table(dating_table.rename_axis("outbreak"), title, 1)

# %% [markdown] tags=["finding"]
# Between countries, the line misses by 9 to 38 days on average, even with this help. Within a
# country it misses by 3 to 10 days, but there the dates lie closer together anyway. So compare it
# with one date for all. It cuts that miss by 42% for H1N1, and by only 10% to 23% in the other
# outbreaks. It clearly beats the mix only for Alpha, and in the US a line through population does
# clearly better than travel.
#
# Nor should you read $T$ as a measurement. In Italy and the US it is under a day, far faster than
# COVID-19 ever doubled. A small $T$ means a flat line, with quiet routes reached almost as soon as
# busy ones. Fast growth would do that, but so would cases from other sources, or a sudden rise in
# testing.


# %% tags=["verify"]
@page.verify
def _():
    abroad, home = dating_table.iloc[:5], dating_table.iloc[5:]
    cut = 1 - dating_table["travel"] / dating_table["one date"]
    us = tables["US"].assign(day=beyond.arrival_days(outbreaks[6])).dropna()
    by_size = [misses(us[x], us["day"]) for x in ("travel", "population")]
    wins = dating_table[~dating_table["days gained"].str.startswith("-")]
    return [
        *(
            "{:.0f} to {:.0f} days".format(*part["travel"].agg(["min", "max"]))
            for part in (abroad, home)
        ),
        f"{cut['H1N1']:.0%} for H1N1",
        "{:.0%} to {:.0%}".format(*cut.drop("H1N1").agg(["min", "max"])),
        f"only for {show.listed(wins.index)}",
        trials.trial_gap(*by_size)["lower"] > 0,
        all(dating_table["T"][["Italy", "US"]] < 1),
    ]


# %% [markdown]
# ## What breaks it?
#
# Everything here is about *reports*. Rich, busy places test more as well as travel more, so part of
# every score is the order in which places looked. [Chapter 4](4-menkir.py) showed that a silent
# country may have had cases for weeks.
#
# The intervals treat places as independent, which neighbours are not, so they are if anything too
# narrow. And the ten outbreaks are not ten separate trials: five of them share one table of the
# world's travel, and six are one virus.

# %% [markdown] tags=["finding"]
# Nor are our four rivals the last word. Busyness adds up travellers, so one huge route can make a
# hub. Instead, we can reward a country for being high on the list of many origins, by taking its
# mean rank over all but the source. That rival, which we tried afterwards, clearly beats travel for
# Delta and Omicron, though it loses for H1N1.


# %% tags=["verify"]
@page.verify
def _():
    gaps = {}
    for each in outbreaks[:5]:
        own = tables[each.name].rank()
        hubs = beyond.trips(each).drop(each.source).rank(axis=1).mean()
        gaps[each.name] = contest.score_gap(own["travel"], hubs, own["outcome"])
    gaps = pd.DataFrame(gaps).T
    return [
        show.listed(gaps.index[gaps["upper"] < 0]),
        f"loses for {show.listed(gaps.index[gaps['lower'] > 0])}",
    ]


# %% [markdown]
# ## Exercises
#
# **1.** Your table gives travellers a year, and not a day. What happens to the rank correlation,
# and to $D$ and $T$ in equation (7.1)?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# Every $V$ is multiplied by the same number, so the order is unchanged. That adds the same amount
# to every logarithm, so $D$ changes and $T$ does not.
#
# </details>

# %% [markdown]
# **2.** Equation (7.1) can use only the places that reported. Most of the others have few
# travellers. Would their dates, once they came, make the fitted $T$ larger or smaller?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# Larger. The missing dots would lie at the top left of Figure 7.4, and would steepen the line.
# Leaving out the places that are still waiting flatters the quiet routes, which is why [chapter
# 9](9-where-next.py) keeps them in.
#
# </details>

# %% [markdown]
# **3.** You have only twenty kits, so only the top of the list matters. Count how many of the `k`
# places with the highest `guess` are among the `k` with the highest `outcome`. Does travel still
# beat your colleague's list for H1N1?


# %%
def top_hits(guess: pd.Series, outcome: pd.Series, k: int) -> int:
    return ...


page.check("hits at the top", top_hits)


# %% tags=["solution"]
def top_hits(guess: pd.Series, outcome: pd.Series, k: int) -> int:
    return len(guess.nlargest(k).index.intersection(outcome.nlargest(k).index))


page.check("hits at the top", top_hits)
hits = table.apply(top_hits, outcome=table["outcome"], k=20)
page.say(f"""
Travel finds {hits["travel"]} of the first twenty, busyness {hits["busyness"]} and the mix {hits["mix"]}. Score the part of the list
that you will act on, but try other values of k too, since so small a count is easily tipped.
""")

# %% [markdown]
# **4.** Does travel from the source still matter once we know how busy a place is? Extend equation
# (7.1) by a second term, in $\log_2$ of busyness. Fit it by least squares, and return the new $T$.
# (`np.linalg.lstsq` will do it, given a column of ones and the two logarithms.) Try it on the rows
# of `table` that have travellers and a report; the day is minus the `outcome`.


# %%
def own_doubling(day: pd.Series, travel: pd.Series, busy: pd.Series) -> float:
    return ...


page.check("doubling time beside busyness", own_doubling)


# %% tags=["solution"]
def own_doubling(day: pd.Series, travel: pd.Series, busy: pd.Series) -> float:
    terms = np.column_stack([np.ones(len(day)), np.log2(travel), np.log2(busy)])
    return -np.linalg.lstsq(terms, day)[0][1]


page.check("doubling time beside busyness", own_doubling)
rows = table[(table["travel"] > 0) & np.isfinite(table["outcome"])]
again = own_doubling(-rows["outcome"], rows["travel"], rows["busyness"])
page.say(f"""
For {flu.name}, T goes from {dating_table["T"].iloc[0]:.1f} days to {again:.1f}. The drop is the part of the slope that this measure of
hubs accounts for.
""")

# %% [markdown]
# **5. To hand in.** Mpox is spreading in Europe, and nobody knows where it began. Your director
# wants to rank countries by their travel from the United Kingdom, which reported first. Write one
# page on whether that is wise. Use `scores`, and `lead` for an interval. Try travel from at least
# one other country, with `suspects`.

# %%
mpox = outbreaks[4]
mpox_table, mpox_trips = beyond.orderings(mpox), beyond.trips(mpox)
# Your answer

# %% [markdown] tags=["model-answer", "finding"]
# **Model answer.** Travel from the United Kingdom scores 0.67, against 0.63 for busyness, and the
# interval for that lead includes zero. Travel from Spain or from Portugal gives much the same
# score. So the list is a reasonable one, but not because the source is right, and busyness would do
# nearly as well without naming one. A good answer says that a high score is no evidence of where
# the outbreak began, and that first reports also measure who was looking.


# %% tags=["verify"]
@page.verify
def _():
    others = suspects(mpox_trips, mpox_table["outcome"])[["Spain", "Portugal"]]
    gap = lead("Mpox", "busyness")
    return [
        "{travel:.2f}, against {busyness:.2f}".format(**scores(mpox_table)),
        gap["lower"] < 0 < gap["upper"],
        all(abs(others - scores(mpox_table)["travel"]) < 0.05),
    ]


# %% [markdown]
# ## What to take away
#
# - Measured travel from the source gives a useful order, usually better than population's. But it
#   never clearly beat the best of four simple rivals. Always try busyness and a map.
# - A good score does not show that the source is right. The flows cannot be trusted to identify it,
#   and can point to the wrong continent.
# - Dates from travel miss by a week to a month or more between countries, even when their level and
#   slope are fitted with hindsight.
#
# A forecaster has no hindsight. [Chapter 8](8-next-week.py) forecasts how many cases a place will
# have, and [chapter 9](9-where-next.py) where the next first reports will come.

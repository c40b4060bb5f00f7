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
# # How Outbreaks Travel
#
# In January 2020, millions of people left the Chinese city of Wuhan for the New Year holiday. Some
# of them carried a new disease, soon to be named COVID-19. **If you know where people went, what
# can you say about where the disease will go?**
#
# The lines are their busiest routes. Press play to watch the cases that were counted where they
# ended.

# %% tags=["fold"]
import numpy as np
import pandas as pd

import epitravel.display as show
from epitravel.datasets import load_prefectures
from epitravel.papers import jia

data = load_prefectures()
page = show.Page(simulated=data.simulated)
page.banner("The map below, like parts of each chapter, rests")
china = jia.Panel.from_data(data)
places, source = china.places, data.source


def map_view(date: pd.Timestamp) -> show.View:
    cases = china.totals[date]
    look = {"area": 5 + 4 * np.sqrt(cases), "names": places.index}
    colours = np.where(cases > 0, show.RED, show.GREY)
    return [
        journeys,
        atlas.dots(*where, colours, **look, label=named),
        atlas.dots(*start, show.INK, area=70, names=source, label=[source]),
    ], (
        f"{show.day(date)}: {cases.sum():,.0f} cases in {(cases > 0).sum()} of "
        f"{len(places)} places outside {source}."
    )


start, where = data.source_position, (places["longitude"], places["latitude"])
far = places[places["distance"] > 400].nlargest(5, "gdp")
named = far.drop_duplicates("group").index.union([data.example_place])
atlas = show.Scene.map(data.outlines, *where)
routes = places.nlargest(100, "outflow")
journeys = atlas.links(
    start,
    (routes["longitude"], routes["latitude"]),
    show.BLUE,
    width=0.5 + 4 * np.sqrt(routes["outflow"] / routes["outflow"].max()),
)
days = china.totals.columns
page.explore(
    map_view,
    atlas,
    {"date": show.slider("Date", days, days[-1], show.day, play=True)},
    f"Places with more travellers had more cases. Lines are the 100 busiest routes out of {source} from 1 to 24 January. Larger orange dots have more confirmed cases. The largest are close to {source}, in its own province. Corrections can make a total fall.",
)

# %% [markdown]
# That year, four teams of scientists each asked a question of pictures like this one. This book
# explains how they answered, rebuilds each answer from public data and the papers' own numbers, and
# then tries to break it. They worked in the first months of a pandemic, with data that changed by
# the day. We have had years.
#
# ## Four questions

# %% [markdown]
# ### Do cases follow travellers?
#
# **Yes, but these weeks' timing cannot show it.** Zhao and colleagues saw that the danger in a
# day's travel is two things multiplied together: how many people came, and how sick their city was.
# They found that cases rose with that product, five days later.
#
# *Did it hold?* We get nearly their estimate. But in those weeks cases were rising everywhere, so
# the date alone predicts them at least as well, and their model cannot settle the five days.
# [Chapter 1](1-zhao.py) shows why. The better evidence compares places, as [chapter 3](3-jia.py)
# does.

# %% [markdown]
# ### What does closing the border buy?

# %% [markdown] tags=["finding"]
# **Time, and not safety.** If an epidemic doubles every three days, then halving the travel from it
# is undone three days later. In the model of Hossain and colleagues, stopping nine journeys in ten
# buys ten days against their fastest epidemic. Against their slowest it buys six weeks by our sums,
# and a month by theirs.
#
# *Did it hold?* We get the same formula and moral, though the real outbreaks can hardly test them.
# Five of the paper's six printed gains differ from ours, and we find faster quarantine worth less
# than they do. Try the slider in [chapter 2](2-hossain.py).


# %% tags=["verify"]
@show.Page().verify
def _():
    from epitravel.papers import hossain

    gains = hossain.gain_table()
    printed = hossain.printed_table("Figure 6").astype(float)
    border = gains["border control"]
    return [
        f"{show.spelt(border.min())} days against",
        f"{show.spelt(border.max() / 7)} weeks",
        f"{show.spelt((abs(gains - printed) > 0.5).sum().sum())} of the",
    ]


# %% [markdown]
# ### Where is it worse than travel explains?

# %% [markdown] tags=["finding"]
# **Not always where the cases are most.** A city that took in a million travellers will have many
# cases whatever it does. The one to worry about has far more than its travellers explain. Looking
# back at the counts of 29 January, Jia and colleagues found that this puts Wenzhou first, on the
# east coast.
#
# *Did it hold?* Their data give us their main results, though not every table. Travel is a somewhat
# better benchmark than distance, and Wenzhou stands out against either. But the ranking says where
# to look, and not why: a city that tests keenly looks bad too. [Chapter 3](3-jia.py) follows
# Wenzhou.


# %% tags=["verify"]
@page.verify
def _():
    index = china.fit(china.totals["2020-01-29"]).risk_index()
    return ["29 January", f"{index.index[0]} first"]


# %% [markdown]
# ### How many arrived unseen?
#
# **Perhaps ten to twenty flew from China to Africa before it reported one.** That counts only cases
# that a watchful country would find. What such countries found, for their passengers and the
# sickness in Wuhan, sets the scale. Menkir and colleagues then did the same sum for countries that
# could not search.
#
# *Did it hold?* We get their final central estimate exactly, but the number is loose. It leans on
# doubtful flights and an assumed delay, and could be a couple or several dozen. Some cases probably
# did come weeks before the first report. See [chapter 4](4-menkir.py).
#
# ## Where to go next
#
# - **To understand the papers**, read the chapters in order. Each takes about half an hour, and
#   needs one course in statistics. You can skip the code, and the sliders work in your browser.
# - **To learn or teach**, download a chapter's notebook from the button at the top of its page, and
#   do the exercises. The [teaching guide](teaching.md) has lesson plans.
# - **To choose a method**, see the fair contest in [chapter 5](5-comparison.py).
# - **To analyse an outbreak**, put your own files into [chapter 6](6-your-outbreak.py), or turn
#   them into [a report](report.md) with one command.
#
# ## Do the ideas work elsewhere?
#
# Only in part. Three last chapters try them on ten other outbreaks, six of them COVID-19, against
# simple rivals. The two forecasts were tuned with most of those outbreaks in view, which flatters
# them.
#
# - [The order of the places](7-other-outbreaks.py). Measured travel usually beats population, but
#   never clearly beats the best guess from a list of hubs and a map.
# - [Next week's cases](8-next-week.py). Our forecast beats both of its rivals in three of the seven
#   outbreaks that have counts, and does worst on H1N1 influenza. Where there are already many
#   cases, our measures of travel add little.
# - [The next first reports](9-where-next.py). Our forecast orders the places better than a guess,
#   and clearly better than the best simple rival in at most two outbreaks of ten. Its chances are
#   rough.
#
# The [scorecard](scorecard.py) sets each paper's claims and printed numbers beside ours. The
# [glossary](glossary.md) explains the lessons' terms, each with an example.

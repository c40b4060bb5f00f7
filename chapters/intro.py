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
# Press play to watch the journeys, and then the cases that were counted where they ended.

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
    gone = departed[:date].iloc[-1]
    cases = china.totals.get(date, 0 * places["outflow"])
    width = 0.7 + 6 * np.sqrt(
        gone * routes["outflow"] / routes["outflow"].max()
    )
    ends = routes["longitude"] - east, routes["latitude"] - north
    reach = min(3 * gone, 1)
    look = {
        "area": 5
        + 900 * cases / china.totals.max(axis=None)
        + 7 * np.log1p(cases)
    }
    look |= {"names": places.index, "label": named}
    return [
        atlas.links(
            (east, north),
            (east + reach * ends[0], north + reach * ends[1]),
            show.BLUE,
            width=width,
        ),
        atlas.dots(*where, np.where(cases > 0, show.RED, show.GREY), **look),
        atlas.dots(
            east, north, show.INK, area=90, names=source, label=[source]
        ),
    ], f"{show.day(date)}: " + (
        f"{cases.sum():,.0f} cases in {(cases > 0).sum()} of {len(places)} places outside {source}."
        if date in china.totals
        else f"about {gone:.0%} of the month's travellers have left. These data have no counts yet."
    )


by_day = data.daily_flows.groupby("date")["travellers"].sum()
departed, routes = (
    by_day.cumsum() / by_day.sum(),
    places.nlargest(100, "outflow"),
)
(east, north), where = (
    data.source_position,
    (places["longitude"], places["latitude"]),
)
named = (
    places[places["distance"] > 400]
    .nlargest(5, "gdp")
    .drop_duplicates("group")
    .index.union([data.example_place])
)
atlas = show.Scene.map(data.outlines, *where)
days = pd.date_range(departed.index[0], china.totals.columns[-1])
page.explore(
    map_view,
    atlas,
    {"date": show.slider("Date", days, days[-1], show.day, play=True)},
    f"The cases appeared where the travellers went. Lines are the 100 busiest routes out of {source}, drawn as the month's travel builds up. Orange dots grow with confirmed cases. These data count them from 24 January, though many places had some before.",
)

# %% [markdown]
# That year, four teams of scientists each asked a question of pictures like this one. This book
# explains how they answered, rebuilds each answer from public data and the papers' own numbers, and
# lets you play with it.
#
# ## Four questions
#
# ### Do cases follow travellers?
#
# **Yes, a few days later.** That is about how long it takes to fall ill. Zhao and colleagues saw
# that the danger in a day's travel is two things multiplied together: how many people came, and how
# sick their city was.
#
# *Did it hold?* We get nearly the same numbers. But in those first weeks everything was rising at
# once, so timing alone proves little, as [chapter 1](1-zhao.py) explains. The better evidence is on
# the map: places with more travellers had more cases.
#
# ### What does closing the border buy?
#
# **Days, and not safety.** If an epidemic doubles every three days, then halving the travel from it
# is undone three days later. Hossain and colleagues found that stopping nine journeys in ten buys
# about ten days. Against a slower epidemic, the same closure buys over a month.
#
# *Did it hold?* The lesson does, though some of the paper's figures differ from ours. Try the
# slider in [chapter 2](2-hossain.py).
#
# ### Where is it worse than travel explains?
#
# **Not always where the cases are most.** A city that took in a million travellers will have many
# cases whatever it does. The one to worry about has far more than its travellers explain. Looking
# back at the counts of 29 January, Jia and colleagues found that this test puts Wenzhou first, on
# the east coast. The city was quarantined four days later.
#
# *Did it hold?* Yes: their data give us their numbers, almost to the last digit. But the test says
# where to look, and not why. A city that tests keenly looks bad too. [Chapter 3](3-jia.py) follows
# Wenzhou.
#
# ### How many arrived unseen?
#
# **Perhaps ten to twenty from China to Africa, nearly all before it reported one.** Countries that
# searched hard for cases show how many infected people a planeload holds. Menkir and colleagues
# then did the same sum for countries that could not search.
#
# *Did it hold?* Mostly, but the number is loose. Without some doubtful flights it could be as few
# as four, and on other assumptions it is several times larger. Cases very probably came weeks
# before the first report. See [chapter 4](4-menkir.py).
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
# Two last chapters go beyond Wuhan. [Chapter 7](7-other-outbreaks.py) tries the same ideas on seven
# other outbreaks, and forecasts where one will appear next. [Chapter 8](8-next-week.py) forecasts
# how many cases next week will bring.
#
# The [glossary](glossary.md) explains the lessons' terms, each with an example.
#
# ## Claim by claim
#
# The rest of this page is more technical. These papers were written in the first months of a
# pandemic, with data that changed by the day. We have had years. A gap between their number and
# ours is something to learn from. The [scorecard](scorecard.py) defines the verdicts, and lists
# every printed number.

# %% tags=["prose"]
scores = show.real_scores()
for paper, rows in scores.groupby("paper", sort=False):
    show.Page().say(f"**{paper.title()} and colleagues**")
    show.show_claims(rows)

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
# In January 2020 millions of people left Wuhan for the New Year holiday, and some carried a new
# virus. **If you know where people went, what can you say about where the disease will go?**
#
# This book works through four answers from that year. For each paper it explains the method, reruns
# it on the real data, checks the printed numbers, and lets you move the assumptions.

# %% tags=["fold"]
from epitravel.datasets import load_prefectures
from epitravel.display import (
    BLUE,
    INK,
    ORANGE,
    Page,
    map_panel,
    panel,
    real_scores,
    show_score_bars,
)
from epitravel.papers import jia

data = load_prefectures()
page = Page(simulated=data.simulated)
page.banner("The picture below, like parts of each chapter, rests")
china = jia.Panel.from_data(data)
places, cases = china.places, china.totals.iloc[:, -1]

routes = map_panel(data.outlines, f"Where people went from {data.source}")
for _, place in places.nlargest(90, "outflow").iterrows():
    line = zip(
        data.source_position, place[["longitude", "latitude"]], strict=True
    )
    routes.plot(
        *line,
        color=ORANGE,
        linestyle="-",
        alpha=0.6,
        linewidth=0.3 + 3 * (place["outflow"] / places["outflow"].max()) ** 0.5,
    )
routes.scatter(places["longitude"], places["latitude"], s=1.5, color=INK)
outcome = panel(
    "Travellers received + 1",
    "Cases by 19 February + 1",
    title="What followed",
    xscale="log",
    yscale="log",
)
outcome.scatter(places["outflow"] + 1, cases + 1, s=14, color=BLUE, alpha=0.7)
page.figure(
    [routes, outcome],
    "Travel and cases. The map shows the 90 busiest routes, and each dot is a place.",
    "A map of routes out of the source; then each place's cases against its travellers.",
)

# %% [markdown]
# ## Four questions
#
# 1. [**Do cases follow travellers?**](1-zhao.py) Zhao and colleagues found that they do, five days
#    later. One reconstruction gets nearly their estimate, but the calendar alone fits better.
# 2. [**When will it arrive?**](2-hossain.py) Hossain and colleagues give a formula. Each halving of
#    travel buys one doubling time of the source, so controls buy little against fast growth.
# 3. [**Where is it worse than travel explains?**](3-jia.py) Jia and colleagues use travel as a
#    benchmark. It singled out Wenzhou days before that city was quarantined.
# 4. [**How many arrived unseen?**](4-menkir.py) Menkir and colleagues calibrate on countries that
#    looked hard. Cases had very likely reached Africa weeks before the first report.
#
# [Chapter 5](5-comparison.py) shows that all four are one idea, travel times prevalence, and puts
# them to the same tests. [Chapter 6](6-your-outbreak.py) runs them on your files.
#
# ## Do the numbers hold?

# %% tags=["prose"]
scores = real_scores()
tested = scores[scores["verdict"].isin(["reproduced", "close", "differs"])]
tally = tested["verdict"].value_counts()
Page().say(f"""
Mostly. We collected {len(scores):,} printed numbers, and public data can test {len(tested):,} of them.
**{tally["reproduced"]:,} reproduce**, {tally["close"]} are close and {tally["differs"]} differ. The
[scorecard](scorecard.py) shows each one.
""")
show_score_bars(scores)

# %% [markdown]
# These papers were written in the first weeks and months of a pandemic, with data that changed by
# the day. We have had years. A gap between their number and ours is something to learn from. Where
# we chose a setting by looking at their numbers, we say so.
#
# ## How to read this book
#
# - **To understand a paper**, read its chapter. The verdict is at the top. Code and long tables are
#   folded away, and the controls work in your browser.
# - **To learn or teach**, go in order and do the exercises. Each page offers its notebook from the
#   download button, and the [teaching guide](teaching.md) has lesson plans.
# - **To analyse an outbreak**, start with [chapter 6](6-your-outbreak.py).
#
# The [glossary](glossary.md) lists the terms and symbols. Anything computed from simulated data is
# labelled so where it appears.

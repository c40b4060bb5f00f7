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
# # Scorecard
#
# The numbers that the four papers print, set against what we compute from public data.

# %% tags=["prose"]
from epitravel.display import (
    Page,
    real_scores,
    show_score_bars,
    show_score_tables,
)
from epitravel.papers.scorecard import headlines, scorecard

page = Page()
scores = real_scores()
recorded = "recorded" in scores
show_score_bars(scores)

# %% [markdown]
# Counts are not weights. One table can hold a hundred numbers, and one number can carry a paper.
# These are the ones that matter most.

# %% tags=["prose"]
page.table(
    headlines(scores),
    "Recorded headline numbers." if recorded else "Headline numbers.",
)

# %% [markdown]
# ## The verdicts
#
# | Verdict | Meaning |
# |---|---|
# | reproduced | Equal to the printed precision, or within a tolerance whose reason is given in the row. |
# | close | Within 5% of the printed value, or three units of its third decimal, or one day of a date. |
# | differs | Further off than that. The note gives the cause if we know it. |
# | calibration | We used this number to infer a setting, so agreement proves nothing. |
# | no data | The data needed are not public. |
#
# Every verdict is computed by those rules, and `epitravel check` prints them all as CSV. Simulated
# data are never scored. We leave out the constants of Jia's models, which their data cannot
# determine, and whatever appears only in a figure.
#
# ## Zhao: do cases follow travellers?
#
# The panel in [chapter 1](1-zhao.py) is a reconstruction, so *close* is the most that its estimate
# can be.

# %% tags=["prose"]
show_score_tables(scores.query("paper == 'zhao'"))

# %% [markdown]
# ## Hossain: when will it arrive?
#
# [Chapter 2](2-hossain.py) has to infer several settings from the tables, hence the many
# calibration rows.

# %% tags=["prose"]
show_score_tables(scores.query("paper == 'hossain'"))

# %% [markdown]
# ## Jia: where is it worse than travel explains?
#
# Most of the differences lie in Table 1 and in the last block of Table 12. See
# [chapter 3](3-jia.py).

# %% tags=["prose"]
show_score_tables(scores.query("paper == 'jia'"))

# %% [markdown]
# ## Menkir: how many unseen?
#
# The differences are a single gap in the preprint's scale, counted many times. See
# [chapter 4](4-menkir.py).

# %% tags=["prose"]
show_score_tables(scores.query("paper == 'menkir'"))

# %% tags=["prose"]
if recorded:
    page.say("""
## Computed in this build

Everything above is the record. Below is what this build could compute with the files that it has.
""")
    now = scorecard().query("verdict != 'no data'")
    show_score_bars(now)
    show_score_tables(now)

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
# What each paper mainly claims, what we compute from public data, and why the two agree or differ.
# Each claim has a verdict, from *reproduced* to *differs*; *calibration* means that we had the
# answer in view, so that a match proves nothing. The verdicts are defined below.
#
# The papers' headline numbers agree with ours more often than their long tables do. The last
# section counts every printed number.

# %% tags=["prose"]
import epitravel.display as show
from epitravel.papers.scorecard import scorecard

scores = show.real_scores()

# %% [markdown]
# ## Zhao: do cases follow travellers?
#
# See [chapter 1](1-zhao.py) and [its appendix](replication-zhao.py).

# %% tags=["prose"]
show.show_claims(scores.query("paper == 'zhao'"))

# %% [markdown]
# ## Hossain: when will it arrive?
#
# See [chapter 2](2-hossain.py) and [its appendix](replication-hossain.py).

# %% tags=["prose"]
show.show_claims(scores.query("paper == 'hossain'"))

# %% [markdown]
# ## Jia: where is it worse than travel explains?
#
# See [chapter 3](3-jia.py) and [its appendix](replication-jia.py).

# %% tags=["prose"]
show.show_claims(scores.query("paper == 'jia'"))

# %% [markdown]
# ## Menkir: how many arrived unseen?
#
# See [chapter 4](4-menkir.py) and [its appendix](replication-menkir.py).

# %% tags=["prose"]
show.show_claims(scores.query("paper == 'menkir'"))

# %% [markdown]
# ## The verdicts
#
# | Verdict | Meaning |
# |---|---|
# | reproduced | Equal to the printed precision, or within a tolerance whose reason is given in the row. |
# | close | Within 5% of the printed value, or three units of its third decimal, or one day of a date. |
# | differs | Further off than that. The note gives the cause if we know it. |
# | calibration | We used this number to infer a setting, or chose a setting after seeing it, so agreement proves nothing. |
# | no data | We lack the data needed. |
#
# A claim made of several numbers takes the worst of their verdicts. A claim made in words is
# *reproduced* if our result says the same. Where a pass rests on our reading of something that the
# paper leaves unstated, its row below says so.
#
# Every verdict is computed, and `epitravel check` prints those of the numbers as CSV. Simulated
# data are never scored. We leave out the constants of Jia's models, which their data cannot
# determine, and whatever appears only in a figure.
#
# ## Every printed number
#
# These counts are not weights, and should not be added up over papers. One table can hold a hundred
# numbers that repeat one another or restate the inputs, while one number can carry a paper.

# %% tags=["prose"]
show.show_score_bars(scores)

# %% [markdown]
# ### Zhao
#
# The panel is a reconstruction, so *close* is the most that its estimate can be.

# %% tags=["prose"]
show.show_score_tables(scores.query("paper == 'zhao'"))

# %% [markdown]
# ### Hossain
#
# We had to infer several settings from the tables, hence the many calibration rows.

# %% tags=["prose"]
show.show_score_tables(scores.query("paper == 'hossain'"))

# %% [markdown]
# ### Jia
#
# Most of the differences lie in Table 1 and in the last block of Table 12. Both probably come from
# an earlier version of the authors' data.

# %% tags=["prose"]
show.show_score_tables(scores.query("paper == 'jia'"))

# %% [markdown]
# ### Menkir
#
# The differences are a single gap in the preprint's scale, counted many times. It closes if we
# calibrate on South Korea alone, but we score the method that the preprint states.

# %% tags=["prose"]
show.show_score_tables(scores.query("paper == 'menkir'"))

# %% tags=["prose"]
if "recorded" in scores:
    show.Page().say("""
## Computed in this build

Everything above is the record. Below is what this build could compute with the files that it has.
""")
    now = scorecard().query("verdict != 'no data'")
    show.show_score_bars(now)
    show.show_score_tables(now)

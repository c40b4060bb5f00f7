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
# # The data
#
# The book uses other people's data, and ships none of it: several files carry no licence to do so.
# Each is pinned by its address and SHA-256 checksum in `data/sources.toml`, and is downloaded once.
# A file with the wrong checksum is refused. If a chapter's files cannot be had, it runs on a
# simulated outbreak and says so.
#
# ## Sources, credit and terms

# %% tags=["prose"]
from epitravel.datasets.sources import missing_sources, pinned_sources
from epitravel.display import Page, plain

missing = missing_sources()
Page().say(
    "\n".join(
        f"- **{plain(source.holds)}.** {plain(source.credit)}. Licence: {plain(source.licence)}. "
        f"[{plain(source.name)}]({source.url}){' (missing from this build)' * (source.name in missing)}"
        for source in pinned_sources()
    )
)

# %% [markdown]
# Baidu's figures are © Baidu, and their terms allow non-commercial use only. A built site contains
# values from these files in its figures and tables, so check the terms before you publish one. The
# borders on the maps are Natural Earth's, and imply no view on any dispute.
#
# ## Known breaks
#
# | Data | Break | What we do |
# |---|---|---|
# | All Chinese counts | Testing widened in mid-January. Hubei added clinical diagnoses on 12–13 February. | Chapter 4 replaces those two days, as its authors did. Chapter 3 keeps them, as its authors did. |
# | Official totals | Days are absent, and some totals fall. | We carry totals forward and count both. |
# | Official totals for Wuhan | No rows for 20–22 January; figures before 10 January are not daily reports. | We use Li's series; Hubei's totals fill the gap in the alternative one. |
# | Li's daily cases | The date column is corrupt, and the first 41 cases are left out. | We date the rows from 10 January. |
# | Baidu | An index, not a count, for each day's top 100 cities only. | We scale it to five million holiday departures. Unlisted cities get 0. |
# | Jia's panel | Five English names occur twice. Some small districts are absent. | We add the province to those names. |
# | Menkir's flights | Daily values were spread from monthly totals, and Wuhan's continue after the lockdown. | We keep them, and show their weight. |
# | Menkir's detected imports | The file has no dates. | We calibrate through 23 January, as the paper does. |
# | Italy's cases | Some are not assigned to a province. Lodi's series starts at 0 on 24 February, days after its first case. | We leave the unassigned cases out. |
# | Italy's commuters | They date from 2011. | We leave out journeys within Lodi and abroad. |
#
# ## What is ours
#
# The numbers printed in the papers are in `data/published`, each with its table. They were taken
# from machine-extracted text, in which parts of Jia's Table 12 were garbled. The files in
# `data/examples` come from the book's simulator, and describe no real place.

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
# Baidu's figures are © Baidu, and their terms allow non-commercial use only. A built site contains
# values from these files in its figures and tables, so check the terms before you publish one. The
# borders on the maps are Natural Earth's, and imply no view on any dispute.

# %% tags=["prose"]
from epitravel.datasets.sources import missing_sources, pinned_sources
from epitravel.display import Page, plain

missing = missing_sources()


def show_files(chapter: int) -> None:
    rows = [
        f"| [{plain(source.holds)}]({source.url})"
        + " (missing from this build)" * (source.name in missing)
        + f" | {plain(source.credit).rstrip('.')}. Licence: {plain(source.licence)}."
        + f" | {plain(source.breaks) or 'None known.'} |"
        for source in pinned_sources()
        if chapter in source.chapters
    ]
    head = [
        "| What the file holds | Credit and licence | Known breaks |",
        "|---|---|---|",
    ]
    Page().say("\n".join(head + rows))


# %% [markdown]
# ## Chapter 1: Zhao

# %% tags=["prose"]
show_files(1)

# %% [markdown]
# ## Chapter 2: Hossain
#
# Most of the chapter needs only the paper's printed numbers.

# %% tags=["prose"]
show_files(2)

# %% [markdown]
# ## Chapter 3: Jia
#
# The opening page uses these too.

# %% tags=["prose"]
show_files(3)

# %% [markdown]
# ## Chapter 4: Menkir

# %% tags=["prose"]
show_files(4)

# %% [markdown]
# ## Chapter 5: The comparison
#
# The trials need no file.

# %% tags=["prose"]
show_files(5)

# %% [markdown]
# ## Chapter 6: Lodi

# %% tags=["prose"]
show_files(6)

# %% [markdown]
# ## Chapters 7 to 9: Other outbreaks
#
# Countries are joined on their ISO codes, and those that the travel network lacks are left out.
# Nobody counted the travellers in the outbreaks of Ebola and Zika, so their travel is estimated
# from a map.

# %% tags=["prose"]
show_files(7)

# %% [markdown]
# ## What is ours
#
# The numbers printed in the papers are in `data/published`, each with its table. They were taken
# from machine-extracted text. The files in `data/examples` come from the book's simulator, and
# describe no real place.

"""A finding is held to the numbers that it quotes."""

import shutil

import pytest
from plain_build import jupyter_book_build

from epitravel._findings import FindingError, verify_passage
from epitravel._paths import BOOK
from epitravel.book.cells import read_for_site

PASSAGE = """On 29 January **Wenzhou** leads with 8.34, ahead of
Jingmen at −6.2 (see [Figure 3.3](3-jia.py), Table
S1 and equation (3.6), and $R_0$)."""
CLAIMS = ["29 January", "Wenzhou leads", "8.34", "Jingmen at -6.2", True]
HEADER = (BOOK / "chapters" / "intro.py").read_text(encoding="utf-8").split("# %%")[0]
PAGE = """# %% [markdown]
# # Title

# %%
from epitravel.display import Page
page = Page(simulated={simulated})
index = {index}

# %% [markdown] tags=["finding"]
# Wenzhou comes first, with {quoted}.

# %% tags=["verify"]
@page.verify
def _():
    return [max(index, key=index.get), f"{{index['Wenzhou']:.2f}}"]
"""


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("8.34", "8.35", "the data give '8.34'"),
        ("8.34", "18.34", "the data give '8.34'"),
        ("8.34", "8.345", "the data give '8.34'"),
        ("8.34", "−8.34", "nothing checks the number -8.34"),
        (" with 8.34", "", "the data give '8.34'"),
        ("Wenzhou", "Suizhou", "the data give 'Wenzhou leads'"),
        ("ahead of", "ahead of 3 others and", "nothing checks the number 3"),
    ],
)
def test_a_changed_passage_is_refused(old, new, complaint):
    verify_passage(PASSAGE, CLAIMS)
    with pytest.raises(FindingError, match=complaint):
        verify_passage(PASSAGE.replace(old, new), CLAIMS)


def test_swapped_numbers_and_false_conditions_are_refused():
    with pytest.raises(FindingError, match="not next"):
        verify_passage("A has 2 and B has 1", ["1", "2"])
    with pytest.raises(FindingError, match="claim 2 of its check is false"):
        verify_passage("A has 1, the most", ["1", False])


def test_a_finding_without_a_check_is_refused():
    with pytest.raises(FindingError, match="just before one tagged verify"):
        read_for_site('# %% [markdown] tags=["finding"]\n# It is 3.\n')


@pytest.mark.slow
def test_a_wrong_number_or_ranking_fails_the_real_build_only(tmp_path, no_data):
    shutil.copy(BOOK / "_config.yml", tmp_path)
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: page\n")

    def build(quoted="8.34", rival=6.2, simulated=False):
        index = {"Wenzhou": 8.338, "Jingmen": rival}
        text = PAGE.format(quoted=quoted, index=index, simulated=simulated)
        (tmp_path / "page.py").write_text(HEADER + text)
        return jupyter_book_build(tmp_path)

    built = tmp_path / "_build" / "html" / "page.html"
    assert build().returncode == 0
    assert "with 8.34" in built.read_text() and "About the real data" not in built.read_text()
    # The code is the same as in the cached run; only the prose has changed.
    for change, complaint in (({"quoted": "8.33"}, "'8.34'"), ({"rival": 9.0}, "'Jingmen'")):
        failed = build(**change)
        assert failed.returncode != 0 and f"the data give {complaint}" in failed.stderr
    assert build(rival=9.0, simulated=True).returncode == 0
    assert "with 8.34" in built.read_text() and "About the real data" in built.read_text()

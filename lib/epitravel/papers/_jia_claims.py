"""Jia et al. (2020): the main claims."""

from collections.abc import Iterator

from epitravel.datasets.prefectures import load_prefectures
from epitravel.models.risk_checks import rate_entropy
from epitravel.papers import jia
from epitravel.papers._claim import Cells, Claim, holds

_FIRST_WEEK, _HANDFUL = 7, 10


def claims(cells: Cells) -> Iterator[Claim]:
    data = load_prefectures()
    panel = jia.Panel.from_data(data)
    final, outflow = panel.totals.iloc[:, -1], panel.places["outflow"]
    away = panel.places["group"] != data.source_group
    yield cells.claim(
        "The quarantine all but stopped travel to other provinces",
        "Text",
        ["further fall to other provinces on 24 Jan, %"],
        "down {}% in a day",
        "The published panel has no daily flows.",
    )
    yield cells.claim(
        "Travel from Wuhan predicts each prefecture's cases",
        "Text",
        ["r of outflow with cases, 19 Feb"],
        "r = {}",
        f"From the authors' panel. Outside Hubei, r is {outflow[away].corr(final[away]):.2f}.",
    )
    yield cells.claim(
        "One model fits every prefecture and day",
        "Text",
        ["dynamic R², all three"],
        "R² = {}",
        "We read the logarithms as ln(value + 1). Hubei's large counts carry most of the fit.",
    )
    early = panel.fit(panel.totals["2020-01-29"]).risk_index()
    yield Claim(
        "Wenzhou stood out on 29 January, before its quarantine",
        "first",
        f"{early.index[0]} first",
        holds(early.index[0] == "Wenzhou"),
        f"Its index is {early['Wenzhou']:.1f} on that day's counts alone.",
    )
    index = panel.fit(panel.totals).risk_index()
    flagged = index.index[index > jia.BANDS["99%"]].tolist()
    named = ["Suizhou", "Wenzhou", "Xiaogan", "Shenzhen"]
    yield Claim(
        "Four prefectures had far more cases than travel explains",
        ", ".join(named),
        ", ".join(flagged),
        holds(flagged == named),
        "They pass the paper's 99% band. The index is far from normal, so read it as a ranking.",
    )
    rises = [
        rate_entropy(panel.totals, kept).iloc[[0, _FIRST_WEEK]].diff().iloc[-1]
        for kept in (outflow, outflow[outflow >= _HANDFUL])
    ]
    yield Claim(
        "Cases per traveller evened out in the first week",
        "entropy rises",
        f"it changes by {rises[0]:+.2f}",
        holds(rises[0] > 0),
        f"A few places with under {_HANDFUL} travellers decide this. Without them, it changes by "
        f"{rises[1]:+.2f}.",
    )

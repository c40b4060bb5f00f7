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
        "Wuhan's lockdown all but stopped travel to other provinces",
        "Text",
        ["further fall to other provinces on 24 Jan, %"],
        "down {}% in a day",
        "The authors published each place's total of travellers, but not the daily figures.",
    )
    yield cells.claim(
        "Travel from Wuhan predicts the cases in each prefecture (a city and its surroundings)",
        "Text",
        ["r of outflow with cases, 19 Feb"],
        "correlation {}",
        "A perfect straight line would score 1. The large counts of Hubei, Wuhan's own province, "
        f"do much of the work: without them it is {outflow[away].corr(final[away]):.2f}.",
    )
    yield cells.claim(
        "One model of travel, population and wealth fits the counts of all prefectures and days",
        "Text",
        ["dynamic R², all three"],
        "R² = {}",
        "R² is the share of the variation that the model accounts for, and most of that lies in "
        "Hubei. We add 1 before taking logarithms, which the paper's text does not mention.",
    )
    early = panel.fit(panel.totals["2020-01-29"]).risk_index()
    yield Claim(
        "Wenzhou stood out on 29 January, before it was locked down",
        "Wenzhou first",
        f"{early.index[0]} first",
        holds(early.index[0] == "Wenzhou"),
        "Places are ranked by their cases beyond what the model expects, from that day's counts "
        f"alone. Wenzhou's excess is {early['Wenzhou']:.1f} standard deviations above the average.",
    )
    index = panel.fit(panel.totals).risk_index()
    flagged = index.index[index > jia.BANDS["99%"]].tolist()
    named = ["Suizhou", "Wenzhou", "Xiaogan", "Shenzhen"]
    yield Claim(
        "Four prefectures had far more cases than travel explains",
        ", ".join(named),
        ", ".join(flagged),
        holds(flagged == named),
        "The same four pass the paper's strictest cut-off. That cut-off assumes a bell curve, "
        "which the excesses do not follow, so read the list as a ranking and not as a test.",
    )
    rises = [
        rate_entropy(panel.totals, kept).iloc[[0, _FIRST_WEEK]].diff().iloc[-1]
        for kept in (outflow, outflow[outflow >= _HANDFUL])
    ]
    yield Claim(
        "In the first week, the number of cases per traveller became more alike between places",
        "more alike",
        "more alike" if rises[0] > 0 else "less alike",
        holds(rises[0] > 0),
        f"The paper's measure of evenness (entropy) should rise, and changes by {rises[0]:+.2f}. A "
        f"few places with under {_HANDFUL} travellers decide this: without them it changes by "
        f"{rises[1]:+.2f}.",
    )

"""Hossain et al. (2020): the main claims."""

from collections.abc import Iterator

from scipy import stats

from epitravel.datasets.city_counts import load_city_counts
from epitravel.papers import hossain
from epitravel.papers._claim import Cells, Claim, holds


def claims(cells: Cells) -> Iterator[Claim]:
    gains, limits = hossain.gain_table(), hossain.gain_limits()
    yield cells.claim(
        "If the epidemic grows fast (each case infects 2.92 others), ten cities have outbreaks "
        "within days of each other",
        "Text",
        ["R0 2.92: first arrival day", "R0 2.92: last arrival day"],
        "{} to {} January",
        "The paper leaves some settings unstated. We worked them back from these very results, so "
        "the match tests nothing.",
    )
    yield cells.claim(
        "If it grows slowly (each infects 1.4), they come three weeks later",
        "Text",
        ["R0 1.4: mean arrival day"],
        "day {} on average",
        "Day 1 is 1 January. We worked the settings back from the fast epidemic, so this is a real "
        "test of the formula. The paper starts its slow epidemic from more cases.",
    )
    order = stats.spearmanr(
        -hossain.inferred_mobility(), hossain.actual_arrivals(load_city_counts())["as written"]
    )
    yield Claim(
        "The real outbreaks came in about the predicted order",
        "holds",
        f"rank correlation {order.statistic:.2f}",
        holds(order.statistic > 0 and order.pvalue < 0.05),
        "The same order would score 1, and an unrelated one about 0. This is more than chance "
        "would give, but rests on ten cities. Shenzhen, seventh in the prediction, came first.",
    )
    yield cells.claim(
        "Official reports run about ten days behind the model's infections",
        "Text",
        ["pooled delay"],
        "{} days",
        "We date the official counts in the way that comes closest to the paper. The delay is "
        "fitted, so it can hide other errors, and the reports grew faster than the model.",
    )
    yield cells.claim(
        "Against fast growth, stopping 90% of travel delays an outbreak only a little",
        "Figure 6",
        ["R0 2.92: border control"],
        "{} days",
        "When growth is this fast, the days gained depend on its speed and hardly on the settings "
        "that we worked back.",
    )
    least, most = limits.loc[("R0 1.4", "border control")]
    yield cells.claim(
        "Against slow growth, the same closure delays it by a month",
        "Figure 6",
        ["R0 1.4: border control"],
        "{} days",
        f"The paper's own table of arrival days implies {least:.1f} to {most:.1f}. Its figure may "
        "start from other settings, which matter when growth is slow.",
    )
    ceilings = limits["most"].xs("quarantine", level="control")
    yield cells.claim(
        "Isolating each case within a day buys as much time as that closure, or more",
        "Figure 6",
        ["R0 2.92: quarantine", "R0 1.4: quarantine"],
        "{} days (fast growth) to {} (slow)",
        "We compare with isolation in two days. Whatever it is compared with, the paper's own "
        f"equation allows at most {ceilings['R0 2.92']:.1f} and {ceilings['R0 1.4']:.1f} days.",
    )
    ratios = gains.loc["R0 1.4"] / gains.loc["R0 2.92"]
    yield Claim(
        "The slower the epidemic grows, the more time each control buys",
        "holds",
        f"{ratios.min():.1f} to {ratios.max():.1f} times as many days",
        holds((gains.diff().dropna() < 0).all(axis=None)),
        "That is the paper's slowest epidemic against its fastest, for the closure and for "
        "isolation. It is a result of the model, and was not tested on real controls.",
    )

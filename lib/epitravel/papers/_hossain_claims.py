"""Hossain et al. (2020): the main claims."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from epitravel.datasets.city_counts import load_city_counts
from epitravel.papers import hossain
from epitravel.papers._claim import Cells, Claim, holds


def claims(cells: Cells) -> Iterator[Claim]:
    gains, unguarded = hossain.gain_table(), hossain.gain_table(baseline_quarantine=np.inf)
    yield cells.claim(
        "With fast growth (R₀ 2.92), ten cities have outbreaks within days of each other",
        "Text",
        ["R0 2.92: first arrival day", "R0 2.92: last arrival day"],
        "{} to {} January",
        "We inferred the unstated settings from this table, so it tests nothing.",
    )
    yield cells.claim(
        "With slow growth (R₀ 1.4), they come three weeks later",
        "Text",
        ["R0 1.4: mean arrival day"],
        "day {} on average",
        "A real test of the formula, with the travel that we inferred. This scenario also starts "
        "from more cases.",
    )
    order = stats.spearmanr(
        -hossain.inferred_mobility(), hossain.actual_arrivals(load_city_counts())["as written"]
    )
    yield Claim(
        "The outbreaks came in about the predicted order",
        "holds",
        f"rank correlation {order.statistic:.2f}",
        holds(order.statistic > 0 and order.pvalue < 0.05),
        "On the official totals, and more than chance would give. Shenzhen came early.",
    )
    yield cells.claim(
        "Reports trail the model's cases",
        "Text",
        ["pooled delay"],
        "{} days",
        "We use the official totals, with a dating that we chose on the paper's Table S2.",
    )
    yield cells.claim(
        "Against fast growth, stopping 90% of travel buys little",
        "Figure 6",
        ["R0 2.92: border control"],
        "{} days",
        "It follows from the growth rate, and hardly depends on the settings that we inferred.",
    )
    yield cells.claim(
        "Against slow growth, it buys a month",
        "Figure 6",
        ["R0 1.4: border control"],
        "{} days",
        "The paper's baseline may differ from ours: with no quarantine in it we get "
        f"{unguarded['border control']['R0 1.4']:.1f}.",
    )
    yield cells.claim(
        "Quarantine within a day buys as much or more",
        "Figure 6",
        ["R0 2.92: quarantine", "R0 1.4: quarantine"],
        "{} to {} days",
        "We start from quarantine in two days; from none, we get {:.1f} to {:.1f}. "
        "The cause is unknown.".format(*unguarded["quarantine"][["R0 2.92", "R0 1.4"]]),
    )
    ratios = gains.loc["R0 1.4"] / gains.loc["R0 2.92"]
    yield Claim(
        "Slowing the source makes every control elsewhere worth more",
        "holds",
        f"{ratios.min():.1f} to {ratios.max():.1f} times the days",
        holds((gains.diff().dropna() < 0).all(axis=None)),
        "Both controls gain more at each lower R₀, with the settings that we inferred.",
    )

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
# # 8. How many next week?
#
# It is 9 March 2020, and you plan beds for the hospitals of Bergamo, in northern Italy. Nobody
# needs to ask whether the virus will come. **How many new cases should you be ready for in the next
# seven days?**
#
# A single number would be wrong, and you could not tell by how much. An honest answer is a range,
# with a promise about how often the truth will fall inside it. This lesson builds such a forecast
# for every place at once, and then checks whether it keeps its promise.
#
# **Try it.** Play the month. The line is what was reported, and the fan is the forecast from each
# day, made without seeing what came next. When does the line leave the fan?

# %% tags=["fold"]
from functools import cache

import numpy as np
import pandas as pd

import epitravel.display as show
from epitravel.datasets import load_outbreak
from epitravel.models.count_model import CountModel
from epitravel.models.forecast import network_of

opening = load_outbreak("Italy")
page = show.Page(simulated=opening.simulated)
page.banner()


@cache
def futures_from(date: pd.Timestamp) -> np.ndarray:
    known, model = told.loc[:, :date].to_numpy(), CountModel(paths=400)
    drawn = model.simulate(model.fit(known, links), known, links, 7)
    return drawn[:, told.index.get_loc(town)]


def fan_view(date: pd.Timestamp) -> show.View:
    paths = futures_from(date)
    ahead = pd.date_range(date, periods=8)[1:]
    edge = np.quantile(paths, [0.025, 0.25, 0.5, 0.75, 0.975], axis=1).clip(1)
    low, high = np.quantile(
        paths.sum(axis=0), [0.025, 0.975], method="inverted_cdf"
    )
    return [
        month.band(ahead, edge[0], edge[4]),
        month.band(ahead, edge[1], edge[3]),
        month.line(ahead, edge[2], "forecast"),
        month.line(told.columns, told.loc[town].clip(1), "reported", show.RED),
        month.moment(date),
    ], (
        f"From {show.day(date)}: {low:,.0f} to {high:,.0f} cases in the week. "
        f"There were {told.loc[town, ahead].sum():,.0f}."
    )


told = opening.cases.pivot(index="place", columns="date", values="cases")
told = told.diff(axis=1).iloc[:, 1:].clip(lower=0)
links = network_of(opening.flows, opening.places, told.index, told.columns[-1])
town = told.iloc[:, :14].sum(axis=1).drop(opening.source).idxmax()
month = show.Scene(
    ("Date", told.columns[0], told.columns[-1]),
    ("New cases a day", 1, 30 * told.loc[town].max()),
    log="y",
)
page.explore(
    fan_view,
    month,
    {
        "date": show.slider(
            "Forecast from",
            told.columns[4:-7],
            told.columns[13],
            show.day,
            play=True,
        )
    },
    f"A forecast is a fan. The dark band should hold half of {town}'s daily counts, and the pale one 95%. Days with no case are drawn at 1.",
    number="8.1",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# It never leaves the pale band, and that is a fault: a 95% band should miss now and then, and this
# one is too wide. Watch its middle instead. It is far too low at the start of March, as the
# epidemic takes off, and too high later, when growth is ending. Italy had been locked down, and the
# model learns of that only from the counts.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    error, inside = {}, []
    for date in told.columns[4:-7]:
        paths = futures_from(date)
        came = told.loc[town, date:].iloc[1:8]
        inside += list(
            came.between(*np.quantile(paths, [0.025, 0.975], axis=1))
        )
        error[date] = np.median(paths.sum(axis=0)) / came.sum()
    error = pd.Series(error)
    return [
        all(inside),
        "95%",
        error[:"2020-03-03"].max() < 0.6,
        error["2020-03-19":].max() > 1.3,
    ]


# %% [markdown] tags=["verdict"]
# > **The model** is adapted from Held, Höhle and Hofmann, "A statistical framework for the analysis
# > of multivariate infectious disease surveillance counts", [*Statistical Modelling*,
# > 2005](https://doi.org/10.1191/1471082X05st098oa).
# >
# > **We find** that, with some allowance for change, it usually beats "next week will be like last
# > week". Its intervals keep their promise on average, but are mostly too wide for the places with
# > the most cases. Travel adds little once a place has cases of its own.

# %% [markdown]
# ## What do we have to go on?
#
# We have each province's running total of cases, its population, and the people who commute between
# provinces. The table already counts each commuter once in each direction. A day's new cases are
# the rise in the total. The first date has no rise, so we lose it, and a total that falls counts as
# no new cases.
#
# The first thing that we do with the table is to cut off the future.

# %%
import numpy as np
import pandas as pd
from scipy import stats
from scipy.optimize import minimize

import epitravel as et
import epitravel.display as show
from epitravel.datasets import load_outbreak

italy = load_outbreak("Italy")
page = show.Page(simulated=italy.simulated)

totals = italy.cases.pivot(index="place", columns="date", values="cases")
new = totals.diff(axis=1).iloc[:, 1:].clip(lower=0)
today = new.columns[13]  # the 14th daily count
y = new.loc[:, :today]
place = y.sum(axis=1).drop(italy.source).idxmax()

latest = y.loc[y.sum(axis=1).nlargest(3).index].iloc[:, -5:]
page.table(
    latest.rename(columns=show.day), "New cases on the last five days.", 0
)

# %% [markdown]
# ## Tomorrow's cases come from the last few days'
#
# Today's cases were infected by people who were themselves reported a few days ago. So our measure
# of how much infection a place holds is a weighted mean of its last ten counts. We call it $L$.
# With $y_i(t)$ for the new cases of place $i$ on day $t$:
#
# $$
# L_i(t) = \sum_{k=1}^{10} w_k\,y_i(t-k) \tag{8.1}
# $$
#
# The weights peak at two or three days back, and average about four. They come from $G(k)$, a
# smooth curve for the share of a case's infections that are reported within $k$ days of it. The
# weight $w_k$ is the step $G(k) - G(k-1)$, with the ten steps scaled to add up to 1. If fewer than
# ten days have passed, we use the weights that we can, and scale those to add up to 1.
#
# $$
# G(k) = 1 - (1 + k/1.75)\,e^{-k/1.75} \tag{8.2}
# $$

# %%
steps = np.diff(stats.gamma.cdf(np.arange(11), 2, scale=1.75))


def recent(counts: np.ndarray) -> np.ndarray:
    """Equation (8.1), for the day after the last. Days are the last axis."""
    backwards = counts[..., ::-1][..., :10]
    weights = steps[: backwards.shape[-1]]
    return backwards @ weights / weights.sum()


# %% [markdown]
# ## Local, imported, and from anywhere
#
# A new case can be of three kinds. Take a town with $L = 20$, by hand.
#
# 1. **Local.** If each recent case leads to 1.3 new ones, we expect 26.
# 2. **Imported.** A city next door has $L = 200$, and 2% of its people come to town each day. They
#    bring 2% of its infection, which is 4. If each unit of that leads to half a case, we expect 2.
# 3. **From anywhere.** Some journeys are in no table. The town has 1% of the country's people, so
#    it gets 1% of the country's $L$ of 1,000, which is 10. At a rate of 0.1, we expect 1.
#
# That makes 29 in all. In symbols, $V_{oi}$ is the travellers a day from origin $o$ to place $i$,
# and $N$ is population. A place's travel to itself is left out. The imported pressure $M$ and the
# background $B$ are:
#
# $$
# M_i(t) = \sum_o \frac{V_{oi}}{N_o}\,L_o(t) \tag{8.3}
# $$
#
# $$
# B_i(t) = \frac{N_i}{\sum_o N_o} \sum_o L_o(t) \tag{8.4}
# $$
#
# The expected count gives each kind its own rate. The three rates are the same for all places,
# which is how a place with few cases borrows from the experience of the rest.
#
# $$
# \mu_i = a_1 L_i + a_2 M_i + a_3 B_i \tag{8.5}
# $$

# %%
N = italy.places.set_index("place")["population"][y.index].to_numpy()
V = italy.flows.pivot(
    index="origin", columns="destination", values="travellers"
)
V = V.reindex(index=y.index, columns=y.index).fillna(0).to_numpy()


def expected(rates: np.ndarray, L: np.ndarray) -> np.ndarray:
    """Equations (8.3) to (8.5). Places are the last axis."""
    M = (L / N) @ V
    B = L.sum(axis=-1, keepdims=True) * N / N.sum()
    return rates[0] * L + rates[1] * M + rates[2] * B


# %% [markdown]
# ## Real counts are wilder than Poisson
#
# A Poisson count with a mean of 100 rarely strays by more than 20. Real reports come in clumps: a
# care home is tested, or a laboratory catches up. So we use the [negative
# binomial](glossary.md#negative-binomial), which has a second number, its size $\kappa$:
#
# $$
# \text{variance} = \mu + \mu^2 / \kappa \tag{8.6}
# $$
#
# (In SciPy its two arguments are $\kappa$ and $\kappa / (\kappa + \mu)$.) A small $\kappa$ means
# wild counts. We find it and the three rates by [maximum likelihood](glossary.md#likelihood), as in
# chapter 1, from every place's counts on the last ten days, today included. Each day's $\mu$ uses
# the counts that were really seen before it. Older days are left out of the fit, because the rates
# change as people take care.

# %%
window = 10
counts = y.to_numpy()
fitted_days = range(max(1, counts.shape[1] - window), counts.shape[1])
L = np.array([recent(counts[:, :t]) for t in fitted_days])
seen = counts[:, fitted_days].T


def cost(logs: np.ndarray) -> float:
    """Minus the log-likelihood. Logarithms keep all four numbers positive."""
    *rates, size = np.exp(logs)
    mu = expected(rates, L) + 1e-12
    return -stats.nbinom.logpmf(seen, size, size / (size + mu)).sum()


*rates, size = np.exp(minimize(cost, [0, -1, -2, 0]).x)
tomorrow = pd.Series(expected(rates, recent(counts)), y.index)
page.print(
    "a₁ = {:.3f}, a₂ = {:.3f}, a₃ = {:.3f}".format(*rates),
    f"κ = {size:.2f}",
    f"Expected tomorrow in {place}: {tomorrow[place]:.0f}",
)

# %% [markdown] tags=["finding"]
# The rates are $a_1 = 1.17$, $a_2 = 5.37$ and $a_3 = 0.12$, and $\kappa$ is 0.77, which is very
# wild. Do not read the large $a_2$ as a danger per traveller: commuters stand in for every kind of
# contact between provinces.
#
# Bergamo's $L$ for tomorrow is 146, and we expect 203 cases there. Its own cases account for 84% of
# those.


# %% tags=["verify"]
@page.verify
def _():
    now = recent(counts)
    row = y.index.get_loc(place)
    return [
        *(f"{rate:.2f}" for rate in rates),
        f"{size:.2f}",
        f"{now[row]:.0f}",
        f"{tomorrow[place]:.0f} cases",
        f"{rates[0] * now[row] / tomorrow[place]:.0%}",
    ]


# %% [markdown]
# ## A week is seven tomorrows
#
# The day after tomorrow depends on tomorrow's count, which we do not know. So we make one up: draw
# it from the negative binomial, add it to the history, and go round again. Seven rounds give one
# possible week, and 2,000 such weeks give the fan. An unlucky first day feeds all the later ones,
# which is why the fan opens.

# %%
rng = np.random.default_rng(0)


def simulate(days: int = 7, paths: int = 2000) -> np.ndarray:
    """Return possible futures, by day, place and path."""
    history = np.tile(counts, (paths, 1, 1))
    for _ in range(days):
        mu = expected(rates, recent(history))
        drawn = rng.negative_binomial(size, size / (size + mu))
        history = np.dstack([history, drawn])
    return history[..., -days:].T


futures = simulate()
week = pd.DataFrame(futures.sum(axis=0), y.index)

# %% [markdown]
# The mean of these weeks needs no dice. Equation (8.5) is a plain sum, so we can put each day's
# expected count in place of the drawn one. We call what we have built the *plain* model. The
# library's *full* model, which drew the opening figure, adds three allowances that we come to
# below. With those switched off, it should agree with ours.

# %%
from epitravel.models.count_model import CountModel
from epitravel.models.forecast import network_of

history = counts
for _ in range(7):
    history = np.column_stack([history, expected(rates, recent(history))])
mean_week = pd.Series(history[:, -7:].sum(axis=1), y.index)

plain = CountModel(window=window, trend_sd=0, pull=0, shared_sd=0, local_sd=0)
network = network_of(italy.flows, italy.places, y.index, today)
fit = plain.fit(counts, network)
page.print(
    "Library: a₁ = {:.3f}, a₂ = {:.3f}, a₃ = {:.3f}".format(*fit.rates),
    f"Mean for the week in {place}: {mean_week[place]:,.0f}",
    "95% of the weeks: {:,.0f} to {:,.0f}".format(
        *week.loc[place].quantile([0.025, 0.975])
    ),
)

# %% [markdown] tags=["finding"]
# So the plain model expects **2,193 cases** in Bergamo in the week, and 95% of its weeks lie from
# roughly 450 to 6,400. (The ends move with the dice, so the printed ones differ a little.) In fact
# there were 2,515. That looks good, but with so wide a range it would be hard to look bad. How can
# we tell?


# %% tags=["verify"]
@page.verify
def _():
    low, high = week.loc[place].quantile([0.025, 0.975])
    return [
        np.allclose([*fit.rates, fit.size], [*rates, size], rtol=2e-3),
        f"{mean_week[place]:,.0f} cases",
        "95%",
        show.near(low, "450", 80),
        show.near(high, "6,400", 600),
        f"{new.loc[place, today:].iloc[1:8].sum():,.0f}",
    ]


# %% [markdown]
# ## What does an interval promise?
#
# A 95% [forecast interval](glossary.md#forecast-interval) promises that, of many such intervals, 95
# in 100 will hold the outcome. It is about a future count, so it is much wider than a confidence
# interval for the mean. The share that really do is the [coverage](glossary.md#coverage).
#
# Coverage alone is easy to cheat: "between none and a million" always holds. We need a score that
# charges for width *and* for misses. Describe the forecast by its
# [quantiles](glossary.md#quantile): $q$ is the value that the outcome should fall below with
# probability $p$. Then charge for the distance from $q$ to the outcome $z$, at a price that depends
# on the side:
#
# $$
# \text{if } z \ge q: \quad 2p\,(z - q) \tag{8.7}
# $$
#
# $$
# \text{if } z < q: \quad 2(1-p)(q - z) \tag{8.8}
# $$
#
# For the upper end, $p = 0.975$, being too low costs 39 times as much as being too high. So it pays
# to be too low just once in 40, which is the promise. The mean charge over seven quantiles (0.025,
# 0.1, 0.25, 0.5, 0.75, 0.9 and 0.975) is the [weighted interval
# score](glossary.md#weighted-interval-score). Lower is better. We score $\ln(1 + \text{count})$, so
# that being out by half costs about the same in a village as in a city.

# %%
levels = np.array([0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975])


def score(quantiles: np.ndarray, outcome: np.ndarray) -> np.ndarray:
    """Equations (8.7) and (8.8), averaged over the levels on the last axis."""
    miss = outcome[..., None] - quantiles
    return 2 * np.maximum(levels * miss, (levels - 1) * miss).mean(axis=-1)


# %% [markdown]
# **Try it.** These forty outcomes are invented, and so we know their true spread. Make the forecast
# narrower or wider than that. Can you lower the score by claiming more certainty than you have, or
# less?


# %% tags=["fold"]
def width_view(width: float) -> show.View:
    ends = width * stats.norm.ppf(levels)
    outside = np.abs(outcomes) > ends[-1]
    return [
        bluff.band([0, 41], ends[[0, 0]], ends[[6, 6]]),
        bluff.band([0, 41], ends[[2, 2]], ends[[4, 4]]),
        bluff.dots(
            np.arange(1, 41), outcomes, np.where(outside, show.RED, show.BLUE)
        ),
    ], (
        f"The 95% band misses {outside.sum()} of 40. "
        f"The score is {score(ends, outcomes).mean():.3f}."
    )


outcomes = np.random.default_rng(1).permutation(
    stats.norm.ppf(np.arange(0.5, 40) / 40)
)
bluff = show.Scene(("Forecast number", 0, 41), ("Outcome less median", -5, 5))
page.explore(
    width_view,
    bluff,
    {
        "width": show.slider(
            "Width, times the true one", np.arange(1, 25) / 10, 0.4
        )
    },
    "The score rewards honesty. The bands are a forecast's 50% and 95% intervals, and the orange outcomes fall outside both.",
    number="8.2",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# No. The score is lowest at a width of 1.0, the truth, where the band misses 2 of the 40. A
# forecast that never misses is too wide.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    by_width = {
        width: score(width * stats.norm.ppf(levels), outcomes).mean()
        for width in np.arange(1, 25) / 10
    }
    misses = (np.abs(outcomes) > stats.norm.ppf(0.975)).sum()
    return [f"{min(by_width, key=by_width.get)}", f"{misses} of the 40"]


# %% [markdown]
# ## Backtesting without peeking
#
# To check the promise, we go back to many past days and forecast from each. Forecasters call such a
# day an *origin*, and from here on so do we. It is easy to peek by accident. Three rules prevent
# it:
#
# 1. **Cut first.** Drop the later rows before any cleaning, smoothing or fitting.
# 2. **Fix the origins in advance.** Ours are the fifth daily count and every third after it.
# 3. **Do not choose settings by the final score**, or if you do, say so.
#
# The [baseline](glossary.md#baseline) says that next week's total will be last week's. For its
# spread, the daily count wanders up or down, by steps drawn from the place's own past changes from
# one day to the next.
#
# Our plain model supposes that the rates are known and will stay put. They are not, and will not.
# So the library's full model makes three allowances:
#
# - **A trend.** All three rates may rise or fall over the ten days, by a factor $e^{bt}$. A
#   penalty, or [prior](glossary.md#prior), keeps $b$ within about 2% a day. Each day ahead gets a
#   fifth less of this trend than the day before.
# - **A brake.** Growth does not last. If the whole country's $\mu$ is $g$ times its $L$, and $g$ is
#   above 1, then $k$ days ahead we divide every $\mu$ by $g^{0.03k}$.
# - **Doubt.** In each simulated week, transmission is off by a random factor: about 15% for the
#   whole country, and another 25% for each place.
#
# This lesson scores that model, `CountModel()`. The command `epitravel forecast` uses a refinement
# of it, `FORECAST_MODEL`, whose noise depends on the size of the count.
#
# We test on five outbreaks: the four with counts from [chapter 7](7-other-outbreaks.py), with all
# their weaknesses, and China's prefectures from chapter 3, whose only flows are those out of Wuhan.
# Wuhan's cases feed the model, but are not scored. H1N1's totals came only every few days, and for
# some countries weekly, so the library spreads each batch back over the silent days before it.

# %%
from dataclasses import replace

from epitravel.models.forecast import forecast_scores
from epitravel.papers.beyond import backtest

keys = ["China", "Italy", "US", "England", "H1N1"]
outbreaks = [load_outbreak(key) for key in keys]
models = {
    "plain": plain,
    "full": CountModel(),
    "no travel": CountModel(travel=False),
}
# Fewer simulated weeks will do, since we average over so many forecasts.
models = {name: replace(model, paths=400) for name, model in models.items()}

past = pd.concat(backtest(key, models) for key in keys)
past = past.query("place != 'Wuhan'")


def scored(rows: pd.DataFrame, *by: str) -> pd.DataFrame:
    groups = rows.groupby([*by, "model"], sort=False)
    return groups.apply(lambda part: pd.Series(forecast_scores(part))).unstack()


results = scored(past, "outbreak")
two, full_model = ["plain", "full"], past[past["model"] == "full"]


def other_ratios(rows: pd.DataFrame) -> pd.Series:
    outcome = rows["seen"].to_numpy()
    sides = [rows.filter(regex=f"^{q}").to_numpy() for q in ("q", "baseline")]
    medians = [
        np.abs(np.log1p(q[:, 3]) - np.log1p(outcome)).mean() for q in sides
    ]
    raw = [score(q, outcome).mean() for q in sides]
    return pd.Series(
        {
            "full, medians": np.divide(*medians),
            "full, raw counts": np.divide(*raw),
        }
    )


ratios = results["ratio"][two].join(
    full_model.groupby("outbreak").apply(other_ratios)
)
page.table(ratios, "Score, as a share of the baseline's.")
page.table(
    100 * results["cover_95"][two], "Outcomes inside the 95% interval, %.", 0
)

# %% [markdown] tags=["finding"]
# The full model beats the baseline on all five outbreaks. On average (a geometric mean, in which a
# halving cancels a doubling) its score is 0.57 of the baseline's, and the plain model's is 0.70.
# The plain model loses in China, where the epidemic turned.
#
# The allowances matter most for the promise. The full model's 95% intervals held 95% to 97% of the
# outcomes, and the plain model's as few as 73%.
#
# Is the baseline too easy? Its lower end is often zero, which a score on logarithms punishes hard.
# So the table has two other measures. Judged only by how far the median missed, our average is
# 0.73, and we lose on H1N1. On raw counts, where the largest places rule, it is 0.89. The gain is
# real, and smaller than it first looked.


# %% tags=["verify"]
@page.verify
def _():
    mean, cover = ratios.apply(stats.gmean), results["cover_95"]
    return [
        (ratios["full"] < 1).all(),
        show.near(mean["full"], "0.57", 0.01),
        show.near(mean["plain"], "0.70", 0.015),
        f"loses in {show.listed(ratios.index[ratios['plain'] > 1])},",
        "95%",
        show.near(cover["full"].min(), "95%", 0.01),
        show.near(cover["full"].max(), "97%", 0.01),
        show.near(cover["plain"].min(), "73%", 0.02),
        (full_model["baseline_q025"] == 0).mean() > 0.5,
        show.near(mean["full, medians"], "0.73", 0.015),
        f"lose on {show.listed(ratios.index[ratios['full, medians'] > 1])}.",
        show.near(mean["full, raw counts"], "0.89", 0.03),
    ]


# %% [markdown]
# **We have broken rule 3, and here we say so.** The ten-day memory and window, the four-day mean
# and the two sizes of doubt came from a prototype, of which four versions were tried on these same
# five outbreaks. We set the trend and the brake once, by judgement. We tried two more changes: a
# $\kappa$ that grows with the count, not used here, and evening out the batches place by place,
# which we kept. Neither moved the average by more than 0.01. Expect somewhat worse on an outbreak
# that the model has never met. We also use the counts as they stand now, and not as they were first
# published, and the US flows run two days past the first origin.
#
# **Try it.** Pick an outbreak, a place and a date. Look for a forecast that failed badly. What was
# the line doing at the time?


# %% tags=["fold"]
def pick_view(name: str, rank: int, day: int) -> show.View:
    rows, weekly = picked[name, rank]
    row = rows.iloc[min((day - 5) // 3, len(rows) - 1)]
    start = weekly.index.get_loc(row["origin"]) + 1
    ends, now = [start, start + 7], weekly[row["origin"]]

    def to(quantile: str) -> list[float]:
        return [now, max(row[quantile], 1)]

    return [
        picker.band(ends, to("q025"), to("q975")),
        picker.band(ends, to("q25"), to("q75")),
        picker.line(np.arange(len(weekly)) + 1, weekly, row["place"], show.RED),
        picker.line(ends, to("q50"), "forecast"),
        picker.dots(start + 7, max(row["seen"], 1), show.RED),
    ], (
        f"{row['place']}, from {show.day(row['origin'])}: {row['q025']:,.0f} to "
        f"{row['q975']:,.0f} cases. There were {row['seen']:,.0f}."
        + " This is the outbreak's last origin."
        * (day > start)
    )


picked, ranks = {}, {0: "most cases", 4: "fifth most", 24: "25th most"}
for each in outbreaks:
    full = full_model[full_model["outbreak"] == each.name]
    grid = each.cases.pivot(index="date", columns="place", values="cases")
    rolling = grid.diff()[1:].clip(lower=0).rolling(7, min_periods=1).sum()
    order = grid.iloc[-1][full["place"].unique()].nlargest(25).index
    for rank in ranks:
        own = full[full["place"] == order[rank]]
        picked[each.name, rank] = own, rolling[order[rank]].clip(1)
tallest = max(weekly.max() for _, weekly in picked.values())
picker = show.Scene(
    ("Day of the record", 0, 61),
    ("Cases in seven days", 0.8, 5 * tallest),
    log="y",
)
page.explore(
    pick_view,
    picker,
    {
        "name": show.menu("Outbreak", results.index, italy.name),
        "rank": show.menu("Place with the", ranks, 0, ranks.get),
        "day": show.slider("Forecast from day", range(5, 54, 3), 14, play=True),
    },
    "Forecasts against outcomes. The line is the total of the last seven days. Only the right-hand end of the fan is a forecast, and the dot is its outcome.",
    number="8.3",
)

# %% [markdown]
# <details><summary>What happens?</summary>
#
# The forecasts fail at the bends. They are too low when a line takes off, as New York's did when
# testing began, and too high just after it levels off. On a straight stretch they do well. H1N1's
# lines jump because reports came in batches, and some of its misses are no more than that.
#
# </details>
#
# ## How much does travel add?
#
# This is a book about travel, so let us take it out. The model called "no travel" has $a_2 = 0$,
# and is otherwise the full one, refitted. We compare the two by how many cases a place had reported
# in the record when the forecast was made.

# %%
stages = ["none", "1 to 9", "10 to 99", "100 or more"]
past["stage"] = pd.cut(past["so_far"], [-1, 0, 9, 99, np.inf], labels=stages)


def gain(*by: str) -> pd.Series:
    scores = scored(past, *by)["score"]
    return 100 * (1 - scores["full"] / scores["no travel"])


gains = gain("stage", "outbreak").unstack().reindex(stages)
ax = show.panel("Cases so far", "Fall in the score, %", size="wide")
for name in results.index:
    ax.plot(stages, gains[name], "o-", label=name)
title = "What knowing the travel is worth. Zero means nothing gained."
page.figure(ax, title, "A line for each outbreak.", number="8.4")

# %% [markdown] tags=["finding"]
# Between countries, travel matters a great deal for a place with no cases yet: for H1N1 it lowers
# the score by 49%. Such a place has no history of its own to go on. Within a country the gain at
# that stage is 15% at most.
#
# Once a place has 100 cases or more, the gain is 4% over all the outbreaks. China is the exception,
# perhaps because its flows single out Wuhan's neighbours. This is chapter 7's lesson from the other
# side: travel sets where an outbreak starts, and local spread soon takes over.


# %% tags=["verify"]
@page.verify
def _():
    return [
        "H1N1",
        show.near(gains["H1N1"]["none"] / 100, "49%", 0.03),
        show.near(gains.loc["none"].drop("H1N1").max() / 100, "15%", 0.03),
        "100",
        show.near(gain("stage")["100 or more"] / 100, "4%", 0.015),
        gains.iloc[-1].idxmax() == "China",
    ]


# %% [markdown]
# ## What breaks it?
#
# Coverage is an average, and an average can hide a bad week, or a kind of place. Here it is by
# origin, and then by the cases so far.

# %%
cover = 100 * scored(full_model, "outbreak", "origin")["cover_95"]["full"]

ax = show.panel("Origin, in order", "Inside the 95% interval, %", size="wide")
for name, line in cover.groupby("outbreak", sort=False):
    ax.plot(range(1, len(line) + 1), line.sort_index(), "o-", label=name)
ax.axhline(95, color=show.GREY, linestyle="--", linewidth=1)
ax.set_xticks(range(1, 18, 2))
title = "The misses come together. The dashed line is the promise."
page.figure(
    ax, title, "Coverage at each origin of each outbreak.", number="8.5"
)

sizes = ["none", "1 to 999", "1,000 or more"]
sized = full_model.assign(
    size=pd.cut(full_model["so_far"], [-1, 0, 999, np.inf], labels=sizes)
)
by_size = 100 * scored(sized, "outbreak", "size")["cover_95"]["full"].unstack()
page.table(
    by_size.reindex(columns=sizes),
    "Inside the 95% interval, %, by the cases so far.",
    0,
)

# %% [markdown] tags=["finding"]
# The worst weeks come early in Italy and the US, when the intervals held as few as 80% or so of the
# outcomes, and every miss was a forecast too low. Cases were turning up everywhere at once. The
# model knows nothing of tests, lockdowns or holidays until they show in the counts, and then it is
# wrong about all places in the same direction. So do not add up the places' quantiles, or count on
# their errors to cancel.
#
# Size matters too. In the US and Italy, places with no cases yet were covered only about 85% of the
# time, because the virus reached them sooner than we expected. For places with 1,000 cases or more,
# the intervals held over 99% of all the outcomes, which is far too cautious. Bergamo is one of
# those. China's largest places are the exception, with too many misses.
#
# Finally, the model forecasts *reports*, and has no limit on the people left to infect. Use it for
# a week or two, and not for a season.


# %% tags=["verify"]
@page.verify
def _():
    worst = cover.nsmallest(2).index
    rows = full_model.set_index(["outbreak", "origin"]).loc[worst]
    large = scored(sized, "size")["cover_95"]["full"]["1,000 or more"]
    return [
        {"Italy", "US"} <= set(cover.nsmallest(4).index.get_level_values(0)),
        show.near(cover.min() / 100, "80%", 0.05),
        (rows["seen"] >= rows["q025"]).all(),
        show.near(by_size["none"][["US", "Italy"]].mean() / 100, "85%", 0.05),
        "1,000",
        "over 99%",
        large > 0.99,
        list(by_size.index[by_size[sizes[-1]] < 95]) == ["China"],
    ]


# %% [markdown]
# ## Exercises
#
# **1.** A colleague's 95% intervals have held the outcome in all of their last 200 forecasts. Is
# that good?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# Probably not. About ten should have missed, so the intervals are likely too wide, and a planner
# who trusts them will keep beds empty. Ask also whether the 200 came from one calm week, since
# misses come together.
#
# </details>

# %% [markdown]
# **2.** You smooth the counts with a seven-day mean, centred on each day, and then backtest. The
# scores improve a great deal. Why?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# You have peeked. The smoothed count on the day of the origin includes the next three days, which
# are part of the week to be forecast. Cut first, and smooth afterwards.
#
# </details>

# %% [markdown]
# **3.** Write a function for the coverage of some intervals. An outcome on an end counts as inside.
# How did the 50% intervals of our plain model do, from today?


# %%
def coverage(low: np.ndarray, high: np.ndarray, outcome: np.ndarray) -> float:
    return ...


page.check("coverage", coverage)


# %% tags=["solution"]
def coverage(low: np.ndarray, high: np.ndarray, outcome: np.ndarray) -> float:
    return ((low <= outcome) & (outcome <= high)).mean()


page.check("coverage", coverage)
came = new.loc[:, today:].iloc[:, 1:8].sum(axis=1)
lower, upper = (week.quantile(level, axis=1) for level in (0.25, 0.75))
page.say(f"""
They held {coverage(lower, upper, came):.0%} of the {len(came)} outcomes. One origin is weak evidence either way,
because all the places share the same week.
""")

# %% [markdown]
# **4.** A planner wants a chance, and not a range. Extend the model: from the simulated futures,
# which run by day, place and path, find each place's chance that the week's total is above a limit.


# %%
def chance_above(futures: np.ndarray, limit: float) -> np.ndarray:
    return ...


page.check("chance of passing a limit", chance_above)


# %% tags=["solution"]
def chance_above(futures: np.ndarray, limit: float) -> np.ndarray:
    return (futures.sum(axis=0) > limit).mean(axis=1)


page.check("chance of passing a limit", chance_above)
risks = chance_above(futures, 500)
page.say(f"""
Places more likely than not to pass 500 cases: {(risks > 0.5).sum()}. The chances add up to {risks.sum():.1f},
which is the number of places that we expect to pass it.
""")

# %% [markdown]
# **5. To hand in.** Use `et.forecast_cases`, which runs `FORECAST_MODEL`, to write one page for
# Bergamo's hospitals on 9 March. Give a number to plan for, and say why you chose that quantile.
# Say what would make you tear the forecast up.

# %% [markdown] tags=["model-answer", "finding"]
# **Model answer.** The median is about 2,000 new cases, and there is one chance in ten of more than
# about 4,500. A missing bed costs far more than an empty one, so plan for a high quantile, by the
# logic of equation (8.7). These are cases and not admissions, so the brief needs a share that goes
# to hospital. A change in who is tested would void the forecast. A good answer promises to redo it
# every day or two.


# %% tags=["verify"]
@page.verify
def _():
    table = et.forecast_cases(
        italy.cases, italy.flows, italy.places, until=today
    )
    row = table.set_index("place").loc["Bergamo"]
    return [
        show.near(row["q50"], "2,000", 300),
        show.near(row["q90"], "4,500", 500),
    ]


# %% [markdown]
# ## What to take away
#
# - A forecast is a range with a promise. Check the promise by backtesting, and cut off the future
#   first.
# - A good score charges for both width and misses, so that honesty pays.
# - Rates change, and intervals that ignore this are too narrow.
# - Travel says where an outbreak goes first. Once it is there, a place's own counts say the most.
#
# To run this on your own files, use `epitravel forecast`, with `--backtest` first. `epitravel
# report` puts both forecasts and the checks of chapter 6 on one page, as in [the example
# report](report.md).

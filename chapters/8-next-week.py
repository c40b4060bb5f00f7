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
# It is 10 August 2014, and you plan the Ebola treatment centres of Montserrado, the county of
# Liberia's capital. Last week it reported 89 cases, three times as many as the week before. **How
# many should you be ready for next week?**
#
# A single number would be wrong, and you could not tell by how much. An honest answer is a range,
# with a promise about how often the truth will fall inside it. This lesson builds such a forecast
# for every district at once, finds a serious fault in it, and mends it.
#
# **Try it.** Play the epidemic. The line is what was reported. The fan is the library's forecast
# for the next three weeks, made without seeing them. Where on the curve does it go most wrong?

# %% tags=["fold"]
from functools import cache

import numpy as np
import pandas as pd

import epitravel as et
import epitravel.display as show
from epitravel.datasets import load_outbreak
from epitravel.errors import without_notices
from epitravel.papers import beyond

opening = load_outbreak("Ebola")
page = show.Page(simulated=opening.simulated)
page.banner()


@cache
def fan_from(date: pd.Timestamp) -> pd.DataFrame:
    with without_notices():
        table = et.forecast_cases(
            opening.cases, places=opening.places, until=date, weeks=3
        )
    ahead = table[table["place"] == town].set_index("week_ending")
    return ahead.filter(regex="^q").astype(float)


def fan_view(date: pd.Timestamp) -> show.View:
    fan = fan_from(date)
    fan = pd.concat([0 * fan[:1].set_axis([date]) + curve[date], fan])
    return [
        season.band(fan.index, fan["q025"], fan["q975"]),
        season.band(fan.index, fan["q25"], fan["q75"]),
        season.line(fan.index, fan["q50"], "forecast"),
        season.line(curve.index, curve, "reported", show.RED),
    ], (
        f"From {show.day(date)}: {fan['q025'].iloc[1]:,.0f} to "
        f"{fan['q975'].iloc[1]:,.0f} cases next week, with a median of {fan['q50'].iloc[1]:,.0f}. There were "
        f"{curve[fan.index[1]]:,.0f}."
    )


told = beyond.weekly_counts(opening)
town = told.sum(axis=1).drop(opening.source).idxmax()
curve = told.loc[town].iloc[-27:]
season = show.Scene(
    ("Week ending", *curve.index[[0, -1]]),
    ("New cases a week", 0, 2.5 * curve.max()),
)
starts = curve.index.difference(told.columns[:3])[:-3]
opens = starts[len(starts) // 3]
page.explore(
    fan_view,
    season,
    {
        "date": show.slider(
            "From", starts, opens, show.day, play=True, printed=opens
        )
    },
    f"A forecast is a fan around its median. The dark band should hold half of {town}'s weekly counts, and the pale band 95% of them. The pale one can run off the top.",
    number="8.1",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# On the way up, next week's median is nearly always too low. It often points down while the cases
# rise. The lesson will come to the reasons. One is that the model assumes that growth will fade.
# Another is that it learns its rates from all the districts together, and the rest were growing
# more slowly. Its worst week follows 3 August, when it allows 7 to 68 cases, and 89 come. After the
# peak the counts jump about, and it errs both ways.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    said = pd.DataFrame({date: fan_from(date).iloc[0] for date in starts}).T
    came, peak = curve.shift(-1)[starts], curve.idxmax()
    low = said["q50"] < came
    worst = np.log(came / said["q50"]).abs().idxmax()
    rest, span = told.drop(town).sum(), [starts[0], peak]
    return [
        low[starts < peak].mean() > 0.9,
        (said["q50"] < curve[starts])[starts < peak].mean() > 0.5,
        np.diff(np.log(rest[span])) < np.diff(np.log(curve[span])),
        show.day(worst),
        "{q025:.0f} to {q975:.0f} cases".format(**said.loc[worst]),
        f"{came[worst]:.0f} come",
        0.3 < low[starts >= peak].mean() < 0.7,
    ]


# %% [markdown] tags=["verdict"]
# > **The model** is adapted from Held, Höhle and Hofmann, "A statistical framework for the analysis
# > of multivariate infectious disease surveillance counts", [*Statistical Modelling*,
# > 2005](https://doi.org/10.1191/1471082X05st098oa).
# >
# > **We find** that with one measure of noise for all places, the empty ones included, its median
# > points down while an epidemic grows. With a second measure for small counts, it does about as
# > well as two simple rules on Ebola, Zika and mpox. Scored on logarithms, the library's fuller
# > version ties with the better rule on those three, wins on three COVID-19 series, and does worst
# > on H1N1. All seven helped to choose it. Where a place already has several cases a week, our
# > rough measures of travel add little.

# %% [markdown]
# ## What do we have to go on?
#
# We have the weekly cases and the population of each district of Guinea, Liberia and Sierra Leone;
# the [data page](data.py) has the source. The first thing that we do with the table is to cut off
# the future.

# %%
import numpy as np
import pandas as pd
from scipy import optimize, stats

import epitravel.display as show
from epitravel.datasets import load_outbreak
from epitravel.datasets.outbreaks import Spread
from epitravel.display.intervals import interval_panel
from epitravel.errors import without_notices
from epitravel.models.scores import score_ratio
from epitravel.papers import beyond

ebola = load_outbreak("Ebola")
page = show.Page(simulated=ebola.simulated)

new = beyond.weekly_counts(ebola)  # a row per place, a column per week
people = ebola.places.set_index("place")["population"][new.index]
today = new.columns[4] if ebola.simulated else "2014-08-10"  # any Sunday

known = new.loc[:, :today]
place = known.iloc[:, -1].drop(ebola.source).idxmax()
latest = known.iloc[:, -3:].nlargest(3, known.columns[-1])
page.table(latest.rename(columns=show.day), "The last three weeks.", 0)

# %% [markdown]
# ## Next week's cases come from this week's
#
# Take a district with 20 cases this week. If each leads to 1.1 more, we expect 22. Some cases also
# come from elsewhere. Suppose that the district has 2% of the region's people, and that the region
# had 400 cases. Its share of those is 8, and if each of them leads to 0.1 more, we expect another
# 0.8. That makes 22.8.
#
# In symbols, let place $i$ have $y_i$ cases this week and $N_i$ people. Next week's expected count
# is a local part plus a part from anywhere:
#
# $$
# \mu_i = a_1\,y_i + a_2\,\frac{N_i}{\sum N} \sum y \tag{8.1}
# $$
#
# The two rates are the same for all places. That is how a district with few cases borrows from the
# experience of the rest.
#
# ## Real counts are wilder than Poisson
#
# A Poisson count with a mean of 100 rarely strays by more than 20. Real reports stray much further.
# The usual remedy is the [negative binomial](glossary.md#negative-binomial), which has a second
# number, its size $\kappa$. A small $\kappa$ means wild counts:
#
# $$
# \text{variance} = \mu + \mu^2 / \kappa \tag{8.2}
# $$
#
# We find $a_1$, $a_2$ and $\kappa$ by [maximum likelihood](glossary.md#likelihood), as in the first
# chapter. We use only the last two weeks, each predicted from the week before it, because the rates
# change as people take care. (The code has a fourth number, `c`. For now it is zero.)


# %%
def expected(a1: float, a2: float, y: np.ndarray, N: np.ndarray) -> np.ndarray:
    """Equation (8.1)."""
    return a1 * y + a2 * N / N.sum() * y.sum() + 1e-9  # never exactly 0


def arguments(mu: np.ndarray, size: float, c: float) -> tuple:
    """SciPy's two numbers for a negative binomial with this mean."""
    variance = (1 + c) * mu + mu**2 / size
    return mu**2 / (variance - mu + 1e-30), mu / variance


def fit(known: pd.DataFrame, N: pd.Series, clumps: bool) -> np.ndarray:
    """Return a1, a2, the size and c. Logarithms keep them positive."""
    first, second, third = known.iloc[:, -3:].to_numpy().T

    def misfit(logs: np.ndarray) -> float:
        a1, a2, size, c = np.exp(logs) * [1, 1, 1, clumps]
        mu = [expected(a1, a2, y, N.to_numpy()) for y in (first, second)]
        shape = arguments(np.array(mu), size, c)
        return -stats.nbinom.logpmf([second, third], *shape).sum()

    best = optimize.minimize(misfit, [0, -2, 1, 0], bounds=[(-7, 7)] * 4)
    return np.exp(best.x) * [1, 1, 1, clumps]


page.print(
    "a₁ = {:.2f}, a₂ = {:.2f}, κ = {:.2f}".format(*fit(known, people, False))
)

# %% [markdown]
# The forecast is that same distribution, a week on. We describe it by seven
# [quantiles](glossary.md#quantile). The 0.9 quantile, for example, is the count that the outcome
# should stay under nine times in ten. The 0.5 quantile is the median, and the outer two make a 95%
# [forecast interval](glossary.md#forecast-interval).

# %%
levels = np.array([0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975])


def forecast(known: pd.DataFrame, N: pd.Series, clumps: bool) -> pd.DataFrame:
    """A row of quantiles for each place."""
    a1, a2, size, c = fit(known, N, clumps)
    mu = expected(a1, a2, known.iloc[:, -1].to_numpy(), N.to_numpy())
    quantiles = stats.nbinom.ppf(levels, *arguments(mu[:, None], size, c))
    return pd.DataFrame(quantiles, known.index, levels)


plain = forecast(known, people, clumps=False)
page.table(plain.loc[latest.index].rename(columns=str), "The forecast.", 0)

# %% [markdown]
# ## Why does the median point down?

# %% [markdown] tags=["finding"]
# Something is wrong. The region's cases have risen for three weeks, and the model knows it, since
# $a_1 + a_2$ is above 1. Yet all three medians are *below* last week's counts. Montserrado's
# expected count is 98, but its median is 66, and its interval runs from 2 to 371. An official would
# read that as an epidemic in retreat.


# %% tags=["verify"]
@page.verify
def _():
    a1, a2, *_ = fit(known, people, False)
    low, middle, high = plain.loc[place, [0.025, 0.5, 0.975]]
    return [
        all(known.sum().diff().iloc[-3:] > 0) and a1 + a2 > 1,
        "above 1",
        all(plain[0.5][latest.index] < latest.iloc[:, -1]),
        latest.loc[place].iloc[-1] == 89,
        f"{expected(a1, a2, known.iloc[:, -1], people)[place]:.0f}",
        f"{middle:.0f}",
        f"{low:.0f} to {high:.0f}",
    ]


# %% [markdown]
# **Try it.** Here is a negative binomial whose mean is always 100. Make its size smaller. What
# happens to the median?


# %% tags=["fold"]
def skew_view(size: float) -> show.View:
    counts = stats.nbinom(*arguments(100.0, size, 0))
    return [
        skew.line(span, counts.pmf(span), ghost=True),
        skew.moment(100, "mean"),
        skew.moment(counts.median(), "median", show.RED),
    ], f"With a size of {size:g}, the median is {counts.median():.0f}."


span = np.arange(0, 301, 2)
skew = show.Scene(("Cases", 0, 300), ("Probability", 0, 0.03))
sizes = [float(f"{size:.2g}") for size in np.geomspace(50, 0.3, 21)]
show.Page().explore(
    skew_view,
    skew,
    {
        "size": show.slider(
            "Size κ", sizes, 50, "{:g}".format, play=True, printed=sizes[13]
        )
    },
    "The wilder the counts, the more lopsided they are. A count cannot fall below zero, so a wide spread needs a long tail on the right.",
    number="8.2",
)

# %% [markdown]
# <details><summary>What happens?</summary>
#
# It slides towards zero. A few huge counts, off the right of the picture, hold the mean up, and
# most counts lie well below it.
#
# </details>
#
# So why is our $\kappa$ so small? Most districts have no case or very few, and cases come in
# clumps, such as a family or a funeral. A district that expects one case and gets six looks
# extremely wild. Equation (8.2) has only $\kappa$ with which to say so, and then applies the same
# verdict to Montserrado. The districts with no case the week before pull $\kappa$ down most. We
# could simply leave them out of the fit, and will try that later.
#
# But first let us model the clumps. Suppose that cases always come in threes. A mean of $\mu$ cases
# is then $\mu/3$ clumps, with a Poisson variance of $\mu/3$. Tripling a count multiplies its
# variance by nine, so the cases have a variance of $3\mu$. The mend is to fit that multiplier,
# which we write as $1 + c$:
#
# $$
# \text{variance} = (1 + c)\,\mu + \mu^2 / \kappa \tag{8.3}
# $$
#
# By hand, take $c = 2$ and $\kappa = 3$. A village with a mean of 1 has a variance of $3 + 0.3$,
# nearly all from the first part. A city with a mean of 100 has $300 + 3{,}333$, nearly all from the
# second. So $c$ describes the villages, and leaves $\kappa$ free to describe the cities.

# %%
from epitravel.models.count_model import CountModel
from epitravel.models.forecast import network_of

mended = forecast(known, people, clumps=True)
page.table(mended.loc[latest.index].rename(columns=str), "Mended.", 0)

same = CountModel(7, 7, window=14, trend_sd=0, travel=False, clumps=True)
with without_notices():
    network = network_of(None, ebola.places, known.index, known.columns[-1])
theirs = same.fit(known.to_numpy(), network)
form = "a₁ = {:.2f}, a₂ = {:.2f}, κ = {:.2f}, c = {:.2f}"
page.print(
    "Ours:    " + form.format(*fit(known, people, True)),
    "Library: " + form.format(*theirs.rates[::2], theirs.size, theirs.clumping),
)

# %% [markdown] tags=["finding"]
# Now $\kappa$ is 2.8. Montserrado's **median is 88, and its 95% interval runs from 17 to 257**. In
# fact there were 116 cases. That is inside both intervals, so it cannot tell us which is the
# better.
#
# The mend narrows the gap between the median and the mean, which is 101, but does not close it. So
# the median can still point a little down, as all three do here. And all districts share the same
# rates, so the model cannot see that Montserrado is outrunning the rest. The mend has lowered the
# upper end, but you should still be ready for far more than the median; the hand-in asks how many.


# %% tags=["verify"]
@page.verify
def _():
    ours = fit(known, people, True)
    library = *theirs.rates[::2], theirs.size, theirs.clumping
    low, middle, high = mended.loc[place, [0.025, 0.5, 0.975]]
    return [
        np.allclose(ours, library, rtol=0.01),
        f"{ours[2]:.1f}",
        f"{middle:.0f}",
        "95%",
        f"{low:.0f} to {high:.0f}",
        f"{new.loc[place, today:].iloc[1]:.0f} cases",
        f"{expected(*ours[:2], known.iloc[:, -1], people)[place]:.0f}",
        all(mended[0.5][latest.index] < latest.iloc[:, -1]),
        high < plain.loc[place, 0.975],
    ]


# %% [markdown]
# ## How do you score a range?
#
# A 95% interval promises to hold 95 outcomes in 100, and the share that it really holds is its
# [coverage](glossary.md#coverage). But that is easy to cheat: "between none and a million" always
# holds. We need a score that charges for width *and* for misses.
#
# So we charge each quantile $q$ for its distance from the outcome $z$. The price depends on the
# quantile's level $p$, and on the side:
#
# $$
# \text{if } z \ge q: \quad 2p\,(z - q) \tag{8.4}
# $$
#
# $$
# \text{if } z < q: \quad 2(1-p)(q - z) \tag{8.5}
# $$
#
# Take the upper end, $p = 0.975$, and say that you put it at 50. An outcome of 60 costs 19.5, but
# one of 40 costs only 0.5. So being too low costs 39 times as much as being too high. It pays to
# keep raising your number until only one outcome in 40 is above it, and that is just what this
# quantile promises.
#
# The mean charge over the seven quantiles is the [weighted interval
# score](glossary.md#weighted-interval-score), and lower is better. We apply it to $\ln(1 +
# \text{count})$, so that being out by half costs about the same in a village as in a city.
#
# A score needs rivals. The **no change** rival expects a place's last count again. The **growth**
# rival multiplies that by this week's total over last week's: if the region went from 200 cases to
# 300, a place with 20 gets about 30. (We add a half to each of those counts, so that none is zero.)
# To get quantiles, each rival takes its number as the mean of a negative binomial, with $\kappa =
# 2$ and $c = 0$.


# %%
def score(quantiles: pd.DataFrame, outcome: pd.Series) -> np.ndarray:
    """Equations (8.4) and (8.5), on logarithms."""
    miss = np.log1p(outcome.to_numpy()[:, None]) - np.log1p(
        quantiles.to_numpy()
    )
    return 2 * np.maximum(levels * miss, (levels - 1) * miss).mean(axis=1)


def rival(mean: pd.Series, size: float = 2) -> pd.DataFrame:
    shape = arguments(mean.to_numpy()[:, None], size, 0)
    return pd.DataFrame(stats.nbinom.ppf(levels, *shape), mean.index, levels)


# %% [markdown]
# ## Did the mend help?
#
# We go back to every past week and forecast from it, with the future cut off. That is a
# [backtest](glossary.md#backtest). We do it for Ebola, for Zika in Colombia and for mpox between
# countries, until the week that we predict is 14 weeks past the highest weekly total, so that a
# long tail does not rule the score. We then divide a model's mean score by a rival's. Our two
# models are the *plain* one, with $c = 0$, and the *mended* one.
#
# We score only the *active* places, with five cases or more in the last week. Most places have
# none, and forecasting that they will have none again would flatter any model.


# %%
def backtest(outbreak: Spread) -> pd.DataFrame:
    """A row for each model, week and active place."""
    new = beyond.weekly_counts(outbreak)
    N = outbreak.places.set_index("place")["population"][new.index]
    rows = []
    for week in range(3, new.shape[1]):
        known, outcome = new.iloc[:, :week], new.iloc[:, week]
        last, totals = known.iloc[:, -1], known.sum() + 0.5
        entries = {
            "plain": forecast(known, N, clumps=False),
            "mended": forecast(known, N, clumps=True),
            "growth": rival((last + 0.5) * totals.iloc[-1] / totals.iloc[-2]),
            "no change": rival(last + 0.5),
        }
        for model, q in entries.items():
            about = {"model": model, "week": known.columns[-1], "last": last}
            q = q.assign(score=score(q, outcome), outcome=outcome, **about)
            rows.append(q[last >= 5])
    return pd.concat(rows).reset_index()


weekly = [ebola, load_outbreak("Zika"), load_outbreak("Mpox")]
past = {outbreak.name: backtest(outbreak) for outbreak in weekly}

# %% tags=["fold"]
ratios, behaviour = {}, {}
for outbreak in weekly:
    by_model = dict(list(past[outbreak.name].groupby("model")))
    peak = beyond.weekly_counts(outbreak).sum().idxmax()
    for model in ("plain", "mended"):
        own = by_model[model]
        rising = own[own["week"] < peak]
        behaviour[outbreak.name, model] = {
            "median fell": (rising[0.5] < rising["last"]).mean(),
            "count fell": (rising["outcome"] < rising["last"]).mean(),
            "outcome above median": (rising["outcome"] > rising[0.5]).mean(),
            "in 50%": own["outcome"].between(own[0.25], own[0.75]).mean(),
            "in 95%": own["outcome"].between(own[0.025], own[0.975]).mean(),
        }
        for other in ("growth", "no change"):
            ratios[outbreak.name, model, other] = score_ratio(
                own["score"],
                by_model[other]["score"],
                own["place"],
                own["week"],
            )
ratios, behaviour = pd.DataFrame(ratios).T, 100 * pd.DataFrame(behaviour).T
page.table(
    behaviour.rename_axis(["outbreak", "model"]),
    "Per cent of the forecasts. Before the peak: how often the median fell below last week's count, how often the count did, and how often it beat the median. The last two columns are the intervals' coverage, over all weeks.",
    0,
)
drawn = ratios.xs("growth", level=2)
counted = "; ".join(
    f"{name}, {row['places']:.0f} places and {row['origins']:.0f} weeks"
    for name, row in drawn.xs("mended", level=1).iterrows()
)
page.figure(
    interval_panel(
        drawn.set_axis(drawn.index.map(": ".join)),
        "Score ratio",
        "Model",
        tie=1,
    ),
    f"The mend turns a loss into a tie. Each dot is a model's score over the growth rival's. Left of the line, the model is the better. An orange interval is a clear loss, and a grey one is undecided. The 95% intervals resample whole places and whole weeks: {counted}.",
    "For each outbreak, the mended model lies to the left of the plain one.",
    number="8.3",
)

# %% [markdown] tags=["finding"]
# The fault was no accident of one week. While these epidemics grew, the plain model's median
# pointed down for 66% to 100% of the active places. Half of the outcomes should lie above a median,
# and 59% to 90% did. It scores worse than the growth rival in all three, and clearly so for Zika
# and mpox. Mpox is the extreme: there the median was typically about a tenth of last week's count.
#
# With the mend, 49% to 54% of those outcomes lie above the median, as they should, and the loss is
# gone. But it does not buy a clear win: the ratios are 0.96 for Ebola, 0.97 for Zika and 0.94 for
# mpox, and all three intervals include 1. Against the no-change rival they run from 0.99 to 1.05,
# even though that rival's own median points a little down. Simply leaving the empty places out of
# the plain fit does nearly as well, and scores within 6% of the mend. A week ahead, a place's own
# last count is hard to beat, at least in outbreaks that grow as slowly as these.


# %% tags=["verify"]
@page.verify
def _():
    def without_empty(outbreak: Spread) -> float:
        """The plain model, fitted where there was a case, over the mended."""
        new = beyond.weekly_counts(outbreak)
        N = outbreak.places.set_index("place")["population"][new.index]
        y, share, scores = new.to_numpy().T, (N / N.sum()).to_numpy(), []

        def shape(logs: np.ndarray, last: np.ndarray) -> tuple:
            a1, a2, size = np.exp(logs)
            mu = a1 * last + a2 * share * last.sum(-1, keepdims=True) + 1e-9
            return arguments(mu, size, 0)

        def misfit(logs: np.ndarray, weeks: np.ndarray) -> float:
            each = stats.nbinom.logpmf(weeks[1:], *shape(logs, weeks[:2]))
            return -each[weeks[:2] > 0].sum()

        for week in range(3, len(y)):
            best = optimize.minimize(
                misfit, [0, -2, 1], (y[week - 3 : week],), bounds=[(-7, 7)] * 3
            ).x
            q = stats.nbinom.ppf(levels[:, None], *shape(best, y[week - 1]))
            scores += list(
                score(pd.DataFrame(q.T), new.iloc[:, week])[y[week - 1] >= 5]
            )
        own = past[outbreak.name].query("model == 'mended'")
        return np.mean(scores) / own["score"].mean()

    one = behaviour.xs("plain", level=1)
    before, after = (drawn.xs(model, level=1) for model in ("plain", "mended"))
    peak = beyond.weekly_counts(weekly[2]).sum().idxmax()
    pox = past["Mpox"].query("model == 'plain'")
    pox = pox[pox["week"] < peak]
    centred = behaviour.xs("mended", level=1)["outcome above median"]
    steady = ratios.xs(("mended", "no change"), level=[1, 2])["ratio"]
    return [
        "{:.0f}% to {:.0f}%".format(*one["median fell"].agg(["min", "max"])),
        "{:.0f}% to {:.0f}%".format(
            *one["outcome above median"].agg(["min", "max"])
        ),
        all(before["ratio"] > 1),
        list(before.index[before["lower"] > 1]) == ["Zika", "Mpox"],
        0.07 < (pox[0.5] / pox["last"]).median() < 0.13,
        "{:.0f}% to {:.0f}%".format(*centred.agg(["min", "max"])),
        *(f"{ratio:.2f} for {name}" for name, ratio in after["ratio"].items()),
        all((after["lower"] < 1) & (after["upper"] > 1)),
        "include 1",
        "{:.2f} to {:.2f}".format(*steady.agg(["min", "max"])),
        f"within {max(map(without_empty, weekly)) - 1:.0%}",
    ]


# %% [markdown]
# ## How does the library's fuller model do?
#
# The library's forecast, which drew Figure 8.1, starts from ours. It adds a third term for travel:
# the cases of every other place, times the share of its people who come here. It can use daily
# counts, and it allows the rates to change with time. It also has a brake, which makes today's
# growth fade from the first week on. To look ahead, it simulates many futures. The
# [appendix](forecast-tests.py#the-full-forecast-of-counts) has the details.
#
# We backtest it a week ahead, with and without the travel, on the seven outbreaks of [chapter
# 7](7-other-outbreaks.py) that have counts. The new ones are H1N1, and daily counts of COVID-19 in
# Italy and the US, and of its Alpha variant in England. Our travel is rough. It is estimated from a
# map for Ebola and Zika, and only for the US does it come from the outbreak's own year. We start
# after two weeks of counts, since before that the growth rival has to guess the growth from a few
# days.

# %%
from dataclasses import replace

from epitravel.models.count_model import FORECAST_MODEL
from epitravel.models.forecast import log_scores

keys = ["Ebola", "Zika", "Mpox", "Italy", "US", "England", "H1N1"]
full = replace(FORECAST_MODEL, paths=400)
models = {"full": full, "no travel": replace(full, travel=False)}
tested = pd.concat(beyond.backtest(key, models) for key in keys)
first = {o.name: o.cases["date"].min() for o in map(load_outbreak, keys)}
history = tested["origin"] - tested["outbreak"].map(first)
tested = tested[history.dt.days >= 14]
tested = tested.assign(
    score=log_scores(tested), growth=log_scores(tested, "rival")
)

# %% tags=["fold"]
ours = tested[tested["model"] == "full"].assign(
    without=tested["score"][tested["model"] == "no travel"].to_numpy()
)
ours["no change"] = score(rival(ours["last_week"] + 0.5), ours["seen"])


def against(other: str, rows: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            name: score_ratio(
                own["score"], own[other], own["place"], own["origin"]
            )
            for name, own in rows.groupby("outbreak", sort=False)
        }
    ).T


active = ours[ours["active"]]
fair = {other: against(other, active) for other in ("growth", "no change")}
both = pd.concat(fair).swaplevel().loc[fair["growth"].index]
page.figure(
    interval_panel(
        both.set_axis(both.index.map(": ".join)), "Score ratio", "Rival", tie=1
    ),
    "Whether the full model wins depends on the outbreak. Each dot is its score over a rival's, on active places. Blue is a clear win, and orange a clear loss. The 95% intervals resample the places and dates, which the table below counts.",
    f"Of {len(both)} intervals, {(both['upper'] < 1).sum()} lie wholly to the left of 1, and {(both['lower'] > 1).sum()} to the right.",
    number="8.4",
)
help_active = against("without", active)
interval = "{0[ratio]:.2f} ({0[lower]:.2f} to {0[upper]:.2f})".format
travel = {
    "active places": help_active["places"],
    "dates": help_active["origins"],
    "ratio": help_active.apply(interval, axis=1),
}
page.table(
    pd.DataFrame(travel).rename_axis("outbreak"),
    "What travel adds: the score with it, over the score without.",
)

# %% [markdown] tags=["finding"]
# The full model beats both rivals only on the three COVID-19 series, where it scores 0.73 to 0.83
# of the growth rival. (Cases there rose so fast at times that "no change" does very badly.) For the
# daily series we forecast every third day, so that one week's outcome shares days with the next.
# The resampling takes them as separate, which makes those intervals somewhat too narrow.
#
# On Ebola, Zika and mpox it is ahead of the growth rival, but its intervals against "no change"
# include 1.
#
# It does worst on H1N1, whose countries reported in irregular batches. It trails the growth rival,
# at 1.19 (0.98 to 1.41), which is just short of a clear loss. It mostly forecast too many there,
# and its 95% intervals held only 83% of the outcomes, against 92% to 97% in the other outbreaks.
# That rests on only eight dates, and Italy's win on even fewer.
#
# The scale matters too. Score the raw counts, so that the largest places weigh most, and the full
# model clearly beats both rivals only for Ebola and the US.
#
# And travel? In active places it changes the score by 6% at most, and the gain is clear only in
# England. The next chapter asks whether it matters more where there is no case yet.


# %% tags=["verify"]
@page.verify
def _():
    growth, steady = fair.values()
    flu = active[active["outbreak"] == "H1N1"]
    inside = active["seen"].between(active["q025"], active["q975"])
    held = inside.groupby(active["outbreak"]).mean()
    clear = (growth["upper"] < 1) & (steady["upper"] < 1)

    def in_cases(quantiles: pd.DataFrame) -> np.ndarray:
        miss = active[["seen"]].to_numpy() - quantiles.to_numpy()
        return np.maximum(levels * miss, (levels - 1) * miss).mean(axis=1)

    raw = active.assign(
        score=in_cases(active.filter(regex="^q")),
        growth=in_cases(active.filter(regex="^rival_q")),
        steady=in_cases(rival(active["last_week"] + 0.5)),
    )
    raw_wins = (against("growth", raw)["upper"] < 1) & (
        against("steady", raw)["upper"] < 1
    )
    return [
        "{:.2f} to {:.2f}".format(*growth["ratio"][clear].agg(["min", "max"])),
        all(growth["ratio"].iloc[:3] < 1),
        all(steady["upper"].iloc[:3] > 1),
        "include 1",
        list(clear.index[clear]) == ["Italy", "US", "England"],
        "{ratio:.2f} ({lower:.2f} to {upper:.2f})".format(**growth.loc["H1N1"]),
        (flu["seen"] > flu["q50"]).mean() < 1 / 3,
        "95%",
        f"{held['H1N1']:.0%}",
        "{:.0%} to {:.0%}".format(*held.drop("H1N1").agg(["min", "max"])),
        f"only {show.spelt(growth['origins']['H1N1'])}",
        growth["origins"]["Italy"] < growth["origins"]["H1N1"],
        list(raw_wins.index[raw_wins]) == ["Ebola", "US"],
        f"{abs(help_active['ratio'] - 1).max():.0%}",
        list(help_active.query("upper < 1 or lower > 1").index) == ["England"],
    ]


# %% [markdown]
# ## What breaks it?
#
# **We chose the model with these outbreaks in view.** About 220 versions of it were tried on the
# daily outbreaks and a season of influenza, and a handful on the weekly ones, so expect somewhat
# worse on an outbreak that it has never met. We hardly tuned the rivals, trying just four values of
# $\kappa$ for "no change". Better tuned ones would come closer, and might undo a win.
#
# **The latest counts are often incomplete.** We used the counts as they stand now. At the time,
# many of last week's cases would not yet have been reported, and the model would have taken that
# for a fall. The library looks for this, but notices only when over half of the cases seem to be
# missing.
#
# **The misses come together.** The model knows nothing of new tests or lockdowns until they show in
# the counts, and then it is wrong about most places in the same direction. So do not count on their
# errors to cancel.
#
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
# **2.** You smooth the counts with a three-week mean, centred on each week, and then backtest. The
# scores improve a great deal. Why?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# You have peeked. The smoothed count for this week includes next week's, which is the one to be
# forecast. Cut first, and smooth afterwards.
#
# </details>

# %% [markdown]
# **3.** Write a function for the coverage of some intervals. An outcome on an end counts as inside.
# How did the mended model's 50% intervals do from today, over all the districts?


# %%
def coverage(low: np.ndarray, high: np.ndarray, outcome: np.ndarray) -> float:
    return ...


page.check("coverage", coverage)


# %% tags=["solution"]
def coverage(low: np.ndarray, high: np.ndarray, outcome: np.ndarray) -> float:
    return ((low <= outcome) & (outcome <= high)).mean()


page.check("coverage", coverage)
came = new.loc[:, today:].iloc[:, 1]
held = coverage(
    mended[0.25].to_numpy(), mended[0.75].to_numpy(), came.to_numpy()
)
page.say(f"""
They held {held:.0%} of the {len(came)} outcomes. Do not call that too cautious yet: small counts often land exactly on an end, and
an end counts as inside. That is one more reason to score the active places.
""")

# %% [markdown]
# **4.** Give equation (8.1) a different second term. Let `pressure` be any measure of the danger
# from elsewhere, so that the mean is $a_1$ times `before` plus $a_2$ times `pressure`. Fit the two
# rates to the counts `after`, by the Poisson likelihood of chapter 1, and return $a_2$. For a first
# trial, use the second term that we already have.


# %%
def second_rate(
    before: pd.Series, pressure: pd.Series, after: pd.Series
) -> float:
    return ...


page.check("rate of a second term", second_rate)


# %% tags=["solution"]
def second_rate(
    before: pd.Series, pressure: pd.Series, after: pd.Series
) -> float:
    def misfit(logs: np.ndarray) -> float:
        a1, a2 = np.exp(logs)
        return -stats.poisson.logpmf(after, a1 * before + a2 * pressure).sum()

    return np.exp(optimize.minimize(misfit, [0, -1], method="Nelder-Mead").x[1])


page.check("rate of a second term", second_rate)
before, after = known.iloc[:, -2], known.iloc[:, -1]
from_anywhere = people / people.sum() * before.sum()
page.say(f"""
On the last week alone, a₂ is {second_rate(before, from_anywhere, after):.2f}. With the travel of chapter 9 as the pressure, the same
function fits a term like the library's third.
""")

# %% [markdown]
# **5. To hand in.** Write one page for Montserrado's treatment centres on 10 August. Give a number
# of new cases to plan for, and say why you chose that quantile. Say what would make you tear the
# forecast up.

# %%
quantiles = mended.loc[place]
# Your answer

# %% [markdown] tags=["model-answer", "finding"]
# **Model answer.** The median is 88 new cases, and there is one chance in ten of more than 186. A
# missing bed costs far more than an empty one, so plan for at least that, by the logic of equation
# (8.4). The model gives every district the same rates, so it cannot see that this one is growing
# faster than the rest, which is a further reason to aim high. A change in how cases are found would
# void the forecast. A good answer promises to redo it every week.


# %% tags=["verify"]
@page.verify
def _():
    growth = known.iloc[:, -1] / known.iloc[:, -3]
    return [
        f"{quantiles[0.5]:.0f} new",
        f"{quantiles[0.9]:.0f}",
        growth[place] > known.iloc[:, -1].sum() / known.iloc[:, -3].sum(),
    ]


# %% [markdown]
# ## What to take away
#
# - A forecast is a range with a promise. Backtest it on the places that matter, with a score that
#   charges for both width and misses.
# - For their size, small counts are wilder than large ones. One measure of noise for both can make
#   a growing epidemic seem to shrink.
# - A week ahead, simple rules are hard to beat. On logarithms, the full model beat both of ours in
#   three outbreaks of seven, and did worst on H1N1. All seven had helped to choose it.
# - Where a place had five cases or more last week, our measures of travel changed the score by only
#   a few per cent.
#
# To run this on your own files, use `epitravel forecast`, with `--backtest` first. [Chapter
# 9](9-where-next.py) turns to the places that have no case yet.

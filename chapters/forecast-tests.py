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
# # The forecasts: rules and further tests
#
# This appendix holds what [chapters 5](5-comparison.py), [8](8-next-week.py) and
# [9](9-where-next.py) leave out: the exact rules of the contest, a further entry, the other
# methods' trials on simulated outbreaks, and the two forecasts in full.

# %% tags=["fold"]
import numpy as np
import pandas as pd

import epitravel.display as show
from epitravel.datasets import load_prefectures
from epitravel.models.count_model import FORECAST_MODEL
from epitravel.papers import contest, jia, trials

data = load_prefectures()
page, invented = show.Page(simulated=data.simulated), show.Page(simulated=True)
page.banner("The contest runs")

# %% [markdown]
# ## The rules of the contest
#
# Each entry predicts every prefecture's total on 19 February. None of the papers was built for
# this, so the rules are ours.
#
# All four get the same travel. We have each place's total for 1 to 24 January, but daily flows for
# fewer than half of the places. So we spread every total over the days in step with the sum of
# those daily flows. After 24 January, nobody travels.
#
# | Entry | Rule |
# |---|---|
# | Zhao | Fit equation (1.4), with a lag of five days, to the daily counts from 24 January. Add the fitted future cases to the current total. |
# | Hossain | Imported plus secondary cases after 24 days, with chapter 2's fast epidemic and no reporting delay. The formula needs steady travel, so it gets the daily mean, as a share of Wuhan's 11.08 million people. It uses no counts. |
# | Jia | Fit equation (3.8) to the totals so far, and extend its curve. To have enough days for the first cut-off, we add 23 January: the first totals less that day's new cases. |
# | Menkir | Turn Wuhan's reports into people able to travel, by equation (4.1), and hold the last known value. Reports take a week, so calibrate the current totals on travel up to a week before. Then predict all travel. |
# | Population | Share out the current total by population. |
# | Gravity | Poisson regression of the current totals on the logarithms of population and distance. This is not the lesson's fixed guess from GDP. |
# | Current count | Nothing changes. |
# | Steady growth | The lesson's baseline. |
#
# The lesson raises each entry to the total that is already known. The table below scores the
# entries as they come, at three cut-offs.
#
# We bend the rule against peeking a little. The travel totals and the source's case series were
# compiled afterwards, though we use only their days up to the cut-off. Hossain's settings are those
# of the published paper.

# %% tags=["fold"]
china = jia.Panel.from_data(data)
actual = china.totals.iloc[:, -1]
results = {
    show.day(day): contest.score_forecasts(contest.forecasts(data, day), actual)
    for day in contest.CUTOFFS
}
page.table(
    pd.concat(results, names=["cut-off"]),
    "The contest in numbers. Misplaced is the share of cases that would have to move for the proportions to be right.",
    {"rank correlation": 3, "misplaced, %": 1, "mean absolute error": 1},
    fold=True,
)
for day in contest.CUTOFFS:
    for entry, caution in contest.cautions(data, day).items():
        page.say(
            f"On {show.day(day)} the library warns against {entry}'s entry: “{caution}”. We enter it anyway."
        )

# %% [markdown] tags=["finding"]
# Part of Jia's poor showing is our doing. Without our extra day, its error on 29 January would be
# 52.2 instead of 58.1, against 36.1 for steady growth.


# %% tags=["verify"]
@page.verify
def _():
    plain = china.fit(china.totals.loc[:, :"2020-01-29"]).forecast(21)
    errors = results["29 January"]["mean absolute error"]
    return [
        "29 January",
        f"{(plain.iloc[:, -1] - actual).abs().mean():.1f}",
        *(f"{errors[name]:.1f}" for name in ("Jia", "Steady growth")),
    ]


# %% [markdown]
# ## A blend of travel and counts
#
# Take all the cases that steady growth adds to the country, and share them out in proportion to
# travel. Add each place's share to its total so far, and average that forecast with steady growth's
# own. As a rival with no travel data, we share the cases by population among the places of Wuhan's
# own province. We thought of both after seeing the contest, and also tried shares by gravity.
#
# Much of the error lies in a few neighbours of Wuhan, which share their luck. So these intervals
# resample whole provinces.

# %% tags=["fold"]
province = china.places["group"]
weights = {
    "travel": china.places["outflow"],
    "province": china.places["population"] * (province == data.source_group),
}
groups = province.nunique()
draws = np.random.default_rng(0).integers(groups, size=(10_000, groups))
blends = {}
for day in china.totals.columns[2:8]:
    known = china.totals[day]
    steady = contest.forecasts(data, day)["Steady growth"]
    misses = {"steady": abs(steady - actual)}
    for name, weight in weights.items():
        shared_out = known + (steady - known).sum() * weight / weight.sum()
        misses[name] = abs((steady + shared_out) / 2 - actual)
    row = {name: miss.mean() for name, miss in misses.items()}
    for rival in ("steady", "province"):
        gain = (misses[rival] - misses["travel"]).groupby(province)
        total, size = gain.sum().to_numpy(), gain.size().to_numpy()
        gains = total[draws].sum(axis=1) / size[draws].sum(axis=1)
        ends = np.quantile(gains, [0.025, 0.975])
        row[f"gain on {rival}"] = "{:.1f} to {:.1f}".format(*ends)
    blends[show.day(day)] = row
blends = pd.DataFrame(blends).T.infer_objects().rename_axis("cut-off")
page.table(
    blends,
    "The average miss of steady growth and of the two blends, in cases. The last two columns are 95% intervals for how much closer the travel blend comes.",
    1,
)

# %% [markdown] tags=["finding"]
# The travel blend misses by less than steady growth on every day. Up to 28 January that could be
# luck, and knowing the province does about as well. On 30 and 31 January it clearly beats both.


# %% tags=["verify"]
@page.verify
def _():
    undecided = blends.filter(like="gain").map(lambda ends: ends[0] == "-")
    return [
        all(blends["travel"] < blends["steady"]),
        "28 January",
        undecided[:"28 January"].all(axis=None),
        "30 and 31 January",
        not undecided["30 January":].any(axis=None),
    ]


# %% [markdown]
# ## The other three methods on simulated outbreaks
#
# Chapter 5 asked Jia's index to find hot spots. Here each of the other methods is asked its own
# question, on the same simulator. We vary the time that a report takes, and we add a second source
# as large as the first. The simulator shares Hossain's compartments, which favours that method.

# %%
conditions = {
    "quick reports": {"reporting_delay": 1.5},
    "usual": {},
    "slow reports": {"reporting_delay": 7},
    "second source": {"second_source_cases": 10},
}
seeds = range(16)
outcomes = trials.run_trials(seeds, conditions)
by_condition = outcomes.groupby("condition", sort=False)

# %% [markdown]
# ### Zhao: is the best lag the true one?
#
# We seek the best lag from 1 to 10 days, on the ten busiest routes. Every lag gets the same days of
# travel, which start 19 days before the lockdown. We try three ends for them: three days before the
# lockdown, as in the paper, the lockdown itself, and three days past it. The truth is the mean time
# from journey to report.

# %% tags=["fold"]
windows = {
    "lag error, as published": "the paper's window",
    "lag error": "to the lockdown",
    "lag error, past lockdown": "past it",
}
close = outcomes[list(windows)].abs().rename(columns=windows) <= 1
hits = close.groupby("condition", sort=False).sum().iloc[:3]
invented.table(
    hits,
    f"Outbreaks, out of {len(seeds)}, in which the best lag is within a day of the truth.",
)

# %% [markdown] tags=["finding"]
# The true lags in the three rows are 2.7, 5.2 and 8.2 days. The paper's window does well only on
# the middle one. Moving its end by three days can take the count to none, much as it moved the best
# lag in chapter 1. Travel past the lockdown finds the two shorter lags, and mostly misses the
# longest. And this simulated world is a kind one: on the real reports of [chapter 1](1-zhao.py),
# the best lag never settled.


# %% tags=["verify"]
@show.Page().verify
def _():
    import epitravel as et

    lags = [
        et.simulate_outbreak(places=30, **conditions[name]).truth.lag
        for name in hits.index
    ]
    most = hits > len(seeds) * 0.6
    return [
        *(f"{lag:.1f}" for lag in lags),
        most["the paper's window"].tolist() == [False, True, False],
        hits["to the lockdown"]["usual"] == 0,
        most["past it"].tolist() == [True, True, False],
    ]


# %% [markdown]
# ### Hossain and Menkir: dates and totals
#
# Hossain gets the true $R_0$ and $I_0$. Its formula assumes open routes, so we keep the places that
# it expects to be reached over three days before the lockdown. An outbreak's error is the median,
# over those, of the predicted day less the day of the eighth secondary case.
#
# Menkir gets the true delay, and estimates the imports to the 30 countries that report none. Its
# interval is a [quasi-Poisson](glossary.md#quasi-poisson) one for $\alpha$.

# %% tags=["fold"]
scores = {
    "Hossain's error, days": by_condition["arrival error"].median(),
    "Menkir's estimate over the truth": by_condition["imports ratio"].median(),
    "its 95% intervals that hold it": by_condition["imports covered"].sum(),
}
scores = pd.DataFrame(scores).loc[["usual", "second source"]]
invented.table(scores, f"Medians and counts over {len(seeds)} outbreaks.")

# %% [markdown] tags=["finding"]
# Hossain's dates are a few days early, mainly because the formula ignores the cases that leave the
# source, which slows its growth. A second source seems to cure that, but only because it brings
# every outbreak forward, so that two errors cancel.
#
# Menkir's total is about right. It stays so with a second source, because here the method is given
# the flights and the reports of both. Its interval is too narrow, since it leaves out the luck of
# who boards.


# %% tags=["verify"]
@show.Page().verify
def _():
    early, ratio, held = (scores[column] for column in scores)
    return [
        -6 < early["usual"] < -2 and abs(early["second source"]) < 2,
        all(abs(ratio - 1) < 0.15),
        held.sum() < 0.9 * 2 * len(seeds),
    ]


# %% [markdown]
# ## The full forecast of counts
#
# The library's model adds three things to that of [chapter 8](8-next-week.py). First, it takes
# daily counts as well as weekly ones. In place of last week's count it uses $L_i$, a weighted mean
# of the place's last ten days. The weights follow a gamma distribution of shape 2, with a mean of
# about four days, so weekly counts give the last week about nine tenths of the weight. That was
# chosen for how well it forecast, and is no estimate of the generation time.
#
# Second, there is a term for travel. It adds up every other place's $L$, times the share of its
# people who come here each day:
#
# $$
# T_i = \sum_o V_{oi}\,L_o / N_o \tag{A.1}
# $$
#
# Third, all the rates may drift together, at a rate $g$ a day, with a normal
# [prior](glossary.md#prior) of mean 0 and standard deviation 0.02. With $S_i$ for the population
# term of equation (8.1), the mean is
#
# $$
# \mu_i = e^{g t}\,(a_1 L_i + a_2 S_i + a_T T_i) \tag{A.2}
# $$
#
# The variance is that of equation (8.3). The fit uses the last ten days, or the last two weekly
# reports.
#
# To look ahead, the library simulates many futures, one report at a time, and feeds each one's
# cases into its next. The settings in the table say how it doubts its own fit. They were chosen by
# backtests, and are not measurements of any disease.

# %% tags=["fold"]
meanings = {
    "fade": "the factor by which the drift shrinks each day",
    "pull": "the daily rate at which growth returns to none",
    "pull_up": "the same, for a decline",
    "shared_sd": "the doubt about transmission everywhere at once",
    "local_sd": "the doubt about it place by place",
    "imported_sd": "further doubt, times the share that is not local",
}
settings = pd.DataFrame({"meaning": meanings}).rename_axis("setting")
settings["value"] = [getattr(FORECAST_MODEL, name) for name in meanings]
show.Page().table(
    settings,
    "The settings of FORECAST_MODEL. Each doubt is the standard deviation of a log-normal factor that lasts for a whole future.",
)

# %% [markdown]
# If the total is set to grow by a factor $G$ in the report $d$ days ahead, every mean is multiplied
# by $G$ to the power $e^{-kd} - 1$, where $k$ is the pull. The lasting doubts stand in for half of
# $1/\kappa$, and the other half is drawn afresh at each report, as a log-normal factor. The
# logarithm of each such factor has a mean of minus a third of its variance.
#
# The counts get two repairs. In daily ones, a batch of ten or more cases a day, after up to six
# days with none, is spread back over them. And if the latest reports look incomplete, the forecast
# starts from those before. The [API reference](api-models.md) has the rest.
#
# ## The network hazard
#
# These details complete equations (9.6) and (9.7).
#
# - A weekly count falls on its week's last day. For H1N1, whose counts begin late, and for the
#   three variants, we use only the first reports, and each counts as one case.
# - Estimated travel from an origin is its population times its shares from equation (9.5).
# - Every place's pressure gets a floor: we add 1% of that day's median among all the places'
#   pressures above zero.
# - The clock starts on the day after the earliest report, and every place is at risk until its own.
# - The priors are normal. Each adds a penalty like those of equation (9.3), and $a$ has none.
#
# | Number | Prior mean | Standard deviation |
# |---|---|---|
# | $\Lambda$ | 0 | 0.1 |
# | $\beta$ | 0.75 | 0.5 |
# | $\gamma$ | 0 | 0.5 |
# | $\gamma$, in the population rival | 0.75 | 0.5 |
#
# The busyness rival is the same model, with a pressure that never changes: the place's travellers
# from everywhere, plus half the smallest such total above zero. The mix divides that by the
# distance from the source, which for the source itself is that of its nearest neighbour. Both keep
# the population term, and the network model's priors.
#
# If $n$ places made a first report in the period just ended, and $w$ are still waiting, the recent
# rate gives each a chance of $(n + 0.5)/(n + w + 1)$.
#
# Nearly every place in England, Italy and the US would report within 14 days, so there we look 3
# days ahead. The three variants use the world's network for 2016, since their air passengers cover
# one origin only.
#
# The backtest starts at the tenth first report. Its dates are a week apart, or a day apart when it
# looks less than a week ahead, and they stop before the last first report. We drop any whose look
# ahead would run past the end of the records. If that gives more than 26, we keep 26 that are
# evenly spread.

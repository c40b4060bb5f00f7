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
# # 5. Four methods, one idea
#
# A new outbreak has begun, and four teams each offer you a method. Each has a paper in which its
# method did well, on its own data and by its own standard. **How would you find out which to use?**
#
# This lesson puts all four to the same two tests: forecasting a real outbreak, and finding the
# truth in simulated ones. The results matter less than the setting up, because a comparison is very
# easy to rig by accident.

# %% [markdown] tags=["verdict"]
# > **We find** that travel ranks places well before they have counts of their own, and that the
# > counts soon take over. No paper's method clearly beats carrying on each place's own daily count.
# > In simulation, each finds roughly what it was built to find, provided that its data include what
# > it needs.

# %%
import numpy as np
import pandas as pd

import epitravel as et
import epitravel.display as show
from epitravel.datasets import load_prefectures
from epitravel.models import lag, tables
from epitravel.papers import contest, jia, trials

data = load_prefectures()
page = show.Page(simulated=data.simulated)
invented = show.Page(simulated=True)  # for the trials
page.banner("The contest, like the rest of this page, runs")

# %% [markdown]
# ## What do the four have in common?
#
# Every method starts from the same expression. The infections that reach place $i$ are the
# travellers $V_i$ times the [prevalence](glossary.md#prevalence) $P$ among them, summed over days:
#
# $$
# \text{imports}_i = \sum_t V_i(t)\,P(t) \tag{5.1}
# $$
#
# Nobody knew $P$. The methods differ in how they get round that.
#
# | Method | Its stand-in for prevalence | Its question |
# |---|---|---|
# | [Zhao](1-zhao.py) | the source's new cases | Do cases follow travel, and how much later? |
# | [Hossain](2-hossain.py) | a model of the source's growth | When will it arrive, and what do controls buy? |
# | [Jia](3-jia.py) | one fitted curve for all places | Where is it worse than travel explains? |
# | [Menkir](4-menkir.py) | reports, shifted back and calibrated | How many arrived unseen? |
#
# One consequence follows at once. With one source, and routes that keep their proportions, equation
# (5.1) is the total travel times a constant. Every method that uses nothing else must rank places
# identically.

# %% [markdown]
# ## How do you set up a fair contest?
#
# Four rules do most of the work.
#
# 1. **Set everyone the same exam.** Ours is to predict each prefecture's total on 19 February.
# 2. **Hide the future.** Each entry sees the counts only up to a cut-off. This is a
#    [backtest](glossary.md#backtest).
# 3. **Enter a [baseline](glossary.md#baseline) that tries.** "Nothing changes" is easy to beat in a
#    growing epidemic.
# 4. **Put an interval on the gap.** Someone always comes first, even if only by luck.
#
# Here is a baseline that tries. It knows nothing of travel. It takes each place's mean of new cases
# from 24 January to the cut-off, counting a downward revision as zero, and adds that to the total
# for each day left. We score it by its [mean absolute error](glossary.md#mean-absolute-error): the
# average miss, in cases.

# %%
china = jia.Panel.from_data(data)
actual = china.totals.iloc[:, -1]
cutoff = "2020-01-26"  # any day from 26 January to 18 February


def steady_growth(cutoff: str) -> pd.Series:
    known = china.new.loc[:, :cutoff].clip(lower=0)
    days_left = china.new.shape[1] - known.shape[1]
    return china.totals[cutoff] + days_left * known.mean(axis=1)


miss = (steady_growth(cutoff) - actual).abs()
page.print(f"Steady growth misses by {miss.mean():.1f} cases a place")

# %% [markdown]
# Now the four papers. None was built for exactly this, so each needs a rule, and the rules are
# ours.
#
# All four get the same travel. We have each place's total for 1 to 24 January, but daily flows for
# fewer than half of the places. So we spread every total over the days in step with the sum of
# those daily flows. After 24 January, nobody travels.
#
# | Entry | Rule |
# |---|---|
# | Zhao | Fit equation (1.4) with a lag of five days to the daily counts that the baseline uses. Add the fitted future cases to the current total. |
# | Hossain | Imported plus secondary cases after 24 days, with chapter 2's fast epidemic ($R_0$ of 2.92, from 200 cases) and no reporting delay. The formula needs steady travel, so it gets the daily mean, as a share of Wuhan's 11.08 million people. It uses no counts. |
# | Jia | Fit equation (3.8) to the totals so far, and extend its curve. To have enough days for the first cut-off, we add 23 January: the first totals less that day's new cases. |
# | Menkir | Turn Wuhan's reports into people able to travel, by equation (4.1), and hold the last known value. Reports take a week, so calibrate the current totals on travel up to a week before. Then predict all travel. |
# | Population | Share out the current total by population. |
# | Gravity | A [gravity model](glossary.md#gravity-model): Poisson regression of current totals on the logarithms of population and distance. |
# | Current count | Nothing changes. |
# | Steady growth | The baseline above. |
#
# We bend the second rule a little. The travel totals and the source's case series were compiled
# afterwards, though we use only their days up to the cut-off. Hossain's settings are those of the
# published paper.
#
# Besides the error, we score the *order* of the places by [rank
# correlation](glossary.md#rank-correlation). An entry can know which places will be worst hit
# without knowing how badly.

# %%
order, error = "rank correlation", "mean absolute error"
cutoffs = sorted({cutoff, *contest.CUTOFFS})
predicted = {day: contest.forecasts(data, day) for day in cutoffs}
results = {
    day: contest.score_forecasts(table, actual)
    for day, table in predicted.items()
}
same = np.allclose(predicted[cutoff]["Steady growth"], steady_growth(cutoff))
page.print(f"The library's baseline equals ours: {same}")

# %% tags=["fold"]
scored = pd.concat(results, names=["cut-off"])
entries, boards = scored.index.unique("method"), []
for measure, title in {
    order: "Order: higher is better",
    error: "Size: lower is better",
}.items():
    ax = show.panel(measure.capitalize(), "Entry", size="tall", title=title)
    for (date, table), marker in zip(results.items(), "o^sD", strict=False):
        rows = np.arange(len(entries)) + 0.2 * cutoffs.index(date) - 0.2
        ax.plot(table[measure], rows, marker, ls="", ms=6, label=show.day(date))
    ax.set_yticks(range(len(entries)), entries)
    ax.axhline(3.5, color=show.GREY, linestyle="-", linewidth=0.6)
    ax.invert_yaxis()
    boards.append(ax)
page.figure(
    boards,
    "Entries that use each place's own count improve in order as the counts come in. The baselines are below the grey line.",
    "One row for each of eight entries, with a marker for each cut-off.",
    number="5.1",
)
page.table(
    scored.rename(show.day, level="cut-off"),
    "The contest in numbers. Misplaced is the share of cases that would have to move for the proportions to be right.",
    {order: 3, "misplaced, %": 1, error: 1},
    fold=True,
)
for date in cutoffs:
    for entry, caution in contest.cautions(data, date).items():
        page.say(
            f"On {show.day(date)} the library warns against {entry}'s entry: “{caution}”. We enter it anyway."
        )


# %% [markdown] tags=["finding"]
# On 26 January, travel alone has the best order. Hossain and Menkir both score 0.811, against 0.780
# for the current counts. On size, steady growth beats all four papers, with an error of 53.7
# against Zhao's 56.2.
#
# Zhao's good showing is borrowed. It has a level for each place, so once travel stops it too
# carries on each place's own count. On 29 January, when its error is the smallest, its fitted slope
# for exposure is even negative.
#
# Jia's curve does badly until the epidemic has turned. That is no mark against a model that was
# made to be a benchmark, and part of it is our doing. Without our extra day, its error on 29
# January would be 52.2 instead of 58.1.


# %% tags=["verify"]
@page.verify
def _():
    first = results["2020-01-26"]
    plain = china.fit(china.totals.loc[:, :"2020-01-29"]).forecast(21)
    new = china.new.loc[:, :"2020-01-29"].clip(lower=0)
    pace = data.daily_flows.groupby("date")["travellers"].sum()
    lagged = (pace * data.source_cases).shift(5, freq="D")[new.columns]
    exposure = np.outer(china.places["outflow"], lagged / pace.sum())
    rows = new.stack().reset_index(name="new_cases")
    zhao = lag.fit_lag_model(rows.assign(exposure=exposure.ravel()))
    return [
        "26 January",
        first[order].idxmax() in ("Hossain", "Menkir"),
        np.isclose(first[order]["Hossain"], first[order]["Menkir"]),
        *(f"{first[order][name]:.3f}" for name in ("Hossain", "Current count")),
        first[error].idxmin().lower(),
        "{:.1f} against Zhao's {:.1f}".format(*first[error].nsmallest(2)),
        first[error].nsmallest(2).index[1] == "Zhao",
        "29 January",
        results["2020-01-29"][error].idxmin() == "Zhao",
        zhao.coefficients["estimate"].item() < 0,
        "29 January",
        f"{(plain.iloc[:, -1] - actual).abs().mean():.1f}",
        f"{results['2020-01-29'][error]['Jia']:.1f}",
    ]


# %% [markdown]
# **Try it.** Find an entry that has the order right and the size wrong. What shape does that make?


# %% tags=["fold"]
def contest_view(date: str, entry: str) -> show.View:
    guess, score = predicted[date][entry], results[date].loc[entry]
    marks = [
        board.line([1, top], [1, top], "exact", show.GREY, width=1),
        board.dots(
            guess + 1,
            actual + 1,
            area=30,
            names=actual.index,
            label=[actual.idxmax()],
        ),
    ]
    if score.isna().all():
        return marks, f"{entry} cannot be fitted on {show.day(date)}."
    return (
        marks,
        f"Rank correlation {score[order]:.3f}. The total is {score['total, predicted / actual']:.0%} of the actual.",
    )


top = 3 * actual.max()
board = show.Scene(
    ("Predicted total + 1", 0.8, top),
    ("Total on 19 February + 1", 0.8, top),
    "xy",
)
page.explore(
    contest_view,
    board,
    {
        "date": show.menu("Known on", cutoffs, cutoff, show.day),
        "entry": show.menu("Entry", entries, "Jia"),
    },
    "Each place's forecast against its outcome. Places above the line were under-predicted.",
    number="5.2",
)


# %% [markdown]
# <details><summary>What happens?</summary>
#
# A narrow band that lies off the line. The current count on 5 February is the clearest case: it is
# nearly always too low, but by a similar factor everywhere.
#
# </details>
#
# ## Is the lead real?
#
# Travel's early lead in order is small. Had the outbreak reached a slightly different set of
# places, would it still be ahead? The [bootstrap](glossary.md#bootstrap) imitates that. Draw as
# many places as we have, with replacement, score *both* entries on that same draw, and subtract.
# Repeat, and keep the middle 95% of the gaps.


# %%
def gap_interval(first: pd.Series, second: pd.Series) -> np.ndarray:
    """95% interval for the first's rank correlation less the second's."""
    table = pd.concat([first, second, actual], axis=1)
    rng, gaps = np.random.default_rng(0), []
    for _ in range(2000):
        draw = table.iloc[rng.integers(len(table), size=len(table))]
        one, other, _ = draw.corr("spearman").iloc[2]
        gaps.append(one - other)
    return np.quantile(gaps, [0.025, 0.975])


pair = predicted[cutoff]["Hossain"], predicted[cutoff]["Current count"]
page.print(
    "Ours:    {:.3f} to {:.3f}".format(*gap_interval(*pair)),
    "Library: {lower:.3f} to {upper:.3f}".format(
        **contest.score_gap(*pair, actual)
    ),
)

# %%
duels = {
    "Order: travel less current count": ("Hossain", "Current count", order),
    "Order: travel less gravity": ("Hossain", "Gravity", order),
    "Error: Zhao less steady growth": ("Zhao", "Steady growth", error),
    "Error: Jia less steady growth": ("Jia", "Steady growth", error),
}
gaps = {}
for name, (one, other, score) in duels.items():
    for date, table in predicted.items():
        gap = contest.score_gap(table[one], table[other], actual, score)
        gaps[name, show.day(date)] = gap
gaps = pd.DataFrame(gaps).T.rename_axis(["comparison", "cut-off"])
page.table(gaps, "The gaps that matter, with 95% intervals.", 3)


# %% [markdown] tags=["finding"]
# On 26 January the gap is 0.03, and its interval runs from −0.02 to 0.08. So we cannot say that
# travel is better than the counts that day, only that it is about as good. By 29 January the counts
# are clearly ahead. What does hold at every cut-off is that measured travel beats the gravity guess
# at it.
#
# On size, Zhao is ahead of steady growth once and Jia once, and both of those intervals include
# zero.


# %% tags=["verify"]
@page.verify
def _():
    counts, gravity, zhao, curve = (gaps.loc[name] for name in duels)
    sizes = pd.concat([zhao, curve])
    return [
        "26 January",
        *(f"{value:.2f}" for value in counts.iloc[0]),
        "29 January",
        counts["upper"].iloc[1] < 0,
        (gravity["lower"] > 0).all(),
        (zhao["gap"] < 0).sum() == (curve["gap"] < 0).sum() == 1,
        (sizes["upper"] > 0).all(),
    ]


# %% [markdown]
# ## Can they find a truth that we know?
#
# Real data cannot say whether a method found the true lag or the true hot spots, because nobody
# knows them. A simulation can. Ours is the model of chapter 2 with whole people and chance. It adds
# four hubs that pass the virus on, a holiday rush, a lockdown, delayed and partial reporting,
# flights abroad, and five *hot spots* where transmission is 60% higher. Away from the source,
# people are on their guard, and local cases transmit 30% less.

# %%
outbreak = et.simulate_outbreak(seed=1, places=100)
truth = outbreak.truth

# %%
reported = tables.cumulative_counts(outbreak.cases)
at_source = show.panel("Date", "People a day", title="At the source")
at_source.plot(truth.infections[outbreak.source], label="true infections")
at_source.plot(reported.loc[outbreak.source].diff(), label="reported cases")
at_source.axvline(outbreak.lockdown, c=show.INK, ls=":", label="lockdown")

travel = tables.total_outflow(outbreak.flows, outbreak.source).iloc[:, 0]
final, hot = reported.iloc[:, -1][travel.index], truth.hot_spots
elsewhere = show.panel("Travellers", "Reported cases + 1", title="Elsewhere")
elsewhere.loglog(travel.drop(hot), final.drop(hot) + 1, "o", label="ordinary")
elsewhere.loglog(travel[hot], final[hot] + 1, "^", ms=7, label="hot spot")
invented.figure(
    [at_source, elsewhere],
    "One simulated outbreak. An analyst sees the reports, but not the infections or which places are hot.",
    "True infections run ahead of and above the reports; cases elsewhere rise with travellers.",
    number="5.3",
)

# %% [markdown]
# Each method is asked its own question, and is given some help. Hossain gets the true $R_0$ and
# $I_0$, and Menkir the true delay, with other settings that match the simulator's defaults. The
# same rules of fairness apply, and we add one: **when a method fails, first suspect the test.**
#
# | Method | Its estimate | The truth |
# |---|---|---|
# | Zhao | the best lag from 1 to 10 days, on the ten busiest routes | the mean time from journey to report |
# | Hossain | each place's arrival day | the day of its eighth secondary case |
# | Jia | the five highest places | the five hot spots |
# | Menkir | imports to the 30 countries that report none | the infected people who landed there |
#
# <details><summary>How exactly are they scored?</summary>
#
# - **Zhao.** Travel starts 19 days before the lockdown, and we try three ends for it. The paper's
#   window stops three days before the lockdown; the others stop at it, and three days past it.
#   Every lag gets the same days of travel. The 95% interval is a bootstrap over places, and it holds
#   the truth if it includes the nearest whole day.
# - **Hossain.** The formula assumes open routes, so we keep the places that it expects to be reached
#   over three days before the lockdown. An outbreak's score is the median error over those. A place
#   that is never reached counts as infinitely late. Each place has its own interval, from chapter
#   2's doubt about $R_0$ and $I_0$.
# - **Jia.** The index sums the days after the lockdown. It has no interval, so we ask instead what
#   share of the ordinary places have an index between −1.96 and 1.96.
# - **Menkir.** The interval is the estimate scaled by a [quasi-Poisson](glossary.md#quasi-poisson)
#   interval for $\alpha$, as in the [appendix](replication-menkir.py).
#
# </details>
#
# Then we break one assumption at a time. A hub becomes a *second source*, as large as the first.
# Reporting becomes *uneven*, by a factor of about two from place to place. Or each route's *flow is
# mismeasured* by about that factor. The next cell takes a minute or two.

# %%
outcomes = trials.run_trials(seeds=range(40))
clean = outcomes.loc["one source"]

# %% tags=["fold"]
by_condition = outcomes.groupby("condition", sort=False)
questions = {
    "lag error, as published": (
        "Zhao, the paper's window",
        "Best lag − true lag (days)",
        0,
    ),
    "lag error": (
        "Zhao, to the lockdown",
        "Best lag − true lag (days)",
        0,
    ),
    "lag error, past lockdown": (
        "Zhao, past the lockdown",
        "Best lag − true lag (days)",
        0,
    ),
    "arrival error": ("Hossain", "Predicted − true day (median)", 0),
    "hot spots found": ("Jia", "Hot spots in the top five", 5),
    "imports ratio": ("Menkir", "Estimated / true imports", 1),
}
strips = []
for column, (method, label, ideal) in questions.items():
    axes = show.panel(
        label,
        "Condition",
        title=method,
        yticks=range(4),
        yticklabels=list(trials.CONDITIONS),
        ylim=(3.5, -0.5),
    )
    for row, (_, values) in enumerate(by_condition[column]):
        axes.scatter(
            values,
            row + np.linspace(-0.3, 0.3, len(values)),
            s=9,
            color=show.BLUE,
        )
        axes.scatter(
            values.median(),
            row,
            marker="|",
            s=500,
            linewidths=3,
            color=show.ORANGE,
        )
    axes.axvline(ideal, color=show.INK, linestyle=":", linewidth=1)
    strips.append(axes)
for axes in strips[:3]:
    axes.set_xlim(-5, 5.5)
invented.figure(
    strips,
    "What each method finds when the truth is known. Each dot is one outbreak, and the bar is the median. The dotted line is the truth.",
    "Results of many outbreaks under each of four conditions.",
    number="5.4",
)

# %%
intervals = {
    "lag covered, as published": "Zhao, the paper's window",
    "lag covered": "Zhao, to the lockdown",
    "lag covered, past lockdown": "Zhao, past the lockdown",
    "arrival covered": "Hossain",
    "ordinary covered": "Jia",
    "imports covered": "Menkir",
}
covered = outcomes[list(intervals)].rename(columns=intervals)
coverage = 100 * covered.groupby("condition", sort=False).mean()
title = "How often the 95% interval holds the truth, in per cent."
invented.table(coverage, title, 0)

# %% tags=["fold"]
lost = by_condition[list(questions)].agg(lambda x: (~np.isfinite(x)).sum())
invented.table(
    lost.rename(columns=lambda column: questions[column][0]),
    "Outbreaks that give no dot, because the method failed or most predicted arrivals never happened.",
    fold=True,
)

# %% [markdown] tags=["finding"]
# **Zhao's lag depends on where the travel ends.** The true mean is 5.2 days. With travel cut off at
# the lockdown, it picks 5 or 6 in 0 of the 40 outbreaks with one source. It would be easy to stop
# there and call the method useless. But that cut-off is our choice. With the paper's own, three
# days earlier, the count is 31, and with travel to three days past the lockdown it is 39. The
# interval's [coverage](glossary.md#coverage) in those three windows is 18%, 90% and 98%. So the
# method can find a lag, most surely once travel has changed.


# %% tags=["verify"]
@show.Page().verify
def _():
    windows = ["", ", as published", ", past lockdown"]
    hits = [(clean[f"lag error{w}"].abs() <= 1).sum() for w in windows]
    return [
        f"{truth.lag:.1f} days",
        f"5 or 6 in {hits[0]} of the {len(clean)}",
        f"count is {hits[1]}",
        f"it is {hits[2]}",
        *(f"{clean[f'lag covered{w}'].mean():.0%}" for w in windows),
    ]


# %% [markdown] tags=["finding"]
# **Hossain is early**, by a median of 3.8 days. Probably that is because it ignores the cases that
# leave the source, and spreads the holiday rush over all the days. Noisy flows hurt it most: the
# median miss grows from 3.9 days to 6.1. Its intervals cover as well as they do only because we
# chose wide ones.
#
# **Menkir gets the total about right**, with a median of 1.02 times the truth. It alone models
# every origin, so a second source does it no harm. Its interval covers 80% of the time, since it
# leaves out the luck of who boards.


# %% tags=["verify"]
@show.Page().verify
def _():
    middle = by_condition.median()
    return [
        f"{-middle['arrival error']['one source']:.1f} days",
        middle["arrival miss"].idxmax(),
        *(
            f"{middle['arrival miss'][name]:.1f}"
            for name in ("one source", "noisy flows")
        ),
        f"{middle['imports ratio']['one source']:.2f} times",
        abs(middle["imports ratio"]["second source"] - 1) < 0.1,
        f"{clean['imports covered'].mean():.0%}",
    ]


# %% [markdown]
# Jia's index needs a baseline too. Blind guessing is too weak a one, since our hot spots are all
# drawn from the busier places. So one rival guesses among those. Two more do what any official
# would, and rank the places by their last total, or by that total per traveller.

# %%
finders = ["hot spots found", "found by cases", "found by cases per traveller"]
found = clean[[*finders, "found by guessing"]].mean()
lead = trials.trial_gap(clean["hot spots found"], clean["found by cases"])

ax = show.panel("Hot spots found, of five", "Ranking", size="wide", xlim=(0, 5))
names = ["risk index", "cases", "cases per traveller", "guess among the busy"]
ax.bar_label(ax.barh(names[::-1], found[::-1]), fmt="%.1f", padding=3)
title = (
    f"Four ways to find hot spots, over {len(clean)} outbreaks with one source."
)
invented.figure(ax, title, "Four bars.", number="5.5")


# %% [markdown] tags=["finding"]
# **Jia's index finds 3.0 of the five** with one source and clean data, where raw counts find 2.0.
# That gain of about one hot spot is real: its interval runs from 0.7 to 1.4. With a second source
# or uneven data it finds fewer, as Figure 5.4 shows.


# %% tags=["verify"]
@show.Page().verify
def _():
    return [
        *(f"{value:.1f}" for value in found.iloc[:2]),
        f"about {show.spelt(lead['gap'])}",
        "{lower:.1f} to {upper:.1f}".format(**lead),
    ]


# %% [markdown]
# ## What breaks the comparison?
#
# The contest is one outbreak, and other rules for the entries would give other scores. The
# simulator shares Hossain's compartments, which favours that method. Forty outbreaks fix a
# percentage only to within about 15 points, and small differences between conditions may be chance.
#
# ## Which method, when?
#
# | Situation | Use | Watch for |
# |---|---|---|
# | No cases outside the source yet | Hossain | The dates are less sure than the order. |
# | First cases; some places test well and others hardly at all | Menkir | Few observed imports; errors in the flows. |
# | Cases in many places; where is control failing? | Jia, beside a count model | Large places dominate; good reporting looks like high risk. |
# | How many cases next week? | Each place's own counts | Carry them on, or grow them along a shared curve. |
# | Is travel driving this at all? | Compare places, as Jia does | For a lag, use Zhao's regression across a sharp change in travel. |
#
# For your own data, [chapter 6](6-your-outbreak.py) runs the methods from files.
#
# ## Exercises
#
# **1.** Hossain and Menkir share almost no assumptions. Why do they get exactly the same rank
# correlation in the contest?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# Both are equation (5.1) with one source, so both are total travel times a constant. The constants
# differ, and a constant cannot change an order.
#
# </details>

# %% [markdown]
# **2.** A colleague fits Jia's curve to all the days, reads off its value for 19 February, and
# reports a smaller error than any entry here. Which rule has she broken?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# The second. Her curve has seen the counts that it claims to predict. A fit says how well a model
# can describe the past, and only a backtest says how well it would have foreseen it.
#
# </details>

# %% [markdown]
# **3.** The mean absolute error is ruled by the largest places. Write a score that counts ratios
# instead: the mean absolute gap between $\ln(1 + \text{forecast})$ and $\ln(1 + \text{actual})$.
# Does the winner change?


# %%
def ratio_error(forecast: pd.Series, actual: pd.Series) -> float:
    return ...


page.check("error in ratios", ratio_error)


# %% tags=["solution"]
def ratio_error(forecast: pd.Series, actual: pd.Series) -> float:
    return (np.log1p(forecast) - np.log1p(actual)).abs().mean()


page.check("error in ratios", ratio_error)
ratios = predicted[cutoff].apply(ratio_error, actual=actual)
page.say(f"""
On {show.day(cutoff)} the best entry in ratios is {ratios.idxmin()}, and the best in cases is
{results[cutoff]["mean absolute error"].idxmin()}. Choose the score before you see the results, and choose it for the decision in hand.
""")


# %% [markdown]
# **4.** Extend the baseline, so that an epidemic can fade. Let the `daily` count be multiplied by
# `fade` on each day ahead, the first included, and return the total after `days` days. Does a fade
# of 0.95 help on 5 February?


# %%
def fading(total: float, daily: float, days: int, fade: float) -> float:
    return ...


page.check("fading growth", fading)


# %% tags=["solution"]
def fading(total: float, daily: float, days: int, fade: float) -> float:
    return total + daily * (fade ** np.arange(1, days + 1)).sum()


page.check("fading growth", fading)
so_far = china.new.loc[:, :"2020-02-05"].clip(lower=0).mean(axis=1)
steady, faded = (
    (fading(china.totals["2020-02-05"], so_far, 14, fade) - actual).abs().mean()
    for fade in (1, 0.95)
)
page.say(f"""
The error goes from {steady:.1f} to {faded:.1f}. But we chose 0.95 knowing how the epidemic ended, which is
peeking. A fair entry would have to choose its fade from the counts so far.
""")

# %% [markdown]
# **5. To hand in.** How strong must a hot spot be for Jia's index to be worth its trouble? Use
# `trials.run_trial` with a `hot_spot_factor` of your choice. Before running anything, write down
# your baseline, your score and your number of outbreaks. Then report the gap with its interval, in
# one page.

# %% tags=["model-answer"]
weak = pd.DataFrame(
    trials.run_trial(seed, hot_spot_factor=1.2) for seed in range(10)
)
slim = trials.trial_gap(weak["hot spots found"], weak["found by cases"])
invented.print(
    "Gain over raw counts: {gap:.1f} ({lower:.1f} to {upper:.1f})".format(
        **slim
    )
)


# %% [markdown] tags=["model-answer", "finding"]
# **Model answer.** We fixed raw counts as the baseline, hot spots in the top five as the score, and
# ten outbreaks. With a factor of 1.2, the index finds 1.7 and raw counts 1.3. The gap's interval
# runs from −0.1 to 0.9, so ten outbreaks cannot settle it. A good answer fixes its design first,
# scores both rankings on the same outbreaks, and does not read an interval that includes zero as
# proof of no gain.


# %% tags=["verify"]
@show.Page().verify
def _():
    return [
        show.spelt(len(weak)),
        "1.2",
        *(f"{weak[name].mean():.1f}" for name in finders[:2]),
        "{lower:.1f} to {upper:.1f}".format(**slim),
    ]


# %% [markdown]
# ## What to take away
#
# - All four methods are travel times prevalence. They differ in where the prevalence comes from.
# - Travel data are worth most when there are no case data: at the very start, or where nobody
#   tests.
# - A fair test has one exam, no peeking, a baseline that tries, and an interval on the gap.
# - When a method fails your test, check the test before you blame the method.

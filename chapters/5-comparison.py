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
# Four papers asked four questions, and each was judged on its own data by its own standard. Here
# they face the same two tests: forecasting a real outbreak, and recovering the truth of simulated
# ones.
#
# **What we find.** On the real outbreak, travel alone ranks places best only in the first days, and
# soon a place's own count ranks them better. In simulation, the total of unseen imports is about
# right, and arrival is predicted a few days early. Some hot spots are missed, and the lag is not
# recovered at all.
#
# *Reading: 20 minutes. Running: under a minute.*

# %% tags=["fold"]
import altair as alt
import numpy as np
import pandas as pd

from epitravel import simulate_outbreak
from epitravel.datasets import load_prefectures
from epitravel.display import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    Page,
    View,
    against_diagonal,
    day,
    menu,
    panel,
)
from epitravel.models.risk_checks import fit_count_model
from epitravel.models.tables import cumulative_counts, total_outflow
from epitravel.papers import contest, jia, trials

data = load_prefectures()
page = Page(simulated=data.simulated)
invented = Page(simulated=True)
page.banner("The contest, like the rest of this page, runs")

# %% [markdown]
# ## Goals
#
# After this chapter you can:
#
# 1. see the four methods as variations on one product;
# 2. set up a forecast contest that does not peek at the future;
# 3. choose a method for a question, and name what would break it.
#
# You need the takeaways of chapters [1](1-zhao.py), [2](2-hossain.py), [3](3-jia.py) and
# [4](4-menkir.py).
#
# ## One idea
#
# Every method starts from the same expression. The infections that reach place $i$ are the
# travellers $V_i$ times the prevalence $P$ among them, summed over days:
#
# $$
# \text{imports}_i = \sum_t V_i(t)\,P(t) \tag{5.1}
# $$
#
# Nobody knew $P$. The methods differ in how they get round that.
#
# | Method | Needs | Handles prevalence by | Assumes | Answers |
# |---|---|---|---|---|
# | **Zhao** | daily flows; daily cases at both ends | using the source's new cases | one lag; cases exponential in $VP$ | Do cases follow travel, and how much later? |
# | **Hossain** | average flows; $R_0$ and $I_0$ | modelling it, as $f I_0 e^{\Lambda t}/N$ | steady growth and travel | When will it arrive? What do controls buy? |
# | **Jia** | total flows; cases at many destinations | fitting it, as a curve $h(t)$ shared by all | cases are a power of $V$ | Where is it worse than travel explains? |
# | **Menkir** | daily flows; cases at the origins; imports seen somewhere | shifting reports back, then calibrating | a steady share of cases is found | How many arrived unseen? |
#
# One consequence follows at once. With one source, and routes that keep their proportions, (5.1) is
# the total travel times a constant. Every method that uses nothing else must rank places
# identically.
#
# ## A contest on the prefectures
#
# The task is to predict each prefecture's total on 19 February, from what was known on 26 January,
# 29 January or 5 February. None of the four was built for exactly this, so each needs a rule.
#
# | Entry | Rule |
# |---|---|
# | Zhao | Fit (1.2) with a lag of five days to the daily counts so far. Add the fitted future cases to the current total. |
# | Hossain | Imported plus secondary cases from the 24 days of travel, under the paper's main scenario. It uses no counts. |
# | Jia | Fit the exponential-logistic model to the days so far, and extend its curve. |
# | Menkir | Hold the last known prevalence. Calibrate the current totals on travel up to a week before, then predict all travel. |
# | Population | Share out the current total by population. |
# | Gravity | Poisson regression of current totals on population and distance. |
# | Current count | Nothing changes. |
#
# Case counts after the cut-off are hidden from all. The travel totals and the source's case series
# were compiled afterwards, though we use only their days up to the cut-off. Hossain's settings are
# those of the published paper.

# %%
actual = jia.Panel.from_data(data).totals.iloc[:, -1]
predicted = {
    cutoff: contest.forecasts(data, cutoff) for cutoff in contest.CUTOFFS
}
results = {
    cutoff: contest.score_forecasts(table, actual)
    for cutoff, table in predicted.items()
}

# %% [markdown]
# We score the *order* of places by rank correlation. We score their *shares* by the percentage of
# cases that would have to move to make the proportions right. And we score *size* by the predicted
# total and the mean absolute error.

# %% tags=["fold"]
scored = pd.concat(results, names=["cut-off"])
measures = {
    "rank correlation": "Order: higher is better",
    "misplaced, %": "Shares: lower is better",
    "total, predicted / actual": "Total: 1 is right",
    "mean absolute error": "Size: lower is better",
}
entries, boards = scored.index.unique("method"), []
for measure, title in measures.items():
    axes = panel(measure.capitalize(), "Entry", title=title, ylim=(6.6, -0.6))
    for cutoff, marker, row in zip(
        results, "o^s", (-0.22, 0, 0.22), strict=True
    ):
        axes.plot(
            results[cutoff][measure],
            np.arange(len(entries)) + row,
            marker,
            linestyle="",
            markersize=5,
            label=day(cutoff),
        )
    axes.set_yticks(range(len(entries)), entries)
    axes.axhline(3.5, color=GREY, linestyle="-", linewidth=0.6)
    boards.append(axes)
page.figure(
    boards,
    "The contest at three cut-offs. The baselines are below the grey line.",
    "One row for each of seven entries, with a marker for each cut-off.",
)
page.table(
    scored.rename(day, level="cut-off"),
    "The contest in numbers.",
    {"rank correlation": 3, "misplaced, %": 1, "mean absolute error": 1},
    fold=True,
)

# %% tags=["prose"]
first, second, third = results.values()
order, error, size = (
    "rank correlation",
    "mean absolute error",
    "total, predicted / actual",
)
page.finding(f"""
**On 26 January, travel ranks best.** Hossain and Menkir, which rank by travel alone, score
{first[order]["Hossain"]:.2f}. The current counts score {first[order]["Current count"]:.2f}, gravity
{first[order]["Gravity"]:.2f} and population {first[order]["Population"]:.2f}. Nobody gets the size: the
best entry predicts {first[size].max():.0%} of the final total, and Jia's curve only {first[size]["Jia"]:.0%}.

**Three days later, it has lost its lead.** The current counts rank at {second[order]["Current count"]:.2f},
and by 5 February at {third[order]["Current count"]:.2f}. Jia's model never ranks better than
{max(each[order]["Jia"] for each in results.values()):.2f}, because it smooths away the local differences
that it exists to expose. It does have the lowest error on 5 February, {third[error]["Jia"]:.0f} cases a
place against {third[error]["Current count"]:.0f} for no change, since by then its curve has bent.

**Zhao's good showing is borrowed.** It has a level for each place, so once travel stops it simply carries
on each place's own daily count. That happened to be about right on 29 January, and overshoots by
{third[size]["Zhao"] - 1:.0%} a week later. Its ranking is close to that of the current counts.
""")

# %% [markdown]
# **Try it.** Find an entry that has the order right and the size wrong. What shape does that make?


# %% tags=["fold"]
def contest_view(cutoff: str, entry: str) -> View:
    rows = pd.DataFrame(
        {
            "predicted": (predicted[cutoff][entry] + 1).round(1),
            "actual": actual + 1,
        }
    )
    score = results[cutoff].loc[entry]
    if score.isna().all():
        return rows.reset_index(), f"{entry} cannot be fitted on {day(cutoff)}."
    return (
        rows.reset_index(),
        f"{entry} on {day(cutoff)}: rank correlation {score[order]:.3f}, total {score[size]:.0%} of the actual.",
    )


points = (
    alt.Chart()
    .mark_circle(size=40)
    .encode(tooltip=["place:N", "predicted:Q", "actual:Q"])
)
page.explore(
    contest_view,
    against_diagonal(
        points,
        x=("predicted", "Predicted total + 1"),
        y=("actual", "Total on 19 February + 1"),
        top=3 * actual.max(),
    ),
    {
        "cutoff": menu("Known on", results, contest.CUTOFFS[1], day),
        "entry": menu("Entry", entries, "Jia"),
    },
    "Each place's forecast against its outcome. Places above the line were under-predicted.",
)

# %% [markdown]
# ## Trials with known truth
#
# Real data cannot say whether a method found the true lag or the true hot spots, because nobody
# knows them. A simulation can. Ours is the model of chapter 2 with whole people and chance. It adds
# four hubs that pass the virus on, a holiday rush, a lockdown, delayed and partial reporting,
# flights abroad, and five *hot spots* where transmission is 60% higher. Away from the source,
# people are on their guard, and local cases transmit 30% less.

# %%
outbreak = simulate_outbreak(seed=1, places=100)
truth = outbreak.truth

# %% tags=["fold"]
reported = cumulative_counts(outbreak.cases)
at_source = panel("Date", "People a day", title="At the source")
at_source.plot(truth.infections[outbreak.source], label="true infections")
at_source.plot(reported.loc[outbreak.source].diff(), label="reported cases")
at_source.axvline(
    outbreak.lockdown, color=INK, linestyle=":", linewidth=1, label="lockdown"
)
travel = total_outflow(outbreak.flows, outbreak.source)[outbreak.source]
final = reported.iloc[:, -1][travel.index]
elsewhere = panel(
    "Travellers",
    "Reported cases + 1",
    title="Elsewhere",
    xscale="log",
    yscale="log",
)
elsewhere.plot(
    travel.drop(truth.hot_spots),
    final.drop(truth.hot_spots) + 1,
    "o",
    linestyle="",
    alpha=0.7,
    label="ordinary",
)
elsewhere.plot(
    travel[truth.hot_spots],
    final[truth.hot_spots] + 1,
    "^",
    linestyle="",
    markersize=7,
    label="hot spot",
)
invented.figure(
    [at_source, elsewhere],
    "One simulated outbreak. An analyst sees the reports, but not the infections or which places are hot.",
    "True infections run ahead of and above the reports; cases elsewhere rise with travellers.",
)

# %% [markdown]
# Each method is asked its own question, and is given some help. Hossain gets the true $R_0$ and
# $I_0$, and Menkir the true delay, ascertainment ratio and days able to travel.
#
# | Method | Estimate | Its 95% interval |
# |---|---|---|
# | Zhao | best lag from 1 to 10 days, on the ten busiest routes | bootstrap over places |
# | Hossain | arrival day, wherever it expects one before the lockdown | chapter 2's uncertainty in $R_0$ and $I_0$ |
# | Jia | the five highest places | the band that ordinary places should stay inside |
# | Menkir | imports to the 30 countries that report none | quasi-Poisson interval for $\alpha$ |
#
# Then we break one assumption at a time. A hub becomes a *second source*, as large as the first.
# Reporting becomes *uneven*, by a factor of about two from place to place. Or each route's *flow is
# mismeasured* by about that factor.

# %%
outcomes = trials.run_trials(seeds=range(40))
by_condition = outcomes.groupby("condition", sort=False)

# %% tags=["fold"]
questions = {
    "lag error": ("Zhao", "Best lag − true lag (days)", 0),
    "arrival error": ("Hossain", "Predicted − true day (median)", 0),
    "hot spots found": ("Jia", "Hot spots in the top five", 5),
    "imports ratio": ("Menkir", "Estimated / true imports", 1),
}
strips = []
for column, (method, label, ideal) in questions.items():
    axes = panel(
        label,
        "Condition",
        title=method,
        yticks=range(4),
        yticklabels=list(trials.CONDITIONS),
        ylim=(3.5, -0.5),
    )
    for row, (_, values) in enumerate(by_condition[column]):
        axes.scatter(
            values, row + np.linspace(-0.3, 0.3, len(values)), s=9, color=BLUE
        )
        axes.scatter(
            values.median(), row, marker="|", s=500, linewidths=3, color=ORANGE
        )
    axes.axvline(ideal, color=INK, linestyle=":", linewidth=1)
    strips.append(axes)
invented.figure(
    strips,
    "Each dot is one outbreak, and the bar is the median. The dotted line is the truth.",
    "Results of forty outbreaks under each of four conditions.",
)
coverage = (
    100
    * by_condition[
        [
            "lag covered",
            "arrival covered",
            "ordinary covered",
            "imports covered",
        ]
    ].mean()
)
coverage.columns = ["Zhao", "Hossain", "Jia", "Menkir"]
invented.table(
    coverage, "How often the 95% interval holds the truth, in per cent.", 0
)
failures = by_condition[list(questions)].agg(
    lambda values: (~np.isfinite(values)).sum()
)
invented.table(
    failures,
    "Outbreaks that give no dot, because the method failed or most predicted arrivals never happened.",
    fold=True,
)

# %% tags=["prose"]
middle, mean = by_condition.median(), by_condition.mean()
clean = outcomes.loc["one source"]
miss = (
    np.exp(
        np.abs(np.log(outcomes["imports ratio"])).groupby("condition").median()
    )
    - 1
)
invented.say(f"""
**Zhao does not recover the lag.** The true mean is {truth.lag:.1f} days. Even with one source, its median choice is
{truth.lag + middle["lag error"]["one source"]:.0f} days, and it picks 5 or 6 in {(clean["lag error"].abs() <= 1).sum()} of the {len(clean)} outbreaks. Its interval
covers the truth in {coverage["Zhao"]["one source"]:.0f}% of them. Exponential growth has the same shape at every lag, so
small misfits of the model can decide which lag wins.

**Hossain is early.** Its median error is {middle["arrival error"]["one source"]:.1f} days, probably because it ignores that the
source loses cases by travel, and spreads the holiday rush over all days. A second source brings the truth
forward, and the error to {middle["arrival error"]["second source"]:.1f}, which is two wrongs cancelling. Noisy flows
hurt most: the typical miss grows from {middle["arrival miss"]["one source"]:.1f} to
{middle["arrival miss"]["noisy flows"]:.1f} days. The intervals cover well only because we chose wide ones.

**Jia finds {mean["hot spots found"]["one source"]:.1f} of the five hot spots** on average, where guessing would find 0.25. A
hot spot that was seeded late has few extra cases to show, and an ordinary place seeded early has many. With a second source it finds
{mean["hot spots found"]["second source"]:.1f}, and with uneven reporting {mean["hot spots found"]["uneven reporting"]:.1f}.
Its band rarely flags an ordinary place, because a few outliers inflate the standard deviation.

**Menkir gets the total about right**, with a median ratio of {middle["imports ratio"]["one source"]:.2f} and a typical miss of
{miss["one source"]:.0%}. It alone models every origin, so a second source does no harm
({miss["second source"]:.0%}). Noisy flows do ({miss["noisy flows"]:.0%}). Its interval covers
{coverage["Menkir"]["one source"]:.0f}% of the time; it leaves out the luck of who boards.
""")

# %% [markdown]
# ## Limits
#
# The contest is one outbreak, and other rules for the entries would give other scores. The
# simulator shares Hossain's compartments, which favours that method. Forty outbreaks fix a
# percentage only to within about 15 points, and small differences between conditions may be chance.
#
# ## Which method, when?
#
# | Situation | Use | Watch for |
# |---|---|---|
# | No cases outside the source yet | Hossain | Trust the order and the gain times more than the dates. |
# | First cases; some places test well and others hardly at all | Menkir | Few observed imports; errors in the flows. |
# | Cases in many places; where is control failing? | Jia, beside a count model | Large places dominate; good reporting looks like high risk. |
# | How many cases next week? | Each place's own counts | Grow them along a shared curve, as in chapter 3. |
# | Is travel driving this at all? | Compare places, as Jia does | Zhao's regression, only if it beats a bare time trend. |
#
# For your own data, [chapter 6](6-your-outbreak.py) runs the methods from files.
#
# ## Exercises
#
# **1. Interpret.** Hossain and Menkir share almost no assumptions. Why do they get exactly the same
# rank correlation in the contest?

# %% tags=["solution"]
early = predicted[contest.CUTOFFS[0]]
quotient = (early["Hossain"] / early["Menkir"]).dropna()
page.say(f"""
Both are (5.1) with one source, so both are total travel times a constant. The ratio of their
predictions runs from {quotient.min():.3f} to {quotient.max():.3f} over all places.
""")

# %% [markdown]
# **2. Modify.** How strong must a hot spot be for Jia to find it? Try 20% more transmission, and
# twice as much.

# %% tags=["solution"]
for factor in (1.2, 2):
    found = [
        trials.run_trial(seed, hot_spot_factor=factor).get("hot spots found", 0)
        for seed in range(8)
    ]
    invented.say(
        f"With a factor of {factor}: {np.mean(found):.1f} of five, over eight outbreaks."
    )
invented.say(
    "Even strong hot spots are not all found: the largest of them bend the fit and can hide the rest."
)

# %% [markdown]
# **3. Extend.** Rank places by the negative-binomial residuals of chapter 3 instead. Does that find
# more hot spots in the same outbreaks?

# %% tags=["solution"]
hits = []
for seed in range(20):
    trial = simulate_outbreak(seed=seed, places=100)
    outflow = total_outflow(trial.flows, trial.source)
    counts = cumulative_counts(trial.cases).iloc[:, -1][outflow.index]
    residuals = fit_count_model(
        counts, outflow, errors="negative binomial"
    ).pearson_residuals
    hits.append(residuals.nlargest(5).index.isin(trial.truth.hot_spots).sum())
invented.say(f"""
The residuals find {np.mean(hits):.1f} of five, and the paper's index
{clean["hot spots found"].head(20).mean():.1f}, over the same 20 outbreaks. Weighting small places
more is no cure here, probably because luck in the first imports moves small counts so much.
""")

# %% [markdown]
# ## Takeaways
#
# - All four methods are travel times prevalence. They differ in where the prevalence comes from.
# - Travel data are worth most when there are no case data: at the very start, or where nobody
#   tests.
# - A method should beat a naive baseline on real data, and recover the truth on simulated data.
#   Check both.

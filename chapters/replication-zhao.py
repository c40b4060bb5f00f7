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
# # Replication: Zhao and colleagues
#
# This appendix goes with [chapter 1](1-zhao.py). We had the paper's running text only, so we can
# test only the numbers printed there.
#
# The paper's model expects $s_i\,e^{\beta x}$ new cases in place $i$. Here $s_i$ is the place's own
# level, and the *exposure* $x$ is its travellers from Wuhan times Wuhan's new cases, both taken a
# *lag* of some days earlier. The result is $\Delta$, the percentage by which cases rise when
# exposure rises by 10,000.
#
# | In the paper | Here |
# |---|---|
# | Equations 1 and 2 | That model, with exposure or with travellers alone. The paper writes $\xi$ for travellers, $\varepsilon$ for Wuhan's cases, $\tau$ for the lag and $e^{\alpha_i}$ for $s_i$. |
# | Table 1 | Rebuilt. We did not obtain the printed table. |
# | Supplementary Data S1, the clusters | Reconstructed. We did not obtain it. |
# | Supplementary Data S2, other lags | Rebuilt within Table 1. We did not obtain it. |
# | Estimates for three means of transport | Not computed. We found no such split of the flows. |

# %% tags=["fold"]
from dataclasses import replace

import altair as alt
import pandas as pd

from epitravel.datasets import load_migration
from epitravel.display import (
    BLUE,
    INK,
    ORANGE,
    Page,
    View,
    day,
    listed,
    menu,
    panel,
    panels,
    real_scores,
    show_claims,
    show_score_bars,
    show_score_tables,
    slider,
    spelt,
)
from epitravel.models.lag import delta_percent, fit_lag_model, lag_panels
from epitravel.papers import zhao, zhao_fairness
from epitravel.papers.sheet import published_value

data = load_migration()
page = Page(simulated=data.simulated)
page.banner()

# %% [markdown]
# ## The paper's main claims
#
# The [scorecard](scorecard.py) defines the verdicts.

# %% tags=["prose"]
scores = real_scores("zhao")
show_claims(scores)

# %% [markdown]
# ## Rebuilding the panel

# %% tags=["fold"]
leaving = panel(
    "Date", "Travellers (thousands a day)", title=f"Leaving {data.source}"
)
leaving.plot(data.province_flows.groupby("date")["travellers"].sum() / 1000)
ill = panel("Date", "New cases a day", title=f"Reported in {data.source}")
new_at_source = data.source_cases["compiled"].loc[:"2020-01-26"]
ill.bar(new_at_source.index, new_at_source, color=ORANGE)
for axes in (leaving, ill):
    axes.axvline(
        pd.Timestamp("2020-01-23"),
        color=INK,
        linestyle=":",
        linewidth=1,
        label="lockdown",
    )
page.figure(
    [leaving, ill],
    "The two ingredients. Travel out of the source, and the cases reported there.",
    "Daily values over January, with the lockdown marked.",
)

# %% [markdown]
# The paper points to a supplement for its clusters and its scaling of cases. We did not obtain it,
# so **ours is a reconstruction.** The text describes ten *clusters*: the top five cities in each of
# the ten provinces with most cases. It also settles the days of travel, that cases are scaled, and
# that provinces are ranked at the lockdown, which we read as the end of that day. The rest is our
# choice. Each setting is a field of `zhao.Reconstruction`.
#
# | Field | Setting |
# |---|---|
# | `ranking_date`, `provinces` | the ten provinces with most cases at the end of 23 January |
# | `last_province` | a tie for tenth goes to the larger total on the day before |
# | `cities` | a province's five most visited cities form its cluster |
# | `aggregation` | the province's cases are scaled by the cluster's share of its travellers |
# | `source_cases` | the source's daily cases as later compiled by Li and colleagues |
# | `last_travel_day` | travel from 1 to 20 January, as in the paper |
# | `dating_shift` | a count belongs to the day on which it was reached |
# | `departures` | five million people over the holiday |
#
# We adopted the tie-break, and so settled the panel, **after seeing the fits** to the real data.
# That is a known way to fool oneself. So we show the alternatives below, and the scorecard counts
# our match with the paper's five-day lag as *calibration*, which is no evidence.

# %%
cases, flows = zhao.rebuild(data, zhao.Reconstruction())
lagged = lag_panels(cases, flows, data.source, lags=range(3, 8))
rows = lagged[5]  # each day's travel beside the cases five days later

# %% tags=["prose"]
ranking = zhao.province_ranking(data)
tied = ranking.index[ranking["total"] == ranking["total"].iloc[9]]
page.say(f"""
The clusters lie in {listed(ranking.index[:10])}. Tenth place needs {ranking["total"].iloc[9]:.0f}
cases, the total of {listed(tied)}. At a lag of five days the panel has {len(rows)} rows and
{rows["new_cases"].sum():,.0f} cases. Our series for the source has cases on
{rows["date"][rows["source_cases"] > 0].nunique()} of the {rows["date"].nunique()} days of travel, and only those days carry any exposure.

Where the official totals skip a day, we carry the last one forward. Where one falls, we count no new cases.
""")

# %% [markdown]
# ## Table 1: five lags, two models
#
# The *full* model uses exposure, and the *baseline* travellers alone. The *likelihood ratio* is
# twice the gap in log-likelihood between them.
#
# $\Delta$ is per 10,000 traveller-cases. That is not the effect of adding 100 to each factor: going
# from 1,000 × 50 to 1,100 × 150 adds 115,000. The paper's methods use a unit of 100, but only
# 10,000 agrees with the wording and the size of its result.

# %%
table = zhao.lag_table(lagged)
page.table(
    table,
    "After the paper's Table 1. Delta is in per cent, with its 95% interval.",
    {"R² full": 3, "R² baseline": 3, "likelihood ratio": 0, "dispersion": 1},
)


# %% [markdown] tags=["finding"]
# At five days Δ is 15.53% (14.13 to 16.96), against the published 16.25%. The slope is inversely
# proportional to the five million departures that we assumed. The full model beats the baseline at
# every lag.


# %% tags=["verify"]
@page.verify
def _():
    five = table.loc[5]
    return [
        "{Delta:.2f}% ({lower:.2f} to {upper:.2f})".format(**five),
        f"{published_value('zhao', 'Text', 'Delta, %')}%",
        (table["likelihood ratio"] > 0).all(),
    ]


# %% [markdown]
# The paper turns the likelihood ratio into a p-value. That test needs *nested* models, where one is
# the other with a coefficient set to zero. These two are not nested: no value of $\beta$ turns one
# into the other. They have equally many parameters, so the ratio is simply a difference in fit. It
# says which is better, here by a wide margin, but has no p-value.
#
# ## Observed against fitted
#
# One number can hide a bad fit, so we look at each cluster.

# %% tags=["fold"]
full = fit_lag_model(rows)
fitted = rows.assign(
    date=rows["date"] + pd.Timedelta(days=5), fitted=full.expected
)
clusters = list(ranking.index[:10])
grid = panels(
    clusters,
    "Date of report",
    "New cases",
    size="small",
    ylim=(0, 1.05 * fitted[["new_cases", "fitted"]].max(axis=None)),
)
for axes, cluster in zip(grid, clusters, strict=True):
    own = fitted[fitted["place"] == cluster]
    axes.bar(own["date"], own["new_cases"], color=ORANGE)
    axes.plot(own["date"], own["fitted"], color=BLUE)
page.figure(
    grid,
    "Each cluster at a lag of five days. Bars are reported and the line is the full model.",
    "Daily cases in one cluster with the fitted line.",
)


# %% [markdown] tags=["finding"]
# Every cluster tells the same story: about two weeks of nothing, then a rise in the last few days.
# The model catches the rise, but unevenly, since it can only echo five noisy days of reports from
# Wuhan. It also expects a trickle of cases in the empty weeks, because with no exposure it still
# predicts the cluster's own level.


# %% tags=["verify"]
@page.verify
def _():
    return [
        rows["new_cases"][rows["day"] < 13].sum() == 0,
        f"{spelt(rows['date'][rows['exposure'] > 0].nunique())} noisy days",
    ]


# %% [markdown]
# **Try it.** Replace exposure by other predictors. Which would you expect to fit worst? Compare
# scores only at one lag: each lag is scored on different cases, and the readout counts them.

# %% tags=["fold"]
every_lag = lag_panels(cases, flows, data.source, lags=range(11))
PREDICTORS = {
    "exposure": "travellers × source cases (full)",
    "log_exposure": "the logarithm of that",
    "travellers": "travellers (baseline)",
    "source_cases": "source cases alone",
    "day": "the date alone",
}


def lag_view(lag: int, predictor: str) -> View:
    chosen = zhao_fairness.with_logarithms(every_lag[lag])
    fit = fit_lag_model(chosen, [predictor])
    daily = chosen.assign(
        date=chosen["date"] + pd.Timedelta(days=lag), fitted=fit.expected
    )
    summed = daily.groupby("date", as_index=False)[
        ["new_cases", "fitted"]
    ].sum()
    delta = (
        f"Δ = {delta_percent(fit)['estimate']:.2f}%, "
        if predictor == "exposure"
        else ""
    )
    return (
        summed,
        f"Lag {lag}, {chosen['new_cases'].sum():,.0f} cases: {delta}pseudo-R² = {fit.pseudo_r2:.3f}, dispersion {fit.dispersion:.1f}.",
    )


by_date = alt.Chart().encode(
    x=alt.X("date:T", title="Date of report").scale(
        domain=["2020-01-01", "2020-01-31"]
    ),
    tooltip=["date:T", "new_cases:Q", "fitted:Q"],
)
page.explore(
    lag_view,
    by_date.mark_bar(color=ORANGE, size=8).encode(
        y=alt.Y("new_cases:Q", title="New cases, all clusters").scale(
            domain=[
                0,
                1.4 * every_lag[10].groupby("date")["new_cases"].sum().max(),
            ]
        )
    )
    + by_date.mark_line(color=BLUE, strokeWidth=2.5).encode(
        y=alt.Y("fitted:Q", title="New cases, all clusters")
    ),
    {
        "lag": slider("Lag (days)", range(1, 11), 5),
        "predictor": menu("Predictor", PREDICTORS, "exposure", PREDICTORS.get),
    },
    "Reported cases (bars) and the fitted model (line), summed over the clusters.",
)

# %% [markdown]
# ## Beyond the paper
#
# ### Is the interval too narrow?
#
# The *dispersion* in Table 1 is the variance of the counts over the variance that a Poisson model
# allows. It should be near 1. It is larger when cases come in families and batches, and also when
# the model's curve has the wrong shape. There are three common remedies: widen the interval by the
# square root of the dispersion (*quasi-Poisson*), let each cluster's errors hang together
# (*clustered*), or use a distribution with room for more variance (*negative binomial*).

# %%
remedies = ("poisson", "quasi-poisson", "clustered", "negative binomial")
intervals = pd.DataFrame(
    {name: delta_percent(fit_lag_model(rows, errors=name)) for name in remedies}
).T
page.table(
    intervals.rename_axis("errors"),
    "Delta at five days under four error models, in per cent. The negative binomial changes the estimate as well.",
)


# %% [markdown] tags=["finding"]
# The association survives all three. Its precision does not: the clustered interval is 4.9 times as
# wide as the Poisson one. Here the dispersion is mostly misfit. With the date in the model as well,
# it falls from 3.8 to 1.0.


# %% tags=["verify"]
@page.verify
def _():
    width = intervals["upper"] - intervals["lower"]
    return [
        (intervals["lower"] > 0).all(),
        f"{width['clustered'] / width['poisson']:.1f} times",
        f"{full.dispersion:.1f} to {fit_lag_model(rows, ['exposure', 'day']).dispersion:.1f}",
    ]


# %% [markdown]
# ### How much do our choices matter?
#
# A *specification curve* refits the model under every combination of choices, and sorts the
# answers. We vary five. The paper's text settles three of those, so most of the combinations are
# not readings of the paper. They show how much the authors' own choices matter.

# %%
curve = zhao.specification_curve(data)

# %% tags=["fold"]
at_five = curve[curve["lag"] == 5].sort_values("estimate", ignore_index=True)
ordered = panel("Reconstruction, sorted by estimate", "Δ at five days (%)")
at_five["follows"] = zhao.follows_the_text(at_five)
for follows, marker, label in (
    (True, "D", "follows the paper's text"),
    (False, ".", "departs from the text"),
):
    part = at_five[at_five["follows"] == follows]
    margins = (
        part["estimate"] - part["lower"],
        part["upper"] - part["estimate"],
    )
    ordered.errorbar(
        part.index + 1,
        part["estimate"],
        margins,
        marker=marker,
        linestyle="",
        linewidth=1,
        label=label,
    )
winners = (
    curve.loc[curve.groupby(list(zhao.CHOICES))["R²"].idxmax(), "lag"]
    .value_counts()
    .reindex(range(3, 8), fill_value=0)
)
tally = panel("Best lag (days)", "Reconstructions")
tally.bar(winners.index, winners, color=BLUE)
page.figure(
    [ordered, tally],
    "The specification curve, with Poisson intervals, and the lag that each combination prefers.",
    "Sorted estimates with intervals, then a bar chart of the best lag.",
)

# %% tags=["prose"]
swaps = {}
for name in tied:
    swapped = zhao.rebuild(data, zhao.Reconstruction(last_province=name))
    fits = zhao.lag_table(lag_panels(*swapped, data.source))
    swaps[name] = fits["Delta"][5], fits["R² full"].idxmax()
ties = pd.DataFrame(swaps, ["Delta", "best lag"]).T
page.table(
    ties.rename_axis("tenth province"),
    "The tie for tenth place. Delta is at five days, in per cent, and the best lag is among 3 to 7.",
)


# %% [markdown] tags=["finding"]
# The four reconstructions that follow the paper's text give 13.6% to 15.5%, and three of them
# prefer a lag of four days. (Two of them coincide.) Only the one that we kept prefers five. The
# tie-break moves Δ between 13.5% and 15.7%, and leaves the best lag alone. So the estimate does not
# hang on our choices, though the best lag does.
#
# The other 44 depart from something that the paper states. Δ is positive in all of them, and runs
# from 2.1% to 16.2%. It is lowest when travel runs on to the lockdown.


# %% tags=["verify"]
@page.verify
def _():
    kept, others = (
        at_five["estimate"][at_five["follows"] == side]
        for side in (True, False)
    )
    faithful = curve[zhao.follows_the_text(curve)]
    best = faithful["lag"][faithful.groupby(list(zhao.CHOICES))["R²"].idxmax()]
    return [
        f"{spelt(len(kept))} reconstructions",
        f"{kept.min():.1f}% to {kept.max():.1f}%",
        f"{spelt((best == 4).sum())} of them",
        (best == 5).sum() == 1 and (ties["best lag"] == 5).all(),
        f"{ties['Delta'].min():.1f}% and {ties['Delta'].max():.1f}%",
        f"{len(others)}",
        f"{others.min():.1f}% to {others.max():.1f}%",
        at_five["last_travel_day"].iloc[0] == "2020-01-23",
    ]


# %% [markdown]
# **Try it.** Make your own reconstruction. Which single change moves the estimate most?

# %% tags=["fold"]
by_choice = curve.set_index(list(zhao.CHOICES)).sort_index()
reference = zhao.Reconstruction()


def choice_view(**choices: object) -> View:
    fits = by_choice.loc[
        tuple(choices[name] for name in zhao.CHOICES)
    ].reset_index(drop=True)
    five, top = fits.set_index("lag").loc[5], fits["lag"][fits["R²"].idxmax()]
    return (
        fits,
        f"At five days Δ = {five['estimate']:.2f}% ({five['lower']:.2f} to {five['upper']:.2f}). The best lag is {top} days.",
    )


wording = {
    "ranking_date": ("Rank provinces on", day),
    "aggregation": ("Unit", str),
    "source_cases": ("Source's cases", str),
    "last_travel_day": ("Last day of travel", day),
    "dating_shift": ("Date counts", {0: "as reached", 1: "a day later"}.get),
}
by_lag = alt.Chart().encode(
    x=alt.X("lag:O", title="Lag (days)").axis(labelAngle=0),
    tooltip=["lag:O", "estimate:Q", "R²:Q"],
)
span = alt.Scale(domain=[min(curve["lower"].min(), 0), curve["upper"].max()])
page.explore(
    choice_view,
    by_lag.mark_rule(color=BLUE, strokeWidth=2).encode(
        y=alt.Y("lower:Q", title="Δ (%)", scale=span), y2="upper:Q"
    )
    + by_lag.mark_circle(size=90, opacity=1).encode(
        y=alt.Y("estimate:Q", title="Δ (%)")
    ),
    {
        name: menu(label, zhao.CHOICES[name], getattr(reference, name), text)
        for name, (label, text) in wording.items()
    },
    "Delta at each lag, with its Poisson interval, under your choices.",
)

# %% [markdown]
# ### Is the lag really five days?
#
# Each lag is scored on the cases that follow the same twenty days of travel, so the longer lags
# have many more cases to explain. The second table gives every lag the same report dates. The gap
# is to a lag of five days, and its 95% interval comes from leaving out one cluster at a time.

# %%
with page.notices():
    own_dates = zhao_fairness.compare_lags(lagged, against=5)
    shared_dates = zhao_fairness.compare_lags(
        zhao_fairness.common_dates(lagged), against=5
    )
page.table(own_dates, "Each lag on its own report dates, as in the paper.", 3)
page.table(shared_dates, "Each lag on the report dates that all share.", 3)

# %% [markdown]
# The [bootstrap](glossary.md#bootstrap) asks the same in another way. It draws ten clusters from
# our ten, with replacement, and repeats the paper's search.

# %%
wins = zhao.best_lag_bootstrap(lagged, resamples=200)
page.table(
    wins.to_frame("resamples won"),
    "The best lag in 200 resamples of the clusters.",
)


# %% [markdown] tags=["finding"]
# Four days wins 96 times and five days 96 times. Neither table can tell the two apart.
#
# The authors looked only from 3 to 7 days, because they expected the incubation period of 5.2 days.
# Shorter lags score higher still: 0.680 at one day and 0.668 at two, against 0.629 at five. They
# have far fewer cases to explain, but that is not the whole reason. When the lags up to five share
# their report dates, which hold just 47 cases, two days scores 0.758 and five days 0.540. So these
# weeks cannot fix the lag, and its match with the incubation period owes much to the range that was
# searched.


# %% tags=["verify"]
@page.verify
def _():
    short = {lag: every_lag[lag] for lag in range(1, 6)}
    same_days = zhao_fairness.common_dates(short)
    own, shared = (
        zhao.lag_table(each)["R² full"] for each in (short, same_days)
    )
    return [
        f"{wins[4]} times and five days {wins[5]} times",
        all(
            t["lower"][4] < 0 < t["upper"][4] for t in (own_dates, shared_dates)
        ),
        f"{min(lagged)} to {max(lagged)} days",
        "5.2 days",
        *(f"{own[lag]:.3f}" for lag in (1, 2, 5)),
        min(own[1], own[2]) > table["R² full"].max(),
        f"{same_days[5]['new_cases'].sum():.0f} cases",
        *(f"{shared[lag]:.3f}" for lag in (2, 5)),
    ]


# %% [markdown]
# ### What if travel runs past the lockdown?
#
# The paper stops at 20 January, while travel was still high. The lockdown then cut it sharply, and
# a real link should survive so large a change. We let the days of travel run on, and try every lag
# from 1 to 10 days. Our counts end on 5 February, so the longest lag allows travel up to 26
# January.

# %% tags=["prose"]
longer = {}
for last in ("2020-01-20", "2020-01-23", "2020-01-24", "2020-01-26"):
    tables = zhao.rebuild(data, replace(reference, last_travel_day=last))
    by_delay = lag_panels(*tables, data.source, lags=range(1, 11))
    models = {lag: fit_lag_model(each) for lag, each in by_delay.items()}
    longer[day(last)] = {
        "Delta": delta_percent(models[5])["estimate"],
        "best lag": pd.Series(
            {n: m.pseudo_r2 for n, m in models.items()}
        ).idxmax(),
    }
run_on = pd.DataFrame(longer).T.rename_axis("last day of travel")
page.table(
    run_on, "Longer spells of travel. Delta is at five days, in per cent.", 1
)


# %% [markdown] tags=["finding"]
# The link remains, but its size does not. Δ falls from 15.5% to 5.5% with travel up to the
# lockdown, and to 3.1% three days later. Nor does the best lag settle: it moves from 1 day to 2, 7
# and 10, the longest that we tried. So Δ describes the paper's twenty days, and is not a constant
# of the disease.


# %% tags=["verify"]
@page.verify
def _():
    delta, best = run_on["Delta"], run_on["best lag"].astype(int)
    return [
        *(f"{delta.iloc[row]:.1f}%" for row in (0, 1, 3)),
        f"from {best.iloc[0]} day to {listed(best.iloc[1:])}",
    ]


# %% [markdown]
# ### Would the calendar do as well?
#
# Cases were rising everywhere, so anything else that rose would seem to predict them. The simplest
# such rival is the date. The table gives each predictor's score, its gap to the date's score, and a
# 95% interval for that gap from leaving out one cluster at a time.

# %%
with page.notices():
    rivals = zhao_fairness.compare_predictors(rows, against="the date")
page.table(rivals, "Seven models with the same levels, at five days.", 3)
with_date = fit_lag_model(rows, ["exposure", "day"])
page.print(
    "With the date in the full model: Δ = {:.1f}% ({:.1f} to {:.1f})".format(
        *delta_percent(with_date)
    )
)


# %% [markdown] tags=["finding"]
# The date beats the paper's form, with 0.775 against 0.629. The logarithm of exposure scores 0.760,
# and the interval for its gap to the date runs from −0.10 to 0.07, so the two cannot be told apart.
# Nor can it be told from the logarithm of Wuhan's cases alone. With the date in the full model, Δ
# shrinks to 3.5% and stays above zero.


# %% tags=["verify"]
@page.verify
def _():
    alone = zhao_fairness.compare_predictors(rows, "ln(1 + source cases)")
    return [
        rivals["upper"]["exposure (full)"] < 0,
        *(
            f"{rivals['pseudo-R²'][name]:.3f}"
            for name in ("the date", "exposure (full)", "ln(1 + exposure)")
        ),
        "{lower:.2f} to {upper:.2f}".format(**rivals.loc["ln(1 + exposure)"]),
        all(
            t["lower"]["ln(1 + exposure)"] < 0 < t["upper"]["ln(1 + exposure)"]
            for t in (rivals, alone)
        ),
        f"{delta_percent(with_date)['estimate']:.1f}%",
        delta_percent(with_date)["lower"] > 0,
    ]


# %% [markdown]
# ### If only half as many had left

# %% tags=["prose"]
fewer = zhao.rebuild(data, replace(reference, departures=2_500_000))
halved = zhao.lag_table(lag_panels(*fewer, data.source))
page.say(f"""
Halving the travellers doubles β, so Δ goes from {table["Delta"][5]:.2f}% to {halved["Delta"][5]:.2f}%.
The fitted counts do not change, so neither does the pseudo-R² ({halved["R² full"][5]:.3f}) or the best
lag ({halved["R² full"].idxmax()} days).
""")

# %% [markdown]
# ## Every printed number

# %% tags=["prose"]
show_score_bars(scores)
show_score_tables(scores)

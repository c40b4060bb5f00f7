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
# # 7. Do the methods travel?
#
# It is 13 May 2009. A new influenza, H1N1, was reported from Mexico less than three weeks ago, and
# has reached some thirty countries. You have test kits to send to the rest, and a table of who
# travels where. **Which countries will report it in the next two weeks?**
#
# The four papers were all about one city in one winter. A method that works once may have been
# lucky, so this lesson tries their ideas on seven other outbreaks. Then it builds from them
# something that none of the papers gives: a forecast whose odds we can score.
#
# **Try it.** Play the summer. A large dot is a country that the forecast thinks likely to report
# within 14 days. It is orange if it then did, and blue if it did not. Where is the forecast wrong?

# %% tags=["fold"]
import numpy as np
import pandas as pd

import epitravel.display as show
from epitravel.datasets import load_outbreak
from epitravel.models.first_reports import fit_hazard
from epitravel.papers import beyond

opening = load_outbreak("H1N1")
page = show.Page(simulated=opening.simulated)
page.banner()


def map_view(date: pd.Timestamp) -> show.View:
    odds = fit_hazard(told, leaving, date).chances(14)
    came = told.reindex(odds.index) <= date + pd.Timedelta(days=14)
    ahead, behind = spots.loc[odds.index], spots.drop(odds.index)
    return [
        atlas.dots(*behind.T.values, show.GREY, area=14, names=behind.index),
        atlas.dots(
            *ahead.T.values,
            np.where(came, show.RED, show.BLUE),
            area=(14 + 330 * odds).round(),
            names=odds.index,
            label=odds.nlargest(3).index,
        ),
    ], (
        f"From {show.day(date)}: {odds.sum():.0f} first reports expected, and "
        f"{came.sum()} came. The likeliest is {odds.idxmax()}, at {odds.max():.0%}."
    )


told = opening.arrivals.set_index("place")["date"].sort_values()
leaving = beyond.rivals(opening)["travel"]
spots = opening.places.set_index("place")[["longitude", "latitude"]]
atlas = show.Scene.map(opening.outlines, *spots.T.values)
summer = pd.date_range(
    told.iloc[30] - pd.Timedelta(days=12), told.max(), freq="3D"
)[:21]
page.explore(
    map_view,
    atlas,
    {"date": show.slider("Date", summer, summer[4], show.day, play=True)},
    f"The forecast, and what then happened. Each one uses only the reports up to its date, and travel from {opening.source}. Grey places have already reported.",
    number="7.1",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# In May the large dots are mostly orange. On 13 May the three likeliest are Peru, Chile and
# Venezuela, and two of them reported in time. The surprises are small orange dots: countries such
# as Bahrain, with almost no travel from Mexico. By then the virus could reach them through other
# countries, of which the forecast knows nothing. So the forecast decays, and in June most of the
# large dots are blue.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    def bold_hits(month: int) -> list[bool]:
        return [
            told.get(name, pd.NaT) <= date + pd.Timedelta(days=14)
            for date in summer[summer.month == month]
            for name, p in fit_hazard(told, leaving, date).chances().items()
            if p > 0.5
        ]

    odds = fit_hazard(told, leaving, summer[4]).chances(14)
    came = told.reindex(odds.index) <= summer[4] + pd.Timedelta(days=14)
    three = odds.nlargest(3).index
    return [
        show.day(summer[4]),
        show.listed(three),
        f"{show.spelt(came[three].sum())} of them",
        odds[came].idxmin(),
        leaving[odds[came].idxmin()] < 3,
        np.mean(bold_hits(5)) > 0.5 > np.mean(bold_hits(6)),
    ]


# %% [markdown] tags=["verdict"]
# > **The question.** Does travel from the source explain outbreaks other than Wuhan's?
# >
# > **We find** that it usually ranks the places better than their size or their distance does. It
# > is less clearly better than knowing which places are busy. Between countries it gives a useful
# > forecast of where the next reports will come, though not when nearly every place is about to
# > report. Its dates need a level and a growth rate, which are new each time.

# %% [markdown]
# ## Seven outbreaks, and how little we know of them
#
# Four of the outbreaks crossed borders: H1N1, and the Alpha, Delta and Omicron variants of the
# COVID-19 virus. For these we know the day of each country's first report. The other three spread
# within a country, and there we count each place's cases on one early date.
#
# | Outbreak and source | Travel | What we rank |
# |---|---|---|
# | H1N1, 2009, from Mexico | all trips, estimated for 2016 | first report |
# | Alpha, 2020, from the UK | air passengers | first sequence |
# | Delta, 2021, from India | air passengers | first sequence |
# | Omicron, 2021, from South Africa | air passengers | first sequence |
# | Alpha in England, from Kent | commuters, 2011 | cases, 1 November to 5 December 2020 |
# | COVID-19 in the US, from New York | phones, 2 to 8 March 2020 | cases by 16 March |
# | COVID-19 in Italy, from Lodi | commuters, 2011 | cases by 8 March |

# %% [markdown] tags=["finding"]
# **These sources are weak**, weaker than the papers' own. Keep that in mind for every number below.
#
# - H1N1's travel is from seven years later. Its dates are a second-hand copy, in which twelve were
#   a month too early. We mended those, and dropped the places that the travel table lacks, such as
#   Taiwan and Serbia. Hong Kong and Macao count as China.
# - A variant is found by reading the genes, or *sequence*, of a patient's virus. So a country's
#   first sequence shows who was looking, as much as when the variant came. Some dates are too early
#   to believe, so we left out 1 country for Alpha and 10 for Omicron, the United Kingdom and United
#   States among them. Delta's list seems to lack its earliest samples.
# - The air passengers are totals over many months, which run past most of the arrivals. A
#   forecaster at the time would have had to use an earlier year's.
# - England's cases are tests that missed one gene, a sign of Alpha that only some laboratories
#   could see. In the US, tests were scarce, and other states had cases before New York did.


# %% tags=["verify"]
@page.verify
def _():
    early = [
        load_outbreak(name).dropped["dated too early to believe"]
        for name in ("Alpha", "Omicron")
    ]
    states = load_outbreak("US").cases.query("cases > 0")
    return [
        "H1N1",
        {"Taiwan", "Serbia"}
        <= set(opening.dropped["not in the travel network"]),
        f"{len(early[0])} country",
        f"{len(early[1])} for Omicron",
        {"United Kingdom", "United States"} <= set(early[1]),
        states.query("place == 'New York'")["date"].min()
        > states["date"].min(),
    ]


# %%
import numpy as np
import pandas as pd
from scipy.optimize import minimize

import epitravel as et
import epitravel.display as show
from epitravel.datasets import load_outbreak
from epitravel.papers import beyond

keys = ["H1N1", "Alpha", "Delta", "Omicron", "England", "US", "Italy"]
outbreaks = [load_outbreak(key) for key in keys]
flu = outbreaks[0]
page = show.Page(simulated=flu.simulated)

leaves = flu.flows[flu.flows["origin"] == flu.source]
V = leaves.set_index("destination")["travellers"]
first = flu.arrivals.set_index("place")["date"].reindex(V.index)
rows = pd.DataFrame({"travellers a day": V, "first report": first})
busiest = rows.nlargest(4, "travellers a day")
page.table(busiest, f"The busiest routes from {flu.source}.", 0)

# %% [markdown]
# ## Does travel put the places in order?
#
# We score an ordering by its [rank correlation](glossary.md#rank-correlation) with what happened,
# signed so that 1 is perfect. As [chapter 5](5-comparison.py) taught, a score means little without
# rivals. Travel from the source has four:
#
# - **Population.** Large places have more of everything.
# - **Distance** from the source, in kilometres.
# - **Busyness:** travel from everywhere. A hub is reached early wherever an outbreak starts.
# - **[Effective distance](glossary.md#effective-distance)**, which also counts journeys that change
#   on the way.
#
# The last two need the whole network. For the variants we have only the source's passengers, so
# those two come from the estimates for 2016. Countries that never reported have no date, and are
# left out of this section.
#
# **Try it.** Each dot is a place, and a perfect ordering would put them all on the diagonal. Find
# an outbreak in which some rival does better than travel.


# %% tags=["fold"]
def order_view(name: str, rival: str) -> show.View:
    seen, guesses = orders[name]
    x, y = guesses[rival], seen
    named = [*y.nsmallest(2).index, (x - y).abs().idxmax()]
    return (
        [
            square.line(
                [0, 100], [0, 100], colour=show.GREY, dashed=True, width=1
            ),
            square.dots(
                x.round(), y.round(), area=30, names=y.index, label=named
            ),
        ],
        f"{name}, by {rival}: a rank correlation of {x.corr(y):.2f} over {len(y)} places.",
    )


def ranked(values: pd.DataFrame) -> pd.DataFrame:
    return 100 * values.rank(ascending=False, pct=True)


orders = {
    each.name: (ranked(seen), ranked(beyond.rivals(each).loc[seen.index]))
    for each in outbreaks
    for seen in [beyond.outcome(each)]
}
square = show.Scene(
    ("Predicted order, % (0 is first)", -3, 103), ("Actual order, %", -3, 103)
)
page.explore(
    order_view,
    square,
    {
        "name": show.menu("Outbreak", orders, flu.name),
        "rival": show.menu("Ordered by", sorted(orders[flu.name][1]), "travel"),
    },
    "The closer to the diagonal, the better the ordering. First means the earliest report, or the most cases.",
    number="7.2",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# For H1N1 travel scores 0.80, and distance only 0.30. In the US, population scores 0.80 against
# travel's 0.68. For Delta, no ordering reaches 0.5.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    r = {name: x.corrwith(y) for name, (y, x) in orders.items()}
    return [
        "H1N1",
        *(f"{r['H1N1'][rival]:.2f}" for rival in ("travel", "distance")),
        *(f"{r['US'][rival]:.2f}" for rival in ("population", "travel")),
        r["Delta"].max() < 0.5,
        "0.5",
    ]


# %% [markdown]
# A lead may be luck. So we [resample](glossary.md#bootstrap) the places, and put a 95% interval on
# the gap between travel's score and each rival's.

# %%
contest = pd.concat({o.name: beyond.rank_contest(o) for o in outbreaks})
scores = contest["correlation"].unstack(sort=False).rename_axis("outbreak")
page.table(scores, "Rank correlations with the outcome.")

# %% tags=["fold"]
axes = show.panels(
    [f"Against {rival}" for rival in scores.columns[1:]],
    "Travel's lead",
    "Outbreak",
    xlim=(-0.4, 0.9),
)
for ax, rival in zip(axes, scores.columns[1:], strict=True):
    gaps = contest.xs(rival, level=1)[::-1]
    colours = np.select(
        [gaps["lower"] > 0, gaps["upper"] < 0], [show.BLUE, show.RED], show.GREY
    )
    ax.scatter(gaps["gap"], gaps.index, 36, colours)
    ax.hlines(gaps.index, gaps["lower"], gaps["upper"], colours)
    ax.axvline(0, color=show.INK, linewidth=0.8, linestyle="-")
page.figure(
    axes,
    "Where travel beats its rivals, and where it does not. Blue is a lead whose 95% interval is clear of zero, orange such a loss, and grey undecided. A dot has no interval if the two orderings are the same.",
    "Travel's lead in rank correlation, with an interval for each outbreak.",
    number="7.3",
)

# %% [markdown] tags=["finding"]
# Travel clearly beats distance in six of the seven outbreaks, and population in five. Busyness is a
# harder rival. Travel leads it clearly in three, and two of those only just. So much of what travel
# from the source tells us is simply which places are well connected.
#
# Travel never clearly beats effective distance, and loses to it on Omicron. That loss comes from
# the data, since our travel is air passengers and effective distance uses the table for 2016.
# Direct travel from that same table scores as highly as effective distance. The intervals treat
# places as independent, which neighbours are not, so they are if anything too narrow.


# %% tags=["verify"]
@page.verify
def _():
    lower, upper = (contest[end].unstack() for end in ("lower", "upper"))
    wins = (lower > 0).sum()
    return [
        f"distance in {show.spelt(wins['distance'])}",
        f"population in {show.spelt(wins['population'])}",
        f"clearly in {show.spelt(wins['busyness'])}",
        f"{show.spelt(lower['busyness'].between(0, 0.02).sum())} of those",
        wins["effective distance"] == 0,
        f"loses to it on {show.listed(upper.index[upper['effective distance'] < 0])}.",
        "2016",
        beyond.source_scores(outbreaks[3])["South Africa"]
        >= scores["effective distance"]["Omicron"],
    ]


# %% [markdown]
# ## Can the flows find the source?
#
# Here is a sharper test. Pretend that we do not know where the outbreak began. Try each place in
# turn, and ask how well travel from *it* orders the others. If travel carries the outbreak, the
# true source should win. We hide the source's own report, which would give the game away. This
# needs the whole network, so the variants use the table for 2016.


# %%
def by_outbreak(rows: dict) -> pd.DataFrame:
    return pd.DataFrame(rows).T.infer_objects().rename_axis("outbreak")


found = {}
for outbreak in outbreaks:
    suspects = beyond.source_scores(outbreak)
    found[outbreak.name] = {
        "source": outbreak.source,
        "its rank": suspects.index.get_loc(outbreak.source) + 1,
        "out of": len(suspects),
        "best other": suspects.drop(outbreak.source).idxmax(),
    }
found = by_outbreak(found)
page.table(found, "Every place, tried as the source.", 0)

# %% [markdown] tags=["finding"]
# The source comes first in four of the seven: Mexico, the United Kingdom, South Africa and Kent.
# The wins can be narrow, and Peru all but ties with Mexico. Places near each other send their
# travellers to much the same destinations, so the flows find a region better than a point.
#
# Lodi comes only fifth, behind Brescia. [Chapter 6](6-your-outbreak.py) found that Lodi does not
# behave like a single source, and the whole commuting network points to its part of Lombardy
# without singling it out.


# %% tags=["verify"]
@page.verify
def _():
    winners = found["source"][found["its rank"] == 1]
    close = beyond.source_scores(flu)
    return [
        f"first in {show.spelt(len(winners))}",
        *winners,
        close.index[1],
        close.iloc[0] - close.iloc[1] < 0.01,
        found["its rank"]["Italy"] == 5,
        found["best other"]["Italy"],
    ]


# %% [markdown]
# ## Do the dates and the index carry over?
#
# Hossain's formula, equation (2.10), says that arrival comes about $\ln V / \Lambda$ days sooner in
# a place with $V$ travellers, where $\Lambda$ is the source's growth rate. We do not know how large
# these epidemics were at their sources, so we slide all the dates together until they fit best.
# That is generous, and so we give the same help to a rival that names one date for everybody.
# Within a country, arrival means the eighth case, which is chapter 2's threshold for an outbreak.

# %%
growth = float(et.Epidemic(r0=2.92, initial_cases=1).growth_rate)
misses = by_outbreak(
    {o.name: beyond.dating_misses(o, growth) for o in outbreaks}
)
page.table(misses, "Mean miss of the arrival date, in days.", 1)

counted = [o for o in outbreaks if o.cases is not None]
fits = by_outbreak({o.name: beyond.risk_fits(o) for o in counted})
page.table(fits, "Jia's R² with all places, and without the three largest.")

# %% [markdown] tags=["finding"]
# With the fast growth of chapter 2, the formula cuts H1N1's miss from 24.4 days to 15.6. It helps a
# little with the variants and in England, and it does harm in the US and Italy. But that growth
# rate is our choice, and belongs to another epidemic. The last column lets each outbreak have its
# best one, and then the formula always helps. So the shape holds. What does not carry over is the
# level and the rate, and here we had hindsight for both.
#
# Jia's model predicts a place's cases from its travel and size, and the risk index says how far the
# real count lies above that. It needs counts, which we lack for the variants. We fit it to one
# day's totals (for H1N1 the last, 6 July), with no effects for provinces. Its
# [R²](glossary.md#r-squared) of 0.99 for England looks superb, but falls to 0.46 when we refit
# without the three largest counts. For H1N1 it falls from 0.90 to 0.16. As in [chapter
# 3](3-jia.py), a few giants carry the score, except in Italy.
#
# The index can still point somewhere worth a look. Its first choice for H1N1 is Chile, where it was
# winter. For Italy it is Bergamo, which had the most cases anyway.


# %% tags=["verify"]
@page.verify
def _():
    gain = misses["one date"] - misses["formula"]
    return [
        "H1N1",
        *(f"{misses[each]['H1N1']:.1f}" for each in ("one date", "formula")),
        list(gain.index[gain < 0]) == ["US", "Italy"],
        (misses["best growth"] < misses["one date"]).all(),
        list(fits.index[fits["without"] > fits["all"]]) == ["Italy"],
        "H1N1",
        show.day(flu.cases["date"].max()),
        *(f"{fits[each]['England']:.2f}" for each in ("all", "without")),
        "H1N1",
        *(f"{fits[each]['H1N1']:.2f}" for each in ("all", "without")),
        "H1N1",
        *fits["highest index"][["H1N1", "Italy"]],
    ]


# %% [markdown]
# ## From an order to a chance
#
# A forecaster has no hindsight, but does have the reports so far. Keep Hossain's *shape*, in which
# the danger to a place is its travel times something that grows. But do not try to work out the
# level from the size of the epidemic. Read it from the places that have already reported, as Menkir
# read theirs from the countries that searched hardest.
#
# The danger is called the [hazard](glossary.md#hazard), $h$: the mean number of cases that a place
# would detect in a day. If detections are [Poisson](glossary.md#poisson-distribution), the chance
# of none that day is $e^{-h}$. Hazards add up over days, so by hand:
#
# - With a hazard of 0.05 a day, 14 days add up to 0.7. The chance of a report is $1 - e^{-0.7}$, or
#   50%.
# - With twice the hazard they add up to 1.4, and the chance is 75%. It cannot double, since a place
#   makes its first report only once.
#
# Now let the hazard of place $i$ on day $t$ depend on time and on travel:
#
# $$
# h_i(t) = \exp(a + \Lambda t + \beta x_i) \tag{7.1}
# $$
#
# Today is $t = 0$, so past days are negative. The level is $a$, the growth rate is $\Lambda$, and
# $x_i$ is the logarithm of the travellers from the source, less its mean over all the destinations
# in the travel table:
#
# $$
# x_i = \ln(V_i + v) - \overline{\ln(V + v)} \tag{7.2}
# $$
#
# The small number $v$ is half the smallest flow above zero. It leaves some hazard to a place with
# no travellers. If $\beta$ is 1, twice the travel means twice the hazard, as Hossain assumes. If
# $\beta$ is 0, travel is irrelevant.

# %%
reports_so_far = 30
today = first.sort_values().iloc[reports_so_far - 1]

x = np.log(V + V[V > 0].min() / 2)
x = x - x.mean()


def hazard(
    a: float, growth: float, beta: float, t: pd.Series, x: pd.Series
) -> pd.Series:
    """Equation (7.1)."""
    return np.exp(a + growth * t + beta * x)


# %% [markdown]
# ## The places that are still waiting count too
#
# It is tempting to fit only the countries that have reported. That would be like judging a lottery
# by its winners. A country that has stayed quiet for three weeks is evidence as well: its hazard is
# probably low. We know only that its date is later than today, which is called
# [censoring](glossary.md#censoring).
#
# So we make a row for each place and each day that it spent waiting, up to and including the day of
# its report, or today. A place with no report, or with one after today, is still waiting. The
# source has no rows. The rows start on the day *after* the earliest report by a destination,
# because we cannot say how long the world had been waiting for that one. Places that reported on
# that earliest day get no rows either.

# %%
day = (first[first <= today] - today).dt.days.reindex(V.index)
waits = pd.DataFrame(
    [
        (place, t, x[place], t == end)
        for place, end in day.items()
        for t in range(int(day.min()) + 1, 1 if np.isnan(end) else int(end) + 1)
    ],
    columns=["place", "t", "x", "reported"],
)
page.print(f"{len(waits):,} days of waiting, {waits['reported'].sum()} reports")

# %% [markdown]
# A quiet day has probability $e^{-h}$, and a day with a report has $1 - e^{-h}$. The
# [log-likelihood](glossary.md#likelihood) adds the logarithms of these over the rows:
#
# $$
# \ln L = \sum_{\text{reports}} \ln(1 - e^{-h}) - \sum_{\text{quiet}} h \tag{7.3}
# $$
#
# After only a few reports, the best fit can be wild. So we subtract a small penalty for straying
# from no growth and from Hossain's exponent. Such a penalty is called a [prior](glossary.md#prior),
# and it matters less with every report. The fit is the $a$, $\Lambda$ and $\beta$ that make $\ln
# L$, less the penalty, as high as it can be.
#
# $$
# \text{penalty} = \tfrac12 (\Lambda / 0.1)^2 + \tfrac12 (\beta - 1)^2 \tag{7.4}
# $$


# %%
def cost(values: np.ndarray) -> float:
    """Equation (7.4) less equation (7.3)."""
    a, growth, beta = values
    h = hazard(a, growth, beta, waits["t"], waits["x"])
    fit = np.log(-np.expm1(-h[waits["reported"]])).sum()
    fit -= h[~waits["reported"]].sum()
    return (growth / 0.1) ** 2 / 2 + (beta - 1) ** 2 / 2 - fit


best = minimize(cost, [-4, 0, 0], method="Nelder-Mead").x
page.print("a = {:.2f}, Λ = {:.3f}, β = {:.2f}".format(*best))

# %% [markdown]
# **Try it.** The dots are the places, at the top if they have reported and at the bottom if not.
# The line is the model's chance of having reported by today. Steepen it until it fits. (The level
# and the growth are refitted for you.)


# %% tags=["fold"]
def slope_view(beta: float) -> show.View:
    fit = minimize(lambda two: cost([*two, beta]), [-4 - 3 * beta, 0])
    level, rate = fit.x
    waited = np.exp(rate * np.unique(waits["t"])).sum()
    along = np.linspace(x.min(), x.max(), 60)
    chance = -np.expm1(-np.exp(level + beta * along) * waited)
    return (
        [
            steep.dots(
                padded,
                100 * day.notna(),
                np.where(day.notna(), show.RED, show.BLUE),
                area=30,
                names=V.index,
            ),
            steep.line(
                np.exp(along) * typical,
                100 * chance,
                "model",
                show.INK,
                ghost=True,
            ),
        ],
        f"The log-likelihood, less the penalty, is {-fit.fun:.1f}. Higher is better.",
    )


padded = V + V[V > 0].min() / 2
typical = np.exp(np.log(padded).mean())
steep = show.Scene(
    ("Travellers a day", padded.min() / 2, 2 * padded.max()),
    ("Reported, %", -8, 108),
    log="x",
)
page.explore(
    slope_view,
    steep,
    {
        "beta": show.slider(
            "Exponent β", np.arange(21) / 16, 0.25, "{:.2f}".format
        )
    },
    f"The exponent says how sharply travel divides the places. These are the reports up to {show.day(today)}.",
    number="7.4",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# The fit is best at $\beta = 0.76$. So twice the travellers means 1.7 times the hazard, a little
# less than Hossain's formula assumes. Errors in the travel table would flatten the line like this,
# because they mix busy places with quiet ones. So would cases that came by way of other countries.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    return [f"{best[2]:.2f}", f"{2 ** best[2]:.1f} times"]


# %% [markdown]
# ## Looking ahead
#
# To forecast, add up the hazard over the next 14 days. We should not trust today's growth to last,
# so we let it fade, by slowing the clock. Each day ahead counts for 0.9 of the day before, and on
# day $k$ we put $t_k$ in the place of $t$:
#
# $$
# t_k = 0.9 + 0.9^2 + \dots + 0.9^k \tag{7.5}
# $$
#
# The chance of a report is then one minus the chance of 14 quiet days:
#
# $$
# p_i = 1 - \exp\Big(-\sum_{k=1}^{14} h_i(t_k)\Big) \tag{7.6}
# $$
#
# The library does the same, and should give our answer.

# %%
days = 14


def chances(values: np.ndarray) -> pd.Series:
    """Equations (7.5) and (7.6), for the places still waiting."""
    faded = np.cumsum(0.9 ** np.arange(1, days + 1))
    summed = sum(hazard(*values, t, x[day.isna()]) for t in faded)
    return 1 - np.exp(-summed)


ours = chances(best)
library = et.where_next(
    flu.flows, flu.source, arrivals=flu.arrivals, until=today, days=days
)
both = {"ours": ours, "library": library.set_index("place")["probability"]}
likeliest = pd.DataFrame(both | {"reported on": first}).nlargest(6, "ours")
page.table(
    likeliest.rename_axis("place"),
    f"The likeliest places, as of {show.day(today)}.",
)

# %% [markdown] tags=["finding"]
# On 13 May the fit has $a = -6.1$ and $\Lambda = 0.069$. It gives **Chile a chance of 93%**, and
# Chile reported five days later. The chances of all 161 waiting countries add up to 17.8 expected
# reports, and 15 came. So send the kits to the top of this list.


# %% tags=["verify"]
@page.verify
def _():
    return [
        np.allclose(likeliest["ours"], likeliest["library"], atol=1e-3),
        show.day(today),
        f"{best[0]:.1f}",
        f"{best[1]:.3f}",
        f"Chile a chance of {ours['Chile']:.0%}",
        f"{show.spelt((first['Chile'] - today).days)} days",
        f"{len(ours)} waiting",
        f"{ours.sum():.1f} expected",
        f"{(first - today).dt.days.between(1, 14).sum()} came",
    ]


# %% [markdown]
# ## Was it a good forecast?
#
# One hit proves nothing, and neither does one miss. We need many forecasts, so we go back to the
# days of the 10th, 20th, 30th, 45th and 60th report of each outbreak, and forecast from each with
# the later reports hidden. That is a [backtest](glossary.md#backtest).
#
# The [Brier score](glossary.md#brier-score) is the mean squared gap between the chance that we gave
# and what happened, counted as 1 or 0. Lower is better. Our [baseline](glossary.md#baseline) is the
# same model with $\beta = 0$, which knows the pace of the outbreak and nothing about travel. We
# also try the hard rival, busyness, in the place of $V$. A second score, the
# [AUC](glossary.md#auc), is how often a place that reported had been ranked above one that did not.
# Guessing gives 0.5.

# %%
from epitravel.datasets.outbreaks import Spread
from epitravel.models.first_reports import past_chances

between_countries = outbreaks[:4]


def overall(o: Spread, flows: pd.DataFrame) -> pd.Series:
    scores = et.backtest_next(flows, o.source, arrivals=o.arrivals)
    return scores.iloc[-1][:"ratio"]


def with_busyness(o: Spread) -> float:
    hubs = beyond.rivals(o)["busyness"].rename_axis("destination")
    flows = hubs.reset_index(name="travellers").assign(origin=o.source)
    return overall(o, flows)["ratio"]


tests = by_outbreak({o.name: overall(o, o.flows) for o in between_countries})
tests["ratio with busyness"] = list(map(with_busyness, between_countries))
counts = {"waiting": 0, "expected": 0, "seen": 0}
page.table(
    tests.drop(columns=["origin", "brier", "baseline"]),
    "The backtest, over all its dates. A ratio is of Brier scores, to the baseline's.",
    counts,
)

past = pd.concat(
    past_chances(o.flows, o.source, arrivals=o.arrivals)
    for o in between_countries
)
bins = pd.cut(past["probability"], [0, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1])
said = 100 * past.groupby(bins)[["probability", "reported"]].mean()

ax = show.panel("Chance that we gave, %", "Share that reported, %", size="wide")
ax.plot([0, 100], [0, 100], "--", color=show.GREY, label="perfect")
ax.plot(said["probability"], said["reported"], "o-", label="our forecasts")
title = "Do things happen as often as we say? Each dot pools similar forecasts."
page.figure(ax, title, "Reported shares against chances.", number="7.5")

# %% [markdown] tags=["finding"]
# Travel beats the baseline in all four. For H1N1 it brings the Brier score down to 0.56 of the
# baseline's, with an AUC of 0.91. For Delta the ratio is 0.96, which is next to no gain. And
# busyness does better than travel for Delta and Omicron, with no need to know the source.
#
# Two things flatter these scores. The model's form was first tried on these same outbreaks, though
# we set the fading and the priors once and did not adjust them. And a variant's date is that of a
# sample, which may not have been sequenced until weeks later.
#
# The chances can be taken roughly at their word. The boldest are too bold, though, above all for
# Omicron. Over all four outbreaks, those above 75% average 88%, and 71% of them came true.


# %% tags=["verify"]
@page.verify
def _():
    return [
        (tests["ratio"] < 1).all(),
        "H1N1",
        f"{tests['ratio']['H1N1']:.2f}",
        f"{tests['auc']['H1N1']:.2f}",
        f"{tests['ratio']['Delta']:.2f}",
        show.listed(tests.index[tests["ratio with busyness"] < tests["ratio"]]),
        "75%",
        *(f"{share:.0f}%" for share in said.iloc[-1]),
    ]


# %% [markdown]
# ## What breaks it?
#
# The model assumes one source, a table that has every route, and a steady effort to find cases. Try
# it in the US and Italy, where none of that holds. (England cannot be tested, because so many
# districts had cases on the first day.)

# %%
at_home = {
    o.name: et.backtest_next(o.flows, o.source, cases=o.cases).iloc[-1]
    for o in outbreaks[-2:]
}
at_home = by_outbreak(at_home)[[*counts, "ratio"]]
page.table(at_home, "The same backtest within a country.", counts)

# %% [markdown] tags=["finding"]
# Here travel makes the forecast *worse*: 1.8 times the baseline's score in the US, and 1.4 times in
# Italy. Nearly every place reported within the two weeks, however few travellers it had from the
# source. In the US the model expected 58 reports, and 88 came out of a possible 89. The baseline
# fell short too, so the pace was the main surprise. Testing was spreading, perhaps faster than the
# virus.
#
# In Italy the fault is partly ours. Half of the provinces have no commuter from Lodi, so all their
# hazard comes from our small number $v$. A zero in a table of commuters does not mean that nobody
# travels.
#
# Remember, too, that we forecast *reports*. [Chapter 4](4-menkir.py) showed that a silent country
# may have had cases for weeks. A low chance is no promise that a place is free of the virus.


# %% tags=["verify"]
@page.verify
def _():
    us = at_home.loc["US"]
    return [
        *(f"{ratio:.1f} times" for ratio in at_home["ratio"]),
        (at_home["seen"] > 0.95 * at_home["waiting"]).all(),
        *(f"{us[each]:.0f}" for each in ("expected", "seen", "waiting")),
        0.45 < (beyond.rivals(outbreaks[-1])["travel"] == 0).mean() < 0.55,
    ]


# %% [markdown]
# ## Exercises
#
# **1.** Your table gives travellers a year, and not a day. What happens to the forecast?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# Nothing. Every $V_i$ and $v$ is multiplied by the same number, which adds the same amount to every
# logarithm, and equation (7.2) takes the mean away again. Only the relative sizes matter.
#
# </details>

# %% [markdown]
# **2.** Suppose that we dropped the countries that are still waiting, and fitted the rest. Would
# the forecast for a country with few travellers be too high or too low?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# Far too high. Every country left in the table has reported, so the model would learn that
# everybody reports within a few weeks. The quiet countries are what shows that little travel means
# little hazard.
#
# </details>

# %% [markdown]
# **3.** Write the Brier score. Then score our forecast, and one that gives every country a chance
# of zero.


# %%
def brier(chance: pd.Series, happened: pd.Series) -> float:
    return ...


page.check("Brier score", brier)


# %% tags=["solution"]
def brier(chance: pd.Series, happened: pd.Series) -> float:
    return ((chance - happened) ** 2).mean()


page.check("Brier score", brier)
happened = (first[ours.index] - today).dt.days <= days
page.say(f"""
Ours scores {brier(ours, happened):.3f}, and "nobody will report" scores {brier(0 * ours, happened):.3f}. When an event is
rare, even a useless forecast has a small score. That is why we quote a ratio to a baseline.
""")

# %% [markdown]
# **4.** Extend the model to a travel ban. A share of the journeys stops today, and $\beta$ stays as
# fitted. Turn each old chance into the new one, ignoring $v$. How many reports does stopping 90%
# put off?


# %%
def with_ban(chance: pd.Series, stopped: float, beta: float) -> pd.Series:
    return ...


page.check("chance with less travel", with_ban)


# %% tags=["solution"]
def with_ban(chance: pd.Series, stopped: float, beta: float) -> pd.Series:
    return 1 - (1 - chance) ** ((1 - stopped) ** beta)


page.check("chance with less travel", with_ban)
page.say(f"""
The expected reports fall from {ours.sum():.1f} to {with_ban(ours, 0.9, best[2]).sum():.1f}. Treat that as a best case. It forgets
the people who have already landed, and assumes that a pattern across countries is also the effect of a ban.
""")

# %% [markdown]
# **5. To hand in.** It is 26 November 2021, and Omicron has just been named. Use `et.where_next` to
# choose ten countries for help with sequencing. Write one page that names them, says how they
# fared, and says what a real forecaster could not have known that day.

# %% [markdown] tags=["model-answer", "finding"]
# **Model answer.** Of the ten likeliest, 5 had a sequence within 14 days. Even that flatters us.
# The dates are those of the samples, many of which were sequenced much later, so on 26 November few
# of the earlier "reports" were known. The passenger totals run into the next year. A good answer
# also asks whether help should go to the countries likeliest to report, or to those with much
# travel and *no* report.


# %% tags=["verify"]
@page.verify
def _():
    o = outbreaks[3]
    ten = et.where_next(
        o.flows, o.source, arrivals=o.arrivals, until="2021-11-26"
    )[:10]
    dates = o.arrivals.set_index("place")["date"].reindex(ten["place"])
    return [f"{(dates <= '2021-12-10').sum()} had", "14 days", "26 November"]


# %% [markdown]
# ## What to take away
#
# - Travel from the source ranks places well in many outbreaks. Check it against busyness, which
#   needs no source at all.
# - The shape of a formula may carry over to a new outbreak. Its level and rate must be learnt
#   afresh.
# - Places that have not reported are data. Leave them out, and quiet places look far too dangerous.
# - Judge chances by many forecasts, against a baseline.
#
# To run this on your own files, use `epitravel next`, and add `--backtest` to see how it would have
# done. Once a place has cases, the question changes, and [chapter 8](8-next-week.py) takes it up.

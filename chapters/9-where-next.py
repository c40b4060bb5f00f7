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
# # 9. Where next?
#
# It is 13 May 2009. H1N1 influenza has spread from Mexico to some thirty countries, and you have
# test kits for the rest. [Chapter 7](7-other-outbreaks.py) put those in order, but an order cannot
# tell you how many kits to pack. **What is each country's chance of reporting a case in the next
# two weeks?**
#
# **Try it.** Play the summer. A large dot is a country that the forecast thinks likely to report
# within 14 days. It is orange if it then did, and blue if it did not. When does the forecast go
# wrong?

# %% tags=["fold"]
import numpy as np
import pandas as pd

import epitravel.display as show
from epitravel.datasets import load_outbreak
from epitravel.datasets.outbreaks import Spread
from epitravel.models.first_reports import fit_hazard
from epitravel.papers import beyond

opening = load_outbreak("H1N1")
page = show.Page(simulated=opening.simulated)
page.banner()


def outlook(
    atlas: show.Scene,
    outbreak: Spread,
    odds: pd.Series,
    date: pd.Timestamp,
    busy: pd.Series | None = None,
) -> show.View:
    spots = outbreak.places.set_index("place")[["longitude", "latitude"]]
    told = outbreak.arrivals.set_index("place")["date"]
    came = told.reindex(odds.index) <= date + pd.Timedelta(days=14)
    ahead, behind = spots.loc[odds.index], spots.drop(odds.index)
    area = 22 if busy is None else (16 + 25 * busy[behind.index] ** 0.5).round()
    zoom = 1 if busy is None else 2.5  # a region has room for larger dots
    known = {"area": area, "names": behind.index, "label": [outbreak.source]}
    return [
        atlas.dots(*behind.T.values, show.GREEN, **known),
        atlas.dots(
            *ahead.T.values,
            np.where(came, show.RED, show.BLUE),
            area=(14 + 330 * zoom * odds).round(),
            names=odds.index,
            label=odds.nlargest(2).index,
        ),
    ], (
        f"From {show.day(date)}: {odds.sum():.0f} first reports expected, and "
        f"{came.sum()} came. The likeliest is {odds.idxmax()}, at {odds.max():.0%}."
    )


def world_view(date: pd.Timestamp) -> show.View:
    odds = fit_hazard(reports, leaving, date).chances(14)
    return outlook(world, opening, odds, date)


reports = opening.arrivals.set_index("place")["date"].sort_values()
leaving = beyond.trips(opening).loc[opening.source].drop(opening.source)
where = opening.places["longitude"], opening.places["latitude"]
world = show.Scene.map(opening.outlines, *where)
summer = pd.date_range(
    reports.iloc[30] - pd.Timedelta(days=12), reports.max(), freq="3D"
)[:21]
page.explore(
    world_view,
    world,
    {
        "date": show.slider(
            "Date", summer, summer[4], show.day, play=True, printed=summer[4]
        )
    },
    f"The forecast, and what then happened. Each one uses only the reports up to its date, and travel from {opening.source}. Green places have already reported.",
    number="9.1",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# Late in May, and in the middle of June, it expects too few reports. Late in June its boldest
# guesses fail: of the forecasts with a better than even chance, only about a third come true,
# against three quarters in May. Belize, next door to Mexico, is nearly certain for weeks, and keeps
# not reporting. There are surprises throughout: small orange dots, such as Bahrain in the Persian
# Gulf, with almost no travel from Mexico. The virus could reach them through other countries, of
# which this forecast knows nothing.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    def bold_hits(dates: pd.DatetimeIndex) -> float:
        return np.mean(
            [
                reports.get(name, pd.NaT) <= date + pd.Timedelta(days=14)
                for date in dates
                for name, p in fit_hazard(reports, leaving, date)
                .chances()
                .items()
                if p > 0.5
            ]
        )

    late_may = pd.Timestamp("2009-05-25")
    return [
        fit_hazard(reports, leaving, late_may).chances().sum()
        < 0.6 * (reports - late_may).dt.days.between(1, 14).sum(),
        0.28 < bold_hits(summer[summer >= "2009-06-18"]) < 0.38,
        0.72 < bold_hits(summer[summer.month == 5]) < 0.79,
        fit_hazard(reports, leaving, summer[-4]).chances()["Belize"] > 0.9,
        not reports.get("Belize", pd.NaT) <= summer[-4] + pd.Timedelta(days=14),
        leaving["Bahrain"] < 3 and reports["Bahrain"] < summer[10],
    ]


# %% [markdown] tags=["verdict"]
# > **We find** that travel gives an order that is better than a guess, and chances that are rough.
# > We test a model in which every affected place pushes on the rest against four simple rivals, in
# > ten outbreaks. Its order usually ties with the best of them. It loses once, and wins at most
# > twice. Its chances never clearly win, though some tests, Ebola's among them, are too small to
# > show a modest gain.

# %% [markdown]
# ## From travel to a chance
#
# We have an estimate, for 2016, of the travellers a day from Mexico to 193 other places, $V$, and
# the day of each country's first report. We hide all the reports after today.

# %%
import numpy as np
import pandas as pd
from scipy import optimize

import epitravel as et
import epitravel.display as show
from epitravel.datasets import load_outbreak
from epitravel.display.intervals import interval_panel
from epitravel.errors import without_notices
from epitravel.models.first_reports import chance_scores
from epitravel.models.hazard import travel_pressure
from epitravel.papers import beyond

flu = load_outbreak("H1N1")
page = show.Page(simulated=flu.simulated)

V = beyond.trips(flu).loc[flu.source].drop(flu.source)
first = flu.arrivals.set_index("place")["date"].reindex(V.index)
reports_so_far = 30
today = first.sort_values().iloc[reports_so_far - 1]

day = (first - today).dt.days.where(first <= today)  # empty if still waiting
rows = pd.DataFrame({"travellers a day": V, "day of report": day})
rows = rows.sort_values("travellers a day").iloc[[-1, -10, -20, -40]]
page.table(rows.rename_axis("place"), f"Day 0 is {show.day(today)}.", 0)

# %% [markdown]
# The danger to a place is called its [hazard](glossary.md#hazard), $h$: the mean number of cases
# that it would detect in a day. If detections are [Poisson](glossary.md#poisson-distribution), the
# chance of none that day is $e^{-h}$. Hazards add up over days, so by hand:
#
# - With a hazard of 0.05 a day, 14 days add up to 0.7. The chance of a report is $1 - e^{-0.7}$, or
#   50%.
# - With twice the hazard they add up to 1.4, and the chance is 75%. It cannot double, since a place
#   makes its first report only once.
#
# Hossain's model says that the hazard is the travel times something that grows. We keep that shape.
# But we do not know the size of Mexico's epidemic, so we fit the numbers to the reports so far:
#
# $$
# h_i(t) = \exp(a + \Lambda t + \beta x_i) \tag{9.1}
# $$
#
# Today is $t = 0$, so past days are negative. The level is $a$, and the growth rate is $\Lambda$.
# If $\beta$ is 1, twice the travel means twice the hazard. If it is 0, travel is irrelevant.
#
# That works because $x_i$ is the logarithm of the place's travel, $\ln(V_i + v)$. The small number
# $v$ is half the smallest flow above zero, and leaves some hazard to a place with no travellers. We
# then subtract the mean $x$ of all the destinations, so that $a$ is the level of a middling place.

# %%
x = np.log(V + V[V > 0].min() / 2)
x = x - x.mean()


def hazard(values: np.ndarray, t: np.ndarray, x: pd.Series) -> np.ndarray:
    """Equation (9.1), with a row per place and a column per day."""
    a, growth, beta = values
    return np.exp(a + growth * t + beta * x.to_numpy()[:, None])


# %% [markdown]
# ## The places that are still waiting count too
#
# It is tempting to fit only the countries that have reported. That would be like judging a lottery
# by its winners. A country that has stayed quiet for weeks is evidence as well, that its hazard is
# low. We know only that its date is later than today, which is called
# [censoring](glossary.md#censoring).
#
# So we look at every place on every day that it spent waiting. A quiet day has probability
# $e^{-h}$, and the day of its report has $1 - e^{-h}$. The days after its report do not count. The
# [log-likelihood](glossary.md#likelihood) adds up the logarithms:
#
# $$
# L = \sum_{\text{reports}} \ln(1 - e^{-h}) - \sum_{\text{quiet}} h \tag{9.2}
# $$
#
# The clock starts on the day *after* the earliest report by a destination, because we cannot say
# how long the world had waited for that one.
#
# After only a few reports the best fit can be wild. So we subtract a small penalty, or
# [prior](glossary.md#prior), for straying from no growth and from $\beta = 1$. It matters less with
# every report:
#
# $$
# \text{penalty} = \tfrac12 (\Lambda / 0.1)^2 + \tfrac12 (\beta - 1)^2 \tag{9.3}
# $$


# %%
def log_likelihood(h: np.ndarray, t: np.ndarray, day: pd.Series) -> float:
    """Equation (9.2)."""
    end = day.fillna(np.inf).to_numpy()[:, None]
    return np.log(-np.expm1(-h[t == end])).sum() - h[t < end].sum()


def misfit(values: np.ndarray) -> float:
    """Equation (9.3) less equation (9.2)."""
    _, growth, beta = values
    t = np.arange(day.min() + 1, 1)
    penalty = (growth / 0.1) ** 2 / 2 + (beta - 1) ** 2 / 2
    return penalty - log_likelihood(hazard(values, t, x), t, day)


# %% [markdown]
# **Try it.** The dots are the places, at the top if they have reported and at the bottom if not.
# The line is the model's chance of having reported by today. Steepen it until the score is highest.
# (The level and the growth are refitted for you.)


# %% tags=["fold"]
def slope_view(beta: float) -> show.View:
    fit = optimize.minimize(
        lambda two: misfit([*two, beta]), [-4 - 3 * beta, 0]
    )
    along = pd.Series(np.linspace(x.min(), x.max(), 60))
    summed = hazard([*fit.x, beta], np.arange(day.min() + 1, 1), along).sum(1)
    line = np.exp(along + np.log(padded).mean()), -100 * np.expm1(-summed)
    colours = np.where(day.notna(), show.GREEN, show.BLUE)
    return [
        steep.dots(padded, 100 * day.notna(), colours, area=30, names=V.index),
        steep.line(*line, "model", show.INK, ghost=True),
    ], f"The log-likelihood, less the penalty, is {-fit.fun:.1f}."


padded = V + V[V > 0].min() / 2
steep = show.Scene(
    ("Travellers a day", padded.min() / 2, 2 * padded.max()),
    ("Reported, %", -8, 108),
    log="x",
)
exponents = np.arange(21) / 16
page.explore(
    slope_view,
    steep,
    {
        "beta": show.slider(
            "Exponent β", exponents, 0, "{:.2f}".format, play=True, printed=0.75
        )
    },
    f"The exponent says how sharply travel divides the places. These are the reports up to {show.day(today)}.",
    number="9.2",
)

# %% [markdown]
# <details><summary>What happens?</summary>
#
# The score peaks at about 0.75. The quiet places hold the line down. Fit only the dots along the
# top, and it would lie far too high for the thin routes.
#
# </details>
#
# To forecast, we add up the hazard over the next 14 days. We should not trust today's growth to
# last, so we let it fade. The growth rate is $0.9\Lambda$ tomorrow, $0.9^2\Lambda$ the day after,
# and so on. That is the same as letting the clock run slow: tomorrow counts as 0.9 of a day, and
# the next day as 0.81. So in equation (9.1), day $k$ gets the time $t_k = 0.9 + 0.9^2 + \dots +
# 0.9^k$. The chance of a report is one minus the chance of 14 quiet days:
#
# $$
# p_i = 1 - \exp\Big(-\sum_{k=1}^{14} h_i(t_k)\Big) \tag{9.4}
# $$

# %%
days = 14

best = optimize.minimize(misfit, [-4, 0, 0], method="Nelder-Mead").x
faded = np.cumsum(0.9 ** np.arange(1, days + 1))
waiting = x[day.isna()]
summed = hazard(best, faded, waiting).sum(axis=1)
ours = pd.Series(1 - np.exp(-summed), waiting.index)

library = et.where_next(
    flu.flows, flu.source, arrivals=flu.arrivals, until=today, days=days
).set_index("place")["probability"]
both = pd.DataFrame({"ours": ours, "library": library, "reported on": first})
page.print("a = {:.2f}, Λ = {:.3f}, β = {:.2f}".format(*best))
likeliest = both.nlargest(4, "ours").rename_axis("place")
page.table(likeliest, f"The likeliest places, on {show.day(today)}.")

# %% [markdown] tags=["finding"]
# On 13 May the model gives **Chile a chance of 93%**, and Chile reported five days later. Venezuela
# had 80%, and did not report in time. The chances of all 161 waiting countries add up to 18
# expected reports, and 15 came.


# %% tags=["verify"]
@page.verify
def _():
    return [
        np.allclose(likeliest["ours"], likeliest["library"], atol=1e-3),
        abs(best[2] - 0.75) < 0.03,
        show.day(today),
        f"Chile a chance of {ours['Chile']:.0%}",
        f"{show.spelt((first['Chile'] - today).days)} days",
        f"Venezuela had {ours['Venezuela']:.0%}",
        (first["Venezuela"] - today).days > days,
        f"{len(ours)} waiting",
        f"{ours.sum():.0f} expected",
        f"{(first - today).dt.days.between(1, 14).sum()} came",
    ]


# %% [markdown]
# ## What if nobody counted the travellers?
#
# Now it is 10 August 2014. Ebola has reached most districts of Guinea, Liberia and Sierra Leone. We
# have two new problems. There is no table of travel, and after eight months most new cases are far
# from the district where it began.
#
# Take the travel first. The [radiation model](glossary.md#radiation-model) guesses it from a map.
# It supposes that people go to the nearest place that has what they want, and that larger places
# are likelier to have it. So a place draws more visitors if it is large, and fewer if many people
# live closer. Write $N$ for a place's population. If $s$ people live in other places that are
# nearer to the origin $o$ than $i$ is, as the crow flies, then $i$'s pull is
#
# $$
# \frac{N_i}{(N_o + s)(N_o + s + N_i)} \tag{9.5}
# $$
#
# By hand, take three towns of 100 people in a row. From the first, the middle one has a pull of
# $100/(100 \times 200)$. The far one has $100/(200 \times 300)$, a third as much. So three quarters
# of the trips end in the middle. Only proportions matter here, so we let every origin send out its
# whole population, split in proportion to the pulls.


# %%
def radiation(origin: str, N: pd.Series, distance: pd.Series) -> pd.Series:
    """Equation (9.5), as shares of the origin's trips."""
    size = N[distance.drop(origin).sort_values().index]
    nearer = N[origin] + size.cumsum() - size
    pull = size / (nearer * (nearer + size))
    return pull / pull.sum()


ebola = load_outbreak("Ebola")
N = ebola.places.set_index("place")["population"]
away = -beyond.rivals(ebola)["distance"].reindex(N.index, fill_value=0)
estimated = beyond.trips(ebola)  # the library's, for every origin
guess = {
    "ours": radiation(ebola.source, N, away),
    "library": estimated.loc[ebola.source] / N[ebola.source],
}
nearest = pd.DataFrame(guess).nlargest(3, "ours").rename_axis("place")
page.table(nearest, f"Estimated shares of the trips from {ebola.source}.")

# %% tags=["fold"]
from epitravel.models.scores import score_ratio
from epitravel.models.travel import estimated_travel


def gravity_travel(places: pd.DataFrame) -> pd.DataFrame:
    """Each destination's population over its squared distance."""
    about = places.set_index("place")
    north, east = np.radians(about[["latitude", "longitude"]].to_numpy()).T
    cosine = np.outer(np.cos(north), np.cos(north)) * np.cos(
        east - east[:, None]
    )
    angle = np.arccos(
        (cosine + np.outer(np.sin(north), np.sin(north))).clip(-1, 1)
    )
    np.fill_diagonal(angle, np.inf)
    return about["population"] / pd.DataFrame(
        angle**2, about.index, about.index
    )


held = {}
for outbreak in map(load_outbreak, ["Italy", "England", "US", "H1N1"]):
    real = beyond.trips(outbreak)
    sent, row = real.sum(axis=1), {"places": len(real)}
    for rule, pulls in (
        ("radiation", estimated_travel),
        ("gravity", gravity_travel),
    ):
        shares = pulls(outbreak.places).loc[real.index, real.columns]
        right = np.minimum(real, shares.mul(sent / shares.sum(axis=1), axis=0))
        found = score_ratio(
            right.sum(axis=1), sent, real.index, [0] * len(real)
        )
        row[rule] = "{ratio:.2f} ({lower:.2f} to {upper:.2f})".format(**found)
    held["The world" if outbreak.name == "H1N1" else outbreak.name] = row
held = pd.DataFrame(held).T.infer_objects().rename_axis("flows")
page.table(
    held,
    "The share of real trips that each estimate sends to the right place. The 95% intervals resample the origins.",
)

# %% [markdown] tags=["finding"]
# How good is the guess? We try it where there are real flows, keeping each origin's real total. If
# a route has eight trips and we guess five, then five are in the right place. Within a country,
# about three trips in five are. Against the world's table, itself an estimate, it manages under
# half. The [gravity](glossary.md#gravity-model) rule of chapter 7 does about as well for Italy's
# and England's commuters, and better for the longer trips of the US and the world. The library uses
# radiation, which has no power of distance to choose. Neither rule knows of borders, or of trade
# between distant cities.


# %% tags=["verify"]
@page.verify
def _():
    share, other = (
        held[rule].str[:4].astype(float) for rule in ("radiation", "gravity")
    )
    return [
        np.allclose(nearest["ours"], nearest["library"]),
        share.iloc[:3].between(0.55, 0.68).all(),
        share.iloc[3] < 1 / 2,
        all(abs(other - share).iloc[:2] < 0.04),
        all((other - share).iloc[2:] > 0.05),
    ]


# %% [markdown]
# ## Let every affected place push
#
# Now for the source. Instead of one, let every place with recent cases push on the others. A
# place's recent cases $R_o$ are its new cases added up, with their weight halving every 14 days.
# The pressure on a waiting place adds up the travellers from each origin, times the square root of
# that origin's recent cases per head:
#
# $$
# P_i = \sum_o V_{oi}\,\sqrt{R_o / N_o} \tag{9.6}
# $$
#
# By hand, 300 travellers from a town with one recent case per 100 people give $300 \times 0.1$, or
# 30 units. From a town with a hundredth as many cases they give 3. So the square root makes a large
# outbreak count for more than a small one, but less than in proportion. It is a choice of ours, and
# no law of nature.


# %%
def pressure(new: pd.DataFrame, V: pd.DataFrame, N: pd.Series) -> pd.Series:
    """Equation (9.6), on the last date of the new cases."""
    age = (new.columns[-1] - new.columns).days.to_numpy()
    recent = new @ 0.5 ** (age / 14)
    return V.T @ np.sqrt(recent / N)


date = ebola.arrivals["date"].median() if ebola.simulated else "2014-08-10"
totals = ebola.cases.pivot(index="place", columns="date", values="cases")
new = totals.diff(axis=1).fillna(totals).clip(lower=0).loc[N.index, :date]
by_day = new.reindex(columns=pd.date_range(*new.columns[[0, -1]]), fill_value=0)
pushed = {
    "ours": pressure(new, estimated, N),
    "library": travel_pressure(by_day, estimated, N).iloc[:, -1],
}
pushed = pd.DataFrame(pushed)[new.sum(axis=1) == 0].nlargest(3, "ours")
title = "The waiting districts under most pressure. The library adds a little to each, so that none is zero."
page.table(pushed.rename_axis("place"), title, 0)

# %% [markdown]
# Yesterday's pressure takes the place of travel in equation (9.1), and the place's own population
# gets a term too:
#
# $$
# h_i = e^{a + \Lambda t}\,P_i^{\,\beta}\,N_i^{\,\gamma} \tag{9.7}
# $$
#
# We call this the *network model*. The likelihood is the same as before. Looking ahead, we hold the
# pressure at today's value, and let the growth fade as before. The
# [appendix](forecast-tests.py#the-network-hazard) gives the priors.
#
# **Try it.** Play the epidemic, with the same colours as before. Guinea curves round the north,
# Sierra Leone is in the middle, and Liberia is to the south. Where are the large blue and orange
# dots? Are the orange ones the larger?


# %% tags=["fold"]
def ebola_odds(date: pd.Timestamp) -> pd.Series:
    with without_notices():
        table = et.where_next(
            cases=ebola.cases, places=ebola.places, until=date
        )
    return table.set_index("place")["probability"]


def ebola_view(date: pd.Timestamp) -> show.View:
    lately = totals.loc[:, :date].iloc[:, -3:]
    busy = (lately.iloc[:, -1] - lately.iloc[:, 0]).clip(lower=0)
    return outlook(region, ebola, ebola_odds(date), date, busy)


centres = ebola.places["longitude"], ebola.places["latitude"]
region = show.Scene.map(ebola.outlines, *centres)
reached = ebola.arrivals.set_index("place")["date"].sort_values()
later = reached[reached > reached.min()]
weeks = pd.date_range(later.iloc[14], later.iloc[-2], freq="7D")[:20]
page.explore(
    ebola_view,
    region,
    {
        "date": show.slider(
            "Date",
            weeks,
            weeks[0],
            show.day,
            play=True,
            printed=weeks[len(weeks) // 2 - 1],
        )
    },
    "Where next, with estimated travel and no source. Green districts have reported, and are sized by their recent cases. The others are larger the likelier they are to report within 14 days, and orange if they then did.",
    number="9.3",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# On most dates the orange ones are larger on average. They tend to lie near recent cases, and no
# chance is near certainty. On 10 August the likeliest of the 24 waiting districts is Forecariah, at
# 39%. It reported after three weeks, too late to count. The model expected 4 reports, and 4 came,
# but only one of them was from its top four.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    date = pd.Timestamp("2014-08-10")
    odds = ebola_odds(date)
    wait = (reached.reindex(odds.index) - date).dt.days
    return [
        date in weeks and np.allclose(*pushed.T.values, rtol=0.02),
        show.day(date),
        f"{len(odds)} waiting districts is {odds.idxmax()}, at {odds.max():.0%}",
        f"{show.spelt(wait.iloc[0] / 7)} weeks",
        f"expected {odds.sum():.0f} reports, and {(wait <= 14).sum()} came",
        f"only {show.spelt((wait.iloc[:4] <= 14).sum())} of them",
    ]


# %% [markdown]
# ## Were they good forecasts?
#
# One hit proves nothing, and neither does one miss. So we [backtest](glossary.md#backtest) the
# network model on the outbreaks of chapter 7, from up to 26 dates each, looking 14 days ahead.
# England, Italy and the US filled up so fast that there we look three days ahead. (England's
# records start late, so many of its first reports only mark their start.) For H1N1 and the three
# variants we have no early counts, so each first report stands in as one case. The
# [appendix](forecast-tests.py#the-network-hazard) has the other details.
#
# The [Brier score](glossary.md#brier-score) is the mean squared gap between the chance that we gave
# and what happened, counted as 1 or 0. The mean is over every waiting place on every date. Lower is
# better. We enter four rivals.
#
# - **Population** is equation (9.7) without the pressure. It knows only the outbreak's pace and
#   each place's size.
# - **Busyness** has each place's travellers from everywhere in place of the pressure. It knows the
#   hubs, but not where the cases are.
# - **The mix** divides busyness by the distance from the source, as in chapter 7.
# - **Recent rate** fits nothing. If a tenth of the waiting places reported in the last fortnight,
#   it gives every place one chance in ten.
#
# That last rival cannot tell you where to go. So we also score the order alone, by the
# [AUC](glossary.md#AUC). Pair each place that then reported with each that did not, on the same
# date. The AUC is the share of all those pairs in which we gave the first the higher chance, with a
# tie counting as half. If one place of five reports, and we had it second, we win three pairs of
# four, or 0.75. A coin gets 0.5.


# %%
def auc(past: pd.DataFrame, column: str) -> float:
    """The share of same-date pairs that a column of chances gets right."""
    rows = past.assign(chance=past[column])[["origin", "chance"]]
    pairs = rows[past["reported"]].merge(rows[~past["reported"]], on="origin")
    return (1 + np.sign(pairs["chance_x"] - pairs["chance_y"]).mean()) / 2


rivals = {
    "population": "rival",
    "busyness": "busy",
    "mix": "mix",
    "recent rate": "recent",
}
pasts = {
    load_outbreak(key).name: beyond.backtest_chances(key, one_source=False)
    for key in beyond.OUTBREAKS
}
tests = {
    (name, rival): chance_scores(past.assign(rival=past[column]))
    for name, past in pasts.items()
    for rival, column in rivals.items()
}
tests = pd.DataFrame(tests).T.rename_axis(["outbreak", "best rival"])
brier_scores = tests.groupby("outbreak", sort=False)["rival"]
hardest = tests.loc[brier_scores.idxmin()]

# %% tags=["fold"]
ratios = hardest[["rival_ratio", "rival_lower", "rival_upper"]]
page.figure(
    interval_panel(
        ratios.set_axis(ratios.index.map(": ".join)),
        "Score ratio",
        "Best rival",
        tie=1,
    ),
    "The network model's Brier score over that of its best rival. Left of the line, the model is the better. The 95% intervals resample the places and dates, which the table below counts. The last two outbreaks have only estimated travel.",
    f"An interval for each outbreak, of which {(ratios['rival_upper'] < 1).sum()} lie wholly to the left of 1.",
    number="9.4",
)
form = "{:z.2f} ({:.2f} to {:.2f})".format
summary = {}
for name, past in pasts.items():
    rival = max(rivals, key=lambda each: auc(past, rivals[each]))
    summary[name] = {
        "places": past["place"].nunique(),
        "dates": past["origin"].nunique(),
        "expected / came": past["probability"].sum() / past["reported"].sum(),
        "AUC": auc(past, "probability"),
        "rival": rival,
        "lead": form(*beyond.auc_gap(past, rivals[rival])),
    }
summary = pd.DataFrame(summary).T.infer_objects().rename_axis("outbreak")
page.table(
    summary,
    "The network model's total, and its order. Expected / came is the sum of its chances over the number that came true. Lead is our AUC less that of the rival with the best one, which is named. Its 95% interval resamples the places.",
)

# %% [markdown] tags=["finding"]
# Against the population rival alone, the network model's chances clearly win five of the ten. For
# Ebola that ratio is 0.89 (0.79 to 0.97), and it would be pleasant to stop there. But that rival
# carries on one fitted trend, and expects too many reports once an outbreak slows. The recent rate
# does not, and against it **Ebola's ratio is 0.99 (0.88 to 1.19)**. Against the best rival, every
# interval in the figure crosses the line.
#
# "Undecided" does not mean "equal". Suppose that our chances for Ebola were exactly right, and draw
# the reports from them at random. Even then, we clearly beat the best rival in only about one trial
# in ten. A few dozen districts are too few to show a modest gain.
#
# Mpox and Zika have no such excuse. There, perfect chances would win nearly every trial, so ours
# must be at fault. One fault is in the totals. The network model, too, fits one level and one trend
# to the whole history. It expects too many reports for Ebola and Zika, whose spread slowed. For
# H1N1 it expects a third too few. Mpox's total only looks right, because too many on the first date
# cancel too few later.
#
# The order does better. Its AUC runs from 0.65 to 0.83, always clearly above a coin's. It clearly
# leads its best rival for mpox and Zika, and trails the mix in Italy. Dates with many reports
# supply most of the pairs. If every date counts equally, the intervals widen, and neither win is
# clear against all four rivals.
#
# So how many kits should you pack? For H1N1, which had one source, use our first model, and leave a
# wide margin. Over the whole backtest its total is about right, but in its worst fortnight nearly
# twice as many came. Its Brier score ties with the mix, at 0.97 (0.82 to 1.13). The network model
# is no better there, and its total is worse.


# %% tags=["verify"]
@page.verify
def _():
    def against(past: pd.DataFrame, rival: str) -> str:
        found = chance_scores(past.assign(rival=past[rival]))
        return form(*(found[name] for name in ratios))

    def wins_if_right(past: pd.DataFrame, seed: int) -> bool:
        came = (
            np.random.default_rng(seed).random(len(past)) < past["probability"]
        )
        misses = past[["probability", *rivals.values()]].sub(came, axis=0) ** 2
        best = misses.iloc[:, 1:].sum().idxmin()
        duel = (
            misses["probability"],
            misses[best],
            past["place"],
            past["origin"],
        )
        return score_ratio(*duel)["upper"] < 1

    wins = (tests["rival_upper"] < 1).unstack()
    ends = summary["lead"].str.extract(r"\((.*) to (.*)\)").astype(float)
    totals = pasts["Ebola"][["rival", "reported"]].sum()
    flu_alone = beyond.backtest_chances("H1N1", one_source=True)
    flu_dates, pox_dates = (
        past.groupby("origin")[["probability", "reported"]].sum()
        for past in (flu_alone, pasts["Mpox"])
    )
    surplus = pox_dates["probability"] - pox_dates["reported"]
    return [
        f"{show.spelt(wins['population'].sum())} of the {show.spelt(len(wins))}",
        against(pasts["Ebola"], "rival"),
        totals["rival"] > 1.5 * totals["reported"],
        against(pasts["Ebola"], "recent"),
        all(ratios["rival_lower"] < 1) and all(ratios["rival_upper"] > 1),
        0.05
        <= np.mean([wins_if_right(pasts["Ebola"], n) for n in range(100)])
        < 0.15,
        all(
            wins_if_right(pasts[name], seed)
            for name in ("Mpox", "Zika")
            for seed in range(10)
        ),
        0.62 < summary["expected / came"]["H1N1"] < 0.7,
        all(summary["expected / came"][["Ebola", "Zika"]] > 1.25),
        surplus.iloc[0] > 25 and surplus.iloc[1:].sum() < -25,
        "{:.2f} to {:.2f}".format(*summary["AUC"].agg(["min", "max"])),
        all(beyond.auc_gap(p, "recent")["lower"] > 0 for p in pasts.values()),
        list(ends.index[ends[0] > 0]) == ["Mpox", "Zika"],
        list(ends.index[ends[1] < 0]) == ["Italy"],
        all(
            beyond.auc_gap(pasts[name], rival, pooled=False)["lower"] < 0
            for name, rival in (("Mpox", "mix"), ("Zika", "rival"))
        ),
        abs(flu_alone["probability"].sum() / flu_alone["reported"].sum() - 1)
        < 0.05,
        1.7 < (flu_dates["reported"] / flu_dates["probability"]).max() < 2,
        against(flu_alone, "mix"),
        hardest["rival_ratio"]["H1N1"].item() > 0.97,
    ]


# %% [markdown]
# ## What breaks it?
#
# We chose the network model from about forty versions, with all of these outbreaks but the three
# variants of COVID-19 in view, so the scores flatter it. We also use today's records, and a
# variant's date is that of a sample, which may not have been sequenced until weeks later. Much of
# the measured travel is from other years, or from months that a forecaster had not yet seen.
#
# Above all, we forecast *reports*. A low chance is no promise that a place is free of the disease,
# and may only mean that nobody there is looking.
#
# ## Exercises
#
# **1.** A district has a 30% chance of a report in the next 14 days. If its hazard stays the same,
# what is its chance in the next 28?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# It is 51%, and not 60%. The chance of one quiet fortnight is 0.7, so that of two is 0.49.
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
# **3.** Write the Brier score. Then score `ours`, the forecast for H1N1, and one that gives every
# country a chance of zero.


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
rare, even a useless forecast has a small score. That is why we quote a ratio to a rival.
""")

# %% [markdown]
# **4.** Do large countries report sooner than their travel explains? Add a term $\gamma\,z_i$ to
# equation (9.1), where $z$ is the logarithm of population, less its mean. Keep the penalty of
# equation (9.3), fit all four numbers, and return $\gamma$.


# %%
def size_effect(day: pd.Series, x: pd.Series, z: pd.Series) -> float:
    return ...


page.check("effect of size on the hazard", size_effect)


# %% tags=["solution"]
def size_effect(day: pd.Series, x: pd.Series, z: pd.Series) -> float:
    t = np.arange(day.min() + 1, 1)

    def wider_misfit(values: np.ndarray) -> float:
        _, growth, beta, gamma = values
        h = hazard(values[:3], t, x) * np.exp(gamma * z.to_numpy()[:, None])
        penalty = (growth / 0.1) ** 2 / 2 + (beta - 1) ** 2 / 2
        return penalty - log_likelihood(h, t, day)

    return optimize.minimize(wider_misfit, [-4, 0, 0.5, 0]).x[3]


page.check("effect of size on the hazard", size_effect)
z = np.log(flu.places.set_index("place")["population"][V.index])
gamma = size_effect(day, x, z - z.mean())
page.say(f"""
The fit gives γ = {gamma:.2f}. A value near zero means that these few reports show no effect of size. That is not the same as showing that there is none.
""")

# %% [markdown]
# **5. To hand in.** It is 10 August 2014, and you can train health workers in six of the districts
# that have not reported Ebola. Write one page that names them. Say how they fared over the next six
# weeks, against the six largest waiting districts, and how much one such trial can show. The dates
# of the first reports are in `ebola.arrivals`.

# %%
with without_notices():
    chances = et.where_next(cases=ebola.cases, places=ebola.places, until=date)
# Your answer

# %% [markdown] tags=["model-answer", "finding"]
# **Model answer.** Of the six likeliest, 5 reported within six weeks. So did 3 of the six largest.
# One trial with six districts cannot tell those apart, and even the backtest is undecided for
# Ebola. A good answer says that the travel is estimated, and asks whether training should go to the
# districts likeliest to report, or to those with much pressure and *no* means of reporting.


# %% tags=["verify"]
@page.verify
def _():
    soon = reached.reindex(chances["place"]) <= "2014-09-21"
    largest = N[soon.index].nlargest(6).index
    return [
        f"{soon.iloc[:6].sum()} reported",
        f"{soon[largest].sum()} of the six",
    ]


# %% [markdown]
# ## What to take away
#
# - Places that have not reported are data. Leave them out, and quiet places look far too dangerous.
# - The network model's order is better than a guess, but in at most two outbreaks of ten was it
#   clearly better than the best of size, busyness and a map.
# - Without travel data, a map and a census give a rough estimate of it. For Ebola, we cannot be
#   sure that it helped.
# - The chances are rough, and in none of these ten outbreaks did they clearly beat the best simple
#   rival, though some tests were small. They are also chances of a *report*, and not of a case.
#
# To run this on your own files, use `epitravel next`. `epitravel report` puts it on one page with
# the forecast of chapter 8, as in [the example report](report.md).

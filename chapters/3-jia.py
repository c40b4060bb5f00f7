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
# # 3. Where is it worse than travel explains?
#
# It is 29 January 2020. Wuhan has been sealed off for six days, but millions of people left before
# that, and cases are turning up all over China. You have one emergency team, trained to trace and
# stop local spread. **Which city gets it?**
#
# The obvious answer is the city with most cases. But a city next door to Wuhan would have many
# cases even if it had isolated every one of them on arrival. You need to know how many cases each
# city *ought* to have. This lesson builds that benchmark, and follows one city, Wenzhou, far away
# on the east coast.
#
# Each dot below is a place. The further right, the more people came to it from Wuhan. The higher
# up, the more cases it has confirmed. Both scales are [logarithmic](glossary.md#logarithmic-scale).
#
# **Try it.** Press play, and watch the cloud take shape. Which places rise above their neighbours?


# %% tags=["fold"]
import numpy as np
import pandas as pd

import epitravel.display as show
from epitravel.datasets import load_prefectures
from epitravel.papers import jia

data = load_prefectures()
page, china = show.Page(simulated=data.simulated), jia.Panel.from_data(data)
page.banner()


def cloud_view(date: pd.Timestamp) -> show.View:
    now, one = china.totals[date], data.example_place
    look = {"names": now.index, "label": [one, now.idxmax()]}
    return [
        cloud.dots(across, now.clip(0.5), tint, area=34, **look),
        cloud.dots(
            across[one], max(now[one], 0.5), show.RED, area=130, names=one
        ),
    ], f"{one} has {now[one]:,.0f} cases. {now.idxmax()} has {now.max():,.0f}."


home = china.places["group"] == data.source_group
across = china.places["outflow"] + 1
tint = np.where(home, show.GREEN, show.BLUE)
cloud = show.Scene(
    ("Travellers + 1", 0.7, 2 * across.max()),
    ("Confirmed cases", 0.42, 2 * china.totals.max(axis=None)),
    log="xy",
)
opening = china.totals.columns[0]
page.explore(
    cloud_view,
    cloud,
    {"date": show.slider("Date", china.totals, opening, show.day, play=True)},
    f"More travellers, more cases. Green places are in {data.source_group}, the source's own province. Those with no case lie along the bottom.",
    number="3.1",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# The cloud settles into a rising band, with a late cluster at the left, in Heilongjiang, that
# travel cannot explain and our index will miss. On 29 January, Huanggang has most cases, 496, but
# it also took in 1.9 million travellers. Wenzhou is fourth, with 172, and first outside Wuhan's
# province. Yet it took in just 9,384, and it floats far above every place with similar travel.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    today, city = pd.Timestamp("2020-01-29"), data.example_place
    now, came = china.totals[today], china.places["outflow"]
    last = china.totals.iloc[:, -1]
    similar = came.between(came[city] / 2, came[city] * 2).drop(city)
    return [
        *set(china.places["group"][(came < 500) & (last >= 10)]),
        show.day(today),
        now.idxmax(),
        f"{now.max():.0f}",
        f"{came[now.idxmax()] / 1e6:.1f} million",
        city,
        (now > now[city]).sum() == 3,
        now[~home].idxmax() == city,
        f"{now[city]:.0f}",
        f"{came[city]:,.0f}",
        now[city] > 2 * now.drop(city)[similar].max(),
    ]


# %% [markdown] tags=["verdict"]
# > **The paper.** Jia and colleagues, "Population flow drives spatio-temporal distribution of
# > COVID-19 in China", [*Nature*, 2020](https://doi.org/10.1038/s41586-020-2284-y).
# >
# > **It says** that travel from Wuhan predicts each place's cases, and that a place with more cases
# > than predicted probably has an outbreak of its own.
# >
# > **We find** the same fit and the same leading places, from the authors' data. Wenzhou stands out
# > on 29 January in each fit that we try. Travel is a somewhat better benchmark than distance. But
# > a few very large counts carry the fit, and the index cannot say why a place is high.

# %% [markdown]
# ## Who went where?

# %%
import lmfit
import numpy as np
import pandas as pd
from scipy import special

import epitravel.display as show
from epitravel.datasets import load_prefectures
from epitravel.papers import jia

data = load_prefectures()
page = show.Page(simulated=data.simulated)

china = jia.Panel.from_data(data)
places, totals = china.places, china.totals
city = data.example_place  # Wenzhou, or any name in places.index
today = "2020-01-29"  # any day from 24 January to 19 February

# %% [markdown] tags=["finding"]
# The data cover 296 [prefectures](glossary.md#prefecture), each a city with its countryside, in 31
# provinces. Wuhan itself is left out. A phone company counted the journeys made from 1 to 24
# January by people who had spent at least two hours in Wuhan, and scaled them up to the whole
# population. That gives each place one number, which the paper calls the *outflow* from Wuhan to
# it. There were 11.5 million journeys, and 76% of them ended in Wuhan's own province, Hubei.
# (Chapter 1's five million counted only those who stayed away.)
#
# The cases are running totals of confirmed cases, for each of the 27 days from 24 January to 19
# February. One row is one prefecture.


# %% tags=["verify"]
@page.verify
def _():
    came = places["outflow"]
    return [
        f"{len(places)}",
        f"{places['group'].nunique()} provinces",
        "1 to 24 January",
        f"{came.sum() / 1e6:.1f} million",
        f"{came[home].sum() / came.sum():.0%}",
        f"{totals.shape[1]} days",
        *map(show.day, totals.columns[[0, -1]]),
    ]


# %%
cases = totals[today]
rows = places[["group", "outflow"]].assign(cases=cases).nlargest(5, "cases")
page.table(rows.rename(columns={"group": "province"}), f"On {show.day(today)}.")

# %% [markdown]
# ## How many cases should a town have?
#
# Suppose that three towns take in 100, 400 and 900 travellers, and report 10, 20 and 30 cases. The
# cases go with the square root of the travellers. A fourth town with 1,600 travellers should then
# have 40 cases. If it has 70, the extra 30 need another explanation.
#
# A rule of this kind is a [power law](glossary.md#power-law). With $V$
# travellers, the expected number of cases $\mu$ is a level $s$, times $V$ to some exponent $\beta$:
#
# $$
# \mu = s\,(V + 1)^{\beta} \tag{3.1}
# $$
#
# The added 1 lets us take the logarithm for a place with no travellers. On logarithmic scales a
# power law is a straight line, and $\beta$ is its slope.
#
# Twice the travellers go with $2^\beta$ times the cases. If every traveller carried the same risk
# and nothing else mattered, $\beta$ would be 1.
#
# ## Which line fits best?
#
# Real places lie on no line, so what does *best* mean? A place's [residual](glossary.md#residual)
# is its reported count $y$ less its expected count $\mu$. The paper uses [least
# squares](glossary.md#least-squares): square each residual, add them up over the places $i$, and
# choose the line that makes the sum smallest.
#
# $$
# \text{SSE} = \sum_i\,(y_i - \mu_i)^2 \tag{3.2}
# $$
#
# Why not the Poisson likelihood of chapter 1? It allows a city that expects 100 cases to be off by
# about 10, and real ones miss by far more. At the end we try both.
#
# **Try it.** Tilt the line until the sum is as small as you can get it. The
# area of each dot shows its part of the sum. Are the big dots the ones that look furthest from the
# line?


# %% tags=["fold"]
def tilt_view(beta: float) -> show.View:
    level = (across**beta @ cases) / (across ** (2 * beta)).sum()
    miss = (cases - level * across**beta) ** 2
    part, span = miss / miss.sum(), np.geomspace(1, across.max(), 30)
    worst = part.nlargest(3).index
    look = {"area": 12 + 2500 * part, "names": part.index, "label": worst}
    return [
        cloud.line(span, level * span**beta, colour=show.RED, ghost=True),
        cloud.dots(across, cases.clip(0.5), tint, **look),
    ], (
        f"At β = {beta:g} the sum is {miss.sum():,.0f}. The three labelled places make up "
        f"{part[worst].sum():.0%} of it."
    )


page.explore(
    tilt_view,
    cloud,
    {"beta": show.slider("Exponent β", np.arange(4, 29) / 20, 1.0)},
    f"Least squares listens to the places with many cases. The counts are those of {show.day(today)}. At each exponent the line is set at its best height.",
    number="3.2",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# Of the slider's stops, 0.65 gives the smallest sum. The big dots are all near the top, and some of
# them look close to the line. The picture shows ratios, but least squares counts people. To it,
# expecting 2 cases and finding 20 is a smaller miss than expecting 450 and finding 500.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    def error(beta: float) -> float:
        return -((across**beta @ cases) ** 2) / (across ** (2 * beta)).sum()

    best = min(np.arange(4, 29) / 20, key=error)
    return [f"{best:g}", "2 cases", "20", "450", "500"]


# %% [markdown]
# The `lmfit` package can search for us. We give it a function that returns the residuals, and a
# first guess at each unknown.


# %%
def one_line(guess: lmfit.Parameters) -> pd.Series:
    """The residuals of equation (3.1)."""
    return cases - guess["s"].value * (places["outflow"] + 1) ** guess["beta"]


first = lmfit.minimize(one_line, lmfit.create_params(s=0.1, beta=0.5))
page.print(
    f"exponent {first.params['beta'].value:.2f}",
    f"sum of squares {first.chisqr:,.0f}",
    f"{city}'s residual {one_line(first.params)[city]:+.0f} cases",
)

# %% [markdown] tags=["finding"]
# The exponent is 0.63, so twice the travellers go with 1.5 times the cases. The line expects 13
# cases in Wenzhou, which has 172.


# %% tags=["verify"]
@page.verify
def _():
    beta = first.params["beta"].value
    return [
        f"{beta:.2f}",
        f"{2**beta:.1f} times",
        f"{cases[city] - one_line(first.params)[city]:.0f} cases in {city}",
        f"{cases[city]:.0f}",
    ]


# %% [markdown]
# ## Is that fair to Wenzhou?
#
# Not yet. Wenzhou is large and rich, and such a city may have more contacts and more laboratories.
# So the paper gives the power law two more factors, the place's economic output $G$ (its GDP) and
# its population $N$, each with its own exponent. We call the product the place's *weight*:
#
# $$
# w = (V+1)^{\beta_1}\,(G+1)^{\beta_2}\,(N+1)^{\beta_3} \tag{3.3}
# $$
#
# Provinces may differ too, in their testing for example. One that looks harder finds more cases in
# all of its cities. So instead of one level for the country, each province $p$ gets a level $s_p$
# of its own. This [fixed effect](glossary.md#fixed-effect) means that a city is judged against the
# other cities of its province.
#
# $$
# \mu_i = s_p\,w_i \tag{3.4}
# $$
#
# That adds an unknown for every province, but we need not search for them. Once the exponents are
# chosen, the weights are known, and equation (3.4) is a straight line through the origin with slope
# $s_p$. Least squares has a formula for such a slope. Summing over the places of the province,
#
# $$
# s_p = \frac{\sum y\,w}{\sum w^2} \tag{3.5}
# $$
#
# In words, the level is an average of the province's ratios $y/w$, in which the heavy places count
# most. So `lmfit` has only three exponents to find, and for each guess we work out the levels.

# %%
logs = np.log(places[["outflow", "gdp", "population"]] + 1)


def weights(guess: lmfit.Parameters) -> pd.Series:
    """Equation (3.3), as a sum of logarithms."""
    return np.exp(sum(guess[name].value * logs[name] for name in logs))


def with_levels(w: pd.DataFrame, y: pd.DataFrame) -> pd.DataFrame:
    """Equations (3.4) and (3.5). Rows are places and columns are days."""
    top = (y * w).sum(axis=1).groupby(places["group"]).transform("sum")
    bottom = (w * w).sum(axis=1).groupby(places["group"]).transform("sum")
    return w.mul(top / bottom, axis=0)


def one_day(guess: lmfit.Parameters) -> pd.Series:
    """The residuals of today's counts."""
    w, y = weights(guess).to_frame(today), cases.to_frame(today)
    return cases - with_levels(w, y)[today]


guesses = dict.fromkeys(logs, 0.3)
static = lmfit.minimize(one_day, lmfit.create_params(**guesses))
page.print(
    *(f"exponent of {name} {static.params[name].value:.2f}" for name in logs),
    f"{city}'s residual {one_day(static.params)[city]:+.0f} cases",
)

# %% [markdown] tags=["finding"]
# The exponents are 0.52 for travel, −0.07 for GDP and 0.51 for population. Wenzhou's benchmark
# rises from 13 cases to 76, because it is large and because its province, Zhejiang, has a high
# level. Wenzhou's own count helps to raise that level, so this errs on the kind side. It still has
# 96 cases too many.


# %% tags=["verify"]
@page.verify
def _():
    excess = one_day(static.params)[city]
    return [
        *(f"{static.params[name].value:.2f}" for name in logs),
        f"{cases[city] - one_line(first.params)[city]:.0f} cases",
        f"{cases[city] - excess:.0f}",
        places["group"][city],
        f"{excess:.0f} cases",
    ]


# %% [markdown]
# ## From residuals to a ranking
#
# Is that a lot? We compare it with the other places. Call each place's residual its *excess* $D$.
# Subtract the mean excess, and divide by the standard deviation of the excesses. This is a
# [z-score](glossary.md#z-score), and the paper calls it the [risk index](glossary.md#risk-index):
#
# $$
# z_i = \frac{D_i - \operatorname{mean}(D)}{\operatorname{sd}(D)} \tag{3.6}
# $$
#
# The standard deviation is the sample one, which divides by one less than the number of places.


# %%
def risk_index(excess: pd.Series) -> pd.Series:
    """Equation (3.6), highest first."""
    z = (excess - excess.mean()) / excess.std()
    return z.sort_values(ascending=False)


index_today = risk_index(one_day(static.params))
top = index_today.head(8)[::-1]

ax = show.panel("Risk index", "Place", size="wide")
colours = np.where(top.index == city, show.RED, show.BLUE)
ax.bar_label(ax.barh(top.index, top, color=colours), fmt="%.2f", padding=3)
title = f"{top.index[-1]} has the highest index on {show.day(today)}."
ranked = f"Bars, highest first: {show.listed(top.index[::-1])}."
page.figure(ax, title, ranked, number="3.3")

# %% [markdown] tags=["finding"]
# There is your answer. On 29 January **Wenzhou comes first, with an index of 8.34**, and Huanggang,
# which has most cases, comes sixth. The paper, looking back, finds the same. Wenzhou was
# quarantined on 2 February.


# %% tags=["verify"]
@page.verify
def _():
    return [
        show.day(today),
        f"{index_today.index[0]} comes first",
        f"{index_today.iloc[0]:.2f}",
        cases.idxmax(),
        index_today.index[5] == cases.idxmax(),
        "2 February",
    ]


# %% [markdown]
# ## One curve for every place
#
# One day's count can be a fluke, so let us use all the days. Here are the running totals of the
# places with most cases, each as a share of its own last total.

# %% tags=["fold"]
most = totals.loc[totals.iloc[:, -1].nlargest(40).index]
shares = most.div(most.iloc[:, -1], axis=0).T
common = china.fit(totals).expected.sum()
ax = show.panel("Date", "Share of the last total", size="wide")
ax.plot(shares.index, shares, color=show.GREY, lw=0.7, alpha=0.5)
ax.plot(common.index, common / common.iloc[-1], lw=3.5, label="one curve")
ax.plot(shares.index, totals.loc[city] / totals.loc[city].iloc[-1], c=show.RED)
ax.lines[-1].set_label(city)
page.figure(
    ax,
    f"The larger outbreaks have a similar shape. The grey lines are the {len(most)} places with most cases; their dips are gaps and corrections in the reports. The blue curve, which we are about to fit, follows the very largest.",
    "Many lines that start slowly, climb fast and then level off, around one smooth S-shaped curve.",
    number="3.4",
)

# %% [markdown]
# They start slowly, climb fast, and level off. So the paper makes one bold assumption: every
# place's total climbs along the *same* S-shaped curve, and only the height differs. The simplest
# such curve is the [logistic](glossary.md#logistic-curve). With $t = 1$ on 24 January,
#
# $$
# h(t) = \frac{1}{1 + e^{\omega - \gamma t}} \tag{3.7}
# $$
#
# It rises from 0 towards 1. The rate $\gamma$ says how steeply. The shift $\omega$ says how late:
# the curve is halfway up on day $\omega/\gamma$. The expected total in place $i$ on day $t$ is now
#
# $$
# \mu_i(t) = s_p\,w_i\,h(t) \tag{3.8}
# $$
#
# Read it as three separate questions: which province, what sort of place, and how far into the
# epidemic? We now minimise the squares summed over every place *and* day. The levels still come
# from equation (3.5), with $w\,h$ in place of $w$, and with the sums running over the days too.
#
# That leaves five unknowns to search for: the three exponents, $\gamma$ and $\omega$. We start the
# search at exponents of 0.3, $\gamma = 0.2$ and $\omega = 2$.


# %%
def curve(t: np.ndarray, gamma: float, omega: float) -> np.ndarray:
    """Equation (3.7)."""
    return 1 / (1 + np.exp(omega - gamma * t))


def expected_totals(guess: lmfit.Parameters) -> pd.DataFrame:
    """Equation (3.8), for every place and day."""
    t = np.arange(1, totals.shape[1] + 1)
    h = curve(t, guess["gamma"].value, guess["omega"].value)
    w = pd.DataFrame(np.outer(weights(guess), h), totals.index, totals.columns)
    return with_levels(w, totals)


start = lmfit.create_params(**guesses, gamma=0.2, omega=2)
dynamic = lmfit.minimize(lambda guess: totals - expected_totals(guess), start)
expected = expected_totals(dynamic.params)
page.print(*(f"{name} {p.value:.3f}" for name, p in dynamic.params.items()))

# %% [markdown]
# For the index, a place's excess is now the sum of its residuals over all the days. The counts are
# running totals, so one extra case, kept for ten days, adds ten *case-days*.
#
# $$
# D_i = \sum_t \big(y_i(t) - \mu_i(t)\big) \tag{3.9}
# $$
#
# **Try it.** Play the days, and watch the excess build up. Does it stop growing when the cases do?


# %% tags=["fold"]
def excess_view(date: pd.Timestamp) -> show.View:
    y, mu = totals.loc[city, :date], expected.loc[city, :date]
    colours = np.where(y > mu, show.RED, show.GREEN)
    return (
        [
            course.links((y.index, mu), (y.index, y), colours, width=7),
            course.line(totals.columns, expected.loc[city], "expected"),
            course.line(y.index, y, "reported", show.INK, width=1.8),
        ],
        f"{city}'s excess up to {show.day(date)}: {(y - mu).sum():+,.0f} case-days.",
    )


height = 1.1 * max(totals.loc[city].max(), expected.loc[city].max(), 1)
course = show.Scene(("Date", *totals.columns[[0, -1]]), ("Cases", 0, height))
page.explore(
    excess_view,
    course,
    {
        "date": show.slider(
            "Date", totals, totals.columns[9], show.day, play=True
        )
    },
    "The excess is the area between the reports and the benchmark. This benchmark follows the shared curve, and so differs from the one-day model's.",
    number="3.5",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# No. Wenzhou levels off at 504 cases where 188 are expected, and every later day adds that gap
# again. So this index remembers old trouble.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    return [
        f"{totals.loc[city].iloc[-1]:.0f} cases",
        f"{expected.loc[city].iloc[-1]:.0f}",
    ]


# %% [markdown]
# The book's library should give our index. From here on, we use it.

# %%
index = risk_index((totals - expected).sum(axis=1))
fit = china.fit(totals, tuple(logs))
page.print(
    f"Ours:    {index[city]:.3f} for {city}",
    f"Library: {fit.risk_index()[city]:.3f}",
    f"Largest gap over all places: {(index - fit.risk_index()).abs().max():.3f}",
)

# %% [markdown]
# ## Do we get the paper's result?
#
# The paper reports the fit by its [R-squared](glossary.md#r-squared). Take the sum of squares that
# we would get by expecting one overall average for every place and day, and call it $\text{SSE}_0$.
# Then $R^2$ is the share of it that the model removes:
#
# $$
# R^2 = 1 - \text{SSE} / \text{SSE}_0 \tag{3.10}
# $$

# %% [markdown] tags=["finding"]
# | Result | Paper | Ours |
# |---|---|---|
# | $R^2$ | 0.957 | 0.957 |
# | Exponent of travel | 0.617 | 0.617 |
# | Suizhou's index | 9.797 | 9.797 |
# | **Wenzhou's index** | **6.749** | **6.750** |
#
# Over the whole period Wenzhou is second. Suizhou, in Hubei, passes it because its cases kept
# coming in February. Do not be dazzled by the $R^2$. Much of it is just that Hubei is high, and
# without travel the model still scores 0.87.


# %% tags=["verify"]
@page.verify
def _():
    from epitravel.papers.sheet import published_value

    def pair(source: str, claim: str, ours: float) -> str:
        return f"{published_value('jia', source, claim):.3f} | {ours:.3f}"

    ranked = fit.risk_index()
    return [
        np.allclose(index[ranked.index], ranked, atol=5e-4),
        pair("Table 5", "EL: R²", fit.r_squared),
        pair("Table 5", "PL: outflow", dynamic.params["outflow"].value),
        *(
            f"{name}'s index | {pair('Table 11', f'{name}: risk index', z)}"
            for name, z in ranked.head(2).items()
        ),
        f"{ranked.index[1]} is second. {ranked.index[0]}",
        china.new.loc[ranked.index[0], "2020-02-01":].sum()
        > 3 * china.new.loc[city, "2020-02-01":].sum(),
        f"{china.fit(totals, ('gdp', 'population')).r_squared:.2f}",
    ]


# %% [markdown]
# That index has hindsight, since it uses counts up to the last day. An official would refit the
# one-day model each morning, as we did for Figure 3.3.
#
# **Try it.** Play the map. When does Wenzhou first stand out, and who takes over from it?

# %%
daily = {date: china.fit(totals[date]).risk_index() for date in totals}


# %% tags=["fold"]
def map_view(date: pd.Timestamp) -> show.View:
    z = daily[date][places.index]
    top = daily[date].head(3)
    colours = np.select([z > 1, z < -1], [show.RED, show.BLUE], show.GREY)
    look = {"area": 14 + 90 * z.abs(), "names": z.index}
    return [
        atlas.dots(*where, colours, **look, label=[city, *top.index]),
        atlas.dots(
            *data.source_position, show.INK, names=source, label=[source]
        ),
    ], f"Highest on {show.day(date)}: " + ", ".join(
        f"{place} {value:.1f}" for place, value in top.items()
    )


source, where = data.source, (places["longitude"], places["latitude"])
atlas = show.Scene.map(data.outlines, *where)
page.explore(
    map_view,
    atlas,
    {"date": show.slider("Date", totals, opening, show.day, play=True)},
    "Each morning's risk index. Orange places have an index above 1 and blue places below −1. The larger the dot, the further the place is from that morning's benchmark.",
    number="3.6",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# Wenzhou's index first passes three on 27 January, and it leads from 28 January to 31 January.
# Suizhou then leads to the end, with Wenzhou second. The blue dots around Wenzhou are its own
# doing: it raises Zhejiang's level, and so makes its neighbours look good. Most other large dots,
# of *both* colours, crowd around Wuhan.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    leader = pd.Series({date: z.index[0] for date, z in daily.items()})
    led = leader.index[leader == city]
    later = leader[leader.index > led[-1]]
    return [
        daily[pd.Timestamp(today)]["Hangzhou"] < -3,
        china.fit(cases.drop(city)).risk_index()["Hangzhou"] > -1,
        show.day(next(date for date, z in daily.items() if z[city] > 3)),
        f"{show.day(led[0])} to {show.day(led[-1])}",
        len(led) == (led[-1] - led[0]).days + 1,
        *later.unique(),
        all(daily[date].index[1] == city for date in later.index),
        all(home[daily[date].index[[0, -1]]].all() for date in later.index),
    ]


# %% [markdown]
# ## What breaks it?
#
# ### The index favours large outbreaks
#
# Why would both the best and the worst places lie around Wuhan? Because the excess counts people,
# and that is where the large counts are.
#
# To give small places more say, we refit today's model by the Poisson likelihood of chapter 1. Then
# we measure each excess against the luck that a count of that size would have, which is
# $\sqrt{\mu}$.


# %%
def poisson_mean(guess: lmfit.Parameters) -> pd.Series:
    """Each province's cases, shared out by weight."""
    w, province = weights(guess), places["group"]
    share = w / w.groupby(province).transform("sum")
    return share * cases.groupby(province).transform("sum")


def misfit(guess: lmfit.Parameters) -> float:
    """Minus the log-likelihood, without the terms that never change."""
    return -special.xlogy(cases, poisson_mean(guess)).sum()


poisson = lmfit.minimize(misfit, lmfit.create_params(**guesses), "nelder")
mu = poisson_mean(poisson.params)
surprise = ((cases - mu) / np.sqrt(mu)).nlargest(3)
page.print(*(f"{place} {value:.1f}" for place, value in surprise.items()))

# %% [markdown] tags=["finding"]
# Wenzhou survives: it is first again, at 13.1. But second place now goes to Weihai, a small
# outbreak that the index passes over. The index looks for *many* extra cases, and not for
# *surprising* ones.
#
# The paper calls an index above 1.645 significant. But a large place's ordinary wobble is large
# beside the excesses of hundreds of small ones. We simulated 200 days on which every place follows
# its benchmark, give or take an assumed 20% and Poisson luck. The highest index was typically about
# 7, nearly always in Hubei. Elsewhere, one as high as Wenzhou's is rare.


# %% tags=["verify"]
@page.verify
def _():
    rng, benchmark = np.random.default_rng(0), cases - one_day(static.params)
    luck = benchmark.to_numpy() * rng.gamma(25, 1 / 25, (200, len(cases)))
    tops = pd.concat(
        china.fit(pd.Series(counts, cases.index)).risk_index().head(1)
        for counts in rng.poisson(luck)
    )
    return [
        surprise.index[0] == city,
        f"{surprise.iloc[0]:.1f}",
        surprise.index[1],
        surprise.index[1] not in index_today.index[:8],
        "1.645",
        f"{len(tops)} days",
        "20%",
        f"about {tops.median():.0f}",
        home[tops.index].mean() > 0.9,
        tops[~home[tops.index].to_numpy()].max() < index_today[city],
    ]


# %% [markdown]
# ### Would a map have done?
#
# Places with many travellers from Wuhan are also near it. Did we need the phone data? We refit
# today's model with the distance from Wuhan in place of travel, and then with neither. All three
# keep GDP, population and the provinces' levels.

# %%
rivals = {"travel": ["outflow"], "distance": ["distance"], "neither": []}
misses = pd.DataFrame()
for name, columns in rivals.items():
    rival = china.fit(cases, (*columns, "gdp", "population"))
    misses[name] = cases - rival.expected.iloc[:, 0]

contest = {
    "sum of squares": (misses**2).sum(),
    f"{city}'s rank": misses.rank(ascending=False).loc[city],
}
contest = pd.DataFrame(contest).rename_axis("benchmark")
page.table(contest, f"On {show.day(today)}.", 0)

# %% [markdown] tags=["finding"]
# Travel's sum of squares is the smallest, at 0.74 of distance's. How firm is that? We draw the 31
# provinces at random, with repeats, and add up their squares again: a
# [bootstrap](glossary.md#bootstrap). The middle 95% of the ratios run from 0.4 to 0.9. On the last
# day's counts the ratio is 0.60, but its interval is 0.4 to 1.1. So travel is probably the better
# guide.
#
# Wenzhou is first or second with any of the three. Distance would have sent the team to Jingmen, in
# Hubei.


# %% tags=["verify"]
@page.verify
def _():
    def interval(counts: pd.Series) -> str:
        fits = (
            china.fit(counts, (first, "gdp", "population")).expected.iloc[:, 0]
            for first in ("outflow", "distance")
        )
        draws = np.random.default_rng(0).integers(31, size=(20_000, 31))
        travel, distance = (
            ((counts - mu) ** 2).groupby(places["group"]).sum().to_numpy()
            for mu in fits
        )
        ratios = travel[draws].sum(axis=1) / distance[draws].sum(axis=1)
        return "{:.1f} to {:.1f}".format(*np.percentile(ratios, [2.5, 97.5]))

    sums, last = (misses**2).sum(), totals.iloc[:, -1]
    by_travel, by_map = (
        1 - china.fit(last, (first, "gdp", "population")).r_squared
        for first in ("outflow", "distance")
    )
    return [
        sums.idxmin() == "travel",
        f"{sums['travel'] / sums['distance']:.2f}",
        f"{places['group'].nunique()} provinces",
        "95%",
        interval(cases),
        f"{by_travel / by_map:.2f}",
        interval(last),
        all(misses.rank(ascending=False).loc[city] <= 2),
        misses["distance"].idxmax(),
    ]


# %% [markdown]
# ### An excess has more than one cause
#
# Local spread is one reason for a high index. But Wenzhou is known for its traders, and each of
# their journeys may have carried more risk than the average. And a city that tests keenly will look
# bad, while one that does not test will look good.
#
# ## Exercises
#
# **1.** With an exponent of 0.6, one city takes in ten times as many travellers as another, and is
# otherwise alike. How many times the cases should it have? Which of the two has more cases *per
# traveller*?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# It should have $10^{0.6}$, or about four times, the cases. With ten times the travellers, its
# cases per traveller are only two fifths of the other's. So that ratio makes busy places look good.
#
# </details>

# %% [markdown]
# **2.** Beijing is a province of its own, with one prefecture. Suppose that its count on 29 January
# had been ten times as high. What would its residual have been in that day's model?

# %% [markdown] tags=["solution"]
# <details><summary>Answer</summary>
#
# Zero, as it is with the true count. With one place in the sum, equation (3.5) gives $s_p = y/w$,
# so the expected count equals the reported one whatever that is. The one-day index is blind to a
# place that is alone in its province.
#
# </details>

# %% [markdown]
# **3.** A benchmark is not a forecast: a place that is above it tends to stay above it. Another way
# is to start from the place's own `count` on day number `day`, and let it grow as `curve` does over
# the next `ahead` days. Write it. Then fit the first 16 days with `china.fit`, whose
# `curve_parameters` are $\gamma$ and $\omega$, and forecast day 23 for our city by your function
# and by the fit's own `forecast(7)`. Which is closer?


# %%
def anchored(
    count: float, day: int, ahead: int, gamma: float, omega: float
) -> float:
    return ...


page.check("anchored forecast", anchored)


# %% tags=["solution"]
def anchored(
    count: float, day: int, ahead: int, gamma: float, omega: float
) -> float:
    return count * curve(day + ahead, gamma, omega) / curve(day, gamma, omega)


page.check("anchored forecast", anchored)
known = totals.iloc[:, :16]  # the fit must not see the week that it forecasts
past = china.fit(known)
own = anchored(known.loc[city].iloc[-1], 16, 7, *past.curve_parameters)
page.say(f"""
A week after day 16, {city} had {totals.loc[city].iloc[22]:,.0f} cases. The benchmark forecast
{past.forecast(7).loc[city].iloc[-1]:,.0f}, and the anchored curve {own:,.0f}. The
[appendix](replication-jia.py) repeats this test for every place and day.
""")

# %% [markdown]
# **4.** Compare the *square roots* of the reported and the expected counts, so that a miss of 10
# matters more on a count of 20 than on a count of 2,000. Fit equation (3.1) by least squares on
# those residuals, and return the exponent. (Keep $s$ above zero, or a root will fail.) How far does
# it move on today's counts?


# %%
def root_exponent(travellers: pd.Series, reported: pd.Series) -> float:
    return ...


page.check("exponent on square roots", root_exponent)


# %% tags=["solution"]
def root_exponent(travellers: pd.Series, reported: pd.Series) -> float:
    def root_miss(guess: lmfit.Parameters) -> pd.Series:
        mu = guess["s"].value * (travellers + 1) ** guess["beta"].value
        return np.sqrt(reported) - np.sqrt(mu)

    start = lmfit.create_params(s={"value": 0.1, "min": 0}, beta=0.5)
    return lmfit.minimize(root_miss, start).params["beta"].value


page.check("exponent on square roots", root_exponent)
page.say(f"""
The exponent is {root_exponent(places["outflow"], cases):.2f}, against {first.params["beta"].value:.2f} on the counts themselves. The
nearer they are, the better one line serves both the small places and the large.
""")

# %% [markdown]
# **5. To hand in.** It is 5 February, and you have three teams. Write one page on where to send
# them. Compare the index with a ranking by cases and one by cases per traveller, and say what you
# would ask each city before the team sets out.

# %%
then = totals["2020-02-05"]
index_then = china.fit(then).risk_index()
# Your answer

# %% [markdown] tags=["model-answer", "finding"]
# **Model answer.** On 5 February the index picks Suizhou, Wenzhou and Xiaogan. Raw cases pick
# Xiaogan, Huanggang and Suizhou, and the first two of those took in the most travellers of all.
# Cases per traveller pick remote places with a handful of journeys, where the ratio is mostly
# noise. A good answer trusts Wenzhou's index more than the two in Hubei, where chance can give one
# as high, and says that a team for treating patients should follow the raw counts instead. It asks
# each city what share of its cases have been to Wuhan, and how many tests it runs, since those tell
# local spread from riskier travellers and from keener testing.


# %% tags=["verify"]
@page.verify
def _():
    date, came = pd.Timestamp("2020-02-05"), places["outflow"]
    most = totals[date].nlargest(3).index
    rates = totals[date] / came[came > 0]
    return [
        show.day(date),
        show.listed(daily[date].index[:3]),
        show.listed(most),
        set(most[:2]) == set(came.nlargest(2).index),
        came[rates.nlargest(3).index].max() < 20,
    ]


# %% [markdown]
# ## What to take away
#
# - A residual can be the result. Build a benchmark for each place, and look where it fails.
# - Places with more travellers from Wuhan had more cases. Travel made a somewhat better benchmark
#   than distance, and Wenzhou stood out against either.
# - Least squares on counts is a fit to the largest places. Ask what an $R^2$ rests on, and try
#   another measure of the miss.
# - The index is a ranking of where to look. It is not a test, and it does not say why.
#
# The [appendix](replication-jia.py) redraws the rest of the paper, and tests the model as a
# forecast. To rank your own places, see [chapter 6](6-your-outbreak.py). Next, [chapter
# 4](4-menkir.py) follows the travellers abroad.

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
# cases even if it had isolated every one of them on arrival. To see where the virus is spreading on
# its own, you need to know how many cases each city *ought* to have. This lesson builds that
# benchmark, and follows one city, Wenzhou, that the raw counts overlook.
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
decision = pd.Timestamp("2020-01-29")
page.explore(
    cloud_view,
    cloud,
    {"date": show.slider("Date", china.totals, decision, show.day, play=True)},
    f"More travellers, more cases. Green places are in {data.source_group}, the source's own province. Those with no case lie along the bottom.",
    number="3.1",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# The cloud settles into a rising band. On 29 January, Huanggang has most cases, 496, but it also
# took in 1.9 million travellers. Wenzhou is only fourth, with 172. Yet it took in just 9,384, and
# it floats far above every place with similar travel.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    today, city = decision, data.example_place
    now, came = china.totals[today], china.places["outflow"]
    similar = came.between(came[city] / 2, came[city] * 2).drop(city)
    return [
        show.day(today),
        now.idxmax(),
        f"{now.max():.0f}",
        f"{came[now.idxmax()] / 1e6:.1f} million",
        city,
        (now > now[city]).sum() == 3,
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
# > **We find** the same results from the authors' data, mostly to the last digit. But the
# > predictions look as good as they do largely because of a few very large counts.

# %% [markdown]
# ## Who went where?

# %%
import lmfit
import numpy as np
import pandas as pd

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
#
# The cases are running totals of confirmed cases, for each of the 27 days from 24 January to 19
# February. Here are the places with most cases on our day. One row is one prefecture.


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
# That is the whole idea. A rule of this kind is a [power law](glossary.md#power-law). With $V$
# travellers, the expected number of cases $\mu$ is a level $s$, times $V$ to some exponent $\beta$:
#
# $$
# \mu = s\,(V + 1)^{\beta} \tag{3.1}
# $$
#
# The added 1 makes no difference to a busy place, and lets us take the logarithm of one with no
# travellers. On logarithmic scales a power law is a straight line, and $\beta$ is its slope.
#
# The exponent answers a plain question: *twice the travellers, how many more cases?* The answer is
# $2^\beta$ times as many. If every traveller carried the same risk and nothing else mattered, twice
# the travellers would bring twice the cases, and $\beta$ would be 1. Our three towns have
# $\beta = 0.5$, so doubling the travel multiplies their cases by only 1.4.
#
# ## Which line fits best?
#
# Real places do not lie on any line, so we must say what *best* means. A place's
# [residual](glossary.md#residual) is its reported count $y$ less its expected count $\mu$. The
# paper uses [least squares](glossary.md#least-squares): square each residual, add them up over the
# places $i$, and choose the line that makes the sum smallest.
#
# $$
# \text{SSE} = \sum_i\,(y_i - \mu_i)^2 \tag{3.2}
# $$
#
# **Try it.** Do the computer's job. Tilt the line until the sum is as small as you can get it. The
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
# The `lmfit` package does the same search without a slider. We give it a function that returns the
# residuals, and a first guess at each unknown. It squares, adds, and walks downhill.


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
# The exponent is 0.63, so twice the travellers go with 1.5 times the cases. That is well short of
# double. Perhaps the busiest routes count the same commuters again and again, or quiet places get
# cases by other routes. The line expects 13 cases in Wenzhou, which has 172.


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
# of its own. Statisticians call this a [fixed effect](glossary.md#fixed-effect). Its result is that
# a city is judged against the other cities of its province.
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
# The exponents are 0.52 for travel, −0.07 for GDP and 0.51 for population. So size matters, and
# wealth hardly does. Wenzhou's benchmark rises from 13 cases to 76, because it is large and because
# its province, Zhejiang, has a high level. (Wenzhou's own count helps to raise that level, so this
# errs on the kind side.) It still has 96 cases too many.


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
# An index of 2 means that a place stands two standard deviations above the typical excess. We use
# the sample standard deviation, which divides by one less than the number of places.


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
page.figure(ax, title, "Bars for the eight highest places.", number="3.3")

# %% [markdown] tags=["finding"]
# There is your answer. On 29 January **Wenzhou comes first, with an index of 8.34**, and Huanggang,
# which has most cases, comes sixth. The paper finds Wenzhou first as well. Four days later, on 2
# February, the city was put under quarantine.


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
# One day's count can be a fluke of reporting. To use all the days at once, the paper adds one bold
# assumption: every place's total climbs along the *same* S-shaped curve, and only the height
# differs. The simplest such curve is the [logistic](glossary.md#logistic-curve). With $t = 1$ on 24
# January,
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
# epidemic? We now minimise the squares summed over every place *and* day. The levels come from the
# same formula as before, with the curve joined to the weight and the sums running over the days
# too:
#
# $$
# s_p = \frac{\sum y\,w\,h}{\sum (w\,h)^2} \tag{3.9}
# $$
#
# That leaves five unknowns to search for: the three exponents, $\gamma$ and $\omega$. A search can
# get stuck if it starts far away, so we begin with exponents of 0.3 and a curve that is halfway up
# after ten days, $\gamma = 0.2$ and $\omega = 2$.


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
# For the index, a place's excess is now the sum of its residuals over all the days. On a chart,
# that is the area between its reports and its benchmark. Because the counts are running totals, a
# case that comes early is counted on every later day, and so weighs more than one that comes late.
# One extra case, kept for ten days, adds ten *case-days*.
#
# $$
# D_i = \sum_t \big(y_i(t) - \mu_i(t)\big) \tag{3.10}
# $$
#
# **Try it.** Play the days, and watch the excess build up. Then try the other places. Can a place
# gain excess and later lose it?


# %% tags=["fold"]
def excess_view(date: pd.Timestamp, place: str) -> show.View:
    y, mu = totals.loc[place, :date], expected.loc[place, :date]
    colours = np.where(y > mu, show.RED, show.GREEN)
    return (
        [
            course.links((y.index, mu), (y.index, y), colours, width=7),
            course.line(totals.columns, expected.loc[place], "expected"),
            course.line(y.index, y, "reported", show.INK, width=1.8),
        ],
        f"{place}'s excess up to {show.day(date)}: {(y - mu).sum():+,.0f} case-days.",
    )


height = max(3 * totals.loc[city].max(), totals.iloc[:, -1].quantile(0.98))
fitting = totals.max(axis=1).combine(expected.max(axis=1), max) < height
notable = (totals - expected).sum(axis=1)[fitting].abs().nlargest(9).index
alone = places.drop_duplicates("group", keep=False)["population"].nlargest(2)
notable = notable.union(alone.index)
course = show.Scene(("Date", *totals.columns[[0, -1]]), ("Cases", 0, height))
page.explore(
    excess_view,
    course,
    {
        "date": show.slider(
            "Date", totals, totals.columns[-1], show.day, play=True
        ),
        "place": show.menu("Place", notable.union([city]), city),
    },
    "The excess is the area between the reports and the benchmark. Orange days add to it, and green days take away.",
    number="3.4",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# Wenzhou is above its benchmark on every day, and ends with 504 cases where 188 are expected.
# Xianning is far below. Chongqing gains excess and then loses some, and shows a limit of the
# method. It is alone in its province, so its level is fitted to it alone, and the size of its
# outbreak can never look unusual. Its excess only says that its cases came earlier than the common
# curve.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    gap = totals - expected
    return [
        (gap.loc[city] > 0).all(),
        f"{totals.loc[city].iloc[-1]:.0f} cases",
        f"{expected.loc[city].iloc[-1]:.0f}",
        gap.sum(axis=1).idxmin(),
        {"Xianning", "Chongqing"} <= set(notable),
        gap.loc["Chongqing"].iloc[0] > 0 > gap.loc["Chongqing"].iloc[-1],
        (places["group"] == "Chongqing").sum() == 1,
    ]


# %% [markdown]
# The book's library, `epitravel`, fits the same model, faster and with checks on its inputs. It
# should give our index. From here on, we use it.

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
# The paper reports the fit by its [R-squared](glossary.md#r-squared), $R^2$: one minus the sum of
# squares, as a share of what a single average for all places and days would leave.

# %% [markdown] tags=["finding"]
# | Result | Paper | Ours |
# |---|---|---|
# | $R^2$ | 0.957 | 0.957 |
# | Exponent of travel | 0.617 | 0.617 |
# | Suizhou's index | 9.797 | 9.797 |
# | **Wenzhou's index** | **6.749** | **6.750** |
# | Xiaogan's index | 3.052 | 3.050 |
# | Shenzhen's index | 2.843 | 2.843 |
#
# Over the whole period Wenzhou is second, behind Suizhou in Hubei. By 19 February it had 316 more
# cases than travel, size and province explain. (The paper's supplement also writes the model with
# each $\ln(V + 1)$ divided by its standard deviation. In that form, the same exponent is 1.360.)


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
            for name, z in ranked.head(4).items()
        ),
        f"{ranked.index[1]} is second, behind {ranked.index[0]}",
        "19 February",
        f"{(totals - expected).loc[city].iloc[-1]:.0f} more cases",
        "V + 1",
        f"{fit.coefficients['outflow']:.3f}",
    ]


# %% [markdown]
# That index has hindsight, since it uses counts up to the last day. An official would refit the
# one-day model each morning, as we did for Figure 3.3. Here is what she would have seen.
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
    {"date": show.slider("Date", totals, decision, show.day, play=True)},
    "Each morning's risk index. Orange places have an index above 1 and blue places below −1. The larger the dot, the further the place is from its benchmark.",
    number="3.5",
)

# %% [markdown] tags=["finding"]
# <details><summary>What happens?</summary>
#
# Wenzhou is below its benchmark for two days. It first stands out on 26 January, and leads from 28
# January to 31 January. Suizhou then leads to the end, with Wenzhou second. Notice that, Wenzhou
# apart, the largest dots of *both* colours crowd around Wuhan.
#
# </details>


# %% tags=["verify"]
@page.verify
def _():
    leader = pd.Series({date: z.index[0] for date, z in daily.items()})
    led = leader.index[leader == city]
    later = leader[leader.index > led[-1]]
    return [
        all(daily[date][city] < 0 for date in totals.columns[:2]),
        show.day(next(date for date, z in daily.items() if z[city] > 2)),
        f"{show.day(led[0])} to {show.day(led[-1])}",
        len(led) == (led[-1] - led[0]).days + 1,
        *later.unique(),
        all(daily[date].index[1] == city for date in later.index),
        all(home[daily[date].index[[0, -1]]].all() for date in later.index),
    ]


# %% [markdown]
# ## What breaks it?
#
# ### A few places carry the fit
#
# Why would both the best and the worst places lie around Wuhan? Because least squares counts
# people, and that is where the large counts are. To see how large, we take the last day alone, draw
# it on ordinary scales, and refit the one-day model with and without Hubei.

# %%
final = totals.iloc[:, -1]
inside = places["group"] == data.source_group
spread = (final - final.mean()) ** 2
page.print(
    f"{inside.sum()} places hold {spread[inside].sum() / spread.sum():.0%} of the variation",
    f"R² on the last day, all places: {china.fit(final).r_squared:.2f}",
    f"R² without them: {china.fit(final[~inside]).r_squared:.2f}",
)

# %% tags=["fold"]
ax = show.panel("Travellers (thousands)", "Confirmed cases", size="wide")
ax.scatter(across / 1000, final, c=tint, s=30, alpha=0.8)
shown = [*final.nlargest(4).index.union([city])]
show.name_points(ax, across[shown] / 1000, final[shown], shown)
page.figure(
    ax,
    f"What least squares sees. This is Figure 3.1 on its last day, without the logarithms. The green places are in {data.source_group}; all {(~inside).sum()} others are blue.",
    "Cases against travellers. Nearly all places are squeezed into the lower left corner.",
    number="3.6",
)

# %% [markdown] tags=["finding"]
# On that day the model's $R^2$ is 0.96. But Hubei's 11 prefectures hold 92% of the variation that
# it sets out to explain, and merely giving each province its average, with no travel data at all,
# scores 0.71. So the closeness of the fit is mostly a statement about Hubei.
#
# That does not undo the paper. Refitted without Hubei, the model still scores 0.83, against 0.75 if
# we leave travel out. The exponent of travel moves only from 0.68 to 0.59, and Wenzhou is first by
# a distance. But it does mean that the index looks for *many* extra cases, not for *surprising*
# ones. A small town with ten times its benchmark can go unnoticed.


# %% tags=["verify"]
@page.verify
def _():
    averages = final.groupby(places["group"]).transform("mean")
    away = china.fit(final[~inside])
    ranked = away.risk_index()
    return [
        f"{china.fit(final).r_squared:.2f}",
        f"{inside.sum()} prefectures",
        f"{spread[inside].sum() / spread.sum():.0%}",
        f"{averages.corr(final) ** 2:.2f}",
        f"{away.r_squared:.2f}",
        f"{china.fit(final[~inside], ('gdp', 'population')).r_squared:.2f}",
        *(
            f"{china.fit(y, form='power').coefficients['outflow']:.2f}"
            for y in (final, final[~inside])
        ),
        ranked.index[0],
        ranked.iloc[0] > 1.5 * ranked.iloc[1],
        (final > 10 * expected.iloc[:, -1])[index.abs() < 1].any(),
    ]


# %% [markdown]
# ### An excess has more than one cause
#
# The index says that a count is high for its travel. It does not say why. Local spread is one
# reason. But Wenzhou is known for its traders, and if those who came home from Wuhan had met more
# people than the average traveller, each journey carried more risk. A city that tests keenly will
# look bad too, and one that does not test will look good. The authors give that last warning
# themselves. Even the rules can move: in mid-February Hubei began to count clinical diagnoses, and
# its totals jumped.
#
# So treat the index as a list of where to look first, and not as a verdict on a city.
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
# cases per traveller are only two fifths of the other's. That is why a ranking by cases per
# traveller makes busy places look good, and differs from the index.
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
# **3.** A benchmark is not a forecast: a place that is above it tends to stay above it. A better
# forecast starts from the place's own `count` on day number `day`, and lets it grow as `curve` does
# over the next `ahead` days. Write it. Does it beat the benchmark for our city?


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
# **4.** Give the small places a voice. Compare the *square roots* of the reported and the expected
# counts, so that a miss of 10 matters more on a count of 20 than on a count of 2,000. Write that
# residual. Then refit today's model with it, levels included, and see who enters the top five.


# %%
def root_miss(reported: pd.Series, expected: pd.Series) -> pd.Series:
    return ...


page.check("square-root misses", root_miss)


# %% tags=["solution"]
def root_miss(reported: pd.Series, expected: pd.Series) -> pd.Series:
    return np.sqrt(reported) - np.sqrt(expected)


def gentler(guess: lmfit.Parameters) -> pd.Series:
    # The levels must be fitted on the square roots as well.
    w, y = weights(guess).to_frame(today), cases.to_frame(today)
    return root_miss(cases, with_levels(w**0.5, y**0.5)[today] ** 2)


page.check("square-root misses", root_miss)
refit = lmfit.minimize(gentler, lmfit.create_params(**guesses))
five = risk_index(gentler(refit.params)).index[:5]
page.say(f"""
The top five are now {show.listed(five)}. New among them:
{show.listed(five.difference(index_today.index[:5]))}. A place that is high on both lists does not
owe its rank to our choice of residual.
""")

# %% [markdown]
# **5. To hand in.** It is 5 February, and you have three teams. Set `today` to that date, and write
# one page on where to send them. Compare the index with a ranking by cases and one by cases per
# traveller, and say what you would ask each city before the team sets out.

# %% [markdown] tags=["model-answer", "finding"]
# **Model answer.** On 5 February the index picks Suizhou, Wenzhou and Xiaogan. Raw cases pick
# Xiaogan, Huanggang and Suizhou, and the first two of those took in the most travellers of all.
# Cases per traveller pick remote places with a handful of journeys, where the ratio is mostly
# noise. A good answer follows the index, notes that two of its cities are on both lists, and says
# that a team for treating patients should follow the raw counts instead. It asks each city what
# share of its cases have been to Wuhan, and how many tests it runs, since those tell local spread
# from riskier travellers and from keener testing.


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
# - Judge a place's count against its travel from the source, and not against other counts.
# - A residual can be the result. Here the model exists to show where it fails.
# - Least squares on counts is a fit to the largest places. Ask what an $R^2$ rests on.
# - The index says where to look. It does not say why, and it does not say what comes next.
#
# The [appendix](replication-jia.py) redraws the rest of the paper, and tests the model as a
# forecast. To rank your own places, see [chapter 6](6-your-outbreak.py). Next, [chapter
# 4](4-menkir.py) follows the travellers abroad.

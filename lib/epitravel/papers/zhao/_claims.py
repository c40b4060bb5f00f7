"""Zhao et al. (2020): the main claims."""

from collections.abc import Iterator

from epitravel.datasets.migration import load_migration
from epitravel.models.lag import fit_lag_model, lag_panels
from epitravel.papers import zhao
from epitravel.papers._claim import Cells, Claim, holds


def claims(cells: Cells) -> Iterator[Claim]:
    data = load_migration()
    panels = lag_panels(*zhao.rebuild(data), data.source, range(1, 8))
    every_lag = zhao.lag_table(panels)
    table, fit = every_lag.loc[3:], every_lag["R² full"]
    better = " and ".join(map(str, fit.index[fit > fit[5]]))
    yield cells.claim(
        "Cases elsewhere rise with the travellers from Wuhan times the new cases there",
        "Text",
        ["Delta, %"],
        "{}% more cases",
        "That is the rise when the product grows by 10,000. We rebuilt the authors' table of data "
        "from their description, and had to assume how many people left Wuhan.",
    )._replace(ours=f"{table['Delta'][5]:.2f}% more cases")
    yield cells.claim(
        "The link is clearest five days after the journey, about the time it takes to fall ill",
        "Text",
        ["best lag, days"],
        "{} days",
        "We settled our table after seeing its results, and other fair versions give 4 days. "
        f"The paper tries delays of 3 to 7 days only; {better} days score higher still.",
    )
    yield Claim(
        "The link holds for every delay from 3 to 7 days",
        "holds",
        f"{table['Delta'].min():.0f}% to {table['Delta'].max():.0f}% more cases",
        holds((table["lower"] > 0).all()),
        "In our table the rise is beyond chance at each delay. Cases were climbing everywhere in "
        "those weeks, so this alone does not show that travel was the cause.",
    )
    yield Claim(
        "Wuhan's cases matter as well as the number of travellers",
        "a better fit with both",
        f"a score of {fit[5]:.2f} with both, {table['R² baseline'][5]:.2f} with travellers alone",
        holds((table["likelihood ratio"] > 0).all()),
        "A higher score (pseudo-R²) is a better fit. But a model that knows only the date scores "
        f"{fit_lag_model(panels[5], ['day']).pseudo_r2:.2f}, so this is weak evidence for travel.",
    )
    yield cells.claim(
        "Ten provinces held most of the cases outside Hubei, Wuhan's own province",
        "Text",
        ["the ten provinces' share of cases outside Hubei, %"],
        "{}%",
        "We too find most, but a larger share. Their list of provinces, or its date, may differ.",
    )

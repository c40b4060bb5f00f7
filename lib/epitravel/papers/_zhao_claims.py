"""Zhao et al. (2020): the main claims."""

from collections.abc import Iterator

from epitravel.datasets.migration import load_migration
from epitravel.models.lag import fit_lag_model, lag_panels
from epitravel.papers import zhao
from epitravel.papers._claim import Cells, Claim, holds
from epitravel.papers.zhao_fairness import common_dates


def claims(cells: Cells) -> Iterator[Claim]:
    data = load_migration()
    panels = lag_panels(*zhao.rebuild(data), data.source)
    table, common = zhao.lag_table(panels), zhao.lag_table(common_dates(panels))
    yield cells.claim(
        "Daily cases elsewhere rise with travellers times Wuhan's cases",
        "Text",
        ["Delta, %"],
        "{}% per 10,000",
        "We rebuilt the panel from the text, and assumed a scale for Baidu's index.",
    )
    yield cells.claim(
        "The link is clearest one incubation period later",
        "Text",
        ["best lag, days"],
        "{} days",
        "Narrowly, and with a tie-break that we chose after seeing the fits. Scored on the same "
        f"report dates, {common['R² full'].idxmax()} days wins.",
    )
    yield Claim(
        "The link holds at every lag from 3 to 7 days",
        "holds",
        f"{table['Delta'].min():.0f}% to {table['Delta'].max():.0f}%",
        holds((table["lower"] > 0).all()),
        "On our reconstruction, every interval lies above zero.",
    )
    yield Claim(
        "Wuhan's cases matter as well as the travellers",
        "a better fit",
        f"pseudo-R² {table['R² full'][5]:.2f} against {table['R² baseline'][5]:.2f}",
        holds((table["likelihood ratio"] > 0).all()),
        "On our reconstruction. The date alone scores "
        f"{fit_lag_model(panels[5], ['day']).pseudo_r2:.2f}, so this is weak evidence for travel.",
    )
    yield cells.claim(
        "Ten provinces held most cases outside Hubei",
        "Text",
        ["the ten provinces' share of cases outside Hubei, %"],
        "{}%",
        "We too find most, but a larger share. Their list of provinces, or its date, may differ.",
    )

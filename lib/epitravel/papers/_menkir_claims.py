"""Menkir et al.: the main claims."""

from collections.abc import Iterator

from epitravel.datasets.air_travel import load_air_travel
from epitravel.models.import_summaries import source_ratio
from epitravel.papers import menkir
from epitravel.papers._claim import Cells, Claim, holds

_RANGE = ["Africa: central", "Africa: lowest", "Africa: highest"]


def claims(cells: Cells) -> Iterator[Claim]:
    data = load_air_travel()
    preprint, journal = (
        menkir.to_destinations(
            menkir.run(data, version.scenarios[1], menkir.prepared_reports(data, name)), data.region
        )
        for name, version in menkir.VERSIONS.items()
    )
    late = (journal["origin"] == data.source) & (journal["date"] > menkir.LOCKDOWN)
    yield cells.claim(
        "About ten cases reached Africa by March (journal)",
        "Journal",
        _RANGE,
        "{} ({} to {})",
        "With settings read from the authors' files. Flights from Wuhan after its lockdown carry "
        f"{journal['imports'][late].sum() / journal['imports'].sum():.0%} of them.",
    )
    yield cells.claim(
        "The preprint's estimate of the same",
        "Preprint, counts",
        _RANGE,
        "{} ({} to {})",
        "Its counts and ours differ by a similar factor throughout. The cause is unknown.",
    )
    yield cells.claim(
        "They came before their country's first report",
        "Preprint, timing",
        ["% before first detection: central"],
        "{}%",
        "With settings read from the authors' files. It does not depend on the calibration.",
    )
    yield cells.claim(
        "Other Chinese cities sent as many as Wuhan (preprint)",
        "Preprint, sources",
        [cell.replace("Africa", "other cities per Wuhan import, Africa") for cell in _RANGE],
        "{} to one ({} to {})",
        "With settings read from the authors' files. The journal's settings give "
        f"{source_ratio(journal, data.source):.1f} to one.",
    )
    leading = preprint.groupby("destination")["imports"].sum().nlargest(4).index.tolist()
    named = ["South Africa", "Egypt", "Kenya", "Algeria"]
    yield Claim(
        "Four countries received the most (preprint)",
        ", ".join(named),
        ", ".join(leading),
        holds(leading == named),
        "In the central scenario, as read from the authors' files. Most others change the fourth.",
    )

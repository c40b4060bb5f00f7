"""Menkir et al.: the main claims."""

from collections.abc import Iterator

from epitravel.datasets.air_travel import load_air_travel
from epitravel.models.import_summaries import source_ratio
from epitravel.papers import menkir
from epitravel.papers._claim import Cells, Claim, holds
from epitravel.papers.menkir import counts as menkir_counts

_RANGE = ["Africa: central", "Africa: lowest", "Africa: highest"]


def claims(cells: Cells) -> Iterator[Claim]:
    data = load_air_travel()
    fits = menkir.run_all(data)
    final = menkir.run(
        data, menkir.VERSIONS["journal"].scenarios[1], menkir.prepared_reports(data, "journal")
    )
    preprint, journal = (menkir.to_destinations(fit, data.region) for fit in (fits[1], final))
    counts = menkir_counts.counts_by_calibration(data, fits)
    late = (journal["origin"] == data.source) & (journal["date"] > menkir.LOCKDOWN)
    yield cells.claim(
        "About ten infected people flew from China to Africa by March (journal version)",
        "Journal",
        _RANGE,
        "{} ({} to {})",
        "This counts only cases that a very watchful country would find. The range is over nine "
        "sets of assumptions. Flights listed as leaving Wuhan after its lockdown carry "
        f"{journal['imports'][late].sum() / journal['imports'].sum():.0%} of them.",
    )
    yield cells.claim(
        "The earlier version of the paper, the preprint, put that number higher",
        "Preprint, counts",
        _RANGE,
        "{} ({} to {})",
        "The method sets its scale by the cases found in ten countries. South Korea alone gives "
        f"{counts[menkir_counts.KOREA]['Africa: central']:.1f}, and "
        f"{menkir_counts.matches(counts)[menkir_counts.KOREA]} of the preprint's "
        f"{len(menkir_counts.printed_counts())} counts, so a slip probably dropped the other nine. "
        "The authors mended it themselves.",
    )
    yield cells.claim(
        "They arrived before their country had reported any case",
        "Preprint, timing",
        ["% before first detection: central"],
        "{}%",
        "This depends on when they flew, and not on how many they were. Only "
        f"{len(data.first_reports)} of the {len(data.region)} countries had reported a case by the "
        "end of February.",
    )
    yield cells.claim(
        "Other Chinese cities sent as many as Wuhan (preprint)",
        "Preprint, sources",
        [cell.replace("Africa", "other cities per Wuhan import, Africa") for cell in _RANGE],
        "{} to one ({} to {})",
        "It hangs on how many of Wuhan's cases went unreported, hence the wide range. The "
        "journal version's assumptions give "
        f"{source_ratio(journal, data.source):.1f} to one.",
    )
    by_country = preprint.groupby("destination", observed=True)["imports"].sum()
    leading = by_country.nlargest(4).index.tolist()
    named = ["South Africa", "Egypt", "Kenya", "Algeria"]
    yield Claim(
        "Four countries received the most (preprint)",
        ", ".join(named),
        ", ".join(leading),
        holds(leading == named),
        "That is under the authors' main assumptions, which we read from their files. Most of "
        "their other sets of assumptions change the fourth country.",
    )

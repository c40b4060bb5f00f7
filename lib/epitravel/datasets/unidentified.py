"""Maier and Brockmann's reported and unidentified cases, as Menkir et al. read them off a plot."""

from dataclasses import dataclass

import pandas as pd

from epitravel.datasets import _china
from epitravel.datasets._study import Study, real_or_simulated, simulated_identity
from epitravel.datasets.simulation import Outbreak
from epitravel.datasets.sources import source_path

__all__ = ["SharesFound", "load_shares_found"]

_FILE = "maier_brockmann_digitized.csv"
_PERIODS = {"Before02-22-20": "early", "After02-22-20": "late"}
# How the authors divide the 41 days from 21 January to 1 March.
_DAYS = pd.Series({"early": 34, "late": 7})


@dataclass(frozen=True)
class SharesFound(Study):
    """The share of cases found inside and outside the source's province.

    `by_period` suits `ascertainment_ratio`; a period's weight is its share of the days.
    """

    by_period: pd.DataFrame


def load_shares_found() -> SharesFound:
    """Return the shares behind the preprint's second ascertainment ratio, or a stand-in."""
    return real_or_simulated([_FILE], _real, _stand_in)


def _real() -> SharesFound:
    cases = pd.read_csv(source_path(_FILE)).pivot(
        index=["DateRange", "Region"], columns="Category", values="ConfirmedCases"
    )
    shares = (cases["Reported"] / cases.sum(axis=1)).unstack()
    shares = shares.rename(index=_PERIODS, columns={"Hubei": "inside", "OutHubei": "outside"})
    return SharesFound(*_china.WUHAN, by_period=_weighted(shares))


def _stand_in(outbreak: Outbreak) -> SharesFound:
    shares = pd.DataFrame({"inside": [0.2, 0.8], "outside": [0.3, 0.9]}, _DAYS.index)
    return SharesFound(*simulated_identity(outbreak), by_period=_weighted(shares))


def _weighted(shares: pd.DataFrame) -> pd.DataFrame:
    weights = _DAYS / _DAYS.sum()
    table = shares.loc[_DAYS.index].assign(inside_weight=weights, outside_weight=weights)
    return table.rename_axis(index="period", columns=None)

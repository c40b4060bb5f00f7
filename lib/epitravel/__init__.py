"""Four methods that link travel to the spread of an outbreak, and a reader for your files."""

from epitravel.datasets.simulation import simulate_outbreak
from epitravel.errors import DataError, EpitravelError, FitError, InputError, Notice
from epitravel.models.arrival import Epidemic, predict_arrival
from epitravel.models.diagnostics import trust_checks
from epitravel.models.imports import Scenario, estimate_imports
from epitravel.models.lag import scan_lags
from epitravel.models.ranking import rank_risk
from epitravel.reader import read_cases, read_flows, read_observed, read_places

__all__ = [
    "DataError",
    "Epidemic",
    "EpitravelError",
    "FitError",
    "InputError",
    "Notice",
    "Scenario",
    "estimate_imports",
    "predict_arrival",
    "rank_risk",
    "read_cases",
    "read_flows",
    "read_observed",
    "read_places",
    "scan_lags",
    "simulate_outbreak",
    "trust_checks",
]

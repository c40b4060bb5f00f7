"""Four methods that link travel to the spread of an outbreak, and a reader for your files."""

from epitravel.datasets.simulation import simulate_outbreak
from epitravel.errors import DataError, EpitravelError, FitError, InputError, Notice
from epitravel.models import arrival, diagnostics, imports, lag, ranking
from epitravel.models.arrival import Epidemic
from epitravel.models.imports import Scenario
from epitravel.reader import read_arrivals, read_cases, read_flows, read_observed, read_places
from epitravel.reader._methods import taking_files

estimate_imports = taking_files(imports.estimate_imports, needs_rate=True)
predict_arrival = taking_files(arrival.predict_arrival, needs_rate=True)
rank_risk = taking_files(ranking.rank_risk)
scan_lags = taking_files(lag.scan_lags, needs_rate=True)
trust_checks = taking_files(diagnostics.trust_checks, needs_rate=True)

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
    "read_arrivals",
    "read_cases",
    "read_flows",
    "read_observed",
    "read_places",
    "scan_lags",
    "simulate_outbreak",
    "trust_checks",
]

"""Methods that link travel to an outbreak's spread, two forecasts, and a reader of your files."""

from epitravel.datasets.reader import read_cases, read_flows, read_observed, read_places
from epitravel.datasets.simulation import simulate_outbreak
from epitravel.errors import DataError, EpitravelError, FitError, InputError, Notice
from epitravel.models.arrival import Epidemic, predict_arrival
from epitravel.models.diagnostics import trust_checks
from epitravel.models.first_reports import backtest_next, where_next
from epitravel.models.forecast import backtest_forecast, forecast_cases
from epitravel.models.imports import Scenario, estimate_imports
from epitravel.models.lag import scan_lags
from epitravel.models.ranking import rank_risk

__all__ = [
    "DataError",
    "Epidemic",
    "EpitravelError",
    "FitError",
    "InputError",
    "Notice",
    "Scenario",
    "backtest_forecast",
    "backtest_next",
    "estimate_imports",
    "forecast_cases",
    "predict_arrival",
    "rank_risk",
    "read_cases",
    "read_flows",
    "read_observed",
    "read_places",
    "scan_lags",
    "simulate_outbreak",
    "trust_checks",
    "where_next",
]

"""Methods that link travel to an outbreak's spread, two forecasts, and a reader of your files."""

from epitravel.datasets.simulation import simulate_outbreak
from epitravel.errors import DataError, EpitravelError, FitError, InputError, Notice
from epitravel.models import arrival, diagnostics, first_reports, forecast, imports, lag, ranking
from epitravel.models.arrival import Epidemic
from epitravel.models.imports import Scenario
from epitravel.reader import read_arrivals, read_cases, read_flows, read_observed, read_places
from epitravel.reader._methods import taking_files
from epitravel.report import write_report

backtest_forecast = taking_files(forecast.backtest_forecast, cut_at_until=True)
backtest_next = taking_files(first_reports.backtest_next, cut_at_until=True)
estimate_imports = taking_files(imports.estimate_imports, needs_rate=True)
forecast_cases = taking_files(forecast.forecast_cases, cut_at_until=True)
forecast_for_hub = taking_files(forecast.forecast_for_hub, cut_at_until=True)
predict_arrival = taking_files(arrival.predict_arrival, needs_rate=True)
rank_risk = taking_files(ranking.rank_risk)
scan_lags = taking_files(lag.scan_lags, needs_rate=True)
trust_checks = taking_files(diagnostics.trust_checks, needs_rate=True)
where_next = taking_files(first_reports.where_next, cut_at_until=True)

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
    "forecast_for_hub",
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
    "where_next",
    "write_report",
]

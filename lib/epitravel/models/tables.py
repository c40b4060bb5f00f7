"""From tidy tables to the place-by-date grids that the models work on."""

from epitravel.tidy.tables import cumulative_counts, daily_counts, daily_outflow, total_outflow

__all__ = ["cumulative_counts", "daily_counts", "daily_outflow", "total_outflow"]

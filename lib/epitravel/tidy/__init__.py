"""Checks, names, dates and grids for tidy tables. Every layer uses them, and none is public."""

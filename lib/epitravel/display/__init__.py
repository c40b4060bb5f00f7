"""How the chapters show things. Needs the `book` extra."""

from epitravel.display.charts import against_diagonal
from epitravel.display.explorer import View, menu, slider
from epitravel.display.figures import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    INK,
    ORANGE,
    RED,
    panel,
    panels,
)
from epitravel.display.maps import map_panel, outline_rows, shade_places
from epitravel.display.page import Page
from epitravel.display.scores import real_scores, show_score_bars, show_score_tables
from epitravel.display.text import day, listed, plain

__all__ = [
    "BLUE",
    "COLOURS",
    "GREEN",
    "GREY",
    "INK",
    "ORANGE",
    "RED",
    "Page",
    "View",
    "against_diagonal",
    "day",
    "listed",
    "map_panel",
    "menu",
    "outline_rows",
    "panel",
    "panels",
    "plain",
    "real_scores",
    "shade_places",
    "show_score_bars",
    "show_score_tables",
    "slider",
]

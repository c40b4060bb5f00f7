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
    name_points,
    panel,
    panels,
)
from epitravel.display.maps import map_panel, outline_rows, shade_places, wide_map
from epitravel.display.page import Page
from epitravel.display.scene import Scene
from epitravel.display.scores import real_scores, show_claims, show_score_bars, show_score_tables
from epitravel.display.text import day, listed, near, plain, spelt

__all__ = [
    "BLUE",
    "COLOURS",
    "GREEN",
    "GREY",
    "INK",
    "ORANGE",
    "RED",
    "Page",
    "Scene",
    "View",
    "against_diagonal",
    "day",
    "listed",
    "map_panel",
    "menu",
    "name_points",
    "near",
    "outline_rows",
    "panel",
    "panels",
    "plain",
    "real_scores",
    "shade_places",
    "show_claims",
    "show_score_bars",
    "show_score_tables",
    "slider",
    "spelt",
    "wide_map",
]

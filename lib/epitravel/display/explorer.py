"""One function, its charts and some controls: live in JupyterLab, precomputed in the site."""

import html
import itertools
import json
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import altair as alt
import ipywidgets
import numpy as np
import pandas as pd

from epitravel._stills import undrawn
from epitravel.display._widget import live_explorer
from epitravel.display.controls import Control, menu, slider
from epitravel.display.figures import COLOURS, GREY
from epitravel.display.scene import Scene
from epitravel.errors import InputError, collected_notices

__all__ = ["Control", "View", "menu", "slider"]

# The rows of an Altair chart, the marks of a scene or a list of marks for each of several scenes,
# and then the readout.
View = tuple[Any, str]
Chart = alt.Chart | alt.LayerChart | Scene
_MOST_SETTINGS = 1000
_DIGITS = 5
_HEIGHT, _STILL_WIDTH = 340, 600
_SCENE_HEIGHT, _STACKED_HEIGHT = 320, 220
_TEXT = {
    "labelColor": "currentColor",
    "titleColor": "currentColor",
    "labelFontSize": 12,
    "titleFontSize": 12,
}
_CONFIG = {
    "background": "transparent",
    "view": {"stroke": None},
    "range": {"category": list(COLOURS)},
    # The caption and the readout speak for a chart; describing each mark would slow a redraw.
    "mark": {"color": COLOURS[0], "aria": False},
    "axis": _TEXT
    | {
        "titleFontWeight": "normal",
        "gridColor": GREY,
        "gridOpacity": 0.2,
        "labelOverlap": True,
        "labelSeparation": 6,
    },
    "axisTemporal": {"format": "%-d %b", "tickCount": 5},
    "legend": _TEXT
    | {"orient": "bottom", "columns": 3, "titleFontWeight": "normal", "labelLimit": 130},
}


@dataclass(frozen=True)
class Explorer:
    view: Callable[..., View]
    chart: Chart | Sequence[Scene]
    controls: Mapping[str, Control]

    def to_html(self, caption: str, description: str) -> str:
        """Return the explorer with every setting's results, for `explorer.js` to switch among.

        Its still pictures are left for `draw_stills`.
        """
        choices = [range(len(control.values)) for control in self.controls.values()]
        if (count := math.prod(map(len, choices))) > _MOST_SETTINGS:
            raise InputError(
                f"{count} settings are too many to precompute; keep to {_MOST_SETTINGS}"
            )
        first_tables, readout = self._start
        # Most columns recur from one setting to the next, so each distinct one is stored once.
        pool: dict[str, int] = {}
        known: dict[object, str] = {}

        def packed(column: pd.Series) -> str:
            array = np.asarray(column)
            key = array.dtype, tuple(array.tolist()) if array.dtype == object else array.tobytes()
            if key not in known:
                known[key] = _packed(_values(column))
            return known[key]

        settings = []
        for positions in itertools.product(*choices):
            tables, line = self._at(positions)
            column_ids = [
                [pool.setdefault(packed(table[name]), len(pool)) for name in first]
                for table, first in zip(tables, first_tables, strict=True)
            ]
            settings.append([line, column_ids])
        content = {
            "specs": self._specs,
            "fields": [list(table.columns) for table in first_tables],
            "texts": [control.texts for control in self.controls.values()],
            "settings": settings,
            "pool": [json.loads(column) for column in pool],
        }
        payload = json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")
        players = "".join(
            f'<button type="button" class="play" data-control="{number}">Play</button>'
            for number, control in enumerate(self.controls.values())
            if control.play
        )
        charts = '<div class="chart"></div>' * len(self._specs)
        return (
            f'<figure class="explorer"><form class="controls">'
            f"{''.join(map(_control_html, self.controls.values()))}"
            f'<div class="buttons">{players}<button type="reset">Reset</button></div></form>'
            f'<div class="charts" role="img" aria-label="{description}">{charts}</div>'
            f'<p class="readout" aria-live="polite">{html.escape(readout)}</p>'
            f'<div class="still">{self._stills(description)}</div>'
            f'<script type="application/json">{payload}</script>'
            f"<figcaption>{caption}</figcaption></figure>"
        )

    def to_widget(self, caption: str) -> ipywidgets.VBox:
        """Return ipywidgets that call `view` on every move."""
        return live_explorer(list(self.controls.values()), self._draw, len(self._specs), caption)

    def _draw(self, positions: list[int]) -> tuple[list[dict[str, Any]], str]:
        """Return a whole spec for each panel, and the readout."""
        tables, readout = self._at(positions)
        specs = [
            spec | {"datasets": spec["datasets"] | {"rows": _records(rows)}}
            for spec, rows in zip(self._specs, tables, strict=True)
        ]
        return specs, readout

    def _stills(self, description: str) -> str:
        """Return the pictures for paper and for readers without scripts, with their setting."""
        controls = self.controls.values()
        positions = [each.start if each.printed is None else each.printed for each in controls]
        specs, readout = self._draw(positions)
        pictures = "".join(
            f'<img alt="{"" if number else description}" src="{_still(spec)}">'
            for number, spec in enumerate(specs)
        )
        setting = "; ".join(
            f"{html.escape(control.label)}: <b>{html.escape(control.texts[position])}</b>"
            for control, position in zip(controls, positions, strict=True)
        )
        return f'{pictures}<p class="setting">Shown at — {setting}</p><p>{html.escape(readout)}</p>'

    @property
    def _panels(self) -> Sequence[Chart]:
        return self.chart if isinstance(self.chart, Sequence) else [self.chart]

    @property
    def _scene_height(self) -> int:
        return _SCENE_HEIGHT if len(self._panels) == 1 else _STACKED_HEIGHT

    def _at(self, positions: Iterable[int]) -> tuple[list[pd.DataFrame], str]:
        """Return the rows of each panel, and the readout."""
        pairs = zip(self.controls.items(), positions, strict=True)
        settings = {name: control.values[position] for (name, control), position in pairs}
        with collected_notices() as notices:
            drawn, readout = self.view(**settings)
        readout += "".join(f" Notice: {notice}." for notice in notices)
        if not isinstance(self.chart, Sequence):
            drawn = [drawn]
        elif len(drawn) != len(self.chart) or not all(isinstance(each, Sequence) for each in drawn):
            raise InputError(
                f"the view must return a list of marks for each of its {len(self.chart)} scenes"
            )
        tables = [
            panel._rows(part, self._scene_height) if isinstance(panel, Scene) else part
            for panel, part in zip(self._panels, drawn, strict=True)
        ]
        return tables, readout

    @cached_property
    def _start(self) -> tuple[list[pd.DataFrame], str]:
        return self._at([control.start for control in self.controls.values()])

    @cached_property
    def _specs(self) -> list[dict[str, Any]]:
        return list(map(self._spec, self._panels, self._start[0]))

    def _spec(self, panel: Chart, rows: pd.DataFrame) -> dict[str, Any]:
        if isinstance(panel, Scene):
            spec, ghosts = panel._spec(self._scene_height), {"start": _records(rows[rows["ghost"]])}
        else:
            spec, ghosts = panel.properties(data=alt.NamedData("rows")).to_dict(), {}
        dates = list(rows.select_dtypes("datetime").columns)
        return spec | {
            "datasets": spec.get("datasets", {}) | ghosts | {"rows": _records(rows)},
            "usermeta": spec.get("usermeta", {}) | {"dates": dates},
            "config": _CONFIG,
            "height": spec.get("height", _HEIGHT),
            "autosize": {"type": "fit-x", "contains": "padding", "resize": True},
        }


def _packed(values: list[Any]) -> str:
    """Return a column as JSON: a list or, if that is shorter, its runs of equal values."""
    runs = {"runs": [[value, len(list(run))] for value, run in itertools.groupby(values)]}
    return min((json.dumps(form, separators=(",", ":")) for form in (values, runs)), key=len)


def _still(spec: dict[str, Any]) -> str:
    aspect = spec["usermeta"].get("aspect")
    size = {"width": _STILL_WIDTH, "height": _STILL_WIDTH * aspect if aspect else spec["height"]}
    return undrawn(spec | size)


def _records(rows: pd.DataFrame) -> list[dict[str, Any]]:
    columns = (_values(rows[name]) for name in rows)
    return [dict(zip(rows, row, strict=True)) for row in zip(*columns, strict=True)]


def _values(column: pd.Series) -> list[Any]:
    if pd.api.types.is_datetime64_any_dtype(column):
        # With a time and no zone, every browser reads the date as local, and so as the same day.
        return np.datetime_as_string(column.to_numpy(), unit="s").tolist()
    if pd.api.types.is_float_dtype(column):
        return [_short(value) for value in column.tolist()]
    return column.tolist()


def _short(value: float) -> float | None:
    if not math.isfinite(value):
        return None
    if value.is_integer():
        return int(value)
    # A date is a five-digit number of days, whose fraction places the edge of a bar.
    return round(value, 1) if abs(value) >= 1e4 else float(f"{value:.{_DIGITS}g}")


def _control_html(control: Control) -> str:
    label, texts = html.escape(control.label), [html.escape(text) for text in control.texts]
    if control.sliding:
        return (
            f'<label><span>{label}: <b aria-hidden="true">{texts[control.start]}</b></span>'
            f'<input type="range" min="0" max="{len(texts) - 1}" value="{control.start}" '
            f'aria-label="{label}" autocomplete="off"></label>'
        )
    options = ""
    for position, text in enumerate(texts):
        selected = " selected" if position == control.start else ""
        options += f'<option value="{position}"{selected}>{text}</option>'
    return (
        f"<label><span>{label}</span>"
        f'<select aria-label="{label}" autocomplete="off">{options}</select></label>'
    )

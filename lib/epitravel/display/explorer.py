"""One function, one chart and some controls: live in JupyterLab, precomputed in the site."""

import base64
import html
import itertools
import json
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import altair as alt
import ipywidgets
import numpy as np
import pandas as pd
import vl_convert

from epitravel.display.figures import COLOURS, GREY
from epitravel.errors import InputError

__all__ = ["Control", "View", "menu", "slider"]

View = tuple[pd.DataFrame, str]
_MOST_SETTINGS = 1000
_DIGITS = 5
_HEIGHT, _STILL_WIDTH = 340, 600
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
    "mark": {"color": COLOURS[0]},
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
class Control:
    """A labelled choice among `values`. Make one with `slider` or `menu`."""

    label: str
    values: list[Any]
    texts: list[str]
    start: int
    sliding: bool


def slider(
    label: str, values: Iterable[Any], default: Any, text: Callable[[Any], str] = str
) -> Control:
    """Return a slider over ordered `values`, which resets to `default`."""
    return _control(label, values, default, text, sliding=True)


def menu(
    label: str, values: Iterable[Any], default: Any, text: Callable[[Any], str] = str
) -> Control:
    """Return a drop-down list of `values`, which resets to `default`."""
    return _control(label, values, default, text, sliding=False)


def _control(
    label: str, values: Iterable[Any], default: Any, text: Callable[[Any], str], sliding: bool
) -> Control:
    options = list(values)
    if default not in options:
        raise InputError(f"the default of {label!r}, {default!r}, is not among its values")
    return Control(
        label, options, [text(value) for value in options], options.index(default), sliding
    )


@dataclass(frozen=True)
class Explorer:
    view: Callable[..., View]
    chart: alt.Chart | alt.LayerChart
    controls: Mapping[str, Control]

    def to_html(self, caption: str, description: str) -> str:
        """Return the explorer with every setting's results, for `explorer.js` to switch among."""
        choices = [range(len(control.values)) for control in self.controls.values()]
        if (count := math.prod(map(len, choices))) > _MOST_SETTINGS:
            raise InputError(
                f"{count} settings are too many to precompute; keep to {_MOST_SETTINGS}"
            )
        rows, readout = self._at([control.start for control in self.controls.values()])
        # Most columns recur from one setting to the next, so each distinct one is stored once.
        pool: dict[str, int] = {}
        settings = []
        for positions in itertools.product(*choices):
            table, line = self._at(positions)
            columns = [json.dumps(_values(table[name]), separators=(",", ":")) for name in rows]
            settings.append([line, [pool.setdefault(column, len(pool)) for column in columns]])
        spec = self._spec(rows)
        content = {
            "spec": spec,
            "fields": list(rows.columns),
            "dates": list(rows.select_dtypes("datetime").columns),
            "texts": [control.texts for control in self.controls.values()],
            "settings": settings,
            "pool": [json.loads(column) for column in pool],
        }
        payload = json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")
        still = vl_convert.vegalite_to_svg(spec | {"width": _STILL_WIDTH})
        return (
            f'<figure class="explorer"><form class="controls">'
            f"{''.join(map(_control_html, self.controls.values()))}"
            '<button type="reset">Reset</button></form>'
            f'<div class="chart" role="img" aria-label="{description}"></div>'
            f'<p class="readout" aria-live="polite">{html.escape(readout)}</p>'
            f'<div class="still"><img alt="{description}" '
            f'src="data:image/svg+xml;base64,{base64.b64encode(still.encode()).decode()}">'
            f"<p>{html.escape(readout)}</p></div>"
            f'<script type="application/json">{payload}</script>'
            f"<figcaption>{caption}</figcaption></figure>"
        )

    def to_widget(self, caption: str) -> ipywidgets.VBox:
        """Return ipywidgets that call `view` on every move."""
        alt.JupyterChart.enable_offline()
        inputs = [
            (ipywidgets.SelectionSlider if control.sliding else ipywidgets.Dropdown)(
                options=[(text, position) for position, text in enumerate(control.texts)],
                value=control.start,
                description=control.label,
                style={"description_width": "14em"},
                layout={"width": "36em", "max_width": "100%"},
            )
            for control in self.controls.values()
        ]
        readout, reset = ipywidgets.HTML(), ipywidgets.Button(description="Reset")
        readout.add_class("readout")

        def current_chart() -> alt.Chart | alt.LayerChart:
            rows, line = self._at([widget.value for widget in inputs])
            readout.value = html.escape(line)
            return type(self.chart).from_dict(
                self._spec(rows) | {"width": _STILL_WIDTH}, validate=False
            )

        def restore(_: object) -> None:
            for widget, control in zip(inputs, self.controls.values(), strict=True):
                widget.value = control.start

        picture = alt.JupyterChart(
            current_chart(), embed_options={"renderer": "svg", "actions": False}
        )
        for widget in inputs:
            widget.observe(lambda _: setattr(picture, "chart", current_chart()), "value")
        reset.on_click(restore)
        return ipywidgets.VBox(
            [*inputs, reset, picture, readout, ipywidgets.HTML(caption)]
        ).add_class("explorer")

    def _at(self, positions: Iterable[int]) -> View:
        pairs = zip(self.controls.items(), positions, strict=True)
        return self.view(**{name: control.values[position] for (name, control), position in pairs})

    def _spec(self, rows: pd.DataFrame) -> dict[str, Any]:
        spec = self.chart.properties(data=alt.NamedData("rows")).to_dict()
        records = [
            dict(zip(rows, row, strict=True))
            for row in zip(*(_values(rows[name]) for name in rows), strict=True)
        ]
        return spec | {
            "datasets": spec.get("datasets", {}) | {"rows": records},
            "config": _CONFIG,
            "height": spec.get("height", _HEIGHT),
            "autosize": {"type": "fit-x", "contains": "padding", "resize": True},
        }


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
    return int(value) if value.is_integer() else float(f"{value:.{_DIGITS}g}")


def _control_html(control: Control) -> str:
    label, texts = html.escape(control.label), [html.escape(text) for text in control.texts]
    if control.sliding:
        return (
            f'<label><span>{label}: <b aria-hidden="true">{texts[control.start]}</b></span>'
            f'<input type="range" min="0" max="{len(texts) - 1}" value="{control.start}" '
            f'aria-label="{label}" autocomplete="off"></label>'
        )
    options = "".join(
        f'<option value="{position}"{" selected" * (position == control.start)}>{text}</option>'
        for position, text in enumerate(texts)
    )
    return (
        f"<label><span>{label}</span>"
        f'<select aria-label="{label}" autocomplete="off">{options}</select></label>'
    )

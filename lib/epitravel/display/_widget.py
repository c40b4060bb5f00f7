"""An explorer in JupyterLab: ipywidgets that call Python on every move."""

import html
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import anywidget
import ipywidgets
import traitlets
import vl_convert

from epitravel._paths import STATIC
from epitravel.display.controls import Control

_FRAME_MS = 400


def chart_script() -> str:
    """Return Vega, and the function that mounts a chart with it."""
    # The bundle leaks its top-level names unless it is wrapped.
    bundle = vl_convert.javascript_bundle()  # type: ignore[call-arg]
    return f"(() => {{{bundle}\n}})();\n{(STATIC / 'chart.js').read_text(encoding='utf-8')}"


@cache
def _picture_class() -> type[anywidget.AnyWidget]:
    class Picture(anywidget.AnyWidget):
        _esm = chart_script() + (STATIC / "widget.js").read_text(encoding="utf-8")
        spec = traitlets.Dict().tag(sync=True)

    return Picture


def live_explorer(
    controls: Sequence[Control],
    draw: Callable[[list[int]], tuple[list[dict[str, Any]], str]],
    panels: int,
    caption: str,
) -> ipywidgets.VBox:
    """`draw` turns the controls' positions into a Vega-Lite spec a panel, and a readout."""
    inputs = [
        (ipywidgets.SelectionSlider if control.sliding else ipywidgets.Dropdown)(
            options=[(text, position) for position, text in enumerate(control.texts)],
            value=control.start,
            description=control.label,
            style={"description_width": "14em"},
            layout={"width": "38em", "max_width": "100%"},
        )
        for control in controls
    ]
    readout, reset = ipywidgets.HTML(), ipywidgets.Button(description="Reset")
    readout.add_class("readout")
    pictures = [_picture_class()() for _ in range(panels)]

    def redraw(_: object = None) -> None:
        specs, line = draw([widget.value for widget in inputs])
        for picture, spec in zip(pictures, specs, strict=True):
            picture.spec = spec
        readout.value = html.escape(line)

    def restore(_: object) -> None:
        for player in players:
            player.playing = False
        for widget, control in zip(inputs, controls, strict=True):
            widget.value = control.start

    players = [
        _player(widget) for widget, control in zip(inputs, controls, strict=True) if control.play
    ]
    for widget in inputs:
        widget.observe(redraw, "value")
    reset.on_click(restore)
    redraw()
    buttons = ipywidgets.HBox([*players, reset]) if players else reset
    parts = [*inputs, buttons, *pictures, readout, ipywidgets.HTML(caption)]
    return ipywidgets.VBox(parts, layout={"max_width": "48em"}).add_class("explorer")


def _player(slider: ipywidgets.SelectionSlider) -> ipywidgets.Play:
    last = len(slider.options) - 1
    player = ipywidgets.Play(slider.index, max=last, interval=_FRAME_MS, show_repeat=False)
    # Linked in the browser, so that a slow kernel cannot send the slider back.
    ipywidgets.jslink((player, "value"), (slider, "index"))
    return player

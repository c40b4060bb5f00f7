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
# Colab has ipywidgets 7, which knows this trait by its second name.
_PLAYING = "playing" if hasattr(ipywidgets.Play, "playing") else "_playing"


def chart_script() -> str:
    """Return Vega, and the function that mounts a chart with it."""
    # The bundle leaks its top-level names unless it is wrapped.
    bundle = vl_convert.javascript_bundle()  # type: ignore[call-arg]
    return f"(() => {{{bundle}\n}})();\n{(STATIC / 'chart.js').read_text(encoding='utf-8')}"


@cache
def _picture_class() -> type[anywidget.AnyWidget]:
    class Picture(anywidget.AnyWidget):
        _esm = chart_script() + (STATIC / "widget.js").read_text(encoding="utf-8")
        # Colab puts each output in a frame of its own, where no other output's styles reach.
        _css = (STATIC / "outputs.css").read_text(encoding="utf-8")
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
            player.forget()
        for widget, control in zip(inputs, controls, strict=True):
            widget.value = control.start

    players = [
        _Player(widget) for widget, control in zip(inputs, controls, strict=True) if control.play
    ]
    for widget in inputs:
        widget.observe(redraw, "value")
    reset.on_click(restore)
    redraw()
    buttons = ipywidgets.HBox([*players, reset]) if players else reset
    parts = [*inputs, buttons, *pictures, readout, ipywidgets.HTML(caption)]
    return ipywidgets.VBox(parts, layout={"max_width": "48em"}).add_class("explorer")


class _Player(ipywidgets.Play):
    """Plays a slider from its beginning, or from where it was paused.

    A `Play` starts over only from its last value, so it waits there whatever the slider shows.
    """

    def __init__(self, slider: ipywidgets.SelectionSlider) -> None:
        last = len(slider.options) - 1
        super().__init__(last, max=last, interval=_FRAME_MS, show_repeat=False)
        self._slider = slider
        self.observe(self._move_slider, "value")
        slider.observe(self._give_way, "index")

    def forget(self) -> None:
        """Stop, and leave the slider where it is."""
        self.unobserve(self._move_slider, "value")
        self.set_trait(_PLAYING, False)
        self.value = self.max
        self.observe(self._move_slider, "value")

    def _move_slider(self, _: object) -> None:
        self._slider.index = self.value

    def _give_way(self, _: object) -> None:
        if self._slider.index != self.value:
            self.forget()

import json
import re

import ipywidgets
import numpy as np
import pandas as pd
import pytest

from epitravel import InputError
from epitravel._stills import draw_stills
from epitravel.display import Scene, name_points, panel, slider
from epitravel.display.explorer import Explorer
from epitravel.display.figures import inline_svg
from epitravel.display.maps import map_extent


def test_a_line_is_labelled_where_it_is_in_view_and_zeros_leave_a_log_axis():
    scene = Scene(("x", 0, 10), ("y", 1, 100), log="y")
    rows = scene._rows([scene.line(range(11), [0, *10.0 ** np.arange(10)], "steep")])
    label = rows[rows["kind"] == "text"].iloc[0]
    assert np.isnan(rows["y"][0]) and label["name"] == "steep" and 1 <= label["y"] <= 100.5
    assert np.log10(label["y"]) == pytest.approx(label["x"] - 1, abs=0.02)


def test_dates_and_bars_keep_their_places():
    scene = Scene(("Date", "2020-01-01", "2020-01-31"), ("Cases", 0, 9))
    rows = scene._rows([scene.bars(pd.to_datetime(["2020-01-23"]), [4])])
    day = (pd.Timestamp("2020-01-23") - pd.Timestamp(0)).days
    assert rows[["x", "x2", "y", "y2"]].iloc[0].tolist() == pytest.approx(
        [day - 0.4, day + 0.4, 4, 0]
    )


def test_a_notebook_keeps_the_ghost_and_has_a_player():
    scene = Scene(("x", 0, 1), ("y", 0, 9))
    explorer = Explorer(
        lambda height: ([scene.line([0, 1], height, ghost=True)], f"at {height}"),
        scene,
        {"height": slider("Height", [2, 5], 2, play=True)},
    )
    height, buttons, picture, readout, _ = explorer.to_widget("").children
    height.value = 1
    drawn = {name: {row["y"] for row in rows} for name, rows in picture.spec["datasets"].items()}
    assert drawn == {"start": {2}, "rows": {5}} and readout.value == "at 5"
    assert buttons.children[0].max == 1


def test_a_notebooks_player_waits_at_its_end_so_that_it_starts_over_unless_paused():
    scene = Scene(("x", 0, 1), ("y", 0, 9))
    control = slider("Height", range(9), 4, play=True)
    explorer = Explorer(lambda y: ([scene.level(y)], ""), scene, {"y": control})
    height, buttons, *_ = explorer.to_widget("").children
    player, reset = buttons.children
    assert (height.index, player.value) == (4, 8)
    playing = "playing" if ipywidgets.__version__ >= "8" else "_playing"
    for interrupt, position in [(lambda: setattr(height, "index", 6), 6), (reset.click, 4)]:
        player.set_state({playing: True, "value": 0})
        assert height.index == 0
        player.set_state({playing: False, "value": 2})
        assert height.index == player.value == 2
        interrupt()
        assert (height.index, player.value, getattr(player, playing)) == (position, 8, False)


def test_a_map_keeps_its_points_land_whole_unless_it_is_a_close_up():
    def square(west, south, side):
        return [np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]) * side + (west, south)]

    outlines = {"home": square(0, 0, 30), "next door": square(0, 30, 5)}
    (west, east), (south, north), _ = map_extent(outlines, [2, 28], [2, 20])
    assert max(west, south) < 0 and east > 30 and 30 < north < 32
    assert map_extent(outlines, [2, 6], [2, 6]) == map_extent({}, [2, 6], [2, 6])


def two_panels(view=None):
    curve, score = Scene(("x", 0, 1), ("Cases", 0, 9)), Scene(("Height", 0, 9), ("Score", 0, 90))

    def both(height):
        line = curve.line([0, 1], height, "curve", ghost=True)
        return [[line], [score.dots(height, 10 * height, names="here", label=["here"])]], ""

    return Explorer(view or both, [curve, score], {"height": slider("Height", [2, 5], 2)})


def test_each_of_two_panels_has_its_own_axes_marks_labels_and_ghost():
    height, _, upper, lower, *_ = two_panels().to_widget("").children
    height.value = 1
    for picture, top, y, name, ghost in [
        (upper, 9, 5, "curve", {2}),
        (lower, 90, 50, "here", set()),
    ]:
        rows, start = (picture.spec["datasets"][each] for each in ("rows", "start"))
        assert picture.spec["layer"][0]["encoding"]["y"]["scale"]["domain"] == [0, top]
        assert {row["y"] for row in rows} == {y} and {row["y"] for row in start} == ghost
        assert [row["name"] for row in rows if row["kind"] == "text"] == [name]
        assert picture.spec["height"] < 320


def test_the_site_holds_both_panels_at_every_setting_and_as_still_pictures():
    page = draw_stills(two_panels().to_html("", ""))
    content = json.loads(re.search(r'json">(.*)</script>', page)[1])
    heights = [
        [
            content["pool"][ids[fields.index("y")]][0]
            for ids, fields in zip(panels, content["fields"], strict=True)
        ]
        for _, panels in content["settings"]
    ]
    assert heights == [[2, 20], [5, 50]]
    assert page.count('<div class="chart">') == page.count("data:image/svg+xml") == 2


def test_a_view_that_forgets_a_panel_is_refused():
    with pytest.raises(InputError, match="each of its 2 scenes"):
        two_panels(lambda height: ([[]], "")).to_widget("")


def test_a_wide_figure_labels_its_lines_directly_at_both_sizes():
    axes = panel("x", "y", size="wide")
    axes.plot([1, 2], label="<rising>")
    name_points(axes, [0], [1], ["$start$"])
    svg = inline_svg(axes, "alt")
    assert svg.count("&lt;rising&gt;") == svg.count("$start$") == 2 and not axes.figure.legends
    assert 'class="wide"' in svg and 'class="narrow"' in svg


def test_a_map_is_cropped_to_its_points_without_distortion():
    (west, east), (south, north), aspect = map_extent({}, [100, 140], [55, 65])
    assert 95 < west < 100 and 140 < east < 145 and 50 < south < 55 and 65 < north < 70
    assert aspect == pytest.approx((north - south) / ((east - west) / 2))

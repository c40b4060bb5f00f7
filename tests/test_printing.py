import base64
import re

import pytest

from epitravel import InputError
from epitravel._stills import draw_stills
from epitravel.display import Scene, menu, slider
from epitravel.display.explorer import Explorer


@pytest.mark.parametrize(
    ("control", "shown"),
    [
        (slider("Height", [0, 2, 5], 2), 2),
        (slider("Height", [0, 2, 5], 2, play=True), 5),
        (slider("Height", [0, 2, 5], 2, play=True, printed=0), 0),
        (menu("Height", [0, 2, 5], 2, printed=5), 5),
    ],
)
def test_the_still_picture_shows_and_states_the_printed_setting(control, shown):
    scene = Scene(("x", 0, 1), ("y", 0, 9))
    explorer = Explorer(
        lambda y: ([scene.level(y, f"at {y}")], f"It is {y}."), scene, {"y": control}
    )
    live, still = draw_stills(explorer.to_html("", "")).split('<div class="still">')
    assert "It is 2." in live
    assert f"Height: <b>{shown}</b></p><p>It is {shown}.</p>" in still
    assert f">at {shown}<" in base64.b64decode(re.search('base64,(.*?)"', still)[1]).decode()


def test_a_printed_value_must_be_among_the_values():
    with pytest.raises(InputError, match="printed value of 'Height', 3, is not among"):
        slider("Height", [0, 2, 5], 2, printed=3)

"""An explorer's still pictures.

Starting the engine that draws them takes a second. So a page of the site holds each chart's
specification in its picture's place, and the build draws them all in one process.
"""

import base64
import json
import re
from typing import Any

import vl_convert

_UNDRAWN = "data:application/vnd.vegalite+json;base64,"


def undrawn(spec: dict[str, Any]) -> str:
    """Return an image's `src`, for `draw_stills` to replace."""
    return _UNDRAWN + base64.b64encode(json.dumps(spec).encode()).decode()


def draw_stills(page: str) -> str:
    def drawn(found: re.Match[str]) -> str:
        svg = vl_convert.vegalite_to_svg(json.loads(base64.b64decode(found[1])))
        return f'src="data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"'

    return re.sub(rf'src="{re.escape(_UNDRAWN)}([^"]*)"', drawn, page)

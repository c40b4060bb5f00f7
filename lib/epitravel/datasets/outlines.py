"""Country outlines for the maps."""

import json

import numpy as np

from epitravel.datasets.sources import data_folder, missing_sources, source_path, sources_named

__all__ = ["load_outlines"]

Outlines = dict[str, list[np.ndarray]]
_FILE = "ne_110m_admin_0_countries.json"


def load_outlines(region: str) -> Outlines:
    """Return rings of (longitude, latitude) by name, for a country, a continent or the "World".

    The result is empty if the file cannot be had; maps are then drawn without borders.
    """
    # A map of the world needs half the detail.
    return _read(region, thinned=region == "World")


def cached_world(*, thinned: bool = True) -> Outlines:
    """Return the world if its file is at hand, and never download it."""
    return _read("World", thinned=thinned) if (data_folder() / _FILE).is_file() else {}


def _read(region: str, *, thinned: bool) -> Outlines:
    if missing_sources(sources_named(_FILE)):
        return {}
    outlines = {}
    for feature in json.loads(source_path(_FILE).read_text(encoding="utf-8"))["features"]:
        about, shape = feature["properties"], feature["geometry"]
        if region in (about["NAME"], about["CONTINENT"], "World"):
            parts = [shape["coordinates"]] if shape["type"] == "Polygon" else shape["coordinates"]
            outlines[about["NAME"]] = [np.array(rings[0]) for rings in parts]
    if not thinned:
        return outlines
    outlines.pop("Antarctica", None)
    return {name: list(map(_thinned, rings)) for name, rings in outlines.items()}


def _thinned(ring: np.ndarray) -> np.ndarray:
    return np.vstack([ring[:-1:2], ring[-1:]]) if len(ring) > 20 else ring

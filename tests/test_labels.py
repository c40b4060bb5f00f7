"""A label belongs to one dot or line, at any width and in either theme."""

import re
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.colors import to_rgb

from epitravel.display import COLOURS, RED, Scene, name_points, panel
from epitravel.display._labels import HEIGHT, Frame, Label, Shape, place, side
from epitravel.display.figures import inline_svg, label_colour

FRAMES, WIDTH = [Frame(250, 320), Frame(660, 320)], 55
seeds, widths = st.integers(0, 10_000), st.floats(250, 660)


def centre(spot, size):
    tip = spot.anchor * size + spot.direction * (spot.radius + spot.reach)
    return tip + side(spot.direction) * (WIDTH / 2, HEIGHT / 2)


def distances(spot, points, size):
    apart = np.abs(points * size - centre(spot, size)) - (WIDTH / 2, HEIGHT / 2)
    return np.hypot(*apart.clip(0).T)


def assert_in_view_and_apart(spots, size):
    centres, half = [centre(spot, size) for spot in spots], np.array([WIDTH, HEIGHT]) / 2
    assert all(((each >= half - 0.5) & (each <= size - half + 0.5)).all() for each in centres)
    assert all((np.abs(a - b) >= 2 * half).any() for a, b in combinations(centres, 2))


@given(seeds, st.integers(4, 200), widths)
def test_a_dots_label_is_nearest_its_own_dot_or_has_a_leader(seed, count, width):
    random, size = np.random.default_rng(seed), np.array([width, 320])
    points, radii = random.beta(2, 2, (count, 2)), random.uniform(1, 10, count)
    labels = [Label(WIDTH, None, points[[row]]) for row in range(4)]
    spots = list(place(labels, [Shape("dots", points, radii)], FRAMES))
    assert_in_view_and_apart(spots, size)
    for row, spot in enumerate(spots):
        gaps = distances(spot, points, size) - radii
        assert spot.radius == radii[row] and (spot.anchor == points[row]).all()
        assert spot.has_leader or 2 * gaps[row] < np.delete(gaps, row).min()


@given(seeds, st.integers(2, 4), widths)
def test_a_lines_label_is_nearest_its_own_line_or_has_a_leader_and_avoids_crossings(
    seed, count, width
):
    random, size = np.random.default_rng(seed), np.array([width, 320])
    knots, fine = np.linspace(0, 1, 4), np.linspace(0, 1, 600)
    heights = random.uniform(0, 1, (count, len(knots)))
    shapes = [Shape("line", np.c_[knots, each]) for each in heights]
    spots = list(place([Label(WIDTH, number) for number in range(count)], shapes, FRAMES))
    assert_in_view_and_apart(spots, size)
    lines = [np.c_[fine, np.interp(fine, knots, each)] for each in heights]
    for number, spot in enumerate(spots):
        to_text = [distances(spot, line, size).min() for line in lines]
        to_anchor = [np.hypot(*((line - spot.anchor) * size).T).min() for line in lines]
        assert to_anchor[number] < 1 and np.delete(to_anchor, number).min() > 4
        assert spot.has_leader or 2 * to_text[number] < np.delete(to_text, number).min()


@given(st.floats(0, 1), st.floats(0, 1))
def test_a_lone_dots_label_is_in_view_without_a_leader(x, y):
    point = np.array([[x, y]])
    [spot] = place([Label(WIDTH, None, point)], [Shape("dots", point, 4.0)], FRAMES)
    assert_in_view_and_apart([spot], np.array([250, 320]))
    assert not spot.has_leader


def test_the_leaders_of_touching_dots_lead_away_from_each_other():
    points = np.array([[0.5, 0.5], [0.51, 0.52]])
    labels = [Label(WIDTH, None, points[[row]]) for row in (0, 1)]
    lower, upper = place(labels, [Shape("dots", points, 12.0)], FRAMES)
    assert lower.has_leader and upper.has_leader
    assert lower.direction @ (1, 1) < 0 < upper.direction @ (1, 1)


def test_a_scene_gives_a_leader_only_to_the_crowded_dot_and_no_label_out_of_view():
    scene, names = Scene(("x", 0, 100), ("y", 0, 100)), ["crowded", "over it", "alone", "away"]
    dots = scene.dots([50, 51, 10, 200], [50, 50, 90, 0], area=[30, 900, 30, 30], names=names,
                      label=["crowded", "alone", "away"])  # fmt: skip
    texts = scene._rows([dots]).query("kind == 'text'").set_index("name")
    assert texts["size"].to_dict() == pytest.approx({"crowded": 30, "alone": 30})
    assert texts["reach"]["crowded"] > texts["reach"]["alone"]


def test_a_figure_rings_a_crowded_dot_once_and_colours_a_lines_label():
    axes = panel("x", "y", size="wide")
    axes.plot([0, 10], [0, 1], color=RED, label="line")
    axes.scatter([5, 5.02], [5, 5], [20, 600])
    name_points(axes, [5], [5], ["small"])
    axes.set_ylim(0, 10)
    svg = inline_svg(axes, "alt")
    assert svg.count(f"fill: {label_colour(RED)}") == 2
    assert [line.get_marker() for line in axes.lines[1:]] == ["None", "o"]


@pytest.mark.parametrize("colour", COLOURS)
@pytest.mark.parametrize(
    ("ink", "paper"), [("#222832", "white"), ("#ced6dd", "#14181e"), ("black", "white")]
)
def test_a_label_is_mostly_its_lines_colour_and_can_be_read(colour, ink, paper):
    def luminance(rgb):
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in rgb]
        return np.dot(linear, [0.2126, 0.7152, 0.0722]) + 0.05

    share = int(re.search(rf"{colour} (\d+)%", label_colour(colour))[1]) / 100
    mixed = share * np.array(to_rgb(colour)) + (1 - share) * np.array(to_rgb(ink))
    darker, lighter = sorted([luminance(mixed), luminance(to_rgb(paper))])
    assert share >= 0.5 and lighter / darker >= 4.5

"""What a reader sees: ticks, legends, headings and bands, on made-up tables and on real ones."""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

from qspcap.plots import style
from qspcap.plots.render import read_figure_data, render
from qspcap.settings import read_settings
from qspcap.study.planning.figures import looks

ROOT = Path(__file__).parent.parent
FIGURES = read_settings(ROOT / "config/config.yaml")["figures"]


@pytest.fixture
def drawn(monkeypatch):
    def draw(table, part_looks=None):
        figures = []
        with monkeypatch.context() as patch:
            patch.setattr(style, "save", lambda figure, _: figures.append(laid_out(figure)))
            render(table, part_looks or {}, "unused.pdf")
        return figures[0]

    return draw


def laid_out(figure):
    figure.draw_without_rendering()
    return figure


def table(**columns):
    usual = {"part": "", "panel": "failure", "series": "", "role": "measured", "x_name": "tau"}
    return pd.DataFrame(usual | {"x": [1, 2], "y_name": "failure", "y": 0.1, "stderr": 0} | columns)


def reference(name):
    return read_figure_data(ROOT / f"results/reference/{name}.csv")


def shown_ticks(axis):
    low, high = sorted(axis.get_view_interval())
    ticks = [*axis.get_major_ticks(), *axis.get_minor_ticks()]
    labels = [tick.label1 for tick in ticks if low <= tick.get_loc() <= high]
    return [label for label in labels if label.get_text() and label.get_visible()]


def tick_texts(figure):
    both = [axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)]
    return [label.get_text() for axis in both for label in shown_ticks(axis)]


def ticks_collide(axis):
    boxes = [label.get_window_extent() for label in shown_ticks(axis)]
    boxes.sort(key=lambda box: (box.x0, box.y0) if axis.axis_name == "x" else box.y0)
    return any(first.overlaps(second) for first, second in pairwise(boxes))


def legends(figure):
    return [legend for part in [figure, *figure.subfigs] for legend in part.legends]


def entries(figure):
    return [text.get_text() for legend in legends(figure) for text in legend.get_texts()]


def headings(figure):
    return [axes.get_title("left") for axes in figure.axes]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([0.018, 0.06], "0.02 0.03 0.05"),
        ([2e-4, 0.04], "0.0003 0.001 0.003 0.01 0.03"),
        ([0.2, 0.2 + 1e-15], "0.199 0.2 0.201 0.202"),
    ],
)
def test_a_narrow_axis_has_decimals(values, expected, drawn):
    (axes,) = drawn(table(y=values)).axes
    assert [label.get_text() for label in shown_ticks(axes.yaxis)] == expected.split()


def random_range(seed):
    random = np.random.default_rng(seed)
    least = 10 ** random.uniform(-9, 6)
    return [least, least * 10 ** (10 ** random.uniform(-2, 0.8))]


@pytest.mark.parametrize(
    "values", [[3700, 480000], [3.2e-12, 4.5e-12], *map(random_range, range(12))]
)
def test_any_logarithmic_axis_has_a_few_labels_that_stand_apart(values, drawn):
    curves = table(x=values, y=values, y_name="seconds", part="curves")
    cases = [
        table(x_name="case", x=["a long name for a case", "b"], y=values, panel=panel, part="cases")
        for panel in ("left", "right")
    ]
    figure = drawn(pd.concat([curves, *cases]), {"curves": {"xscale": "log"}})
    for axis in [figure.axes[0].yaxis, *(axes.xaxis for axes in figure.axes)]:
        assert len(shown_ticks(axis)) >= 2
        assert not ticks_collide(axis)


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"series": ["p = 1e-05", "p = 2.5e-07"]}, ["p = 10⁻⁵", "p = 2.5×10⁻⁷"]),
        ({"series": ["none", "plain"], "echo": ["none", "plain"]}, ["no echo", "plain echo"]),
        ({"series": ["none", "true"], "case": ["none", "true"], "echo": "none"}, ["none", "true"]),
        ({"series": "lean", "construction": "lean", "case": ["lean", None]}, ["lean circuit"]),
        (
            {"series": ["numerical", "true"], "role": ["formula", "exact"]},
            ["numerical bound", "true error"],
        ),
    ],
)
def test_a_legend_has_the_readers_words_and_keeps_the_users(columns, expected, drawn):
    assert entries(drawn(table(**columns))) == expected


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"size": 11, "rate": 1e-6, "channel": "bit-flip"}, "bit-flip, n = 11, p = 10⁻⁶"),
        ({"size": 11, "rate": [1e-6, 1e-7], "series": ["p = 1e-06", "p = 1e-07"]}, "n = 11"),
        ({"size": [11, 50], "tau": [1, 2], "depth": [8, 10]}, "n = 11 and 50"),
        ({"x_name": "size", "x": [3, 5], "size": [3, 5], "tau": [9, 25]}, "τ = n²"),
        ({"device": "$x$", "system": "mine"}, r"system mine, device \$x\$"),
    ],
)
def test_a_panel_says_what_its_points_share(columns, expected, drawn):
    assert headings(drawn(table(**columns))) == [expected]


def test_the_plot_of_a_capacity_question_says_what_was_asked(run, monkeypatch):
    figures = []
    monkeypatch.setattr(style, "save", lambda figure, _: figures.append(figure))
    run("capacity", "--chain", 4, "--channel", "bit-flip", "--rate", 1e-5, "--plot", "unused.pdf")
    assert headings(figures[0]) == [f"({one})  bit-flip, n = 4, p = 10⁻⁵" for one in "ab"]


def test_parts_share_a_legend_only_if_they_share_their_series(drawn):
    first, again = (table(series=["a", "b"], part=part) for part in ("1", "2"))
    other = table(series=["c", "d"], part="2")
    assert entries(drawn(pd.concat([first, again[::-1]]))) == ["a", "b"]
    assert len(legends(drawn(pd.concat([first, other])))) == 2


def test_no_series_takes_the_colour_of_a_channel_beside_it():
    styles = style.series_styles(["mine", "depolarizing", "", "yours", "bit-flip"])
    assert len({look.colour for look in styles.values()}) == 5


@pytest.mark.parametrize("role", ["measured", "extrapolation"])
@pytest.mark.parametrize(("y_name", "certain"), [("failure", 1), ("infidelity_per_rate", 1e8)])
def test_no_band_or_bar_passes_a_probability_of_one(role, y_name, certain, drawn):
    rows = table(role=role, y_name=y_name, y=0.9 * certain, stderr=0.3 * certain, rate=1e-8)
    (axes,) = drawn(rows).axes
    paths = [path for shape in axes.collections for path in shape.get_paths()]
    assert max(path.vertices[:, 1].max() for path in paths) == pytest.approx(certain)


def test_the_error_of_the_series_is_shown_only_where_it_means_something(drawn):
    rows = reference("bounds")
    assert rows.query("panel == 'error'").y.max() > 1e6
    assert drawn(rows).axes[0].get_ylim()[1] == 2


def test_what_no_depth_reaches_is_shaded_for_failure_alone(drawn):
    boundary = table(role="best-depth model", y=[0.1, 0.2])
    figure = drawn(pd.concat([boundary, boundary.assign(panel="infidelity", y_name="infidelity")]))
    failure, infidelity = figure.axes
    (shade,) = failure.collections
    assert set(shade.get_paths()[0].vertices[:, 1]) == {failure.get_ylim()[0], 0.1, 0.2}
    assert not infidelity.collections
    assert entries(figure) == ["no depth reaches this"]


@pytest.mark.parametrize(("boundary", "joined"), [("m = 8", "None"), ("", "-")])
def test_markers_are_joined_unless_their_own_series_has_a_model(boundary, joined, drawn):
    model = table(series=boundary, role="best-depth model")
    (axes,) = drawn(pd.concat([table(series="m = 8"), model])).axes
    assert axes.containers[0].lines[0].get_linestyle() == joined


def test_failure_at_a_fixed_depth_has_a_flat_stretch_of_several_points():
    points = reference("depol_tau").query("panel == 'failure' and role == 'measured'")
    for _, curve in points.groupby("depth"):
        flat = curve[curve.y < 1.2 * curve.y.min()]
        assert len(flat) >= 3
        assert flat.tau.max() > 1.5 * flat.tau.min()


@pytest.mark.slow
@pytest.mark.parametrize("name", FIGURES)
def test_each_figure_of_the_study_is_legible(name, drawn):
    figure = drawn(reference(name), looks(FIGURES[name]))
    assert not any(ticks_collide(axis) for axes in figure.axes for axis in (axes.xaxis, axes.yaxis))
    titles = [text for text in figure.findobj(Text) if text.get_text() in headings(figure)]
    boxes = [title.get_window_extent() for title in titles if title.get_text()]
    assert all(box.x1 <= figure.bbox.x1 and box.count_overlaps(boxes) == 1 for box in boxes)
    shown = [*entries(figure), *headings(figure)]
    assert not {"formula", "exact", "counted", "measured"} & set(shown)
    assert not [text for text in shown if re.search(r"\de-\d", text)]
    assert not re.search(r"times\\!10\^\{-[12]\}", " ".join(tick_texts(figure)))
    letters = [heading[1] for heading in headings(figure) if heading.startswith("(")]
    assert letters == (list("abcd"[: len(figure.axes)]) if len(figure.axes) > 1 else [])
    assert set(re.findall(r"(?<=[(\s])([a-d])(?=[,)])", FIGURES[name]["caption"])) <= set(letters)

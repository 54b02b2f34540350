"""Draws a `Schematic` at the size at which a journal prints it.

Every length is in points, and was chosen for looks. The origin is at the top left, and y grows
downward. Each box is sized to its text, and a circuit that is wider than a page is wrapped.
"""

import math
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Circle, Rectangle
from matplotlib.textpath import text_to_path
from numpy.typing import NDArray

from qspcap.plots.schematic import Box, Schematic, Symbol, Wire

_POINTS_PER_INCH = 72
_PAGE_WIDTH = 6.9 * _POINTS_PER_INCH  # two columns of a journal, less the file's own margin
_FONT_SIZE = 7.5
_ANGLE_FONT_SIZE = 7
_STROKE = 0.6
_BOX_SIDE = 11  # of a box that holds one letter
_ROTATION_HEIGHT = 21  # of a box that has an angle under its label
_BOX_PADDING = 2  # on each side of its text
_GAP = 4  # between neighbouring symbols
_LINE_GAP = 14  # between the lines of a wrapped circuit
_SLASH_ROOM = 12  # at the start of the wires, if one of them is a register
_DOT_RADIUS = 1.9
_FLIP_RADIUS = 3.6
_CONTINUED = r"$\cdots$"
# Matplotlib's zorder: boxes and dots hide the lines behind them.
_LINES, _SHAPES, _LETTERING = 1, 2, 3


class _Column(NamedTuple):
    """Symbols that stand above one another."""

    symbols: list[Symbol]
    width: float


def schematic_figure(schematic: Schematic) -> Figure:
    """Draw a schematic in black and white, no wider than a page."""
    wires = schematic.wires
    name_width = max(_text_width(wire.name) for wire in wires)
    start_width = max(_text_width(wire.start) for wire in wires)
    slash_room = _SLASH_ROOM if any(wire.size for wire in wires) else 0
    margin = 2 * _GAP + _text_width(_CONTINUED)
    left = name_width + max(margin, start_width + 2 * _GAP)
    lines = _wrapped(_columns(schematic), _PAGE_WIDTH - left - slash_room - margin)
    if len(lines) == 1 and not start_width:
        left = name_width + _GAP

    wire_heights = _wire_heights(schematic)
    first_levels = np.cumsum(wire_heights) - wire_heights / 2
    line_height = wire_heights.sum() + _LINE_GAP
    width = left + slash_room + max(map(_length, lines)) + margin
    # The gap under the last line is kept only to hold the note.
    height = line_height * len(lines) - (0 if schematic.note else _LINE_GAP)
    figure = Figure(figsize=(width / _POINTS_PER_INCH, height / _POINTS_PER_INCH))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()

    for number, line in enumerate(lines):
        levels = list(first_levels + number * line_height)
        right = left + slash_room + _length(line)
        for wire, y in zip(wires, levels, strict=True):
            if number > 0:
                wire = wire._replace(start=_CONTINUED)
            if number < len(lines) - 1:
                wire = wire._replace(end=_CONTINUED)
            _draw_wire(axes, wire, y, left=left, right=right)
        x = left + slash_room + _GAP
        for column in line:
            for symbol in column.symbols:
                _draw_symbol(axes, symbol, x + column.width / 2, levels)
            x += column.width + _GAP
    _write(axes, schematic.note, 0, height - _LINE_GAP / 3, align="left")
    return figure


# ---- Measuring and placing ----


def _text_width(text: str, size: float = _FONT_SIZE) -> float:
    font = FontProperties(size=size)
    width, _, _ = text_to_path.get_text_width_height_descent(text, font, ismath="$" in text)
    return width


def _box_width(box: Box) -> float:
    text = max(_text_width(box.label), _text_width(box.angle, _ANGLE_FONT_SIZE))
    padding = _BOX_PADDING if box.framed else 2 * _GAP
    return max(_BOX_SIDE, text + 2 * padding)


def _box_height(box: Box) -> int:
    """Return the height that a box has if it covers one wire."""
    if box.angle:
        return _ROTATION_HEIGHT
    return _BOX_SIDE if len(box.label.removesuffix("†")) == 1 else _BOX_SIDE + _GAP


def _wire_heights(schematic: Schematic) -> NDArray[np.float64]:
    """Give each wire room for its tallest box, and a register also for the size above it."""
    heights = [_ROTATION_HEIGHT if wire.size else _BOX_SIDE for wire in schematic.wires]
    for symbol in schematic.symbols:
        for box in symbol.boxes:
            for wire in (box.top, box.bottom):
                heights[wire] = max(heights[wire], _box_height(box))
    return np.array(heights, dtype=float) + _GAP


def _columns(schematic: Schematic) -> list[_Column]:
    """Move each symbol to the left until it meets another on a wire that it touches or crosses."""
    first_free = [0] * len(schematic.wires)
    after_last_joined = 0
    stacks: dict[int, list[Symbol]] = {}
    for symbol in schematic.symbols:
        place = max(first_free[wire] for wire in symbol.span)
        # Two vertical lines in one column would read as one gate.
        if len(symbol.span) > 1:
            place = max(place, after_last_joined)
            after_last_joined = place + 1
        stacks.setdefault(place, []).append(symbol)
        for wire in symbol.span:
            first_free[wire] = place + 1

    columns = []
    for symbols in stacks.values():
        widths = [_box_width(box) for symbol in symbols for box in symbol.boxes]
        columns.append(_Column(symbols, max(widths, default=2 * _FLIP_RADIUS)))
    return columns


def _length(columns: list[_Column]) -> float:
    return _GAP + sum(column.width + _GAP for column in columns)


def _wrapped(columns: list[_Column], room: float) -> list[list[_Column]]:
    """Break the columns into lines that fit the room, and are about equally long."""
    total = _length(columns)
    even_share = total / math.ceil(total / room)
    lines: list[list[_Column]] = [[]]
    for column in columns:
        line = lines[-1]
        if _length(line) >= even_share or _length([*line, column]) > room:
            lines.append([])
        lines[-1].append(column)
    return lines


# ---- Drawing ----


def _write(
    axes: Axes, text: str, x: float, y: float, *, align: str = "center", size: float = _FONT_SIZE
) -> None:
    """Write text with its capitals centred on y, so that subscripts do not shift a label."""
    if text:
        baseline = y + 0.36 * size
        axes.text(x, baseline, text, ha=align, va="baseline", size=size, zorder=_LETTERING)


def _stroke(axes: Axes, xs: list[float], ys: list[float]) -> None:
    axes.plot(xs, ys, color="black", linewidth=_STROKE, solid_capstyle="butt", zorder=_LINES)


def _draw_circle(axes: Axes, x: float, y: float, radius: float, fill: str) -> None:
    axes.add_artist(Circle((x, y), radius, fc=fill, ec="black", lw=_STROKE, zorder=_SHAPES))


def _draw_wire(axes: Axes, wire: Wire, y: float, *, left: float, right: float) -> None:
    _stroke(axes, [left, right], [y, y])
    _write(axes, wire.name, 0, y, align="left")
    _write(axes, wire.start, left - _GAP / 2, y, align="right")
    _write(axes, wire.end, right + _GAP / 2, y, align="left")
    if wire.size:
        x = left + _SLASH_ROOM / 2
        _stroke(axes, [x - 2, x + 2], [y + 3, y - 3])
        _write(axes, wire.size, x + 2, y - 7.5, size=_ANGLE_FONT_SIZE)


def _draw_symbol(axes: Axes, symbol: Symbol, x: float, levels: list[float]) -> None:
    """Draw a symbol centred on x. `levels` holds the y of each wire."""
    _stroke(axes, [x, x], [levels[symbol.span[0]], levels[symbol.span[-1]]])
    for wire in symbol.controls:
        _draw_circle(axes, x, levels[wire], _DOT_RADIUS, "black")
    for wire in symbol.open_controls:
        _draw_circle(axes, x, levels[wire], 1.2 * _DOT_RADIUS, "white")
    for wire in symbol.flips:
        y = levels[wire]
        _draw_circle(axes, x, y, _FLIP_RADIUS, "none")
        _stroke(axes, [x, x], [y - _FLIP_RADIUS, y + _FLIP_RADIUS])
    for box in symbol.boxes:
        _draw_box(axes, box, x, levels)


def _draw_box(axes: Axes, box: Box, x: float, levels: list[float]) -> None:
    width = _box_width(box)
    height = levels[box.bottom] - levels[box.top] + _box_height(box)
    y = (levels[box.top] + levels[box.bottom]) / 2
    corner = (x - width / 2, y - height / 2)
    edge = "black" if box.framed else "none"
    frame = Rectangle(corner, width, height, fc="white", ec=edge, lw=_STROKE, zorder=_SHAPES)
    axes.add_artist(frame)
    if box.angle:
        _write(axes, box.label, x, y - 5.2)
        _write(axes, box.angle, x, y + 4.8, size=_ANGLE_FONT_SIZE)
    else:
        _write(axes, box.label, x, y)

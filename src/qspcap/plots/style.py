"""The one style of all figures: readable at column width, colour-blind safe, and free of LaTeX.

Every size here was chosen for looks. The tables that are keyed by a name from a figure's CSV are
all optional: a channel, a role or an axis that they do not list gets the default stated there.
"""

import re
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.plots import row
from qspcap.plots.fonts import every_letter
from qspcap.storage import PathLike, atomic_path

# A panel is as wide as one column of a journal's page.
PANEL_WIDTH_INCHES = 3.5
PANEL_HEIGHT_INCHES = 2.7
LEGEND_HEIGHT_INCHES = 0.5
# Matplotlib's rcParams.
SETTINGS: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.6,
    "axes.grid": True,
    "grid.alpha": 0.25,
    "grid.linewidth": 0.4,
    "pdf.fonttype": 42,  # embeds TrueType fonts
    "svg.hashsalt": "qspcap",  # or an SVG's ids would be random
    "savefig.dpi": 200,
}

# ---- Series ----

# Seven of Okabe and Ito's colours, and a grey. Series take colours and markers in turn.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#777777")
MARKERS = "osD^v<>P"
# For what belongs to no one series.
GREY = "#555555"
# A series that names one of these channels has its colour in every figure. Any other series takes
# its turn among the colours that are left.
CHANNEL_COLOURS = {
    "depolarizing": PALETTE[0],
    "bit-flip": PALETTE[1],
    "phase-flip": PALETTE[2],
    "phase-damping": PALETTE[3],
    "amplitude-damping": PALETTE[5],
    "over-rotation": PALETTE[4],
}
# The product formula's colour is a purple that is not in the palette. It goes to the first
# series of a part that names no channel, and has a label that begins with one of these.
FORMULA_COLOUR = "#882288"
_FORMULA_LABELS = ("trotter", "product formula")
# A label that says which product formula it is.
_FORMULA = re.compile("QSP|order [0-9]|suzuki|blanes-moan")
_JOINING_LINES = ("-", "--", ":", "-.")

# ---- Roles ----

# Rows with these roles are simulations, drawn as markers with error bars.
SIMULATED_ROLES = ("measured", "folded")
# Folded runs have larger, open markers, so that none is taken for an exact one.
FOLDED_MARKER: dict[str, Any] = {"mfc": "none", "markersize": 5.5, "mew": 0.8}
# A case that was not simulated has this marker, whatever its series.
COMPUTED_MARKER: dict[str, Any] = {"marker": "D", "markersize": 3.6}
# Rows with these roles are points of note, each drawn with this marker and a black edge.
MARKS = {
    "optimum": "*",
    "answer": "*",
    row.WORST_BIAS: "*",
    row.AT_LEAST: ">",
    "over the limit": "X",
    "within the limit, but too few qubits": "P",
    "as it is today": "o",
    "its qubits run out": "s",
}
# Rows with these roles are an observable's values, drawn so in their series' colour.
POINTS: dict[str, dict[str, Any]] = {
    row.NOISELESS: {"marker": "o", "linestyle": "", "mfc": "none", "markersize": 4.6, "mew": 0.7},
    row.NOISY: {"marker": "o", "linestyle": "", "markersize": 2.8},
    row.PREDICTED: {"marker": "o", "linestyle": "", "markersize": 3.2},
    row.EXPERIMENT: {"marker": "s", "linestyle": "", "markersize": 4, "color": "k", "mfc": "k"},
    row.HARM: {"marker": "s", "linestyle": "-", "markersize": 2.6},
}
# From so many points on, these have a band in place of error bars. Between fewer, a band would cut
# across the observable's swings.
LEAST_POINTS_OF_A_BAND = {row.NOISY: 10, row.HARM: 2}
# A role that begins with this is a limit that was set, and its line is grey.
LIMIT_ROLE = "limit of"
# This role is the model at the best depth. No depth fails less often, so what lies below is shaded.
BOUNDARY_ROLE = "best-depth model"
UNREACHABLE: dict[str, Any] = {"facecolor": GREY, "alpha": 0.15, "linewidth": 0}
# The line of a role goes by the first of these that it begins with. Any other role is dashed.
_LINE_STYLES = {
    "calibrated model, scaled": "-.",
    "calibrated model, product formula": "--",
    "calibrated model": "-",
    "with more qubits": ":",
    "exact runs": ":",
    row.EXACT: "-",
    row.OWN_ERROR: ":",
    row.SHIFT: "-.",
    "fit": "-",
    "formula": "-",
    "counted": "-",
    "linear fit": ":",
    "by slot class": ":",
    "by subcircuit": "-.",
    BOUNDARY_ROLE: "-.",
    "paper's fit": "-",
}
# Markers are joined by thin lines, unless their series has a model: a role that begins with these.
MODEL_ROLES = ("fit", "power fit", "extrapolation", "by ", "paper's", BOUNDARY_ROLE)
# These may fall far below everything of interest, so a logarithmic axis does not stretch to them.
CLIPPED_ROLES = ("bound", "ideal model")

# ---- Axes ----

# A horizontal line marks the value at which these quantities show no error.
AGREEMENT = {
    "miss": 0,
    "failure_over_exact": 1,
    "infidelity_over_exact": 1,
    "failure_over_published": 1,
    "infidelity_over_published": 1,
}
# No band or error bar of these passes 1, or 1/p if they are divided by the rate.
PROBABILITIES = ("failure", "infidelity")
# A logarithmic axis of these ends here at the latest. The series and its target both have a modulus
# of about 1, so a bound above 2 on their difference says nothing.
HIGHEST = {"epsilon": 2.0}
# These have two linear axes, which take zero and negative values.
OBSERVED_Y_NAMES = (row.OBSERVABLE, row.BIAS)
# These have a linear y axis, and any other a logarithmic one, unless the config sets `yscale`.
LINEAR_Y_NAMES = (
    *("depth", "gates_per_query", "miss", "failure_over_exact", "infidelity_over_exact"),
    *OBSERVED_Y_NAMES,
)


class PartLooks(NamedTuple):
    """What the config says of how one part of a figure looks. None leaves it to the default.

    Attributes:
        title: The text above the part.
        xscale: "linear" or "log", for each of its panels.
        yscale: The same for the vertical axes.
    """

    title: str | None = None
    xscale: str | None = None
    yscale: str | None = None

    @classmethod
    def from_config(cls, entry: dict[str, Any]) -> "PartLooks":
        """Take these keys from a part's entry in the config."""
        return cls(entry.get("title"), entry.get("xscale"), entry.get("yscale"))


class SeriesStyle(NamedTuple):
    """How one series is drawn. It is `hollow` if an earlier series has the same colour.

    `line` is the style of the thin line that joins its markers.
    """

    colour: str
    marker: str
    hollow: bool
    line: str = "-"

    def options(self) -> dict[str, Any]:
        """Return the keyword arguments that give a Matplotlib line this style."""
        fill = "white" if self.hollow else self.colour
        return {"color": self.colour, "marker": self.marker, "mfc": fill}


def _own_colour(name: str) -> str | None:
    """A series' name is a list of labels joined by commas, and one of them may be a channel."""
    labels = name.split(", ")
    return next((colour for key, colour in CHANNEL_COLOURS.items() if key in labels), None)


def _circuit_and_rest(name: str) -> tuple[str, str]:
    """Part a series' labels into those that say which circuit it is, and the others."""
    labels = name.split(", ")
    circuit = [label for label in labels if label in CONSTRUCTIONS or _FORMULA.fullmatch(label)]
    return ", ".join(circuit), ", ".join(label for label in labels if label not in circuit)


def series_styles(names: Sequence[str]) -> dict[str, SeriesStyle]:
    """Return the style of each series under one legend, by its name.

    Where several circuits share settings such as a rate, those choose the colour, and the circuit
    chooses the marker and the line.
    """
    parted = {name: _circuit_and_rest(name) for name in names}
    circuits, settings = (list(dict.fromkeys(pair[i] for pair in parted.values())) for i in (0, 1))
    if not 1 < len(settings) < len(names):
        return _in_turn(names)
    by_setting = _in_turn(settings)
    return {
        name: SeriesStyle(
            by_setting[setting].colour,
            MARKERS[circuits.index(circuit) % len(MARKERS)],
            hollow=circuits.index(circuit) % 2 == 1,
            line=_JOINING_LINES[circuits.index(circuit) % len(_JOINING_LINES)],
        )
        for circuit in circuits
        for name, (its_circuit, setting) in parted.items()
        if its_circuit == circuit
    }


def _in_turn(names: Sequence[str]) -> dict[str, SeriesStyle]:
    reserved = {_own_colour(name) for name in names}
    free_colours = cycle(colour for colour in PALETTE if colour not in reserved)
    styles: dict[str, SeriesStyle] = {}
    for name, marker in zip(names, cycle(MARKERS), strict=False):
        taken = [earlier.colour for earlier in styles.values()]
        is_formula = any(label.startswith(_FORMULA_LABELS) for label in name.split(", "))
        if own_colour := _own_colour(name):
            colour = own_colour
        elif not name and len(names) > 1:
            colour = GREY
            marker = MARKERS[0]  # as the legend shows a simulation
        elif is_formula and FORMULA_COLOUR not in taken:
            colour = FORMULA_COLOUR
        else:
            colour = next(free_colours)
        styles[name] = SeriesStyle(colour, marker, hollow=colour in taken)
    return styles


def mark_options(role: str) -> dict[str, Any]:
    """Return the keyword arguments, all but the colour, that draw one of the `MARKS`."""
    marker = MARKS[role]
    size = {"*": 10, "X": 7, "P": 7, ">": 7}.get(marker, 4.5)
    return {"marker": marker, "markersize": size, "linestyle": "", "mec": "black", "mew": 0.4}


def line_style(role: str) -> Any:
    """Return Matplotlib's line style for a curve with this role."""
    for start, linestyle in _LINE_STYLES.items():
        if role.startswith(start):
            return linestyle
    return "--"


def save(figure: Figure, path: PathLike) -> None:
    """Write a figure with no date inside it, so that equal data gives equal bytes."""
    without_date = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
    suffix = Path(path).suffix.lower()
    with atomic_path(path) as scratch, every_letter(figure):
        figure.savefig(
            scratch,
            format=suffix.removeprefix("."),
            metadata=without_date.get(suffix),
            bbox_inches="tight",
            pad_inches=0.04,
        )

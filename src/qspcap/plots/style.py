"""The one style of all figures: readable at column width, colour-blind safe, and free of LaTeX.

Every size here was chosen for looks. The tables that are keyed by a name from a figure's CSV are
all optional: a channel, a role or an axis that they do not list gets the default stated there.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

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
# A series that names one of these channels has its colour in every figure. Any other channel takes
# its turn in the palette.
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
    "over the limit": "X",
    "within the limit, but too few qubits": "P",
    "as it is today": "o",
    "its qubits run out": "s",
}
# A role that begins with this is a limit that was set, and its line is grey.
LIMIT_ROLE = "limit of"
# The line of a role goes by the first of these that it begins with. Any other role is dashed.
_LINE_STYLES = {
    "calibrated model, scaled": "-.",
    "calibrated model": "-",
    "with more qubits": ":",
    "fit": "-",
    "formula": "-",
    "counted": "-",
    "linear fit": ":",
    "by slot class": ":",
    "by subcircuit": "-.",
    "best-depth model": "-.",
}
# Markers are joined by thin lines, unless the panel has a model: a role that begins with these.
MODEL_ROLES = ("fit", "extrapolation", "by ")
# These may fall far below everything of interest, so a logarithmic axis does not stretch to them.
CLIPPED_ROLES = ("bound", "ideal model")

# ---- Axes ----

# The label for an `x_name` or a `y_name`. Any other name is shown as it is written.
_AXIS_LABELS = {
    "tau": r"simulated time $\tau$",
    "depth": "depth $m$",
    "size": "system size $n$",
    "trotter_order": "order of the product formula",
    "fold": "width of the fold $W$",
    "failure_over_exact": "failure, folded / exact",
    "infidelity_over_exact": "infidelity, folded / exact",
    "rate": "error rate $p$",
    "scale": "device rates multiplied by",
    "epsilon": r"series error $\epsilon$",
    "failure": "failure probability",
    "chi": r"failure per query / $p$",
    "miss": "predicted / simulated − 1",
    "gates_per_query": "gates per query",
    "largest_chain": r"largest chain $n$, for a time $\tau = n^2$",
    "error_2q": "two-qubit error, if all fall together",
    "max_rate": "highest error rate $p$",
    "max_infidelity": "infidelity allowed",
    "max_rate_over_infidelity": "highest $p$ / infidelity allowed",
    "case": "",
}
# A name of the form QUANTITY_per_DIVISOR is shown as a quotient.
_DIVISOR_LABELS = {
    "rate": "$p$",
    "gates": "gates per query",
    "rate_and_gates": r"($p$ × gates per query)",
}
# A horizontal line marks the value at which these quantities show no error.
AGREEMENT = {"miss": 0, "failure_over_exact": 1, "infidelity_over_exact": 1}
# No band or error bar of these passes 1.
PROBABILITIES = ("failure", "infidelity")
# These have a linear y axis, and any other a logarithmic one, unless the config sets `yscale`.
LINEAR_Y_NAMES = ("depth", "gates_per_query", *AGREEMENT)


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
    """How one series is drawn. It is `hollow` if an earlier series has the same colour."""

    colour: str
    marker: str
    hollow: bool

    def options(self) -> dict[str, Any]:
        """Return the keyword arguments that give a Matplotlib line this style."""
        fill = "white" if self.hollow else self.colour
        return {"color": self.colour, "marker": self.marker, "mfc": fill}


def _series_colour(name: str, index: int, taken: list[str]) -> str:
    """A series' name is a list of labels joined by commas, and one of them may be a channel."""
    labels = name.split(", ")
    for channel, colour in CHANNEL_COLOURS.items():
        if channel in labels:
            return colour
    if FORMULA_COLOUR not in taken and any(label.startswith(_FORMULA_LABELS) for label in labels):
        return FORMULA_COLOUR
    return PALETTE[index % len(PALETTE)]


def series_styles(names: Iterable[str]) -> dict[str, SeriesStyle]:
    """Return the style of each series of one part, by its name."""
    styles: dict[str, SeriesStyle] = {}
    for index, name in enumerate(names):
        taken = [earlier.colour for earlier in styles.values()]
        colour = _series_colour(name, index, taken)
        styles[name] = SeriesStyle(colour, MARKERS[index % len(MARKERS)], hollow=colour in taken)
    return styles


def mark_options(role: str) -> dict[str, Any]:
    """Return the keyword arguments, all but the colour, that draw one of the `MARKS`."""
    marker = MARKS[role]
    size = {"*": 10, "X": 7, "P": 7}.get(marker, 4.5)
    return {"marker": marker, "markersize": size, "linestyle": "", "mec": "black", "mew": 0.4}


def line_style(role: str) -> Any:
    """Return Matplotlib's line style for a curve with this role."""
    for start, linestyle in _LINE_STYLES.items():
        if role.startswith(start):
            return linestyle
    return "--"


def axis_label(name: str) -> str:
    """Return the label of an axis, given its `x_name` or `y_name`."""
    if name in _AXIS_LABELS:
        return _AXIS_LABELS[name]
    quantity, _, divisor = name.partition("_per_")
    if divisor in _DIVISOR_LABELS:
        return f"{quantity} / {_DIVISOR_LABELS[divisor]}"
    return as_text(name)


def use_fine_ticks(axes: Axes) -> None:
    """Label a narrow logarithmic x axis at 1, 2 and 5, where Matplotlib's labels would overlap."""
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())


def as_text(text: object) -> str:
    """Protect a user's text, so that Matplotlib shows it as written.

    It would read dollar signs as mathematics, and hide a label that begins with an underscore.
    """
    shown = str(text).replace("$", r"\$")
    return " " + shown if shown.startswith("_") else shown


def save(figure: Figure, path: PathLike) -> None:
    """Write a figure with no date inside it, so that equal data gives equal bytes."""
    without_date = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
    suffix = Path(path).suffix.lower()
    with atomic_path(path) as scratch:
        figure.savefig(
            scratch,
            format=suffix.removeprefix("."),
            metadata=without_date.get(suffix),
            bbox_inches="tight",
            pad_inches=0.04,
        )

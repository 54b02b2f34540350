"""One style: readable at column width, colour-blind safe (Okabe and Ito), and free of LaTeX."""

from typing import Any

from matplotlib.figure import Figure

from qspcap.storage import PathLike, atomic_path

PANEL_INCHES = (3.5, 2.7)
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
    "pdf.fonttype": 42,
    "svg.hashsalt": "qspcap",
    "savefig.dpi": 200,
}
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#777777")
MARKERS = "osD^v<>P"
# A series that names a channel has that channel's colour in every figure.
CHANNEL_COLOURS = {
    "depolarizing": PALETTE[0],
    "bit-flip": PALETTE[1],
    "phase-flip": PALETTE[2],
    "phase-damping": PALETTE[3],
    "amplitude-damping": PALETTE[5],
    "over-rotation": PALETTE[4],
}
# By the start of a role's name; any other role is dashed.
_LINES: dict[str, Any] = {
    "fit": "-",
    "formula": "-",
    "counted": "-",
    "linear fit": ":",
    "by slot class": ":",
    "by subcircuit": "-.",
    "best-depth model": "-.",
}
_AXES = {
    "tau": r"simulated time $\tau$",
    "depth": "depth $m$",
    "size": "system size $n$",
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
    "case": "",
}
_DIVISORS = {
    "rate": "$p$",
    "gates": "gates per query",
    "rate_and_gates": r"($p$ × gates per query)",
}
# The value at which these quantities show no error.
AGREEMENT = {"miss": 0, "failure_over_exact": 1, "infidelity_over_exact": 1}
LINEAR = ("depth", "gates_per_query", *AGREEMENT)
# Folded runs have larger, open markers, so that none is taken for an exact one.
FOLDED: dict[str, Any] = {"mfc": "none", "markersize": 5.5, "mew": 0.8}


def line_style(role: str) -> Any:
    return next((style for start, style in _LINES.items() if role.startswith(start)), "--")


def axis_label(name: str) -> str:
    quantity, _, divisor = name.partition("_per_")
    if name in _AXES or divisor not in _DIVISORS:
        return _AXES.get(name, as_text(name))
    return f"{quantity} / {_DIVISORS[divisor]}"


def as_text(text: object) -> str:
    """Shown as written: never read as mathematics, nor hidden for a leading underscore."""
    shown = str(text).replace("$", r"\$")
    return " " + shown if shown.startswith("_") else shown


def save(figure: Figure, path: PathLike) -> None:
    """With no date inside, so that equal data gives equal bytes."""
    with atomic_path(path) as scratch:
        undated = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}.get(scratch.suffix)
        figure.savefig(scratch, metadata=undated, bbox_inches="tight", pad_inches=0.04)

"""The words on a figure: axis labels, legend entries, and the settings that head each panel.

A figure's CSV has short names, which programs rely on. Here they become what a reader would say.
Every table is optional: a name that it does not list is shown as it is written.
"""

import re
import textwrap

import pandas as pd

from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.hamiltonian.models import MODELS, PARAMETERS
from qspcap.hamiltonian.read_lattice import is_named
from qspcap.plots.row import SYMBOLS

# So many letters fit in a line above a panel.
_LETTERS_A_HEADING = 39
_LETTERS_A_TITLE = 55
# The label for an `x_name` or a `y_name`.
_AXIS_LABELS = {
    "tau": r"simulated time $\tau$",
    "time": "time $t$",
    "J": "coupling $J$",
    "h": "field $h$",
    "delta": r"anisotropy $\Delta$",
    "t": "hopping $t$",
    "U": "interaction $U$",
    "depth": "depth $m$",
    "size": "system size $n$",
    "trotter_order": "order of the product formula",
    "fold": "width of the fold $W$",
    "failure_over_exact": "failure, folded / exact",
    "infidelity_over_exact": "infidelity, folded / exact",
    "failure_over_published": "failure, ours / the paper's",
    "infidelity_over_published": "infidelity, ours / the paper's",
    "rate": "error rate $p$",
    "scale": "device rates multiplied by",
    "epsilon": r"series error $\varepsilon$",
    "failure": "failure probability",
    "chi": r"failure per query / $p$",
    "miss": "predicted / simulated − 1",
    "gates_per_query": "gates per query",
    "seconds, ideal": "seconds for an ideal run",
    "seconds, over-rotation": "seconds for an over-rotated run",
    "longest_tau": r"longest time $\tau$",
    "largest_chain": r"largest chain $n$, for a time $\tau = n^2$",
    "error_2q": "two-qubit error, if all fall together",
    "max_rate": "highest error rate $p$",
    "max_infidelity": "infidelity allowed",
    "max_rate_over_infidelity": "highest $p$ / infidelity allowed",
    "bias": "size of the bias",
    "case": "",
}
# These axes are labelled by the user's own words, in the column of the same name.
_OWN_LABELS = ("observable", "x_label")
# A name of the form QUANTITY_per_DIVISOR is shown as a quotient.
_DIVISOR_LABELS = {
    "rate": "$p$",
    "gates": "gates per query",
    "rate_and_gates": r"($p$ × gates per query)",
}
_ROLE_LABELS = {
    "measured": "simulated",
    "bound": "upper bound",
    "ideal model": "error-free circuit",
    "optimum": "best depth",
    "best-depth model": "model at the best depth",
    "power fit": "power-law fit",
    "counted": "as built",
    "before peephole": "before the peephole pass",
}
# A series' name is a list of labels joined by commas. These are for a label that is the value of
# one of its rows' columns, so that a user's own case called "none" keeps its name.
_LABELS_BY_COLUMN = {
    "echo": {"none": "no echo", "plain": "plain echo", "symmetric": "symmetric echo"},
    "model": {name: model.title for name, model in MODELS.items()},
    "state": {"neel": "Néel"},
    "gate_set": {"clifford-t": "logical Clifford+T gates"},
    "construction": {name: entry.title for name, entry in CONSTRUCTIONS.items()},
}
# And these are for the label of a series that has rows of this role.
_LABELS_BY_ROLE = {
    "formula": {"asymptotic": "asymptotic bound", "numerical": "numerical bound"},
    "exact": {"true": "true error"},
    "counted": {
        "all": "all gates",
        "cnot": "CNOTs",
        "toffoli": "Toffolis",
        "rotation": "rotations",
        "single": "other one-qubit gates",
    },
}
_SMALL_SETTING = re.compile(r"(p|ε|scale) = (\d+(?:\.\d+)?(?:e[-+]\d+)?)")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# Numbers between these two are written without a power of ten.
LEAST_PLAIN = 1e-3
MOST_PLAIN = 1e4
# The columns that may head a panel: those of numbers, and those of names with the word before each.
_NUMERICAL_SETTINGS = (*PARAMETERS, "size", "time", "tau", "depth", "epsilon", "rate")
_NAMED_SETTINGS = {
    "model": "",
    "lattice": "",
    "system": "system ",
    "state": "from ",
    "construction": "",
    "gate_set": "",
    "device": "device ",
    "channel": "",
}


def as_text(text: object) -> str:
    """Protect a user's text, so that Matplotlib shows it as written.

    It would read dollar signs as mathematics, and hide a label that begins with an underscore.
    """
    shown = str(text).replace("$", r"\$")
    return " " + shown if shown.startswith("_") else shown


def wrapped(text: str, panels: int = 1) -> str:
    """Break a title or a note into lines that fit over so many panels."""
    lines = (textwrap.fill(line, _LETTERS_A_TITLE * panels) for line in text.split("\n"))
    return "\n".join(lines)


def number(value: float) -> str:
    """Write a number as a journal would.

    >>> [number(value) for value in (0.04, 2500, 1e-05, 2.5e-07)]
    ['0.04', '2500', '10⁻⁵', '2.5×10⁻⁷']
    """
    if value == 0 or LEAST_PLAIN <= abs(value) <= MOST_PLAIN:
        return f"{value:.5g}"
    mantissa, exponent = f"{value:.4e}".split("e")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if float(mantissa) == 1 else f"{float(mantissa):g}×{power}"


def axis_label(name: str, panel: pd.DataFrame | None = None) -> str:
    """Return the label of an axis, given its `x_name` or `y_name`."""
    if name in _OWN_LABELS and panel is not None and (labels := _values(panel, name)):
        return as_text(labels[0])
    if name in _AXIS_LABELS:
        return _AXIS_LABELS[name]
    quantity, _, divisor = name.partition("_per_")
    if divisor in _DIVISOR_LABELS:
        return f"{quantity} / {_DIVISOR_LABELS[divisor]}"
    return as_text(name)


def _values(rows: pd.DataFrame, column: str) -> list:
    """The distinct values of a column, in order. It may be missing, or blank on a curve's rows."""
    return sorted(rows[column].dropna().unique()) if column in rows else []


def series_label(name: str, rows: pd.DataFrame) -> str:
    """Return the legend's name for a series, given its rows."""
    known: dict[str, str] = {}
    for role in rows.role.unique():
        known |= _LABELS_BY_ROLE.get(role, {})
    for column, labels in _LABELS_BY_COLUMN.items():
        for value in labels.keys() & _values(rows, column):
            names_a_case = "case" in rows and (rows.case[rows[column] == value] == value).all()
            if not names_a_case:
                known[value] = labels[value]

    def worded(label: str) -> str:
        if setting := _SMALL_SETTING.fullmatch(label):
            return f"{setting[1]} = {number(float(setting[2]))}"
        return known.get(label, label)

    return as_text(", ".join(map(worded, name.split(", "))))


def role_label(role: str, rows: pd.DataFrame) -> str:
    """Return the legend's name for a role, given its rows."""
    sizes = _values(rows, "size")
    if role == "folded" and len(sizes) == 1:
        return f"folded, n = {sizes[0]:g}"
    return _ROLE_LABELS.get(role, role)


def _setting(panel: pd.DataFrame, column: str) -> str | None:
    """One numerical setting, unless an axis or the legend shows it."""
    symbol = SYMBOLS.get(column, column)
    values = _values(panel, column)
    is_on_an_axis = column in (panel.x_name.iloc[0], panel.y_name.iloc[0])
    is_in_legend = panel.series.str.contains(f"(?:^|, ){symbol} = ").all()
    if not values or is_on_an_axis or is_in_legend:
        return None
    if len(values) == 1:
        return f"{symbol} = {number(values[0])}"
    if column in ("size", "rate"):
        link = "and" if len(values) == 2 else "to"
        return f"{symbol} = {number(values[0])} {link} {number(values[-1])}"
    if column == "tau" and "size" in panel:
        known = panel.dropna(subset="tau")
        return "τ = n²" if (known.tau == known["size"] ** 2).all() else None
    return None


def settings_line(panel: pd.DataFrame) -> str:
    """Say what a panel's points have in common, as in "depolarizing, n = 11, p = 10⁻⁶"."""
    if "panel_title" in panel and panel.panel_title.notna().any():
        return as_text(panel.panel_title.dropna().iloc[0])
    in_legend = {label for name in panel.series.unique() for label in name.split(", ")}
    shared = []
    for column, prefix in _NAMED_SETTINGS.items():
        names = _values(panel, column)
        # The paper's circuit goes without saying on the paper's chain.
        is_usual = names == ["paper"] and "model" not in panel
        is_listed = panel.x_name.iloc[0] == "case" and set(names) <= set(panel.x)
        if len(names) == 1 and names[0] not in in_legend and not (is_usual or is_listed):
            shared.append(prefix + _LABELS_BY_COLUMN.get(column, {}).get(names[0], str(names[0])))
    readings = _values(panel, "reading")
    if len(readings) == 1:
        shared.append(f"{readings[0]} reading")
    settings = {column: _setting(panel, column) for column in _NUMERICAL_SETTINGS}
    if any(map(is_named, _values(panel, "lattice"))):
        settings["size"] = None  # which its name gives
    if settings["time"]:
        settings["tau"] = None
    if settings["time"] or settings["tau"] or "trotter_order" in panel:
        # With the time given, the error of the series only repeats the depth.
        settings["epsilon"] = None
    # A line may break between settings, and not within one.
    parts = [part.replace(" ", "\N{NBSP}") for part in [*shared, *filter(None, settings.values())]]
    lines = textwrap.wrap(
        ", ".join(parts), _LETTERS_A_HEADING, break_long_words=False, break_on_hyphens=False
    )
    return "\n".join(as_text(line.replace("\N{NBSP}", " ")) for line in lines)

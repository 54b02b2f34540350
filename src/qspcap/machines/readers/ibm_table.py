"""IBM's calibration CSV, which has a row for each qubit. Its errors are average infidelities.

The headings change from year to year. A row's two-qubit gates are packed into one cell, as
`1:0.002;5:0.003`, or earlier as `0_1:0.002; 0_5:0.003` or `cx0_1: 2e-3, cx0_5: 3e-3`.
Since 2025 a dead gate has a length but no error, where earlier it had an error of 1.
"""

import re

from qspcap.errors import InputError, quote, under
from qspcap.machines.device import Device
from qspcap.machines.readers import values
from qspcap.machines.readers.calibration import (
    FRACTIONAL,
    GateFigures,
    MakersFigures,
    QubitFigures,
    readout_error,
)
from qspcap.machines.readers.table import Cell, Entry, filled

# Headings are given as `column_name` reduces them.
_QUBIT = ("qubit", "qubits", "qubitindex", "qubitid")
_READOUT = ("readoutassignmenterror", "readouterror", "measureerror")
_PULSE_ERRORS = {
    "sx": ("xsxerror", "vxsxerror", "sqrtxsxerror", "sxerror"),  # Windows may save √ as v
    "u2": ("singlequbitu2errorrate", "singlequbitu2error", "u2errorrate", "u2error"),
    "x": ("paulixerror", "singlequbitpaulixerror", "xerror"),
    "rx": ("rxerror",),
}
_PAIR_ERRORS = {
    "cx": ("cnoterror", "cnoterrorrate", "cxerror"),
    "cz": ("czerror",),
    "ecr": ("ecrerror",),
    FRACTIONAL: ("rzzerror",),
}
_PULSE_TIME = ("singlequbitgatelength", "singlequbitgatetime")
_PAIR_TIME = ("gatelength", "gatetime")

_LABEL = r"[A-Za-z]{0,3}(?:(\d{1,9})_)?(\d{1,9}) *:"
_ENTRY = re.compile(_LABEL + r"([^:]*)")
_BETWEEN_ENTRIES = re.compile(r"[;\n]|[, ](?=[A-Za-z]{0,3}\d[\d_]{0,20} *:)")
# What a spreadsheet makes of 1:0.0023, which it takes for minutes and seconds.
_CLOCK_TIME = re.compile(r"\d+:\d\d(\.0+|:\d\d.*)")
# A download is called ibm_fez_calibrations_2025-01-31T08_15_33Z.csv, and says neither inside.
_AFTER_THE_NAME = re.compile(r"_calibrations?(_.*|$)")


def is_header(names: set[str]) -> bool:
    """Whether these are the columns of IBM's table."""
    known = {"t1", *_READOUT, *(name for names in _PAIR_ERRORS.values() for name in names)}
    return not names.isdisjoint(_QUBIT) and not names.isdisjoint(known)


def read(rows: list[Entry], file_name: str) -> Device:
    """Read the table, and take the machine's name and the date from the file's name."""
    qubits: dict[int, QubitFigures] = {}
    gates = []
    for index, row in enumerate(rows):
        with under(row.where):
            qubit = _qubit_number(row, is_first=index == 0)
            if qubit in qubits:
                raise InputError(f"qubit {qubit} is listed twice: give one calibration at a time")
            qubits[qubit] = _qubit(row)
            gates += _pulses(row, qubit) + _pair_gates(row, qubit)
    return MakersFigures(
        name=_AFTER_THE_NAME.sub("", file_name),
        source="IBM calibration table",
        date=values.day(file_name),
        qubits=qubits,
        gates=gates,
        is_per_cycle=True,
    ).to_device()


def _qubit_number(row: Entry, *, is_first: bool) -> int:
    cell = row.first(*_QUBIT)
    if cell:
        return values.whole_number("the qubit", cell.text.lstrip("Qq"))
    if not is_first:  # some downloads have a blank for 0
        raise InputError("the qubit's number is missing")
    return 0


def _probability(cell: Cell | None) -> float | None:
    return cell.probability() if cell else None


def _duration(cell: Cell | None, to: str) -> float | None:
    if cell is None:
        return None
    if cell.unit is None:
        raise InputError(f"the heading {quote(cell.heading)} needs a unit, such as ({to})")
    return values.duration(quote(cell.heading), cell.text, cell.unit, to=to)


def _qubit(row: Entry) -> QubitFigures:
    operational = row.first("operational")
    return QubitFigures(
        t1_us=_duration(row.first("t1"), to="us"),
        t2_us=_duration(row.first("t2"), to="us"),
        readout=readout_error(
            _probability(row.first("probmeas1prep0")),
            _probability(row.first("probmeas0prep1")),
            _probability(row.first(*_READOUT)),
        ),
        operational=operational is None or values.is_yes("'Operational'", operational.text),
    )


def _pulses(row: Entry, qubit: int) -> list[GateFigures]:
    time_ns = _duration(row.first(*_PULSE_TIME), to="ns")
    return [
        GateFigures(kind, (qubit,), _probability(row.first(*names)), time_ns)
        for kind, names in _PULSE_ERRORS.items()
    ]


def _pair_gates(row: Entry, qubit: int) -> list[GateFigures]:
    time = row.first(*_PAIR_TIME)
    is_one_time = time is not None and ":" not in time.text
    times = {} if is_one_time else _unpack(time, qubit)
    # Every pair with a length is listed, so that those without an error are counted as dead.
    gates = [GateFigures("cz", pair, None) for pair in times]
    for kind, names in _PAIR_ERRORS.items():
        packed = row.first(*names)
        if packed and _CLOCK_TIME.fullmatch(packed.text):
            raise InputError(
                f"a spreadsheet has turned {quote(packed.heading)} into the time of day "
                f"{quote(packed.text)}: use the file as it was downloaded"
            )
        for pair, error in _unpack(packed, qubit).items():
            time_ns = _duration(time if is_one_time else times.get(pair), to="ns")
            gates.append(GateFigures(kind, pair, _probability(error), time_ns))
    return gates


def _unpack(cell: Cell | None, qubit: int) -> dict[tuple[int, int], Cell | None]:
    """Part a packed cell into a cell for each pair of qubits."""
    if cell is None:
        return {}
    unpacked = {}
    for part in _BETWEEN_ENTRIES.split(cell.text):
        entry = part.strip(", ")
        if not entry:
            continue
        found = _ENTRY.fullmatch(entry)
        if not found:
            raise InputError(
                f"{quote(cell.heading)} must hold entries such as 1:0.002 or 0_1:0.002, "
                f"not {quote(entry)}"
            )
        first, second, text = found.groups()
        unpacked[int(first or qubit), int(second)] = filled(cell._replace(text=text.strip()))
    return unpacked

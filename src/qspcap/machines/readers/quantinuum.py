"""Quantinuum's spec sheet, a CSV with a row for each machine and date.

Its errors are average infidelities for the whole machine. The plain columns count leakage, and the
"legacy" ones, which are all that the earliest rows have, do not. Until May 2025 the sheet had only
the legacy errors, under longer headings.
"""

import re
from typing import NamedTuple

from qspcap.errors import InputError, quote, under
from qspcap.machines.device import Device
from qspcap.machines.readers import values
from qspcap.machines.readers.table import Entry

# Each figure's columns, as `column_name` reduces them. The first that is filled in is used.
_GATE_COLUMNS: dict[str, tuple[str, ...]] = {
    "error_1q": ("1qerror", "1qerrorlegacy", "singlequbitgateerror"),
    "error_2q": ("2qerror", "2qerrorlegacy", "twoqubitgateerror"),
}
_COLUMNS = _GATE_COLUMNS | {
    "readout": ("spamerror",),
    "transport": ("transport1qerror", "memoryerror"),
}
# The uncertainty in the last digits, as in 1.4(1)E-03.
_UNCERTAINTY = re.compile(r"(?<=[\d.]) ?\([\d.]+\) ?")
_KEY_WITH_DATE = re.compile(r"(.*?)[ @,:]+(\d{4}[-_/.]\d\d?[-_/.]\d\d?)")
# The sheet has no sizes. These are Quantinuum's published ones, each from the sheet's row onward.
_QUBITS_SINCE = {
    "h1-1": {"2022-06-09": 20},
    "h1-2": {"2022-06-09": 12, "2023-08-21": 20},
    "h2-1": {"2023-03-10": 32, "2024-05-20": 56},
    "h2-2": {"2024-12-06": 56},
    "reimei": {"2025-01-26": 20},
    "riken": {"2025-01-26": 20},
    "helios-1": {"": 98},
}
# In Quantinuum's emulators ZZ(θ) has 0.175 + 1.651 θ/π of the full gate's error on H1, and
# 0.241 + 1.518 θ/π on H2 (docs.quantinuum.com, the parameters przz_a and przz_b).
# Reimei, which the sheet at first called RIKEN, is an H1.
ZERO_ANGLE_SHARES = {"h1": 0.175, "reimei": 0.175, "riken": 0.175, "h2": 0.241}
# A round choice, which keeps a message to one line.
_MOST_LISTED = 12


class _Entry(NamedTuple):
    machine: str
    date: str
    row: Entry


def is_header(names: set[str]) -> bool:
    """Whether these are the columns of the spec sheet."""
    return "machine" in names and not names.isdisjoint(_COLUMNS["error_2q"])


def read(rows: list[Entry], key: str | None) -> Device:
    """Read the row that `key` picks: a machine's latest, or that of a machine and a date."""
    machine, date, row = _pick([_entry(row) for row in rows], key)
    figures = {name: _figure(row, columns) for name, columns in _COLUMNS.items()}
    if figures["error_2q"] is None:
        raise InputError(f"{row.where} gives no two-qubit error")
    sizes = _QUBITS_SINCE.get(_spelling(machine), {})
    qubits = max((size for since, size in sizes.items() if since <= date), default=None)
    notes = []
    if qubits:
        notes.append(f"the sheet has no number of qubits, so {qubits} is the published one")
    share = ZERO_ANGLE_SHARES.get(_spelling(machine).split("-")[0], 1.0)
    if share == 1:
        notes.append("a ZZ rotation by any angle is given the full gate's error")
    if any(row.first(*names) and names[0] not in row.cells for names in _GATE_COLUMNS.values()):
        notes.append("this row has legacy errors, which leave out leakage")
    return Device(
        name=machine,
        error_2q=figures["error_2q"],
        error_1q=figures["error_1q"],
        readout=figures["readout"],
        transport=figures["transport"],
        qubits=qubits,
        two_qubit_gate="zz",
        zero_angle_share=share,
        source="Quantinuum spec sheet",
        date=date or None,
        notes=tuple(notes),
    )


def _entry(row: Entry) -> _Entry:
    machine, written = row.first("machine"), row.first("date")
    if machine is None:
        raise InputError(f"{row.where} names no machine")
    date = values.day(written.text) if written else ""
    if written and date is None:
        raise InputError(
            f"{row.where}: write the date {quote(written.text)} year first, as in 2024-05-20"
        )
    return _Entry(values.plain_text(machine.text), date or "", row)


def _spelling(machine: str) -> str:
    return re.sub(r"[\s_‐-―]", "-", machine.strip().casefold())


def _listed(names: list[str]) -> str:
    distinct = sorted(set(names))
    return ", ".join(distinct[:_MOST_LISTED]) + (", …" if len(distinct) > _MOST_LISTED else "")


def _pick(entries: list[_Entry], key: str | None) -> _Entry:
    machines = _listed([entry.machine for entry in entries])
    if key is None:
        if len({_spelling(entry.machine) for entry in entries}) > 1:
            raise InputError(f"it holds several machines, so pick one with --key: {machines}")
        key = entries[0].machine
    with_date = _KEY_WITH_DATE.fullmatch(key.strip())
    machine = with_date[1] if with_date else key
    entries = [entry for entry in entries if _spelling(entry.machine) == _spelling(machine)]
    if not entries:
        raise InputError(f"it has no machine {quote(machine)}: choose from {machines}")
    dates = [entry.date for entry in entries]
    date = values.day(with_date[2]) if with_date else max(dates)
    picked = [entry for entry in entries if entry.date == date]
    if not picked:
        raise InputError(f"it has no row for {quote(key)}: choose from {_listed(dates)}")
    for other in picked[1:]:
        if other.row.cells != picked[0].row.cells:
            lines = f"{picked[0].row.where} and {other.row.where}"
            raise InputError(f"{lines} give different figures for one machine and date")
    return picked[0]


def _figure(row: Entry, columns: tuple[str, ...]) -> float | None:
    cell = row.first(*columns)
    if cell is None:
        return None
    with under(row.where):
        return cell._replace(text=_UNCERTAINTY.sub("", cell.text)).probability()

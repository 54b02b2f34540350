"""Records what a job really ran and read, which may not be what was planned.

A run can last for hours, and its user may meanwhile edit the library or a Hamiltonian. A job that
then starts records the recipe of the edited version. If the edit comes while the job runs, nobody
knows which version it read, and it records a recipe that no plan has.
"""

import os
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from qspcap.errors import InputError, quote
from qspcap.study import origin
from qspcap.study.fingerprint import (
    file_digest,
    fingerprint,
    library_files,
    source_text,
    sources,
    texts_of_code,
)
from qspcap.study.origin import Lineage, Origin, Recipe, Stored

_UNKNOWN = "unknown"


def _changed_at(path: str | Path) -> int | None:
    """The time of a file's last change. Unlike its date, this cannot be set back."""
    try:
        return os.stat(path).st_ctime_ns
    except OSError:
        return None


class Witness:
    """Watches one job. Make it before the job imports the library, and call `begin` and `end`."""

    def __init__(self) -> None:
        self._watched: dict[str | Path, int | None] = {}
        self._watch(library_files())
        for path in library_files():
            source_text(path)

    def begin(self, lineage: Lineage, script: Path, running: str) -> None:
        """Note the state of all that the job will read, and refuse an input that is damaged.

        Args:
            lineage: What was planned.
            script: The file of the job's script.
            running: The text that is being run, which should end with that file's.
        """
        self._lineage = lineage
        self._script = script
        lines = source_text(script).decode().splitlines()
        self._runs_its_script = running.splitlines()[-len(lines) :] == lines
        self._watch(lineage.reads)
        self._reads = {path: file_digest(path) for path in lineage.reads}
        self._inputs = [_sound_input(path) for path in lineage.inputs]

    def end(self) -> Origin:
        """Return the origin of the job's outputs."""
        edited = {path for path, time in self._watched.items() if _changed_at(path) != time}
        read_as_planned = self._reads == self._lineage.reads and edited.isdisjoint(self._reads)
        settings = self._lineage.settings if read_as_planned else _UNKNOWN
        planned = (Recipe(*fields) for fields in self._lineage.inputs.values())
        upstream = map(_recipe_of, self._inputs, planned)
        recipe = origin.descend(settings, self._code(edited), upstream)
        checksums = origin.input_checksums(self._inputs)
        return Origin(recipe.settings, recipe.code, checksums, self._versions())

    def _watch(self, paths: Iterable[str | Path]) -> None:
        self._watched |= {path: _changed_at(path) for path in paths}

    def _code(self, edited: set[str | Path]) -> str:
        if not self._runs_its_script or (edited and edited & sources(self._script)):
            return _UNKNOWN
        if texts_of_code(self._script) == [self._lineage.text]:
            return self._lineage.code
        return fingerprint(self._script)

    def _versions(self) -> dict[str, str]:
        """Qiskit's is handed down from the inputs, so that it is known even if they are deleted."""
        versions = origin.loaded_versions()
        qiskits = {metadata.version("qiskit")} if "qiskit" in versions else set()
        for stored in self._inputs:
            if stored and stored.origin and "qiskit" in stored.origin.versions:
                qiskits.update(stored.origin.versions["qiskit"].split(", "))
        return versions | ({"qiskit": ", ".join(sorted(qiskits))} if qiskits else {})


def _sound_input(path: str) -> Stored | None:
    """The workflow rebuilds a damaged file first, unless the user has told it not to."""
    stored = origin.examine(path)
    if stored and stored.origin and not stored.intact:
        raise InputError(
            f"{quote(path, 300)} is {origin.DAMAGED}. "
            "Run again without restricting the rules, and it will be rebuilt."
        )
    return stored


def _recipe_of(stored: Stored | None, planned: Recipe) -> Recipe:
    """The recipe that an input has. Its code is the planned one if `--touch` has accepted that."""
    if stored is None or stored.origin is None:
        return Recipe(_UNKNOWN, _UNKNOWN)
    made = stored.origin
    return Recipe(made.settings, planned.code if made.accepted_code == planned.code else made.code)

"""The files of a study's workflow: written from the package's copy, and upgraded from it.

A study keeps the digest of each file that it has been given. A file with any other digest has been
edited, and is never replaced.
"""

import hashlib
import json
import os
from collections import defaultdict
from enum import Enum, auto
from fnmatch import fnmatch
from pathlib import Path

from qspcap.errors import InputError, quote
from qspcap.storage import atomic_path, load_record, read_bytes, save_record

RECORD = ".qspcap-files.json"
_RESULTS_README = "results/README.md"
_PARTS = ("Snakefile", "config", "envs", "profiles", "workflow", _RESULTS_README)
# Digests of the files given to studies that have no record of their own, as in the first release.
_UNRECORDED = Path(__file__).with_name("unrecorded_files.json")
_MAX_FILE_BYTES = 2**24
_CONFIGS, _SCHEMA = "config/*.yaml", "workflow/schemas/*"
# While a file on the left awaits a merge, those on the right stay as old as it is. An old script
# would ignore a new config key and give wrong numbers, so the old schema stays to refuse the key.
_HOLDS_BACK = {
    "workflow/rules/common.smk": ["*"],
    "workflow/scripts/job.py": ["*"],
    "workflow/rules/*": [_SCHEMA, _CONFIGS],
    "workflow/scripts/*": [_SCHEMA, _CONFIGS],
    _SCHEMA: [_CONFIGS],
    "config/config.yaml": [_CONFIGS],
}


class Outcome(Enum):
    WRITTEN = auto()
    REPLACED = auto()
    REMOVED = auto()
    OUTDATED = auto()  # unedited and old, and left so
    HELD_BACK = auto()  # unedited and old, but written for a file that awaits a merge
    EDITED = auto()
    TO_MERGE = auto()  # edited, with a newer version laid beside it as NAME.new


def template() -> dict[str, bytes]:
    package = Path(__file__).parent.parent
    # An editable install has no copy of its own, and uses the checkout.
    root = package / "template" if (package / "template").is_dir() else package.parent.parent
    paths = [path for name in _PARTS for path in [root / name, *sorted((root / name).rglob("*"))]]
    return {
        path.relative_to(root).as_posix(): path.read_bytes()
        for path in paths
        if path.is_file() and "__pycache__" not in path.parts
    }


def text_digest(text: bytes) -> str:
    """Line ends do not count, since git may change them."""
    return hashlib.sha256(text.replace(b"\r\n", b"\n")).hexdigest()[:12]


class Scaffold:
    """The workflow's files in one folder. `given` has the digests of the versions given to it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.given: dict[str, list[str]] = defaultdict(list)
        self.unrecorded: dict[str, list[str]] = json.loads(_UNRECORDED.read_bytes())
        try:
            self.given.update(load_record(folder / RECORD, "study-files"))
        except InputError:
            return  # without a record, more files count as edited and none is lost

    def _digest(self, name: str) -> str | None:
        """None for a link, or for anything else that qspcap cannot have written."""
        path = self.folder / name
        if path.is_symlink() or not path.is_file() or path.stat().st_size > _MAX_FILE_BYTES:
            return None
        return text_digest(read_bytes(path, limit=_MAX_FILE_BYTES))

    def _is_unedited(self, name: str) -> bool:
        return self._digest(name) in [*self.given.get(name, []), *self.unrecorded.get(name, [])]

    def _note(self, name: str, text: bytes) -> None:
        if text_digest(text) not in self.given[name]:
            self.given[name].append(text_digest(text))

    def _write(self, name: str, text: bytes) -> None:
        with atomic_path(self.folder / name) as scratch:
            scratch.write_bytes(text)
        self._note(name, text)

    def _offer(self, name: str, text: bytes) -> Outcome:
        """Lay the newest version beside an edited file, unless the study has had it already."""
        beside = f"{name}.new"
        is_there = os.path.lexists(self.folder / beside)
        newest = text_digest(text)
        never_changed = self.unrecorded.get(name) == [newest]
        if never_changed or newest in self.given[name]:
            return Outcome.TO_MERGE if is_there else Outcome.EDITED
        if not is_there or self._is_unedited(beside):
            self._write(beside, text)
            self._note(name, text)
        return Outcome.TO_MERGE

    def _provide(self, name: str, text: bytes) -> Outcome | None:
        """Write the file if it is missing. None if it is already current."""
        if not os.path.lexists(self.folder / name):
            self._write(name, text)
            return Outcome.WRITTEN
        if self._digest(name) == text_digest(text):
            self._note(name, text)
            return None
        return Outcome.OUTDATED if self._is_unedited(name) else Outcome.EDITED

    def _upgrade(self, files: dict[str, bytes], outcomes: dict[str, Outcome]) -> None:
        held: list[str] = []
        for name in [name for name in outcomes if outcomes[name] is Outcome.EDITED]:
            outcomes[name] = self._offer(name, files[name])
            for kind, dependents in _HOLDS_BACK.items():
                if outcomes[name] is Outcome.TO_MERGE and fnmatch(name, kind):
                    held += dependents
        for name in [name for name in outcomes if outcomes[name] is Outcome.OUTDATED]:
            if any(fnmatch(name, pattern) for pattern in held):
                outcomes[name] = Outcome.HELD_BACK
            else:
                self._write(name, files[name])
                outcomes[name] = Outcome.REPLACED
        if not held:
            outcomes |= self._remove_dropped(files)

    def _remove_dropped(self, files: dict[str, bytes]) -> dict[str, Outcome]:
        """Unedited files that the workflow no longer has."""
        present = [
            path for part in ("workflow", "envs") for path in (self.folder / part).rglob("*")
        ]
        names = sorted(path.relative_to(self.folder).as_posix() for path in present)
        dropped = [name for name in names if name.removesuffix(".new") not in files]
        removed = {name: Outcome.REMOVED for name in dropped if self._is_unedited(name)}
        for name in removed:
            (self.folder / name).unlink()
        return removed

    def fill(self, *, upgrade: bool) -> dict[str, Outcome]:
        """Write the missing files, and with `upgrade` replace the unedited ones.

        Returns what became of each file that was not already current.
        """
        files = template()
        if upgrade:
            if not (self.folder / "workflow").is_dir():
                raise InputError(f"{quote(self.folder, 200)} holds no study to upgrade")
            del files[_RESULTS_README]
        for folder in {parent for name in files for parent in (self.folder / name).parents}:
            if os.path.lexists(folder) and not folder.is_dir():
                raise InputError(f"{quote(folder, 200)} is in the way: it is not a folder")
        outcomes = {name: found for name in files if (found := self._provide(name, files[name]))}
        if upgrade:
            self._upgrade(files, outcomes)
        save_record(self.folder / RECORD, "study-files", self.given)
        return outcomes

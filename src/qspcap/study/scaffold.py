"""Writes the workflow's files into a study's folder, and upgrades them, for `qspcap init`.

The *template* is the package's own copy of those files. A study records the digest of each version
of each file that it has been given. A file with any other digest has been edited by its owner, and
is never replaced: the new version is laid beside it as NAME.new, for the owner to merge.
"""

import hashlib
import json
import os
from collections import defaultdict
from collections.abc import Iterable
from enum import Enum, auto
from fnmatch import fnmatch
from pathlib import Path

from qspcap.errors import InputError, quote
from qspcap.storage import atomic_path, load_record, read_bytes, save_record

# The study's record of the digests that it has been given.
RECORD = ".qspcap-files.json"
_RESULTS_README = "results/README.md"
# The files and folders of the template. pyproject.toml lists the same ones for the wheel.
_TEMPLATE_ENTRIES = ("Snakefile", "config", "envs", "profiles", "workflow", _RESULTS_README)
# Digests of the files given to studies that have no record of their own, as in the first release.
_UNRECORDED = Path(__file__).with_name("unrecorded_files.json")
# A round limit, 16 MB, far above any file of the template. A larger one counts as edited.
_MAX_FILE_BYTES = 2**24
# Hexadecimal digits. Studies have stored digests of this length, so it cannot change.
_DIGEST_DIGITS = 12

# An empty study has this as its config, and of the other configs only their manual.
_EXAMPLE = "config/examples/xxz.yaml"
_MAIN_CONFIG = "config/config.yaml"
# A study's record has this key if it was made empty.
_EMPTY = "empty"
_CONFIGS = "config/*.yaml"
_SCHEMA = "workflow/schemas/*"
# While a file on the left awaits a merge, those on the right stay as old as it is. An old script
# would ignore a new config key and give wrong numbers, so the old schema stays to refuse the key.
_HOLDS_BACK = {
    "workflow/rules/*": ["*"],
    "workflow/qspcap_workflow/*": ["*"],
    "workflow/scripts/job.py": ["*"],
    # Earlier versions of these take as inputs what today's rules do not give them.
    "workflow/scripts/system.py": ["*"],
    "workflow/scripts/tables.py": ["*"],
    "workflow/scripts/reproduction.py": ["*"],
    "workflow/scripts/*": [_SCHEMA, _CONFIGS],
    _SCHEMA: [_CONFIGS],
    _MAIN_CONFIG: [_CONFIGS],
}


class Outcome(Enum):
    """What became of a file that was not already the same as the template's."""

    WRITTEN = auto()  # it was missing
    REPLACED = auto()  # it was unedited and old
    REMOVED = auto()  # it was unedited, and the template no longer has it
    OUTDATED = auto()  # unedited and old, and left so
    HELD_BACK = auto()  # unedited and old, but written for a file that awaits a merge
    EDITED = auto()  # edited, and left so
    TO_MERGE = auto()  # edited, with a newer version laid beside it as NAME.new


def template() -> dict[str, bytes]:
    """Return the content of each file of a new study, by its path within the study."""
    package = Path(__file__).parent.parent
    root = package / "template"
    if not root.is_dir():
        root = package.parent.parent  # an editable install has no copy, and uses the checkout
    files = {}
    for entry in _TEMPLATE_ENTRIES:
        paths = [root / entry, *sorted((root / entry).rglob("*"))]
        for path in paths:
            if path.is_file() and "__pycache__" not in path.parts:
                files[path.relative_to(root).as_posix()] = path.read_bytes()
    return files


def _emptied(files: dict[str, bytes]) -> dict[str, bytes]:
    """The template without the paper's study."""
    kept = [name for name in files if name == "config/README.md" or not name.startswith("config/")]
    return {name: files[name] for name in kept} | {_MAIN_CONFIG: files[_EXAMPLE]}


def text_digest(text: bytes) -> str:
    """Return a file's digest. Line ends do not count, since git may change them."""
    return hashlib.sha256(text.replace(b"\r\n", b"\n")).hexdigest()[:_DIGEST_DIGITS]


def _names_with(outcome: Outcome, outcomes: dict[str, Outcome]) -> list[str]:
    return [name for name in outcomes if outcomes[name] is outcome]


def _patterns_held_back_by(names_to_merge: Iterable[str]) -> list[str]:
    patterns = []
    for name in names_to_merge:
        for pattern, dependents in _HOLDS_BACK.items():
            if fnmatch(name, pattern):
                patterns += dependents
    return patterns


class Scaffold:
    """The workflow's files in one study's folder. Each is named by its path within the study.

    Attributes:
        folder: The study's folder.
        recorded: For each name, the digests of the versions that this study has been given.
        unrecorded: The same for the versions that a study may have been given with no record.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.recorded: dict[str, list[str]] = defaultdict(list)
        self.unrecorded: dict[str, list[str]] = json.loads(_UNRECORDED.read_bytes())
        try:
            self.recorded.update(load_record(folder / RECORD, "study-files"))
        except InputError:
            return  # without a record, more files count as edited and none is lost

    @property
    def is_empty(self) -> bool:
        """Whether it was made without the paper's study. It then stays so."""
        return _EMPTY in self.recorded

    def fill(self, *, upgrade: bool, empty: bool = False) -> dict[str, Outcome]:
        """Write the missing files, and with `upgrade` replace the unedited ones.

        Returns what became of each file that was not already current.
        """
        if empty and not self.is_empty:
            if (self.folder / "config/published.yaml").exists():
                raise InputError(
                    f"{quote(self.folder, 200)} holds the paper's study: give --empty a new folder"
                )
            self.recorded[_EMPTY] = []
        files = _emptied(template()) if self.is_empty else template()
        if upgrade:
            if not (self.folder / "workflow").is_dir():
                raise InputError(f"{quote(self.folder, 200)} holds no study to upgrade")
            del files[_RESULTS_README]  # an upgrade touches nothing in results/
        self._check_folders(files)
        outcomes = {}
        for name, text in files.items():
            outcome = self._write_if_missing(name, text)
            if outcome is not None:
                outcomes[name] = outcome
        if upgrade:
            self._upgrade(files, outcomes)
        save_record(self.folder / RECORD, "study-files", self.recorded)
        return outcomes

    def _check_folders(self, names: Iterable[str]) -> None:
        """Refuse, before anything is written, if something else stands where a folder must go."""
        folders: set[Path] = set()
        for name in names:
            folders.update((self.folder / name).parents)
        for folder in folders:
            if os.path.lexists(folder) and not folder.is_dir():
                raise InputError(f"{quote(folder, 200)} is in the way: it is not a folder")

    def _write_if_missing(self, name: str, text: bytes) -> Outcome | None:
        """Write a missing file, or say how the existing one differs. None means it is current."""
        if not os.path.lexists(self.folder / name):
            self._write(name, text)
            return Outcome.WRITTEN
        if self._digest(name) == text_digest(text):
            self._record(name, text)
            return None
        return Outcome.OUTDATED if self._is_unedited(name) else Outcome.EDITED

    def _upgrade(self, files: dict[str, bytes], outcomes: dict[str, Outcome]) -> None:
        """Offer new versions of edited files, replace the unedited, and update `outcomes`."""
        for name in _names_with(Outcome.EDITED, outcomes):
            outcomes[name] = self._offer(name, files[name])
        held_back = _patterns_held_back_by(_names_with(Outcome.TO_MERGE, outcomes))
        for name in _names_with(Outcome.OUTDATED, outcomes):
            if any(fnmatch(name, pattern) for pattern in held_back):
                outcomes[name] = Outcome.HELD_BACK
            else:
                self._write(name, files[name])
                outcomes[name] = Outcome.REPLACED
        # An old file that is still in place may need one that the template has dropped.
        if not held_back:
            outcomes |= self._remove_dropped(files)

    def _offer(self, name: str, text: bytes) -> Outcome:
        """Lay the newest version beside an edited file, unless the study has had it already."""
        offered_name = f"{name}.new"
        is_on_offer = os.path.lexists(self.folder / offered_name)
        newest = text_digest(text)
        has_only_one_version = self.unrecorded.get(name) == [newest]
        if has_only_one_version or newest in self.recorded[name]:
            return Outcome.TO_MERGE if is_on_offer else Outcome.EDITED
        if not is_on_offer or self._is_unedited(offered_name):
            self._write(offered_name, text)
            self._record(name, text)
        return Outcome.TO_MERGE

    def _remove_dropped(self, files: dict[str, bytes]) -> dict[str, Outcome]:
        """Delete the unedited files that the workflow no longer has."""
        present = [*(self.folder / "workflow").rglob("*"), *(self.folder / "envs").rglob("*")]
        names = sorted(path.relative_to(self.folder).as_posix() for path in present)
        dropped = [name for name in names if name.removesuffix(".new") not in files]
        unedited = [name for name in dropped if self._is_unedited(name)]
        for name in unedited:
            (self.folder / name).unlink()
        return dict.fromkeys(unedited, Outcome.REMOVED)

    def _digest(self, name: str) -> str | None:
        """Return a file's digest, or None for a link or anything else that qspcap never writes."""
        path = self.folder / name
        if path.is_symlink() or not path.is_file() or path.stat().st_size > _MAX_FILE_BYTES:
            return None
        return text_digest(read_bytes(path, limit=_MAX_FILE_BYTES))

    def _is_unedited(self, name: str) -> bool:
        known_versions = [*self.recorded.get(name, []), *self.unrecorded.get(name, [])]
        return self._digest(name) in known_versions

    def _record(self, name: str, text: bytes) -> None:
        """Note that the study has been given this version of a file."""
        if text_digest(text) not in self.recorded[name]:
            self.recorded[name].append(text_digest(text))

    def _write(self, name: str, text: bytes) -> None:
        with atomic_path(self.folder / name) as scratch:
            scratch.write_bytes(text)
        self._record(name, text)

"""What made each of a study's files, kept with the file, and whether it is still current.

A record holds its own origin. Any other file has a small record beside it, in `.origins/`.
"""

import hashlib
import json
import platform
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from qspcap import __version__
from qspcap.storage import PathLike, read_bytes, read_record, save_record
from qspcap.study.fingerprint import digest

LIBRARIES = ("numpy", "scipy", "numba", "pandas", "matplotlib", "gmpy2", "mpmath", "qiskit")
DAMAGED = "damaged or edited"
OTHER_SETTINGS = "made with other settings"
OTHER_CODE = "made by other code"
OTHER_INPUTS = "made from other inputs"
UNKNOWN = "of unknown origin"
_CODE_PARAMETERS = ("code", "simulated_by")
_MAX_FILE_BYTES = 2**31
_CHECKSUM_DIGITS = 16


class Recipe(NamedTuple):
    """Digests of the settings and of the code behind a file, those of its inputs included."""

    settings: str
    code: str

    @classmethod
    def of_job(cls, parameters: Mapping[str, Any]) -> "Recipe":
        """From a job's parameters. A caption is shown only in the report, and does not count."""
        settings = {key: value for key, value in parameters.items() if key != "caption"}
        code = [settings.pop(key, None) for key in _CODE_PARAMETERS]
        if isinstance(lineage := settings.get("lineage"), dict):
            settings["lineage"] = lineage["settings"]
            code.append(lineage["code"])
        return cls(digest(settings), digest(code))


class Origin(NamedTuple):
    """A file's recipe, a checksum of each input, and the libraries that its job had loaded.

    `accepted_code` is later code, which the user has declared to give the same result.
    """

    settings: str
    code: str
    inputs: list[str]
    versions: dict[str, str]
    accepted_code: str | None = None


class Stored(NamedTuple):
    """What a file on disk proves to be."""

    checksum: str
    intact: bool
    origin: Origin | None

    def faults(self, recipe: Recipe, inputs: Sequence["Stored | None"]) -> list[str]:
        """Each way in which it is not what the recipe makes from those inputs.

        An input that is None, having been deleted, is taken on trust.
        """
        if not self.intact:
            return [DAMAGED]
        if self.origin is None:
            return [UNKNOWN]
        faults = []
        if recipe.settings != self.origin.settings:
            faults.append(OTHER_SETTINGS)
        if recipe.code not in (self.origin.code, self.origin.accepted_code):
            faults.append(OTHER_CODE)
        pairs = zip(inputs, self.origin.inputs, strict=False)
        changed = any(now is not None and now.checksum != then for now, then in pairs)
        if changed or len(inputs) != len(self.origin.inputs):
            faults.append(OTHER_INPUTS)
        return faults


def _side_file(path: Path) -> Path:
    return path.parent / ".origins" / f"{path.name}.json"


def _file_checksum(path: Path) -> str:
    return hashlib.sha256(read_bytes(path, limit=_MAX_FILE_BYTES)).hexdigest()[:_CHECKSUM_DIGITS]


def _origin_from(fields: Any) -> Origin | None:
    try:
        return Origin(**fields)
    except TypeError:
        return None


def examine(file: PathLike) -> Stored | None:
    """None if there is no such file."""
    path = Path(file)
    if not path.is_file():
        return None
    if path.suffix == ".json" and (record := read_record(path)):
        checksum = str(record.header.get("sha256"))[:_CHECKSUM_DIGITS]
        return Stored(checksum, record.intact, _origin_from(record.header.get("origin")))
    checksum, side = _file_checksum(path), _side_file(path)
    if side.is_file() and (record := read_record(side)) and record.intact:
        intact = json.loads(record.content) == checksum
        return Stored(checksum, intact, _origin_from(record.header.get("origin")))
    # An output that ends in .json, and has nothing beside it, was once a record.
    return Stored(checksum, path.suffix != ".json" and not side.exists(), None)


def write_origin(file: PathLike, origin: Origin) -> None:
    path = Path(file)
    record = read_record(path) if path.suffix == ".json" else None
    if not (record and record.intact):
        checksum, path = _file_checksum(path), _side_file(path)
        save_record(path, "origin", checksum)
        record = read_record(path)
    assert record is not None
    record._replace(header=record.header | {"origin": origin._asdict()}).save(path)


def loaded_versions() -> dict[str, str]:
    """Of the libraries that this process has in fact imported."""
    own = {"qspcap": __version__, "python": platform.python_version()}
    return own | {name: sys.modules[name].__version__ for name in LIBRARIES if name in sys.modules}


def input_checksums(inputs: Iterable[Stored | None]) -> list[str]:
    return [stored.checksum if stored else "" for stored in inputs]

"""What made each of a study's files, and whether the file is still up to date.

A file's *origin* holds digests of the settings, the code and the inputs of the job that made it. It
is kept with the file, so that it survives a copy to another machine. One of our JSON records holds
its origin in its header. Any other file has a small record beside it, in the folder `.origins/`,
which also holds the file's checksum. This goes beyond the paper.
"""

import json
import platform
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from qspcap import __version__
from qspcap.storage import PathLike, read_record, save_record
from qspcap.study.fingerprint import digest, file_digest

# The libraries whose versions are recorded.
LIBRARIES = ("numpy", "scipy", "numba", "pandas", "matplotlib", "gmpy2", "mpmath", "qiskit")

# The mismatches: the ways in which a file can be out of date. Each completes "The output is ...".
DAMAGED = "damaged or edited"
OTHER_SETTINGS = "made with other settings"
OTHER_CODE = "made by other code"
OTHER_INPUTS = "made from other inputs"
OTHER_QISKIT = "made with another Qiskit"
WITHOUT_DATA = "without its CSV"
UNKNOWN = "of unknown origin"

# The parameters of a rule that hold fingerprints of code.
_CODE_PARAMETERS = ("code", "simulated_by")
# Hexadecimal digits. These 64 bits are a round choice, ample to notice an accidental change.
_CHECKSUM_DIGITS = 16


class Recipe(NamedTuple):
    """Digests of the settings and of the code behind a file, those of its inputs included."""

    settings: str
    code: str

    @classmethod
    def of_job(cls, parameters: Mapping[str, Any]) -> "Recipe":
        """Digest the Snakemake parameters of a job in the workflow of release a88fe22."""
        settings = dict(parameters)
        settings.pop("caption", None)  # it is shown in Snakemake's report, and is in no output
        code = [settings.pop(key, None) for key in _CODE_PARAMETERS]
        # A lineage has a digest of each kind. In the first release's rules it is a single string.
        lineage = settings.get("lineage")
        if isinstance(lineage, dict):
            settings["lineage"] = lineage["settings"]
            code.append(lineage["code"])
        return cls(settings=digest(settings), code=digest(code))


def descend(settings: object, code: object, upstream: Iterable[Recipe]) -> Recipe:
    """The recipe of a job with these settings and code, whose inputs have those recipes."""
    inputs = list(upstream)
    return Recipe(
        settings=digest(settings, [recipe.settings for recipe in inputs]),
        code=digest(code, [recipe.code for recipe in inputs]),
    )


class Lineage(NamedTuple):
    """What the plan expects a job to run and to read.

    Attributes:
        settings: The digest of its own settings.
        script: The name of its script.
        code: That script's fingerprint.
        text: The digest of every byte of the script and the library.
        inputs: The fields of each input's recipe, by its path.
        reads: The digest of each file that it reads and no job makes, by its path.
    """

    settings: str
    script: str
    code: str
    text: str
    inputs: dict[str, tuple[str, ...]]
    reads: dict[str, str]


class Origin(NamedTuple):
    """What made a file.

    Attributes:
        settings: The digest of its job's settings, as in a Recipe.
        code: The digest of its job's code, as in a Recipe.
        inputs: The checksum of each of the job's inputs, in order.
        versions: The versions of the libraries that the job had loaded. Qiskit's is also that
            of any job upstream.
        accepted_code: The digest of later code, which the user has declared with `--touch` to give
            the same result.
    """

    settings: str
    code: str
    inputs: list[str]
    versions: dict[str, str]
    accepted_code: str | None = None


class Stored(NamedTuple):
    """What examining a file on disk has found.

    Attributes:
        checksum: That of its content, by which later jobs note it among their inputs.
        intact: False if it has been cut short or edited since its job wrote it.
        origin: What made it, or None if that is not recorded.
    """

    checksum: str
    intact: bool
    origin: Origin | None

    def mismatches(self, recipe: Recipe, inputs: Sequence["Stored | None"]) -> list[str]:
        """List each way in which the file is not what the recipe makes from these inputs.

        An input that is None, having been deleted, is taken on trust.
        """
        if not self.intact:
            return [DAMAGED]
        if self.origin is None:
            return [UNKNOWN]
        mismatches = []
        if recipe.settings != self.origin.settings:
            mismatches.append(OTHER_SETTINGS)
        if recipe.code not in (self.origin.code, self.origin.accepted_code):
            mismatches.append(OTHER_CODE)
        if _inputs_differ(inputs, self.origin.inputs):
            mismatches.append(OTHER_INPUTS)
        return mismatches


def _inputs_differ(inputs: Sequence[Stored | None], recorded: list[str]) -> bool:
    if len(inputs) != len(recorded):
        return True
    return any(
        stored is not None and stored.checksum != checksum
        for stored, checksum in zip(inputs, recorded, strict=True)
    )


def _side_file(path: Path) -> Path:
    """Return where the origin is kept of a file that is not one of our records."""
    return path.parent / ".origins" / f"{path.name}.json"


def _origin_in(header: Mapping[str, Any]) -> Origin | None:
    """Return the origin in a record's header, or None if it is missing or malformed."""
    fields: Any = header.get("origin")
    try:
        return Origin(**fields)
    except TypeError:
        return None


def _examine_with_side_file(path: Path) -> Stored:
    checksum = file_digest(path)
    side_file = _side_file(path)
    record = read_record(side_file) if side_file.is_file() else None
    if record and record.intact:
        intact = json.loads(record.content) == checksum
        return Stored(checksum, intact, _origin_in(record.header))
    # An output that ends in .json, and has nothing beside it, was a record until it was damaged.
    intact = path.suffix != ".json" and not side_file.exists()
    return Stored(checksum, intact, origin=None)


def examine(file: PathLike) -> Stored | None:
    """Read a file's checksum and origin, and check it for damage. Return None if it is missing."""
    path = Path(file)
    if not path.is_file():
        return None
    record = read_record(path) if path.suffix == ".json" else None
    if not record:
        return _examine_with_side_file(path)
    checksum = str(record.header.get("sha256"))[:_CHECKSUM_DIGITS]
    return Stored(checksum, record.intact, _origin_in(record.header))


def write_origin(file: PathLike, origin: Origin) -> None:
    """Store a file's origin: in its header if it is one of our records, or else beside it."""
    path = Path(file)
    record = read_record(path) if path.suffix == ".json" else None
    if not (record and record.intact):
        checksum = file_digest(path)
        path = _side_file(path)
        save_record(path, "origin", checksum)
        record = read_record(path)
    assert record is not None
    header = record.header | {"origin": origin._asdict()}
    record._replace(header=header).save(path)


def loaded_versions() -> dict[str, str]:
    """Return the versions of qspcap, Python, and the libraries that this process has imported."""
    versions = {"qspcap": __version__, "python": platform.python_version()}
    for name in LIBRARIES:
        if name in sys.modules:
            versions[name] = sys.modules[name].__version__
    return versions


def input_checksums(inputs: Iterable[Stored | None]) -> list[str]:
    """Return the checksums that an origin records, with an empty one for a missing input."""
    return [stored.checksum if stored else "" for stored in inputs]

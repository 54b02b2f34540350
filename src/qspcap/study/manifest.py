"""What a run was given and what it made."""

import hashlib
import platform
from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

from qspcap import __version__
from qspcap.storage import PathLike, save_record
from qspcap.study.origin import LIBRARIES, examine


def versions() -> dict[str, str]:
    """Of what is installed here."""
    own = {"qspcap": __version__, "python": platform.python_version()}
    return own | {name: version(name) for name in ("snakemake", *LIBRARIES)}


def _versions_behind(paths: Iterable[str]) -> dict[str, str]:
    """As the files' own jobs saw them. Where jobs differed, every version is listed."""
    seen = defaultdict(set)
    for stored in map(examine, paths):
        for name, number in stored.origin.versions.items() if stored and stored.origin else ():
            seen[name].add(number)
    if not seen:
        return versions()  # the jobs of a study from the first release record none
    used = {name: ", ".join(sorted(numbers)) for name, numbers in seen.items()}
    return {"snakemake": version("snakemake")} | dict.fromkeys(LIBRARIES, "not used") | used


def write_manifest(
    config: dict[str, Any],
    code: dict[str, str],
    outputs: Iterable[str],
    *,
    made_otherwise: Mapping[str, str] | None = None,
    folder: PathLike = "results",
) -> None:
    """manifest.json is the latest; each run's copy stays in manifests/.

    `made_otherwise` has the files that this config and code did not make, and says why not.
    """
    now, others = datetime.now(UTC), dict(made_otherwise or {})
    present = sorted(path for path in outputs if Path(path).is_file())
    content = {
        "finished": now.isoformat(timespec="seconds"),
        "seed": config["seed"],
        "config": config,
        "versions": _versions_behind(present),
        "code": code,
        "outputs": {
            path: hashlib.sha256(Path(path).read_bytes()).hexdigest()
            for path in present
            if path not in others
        },
        "made_otherwise": others,
    }
    for name in ("manifest.json", f"manifests/{now:%Y%m%dT%H%M%S}.json"):
        save_record(Path(folder, name), "manifest", content)

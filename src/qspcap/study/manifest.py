"""What a run was given and what it made."""

import hashlib
import platform
from collections.abc import Iterable
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

from qspcap import __version__
from qspcap.storage import save_record

_LIBRARIES = (
    "snakemake",
    "numpy",
    "scipy",
    "numba",
    "pandas",
    "matplotlib",
    "gmpy2",
    "mpmath",
    "qiskit",
)


def versions() -> dict[str, str]:
    own = {"qspcap": __version__, "python": platform.python_version()}
    return own | {name: version(name) for name in _LIBRARIES}


def write_manifest(config: dict[str, Any], code: dict[str, str], outputs: Iterable[str]) -> None:
    """results/manifest.json is the latest; each run's copy stays in results/manifests/."""
    now = datetime.now(UTC)
    content = {
        "finished": now.isoformat(timespec="seconds"),
        "seed": config["seed"],
        "config": config,
        "versions": versions(),
        "code": code,
        "outputs": {
            path: hashlib.sha256(Path(path).read_bytes()).hexdigest()
            for path in sorted(outputs)
            if Path(path).is_file()
        },
    }
    for path in ("results/manifest.json", f"results/manifests/{now:%Y%m%dT%H%M%S}.json"):
        save_record(path, "manifest", content)

"""Lets jobs start from an environment whose path has a space, or any other sign of the shell's."""

import shlex
import sys
from pathlib import Path
from typing import Any

from qspcap.storage import atomic_path
from qspcap.study.fingerprint import digest


def use_plain_path_to_python(workflow: Any) -> None:
    """Snakemake and its plugins put `sys.executable` into shell commands unquoted. If that would
    fail, point it at a script with a plain, relative path that starts the same Python."""
    quoted = shlex.quote(sys.executable)
    if quoted == sys.executable:
        return
    name = Path(".snakemake", "qspcap", f"python-{digest(sys.executable)}")
    # A submitted job starts in the folder where Snakemake was started, before `--directory`.
    for path in {name.absolute(), Path(workflow.workdir_init, name)}:
        if not path.exists():
            with atomic_path(path) as scratch:
                scratch.write_text(f'#!/bin/sh\nexec {quoted} "$@"\n', encoding="utf-8")
                scratch.chmod(0o755)
    sys.executable = str(name)

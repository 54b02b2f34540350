# Finds the workflow's own files, wherever it is run from. A remote module's are fetched.

import importlib.util
import os
import shutil
import sys
from pathlib import Path

from snakemake.sourcecache import LocalSourceFile

RULES_FOLDER = workflow.current_basedir
HELPERS = "__init__ console launcher mistakes planning reruns run_record submission".split()


def source(name):
    """A local path for a file, from its name under the folder that holds workflow/."""
    if isinstance(RULES_FOLDER, LocalSourceFile):
        return Path(os.path.normpath(Path(str(RULES_FOLDER), "../..", name)))
    fetched = Path(workflow.sourcecache.get_path(RULES_FOLDER.join(f"../../{name}")))
    plain = fetched.with_name(Path(name).name)  # `gitfile` adds its ref to the name
    if not plain.exists():
        shutil.copy(fetched, plain)
    return plain


if importlib.util.find_spec("qspcap") is None:
    sys.exit("Error: this workflow needs the qspcap package, installed beside Snakemake.")

for name in HELPERS:
    source(f"workflow/qspcap_workflow/{name}.py")
ROOT = source("workflow/scripts/job.py").parents[2]
sys.path.insert(0, str(ROOT / "workflow"))

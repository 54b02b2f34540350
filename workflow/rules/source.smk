# Finds the workflow's own files, wherever it is run from, and lets Python import qspcap_workflow.
# When the workflow is a module in a remote repository, each file has to be fetched by name.

import importlib.util
import os
import shutil
import sys
from pathlib import Path

from snakemake.sourcecache import LocalSourceFile

RULES_FOLDER = workflow.current_basedir
# Every module of workflow/qspcap_workflow/. A remote folder cannot be listed.
WORKFLOW_MODULES = [
    "__init__",
    "launcher",
    "mistakes",
    "planning",
    "reruns",
    "run_record",
    "submission",
]


def source(name):
    """Return a local path for a file, given its name under the folder that holds workflow/."""
    if isinstance(RULES_FOLDER, LocalSourceFile):
        return Path(os.path.normpath(Path(str(RULES_FOLDER), "../..", name)))
    fetched = Path(workflow.sourcecache.get_path(RULES_FOLDER.join(f"../../{name}")))
    plain = fetched.with_name(Path(name).name)  # `gitfile` adds its ref to the name
    if not plain.exists():
        shutil.copy(fetched, plain)
    return plain


if importlib.util.find_spec("qspcap") is None:
    sys.exit("Error: this workflow needs the qspcap package, installed beside Snakemake.")

for name in WORKFLOW_MODULES:
    source(f"workflow/qspcap_workflow/{name}.py")
# Every script imports job.py, so that is fetched too.
ROOT = source("workflow/scripts/job.py").parents[2]
sys.path.insert(0, str(ROOT / "workflow"))

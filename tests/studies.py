"""A small study, and a way to run a study's jobs without Snakemake.

    python tests/studies.py CONFIG TARGET...

runs, in the study's folder, the scripts of all the jobs behind the targets. They share this one
process, which spares each the half second that it takes to start. Its peak memory after the last
search or simulation is left in peak_mb.txt.
"""

import resource
import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import yaml

from qspcap.settings import read_settings
from qspcap.study.config import check_config
from qspcap.study.planning.graph import SCRIPTS, Graph, script_of
from qspcap.study.scaffold import Scaffold

CHAIN = {"size": 3, "channel": "bit-flip", "rate": 1e-4}
TINY = {
    "kind": "sweep",
    "x": "tau",
    "series": "case",
    "sweep": {
        "tau": 1,
        "depth": 8,
        "members": 2,
        "trials": 40,
        "batch_members": 2,
        "batch_trials": 40,
        "cases": {"=1+1": CHAIN, "own": {"system": "mine", "device": "mine"}},
    },
}
# The rules call a job's settings by these names, where they do not call them `settings`.
_PARAMETERS = {"figure_data": "parts", "plot": "looks"}


def write_study(folder):
    """As `qspcap init` makes it, with tiny.yaml, whose only figure is `tiny`."""
    Scaffold(folder).fill(upgrade=False)
    (folder / "my system.txt").write_text("0.5 X0 X1\n-0.3 Z0\n0.2 Y1\n")
    (folder / "my device.yaml").write_text("channel: depolarizing\nrate: 1e-4\n")
    others = yaml.load((folder / "config/config.yaml").read_bytes(), yaml.CSafeLoader)["figures"]
    config = {
        "systems": {"mine": "my system.txt"},
        "devices": {"mine": "my device.yaml"},
        "figures": dict.fromkeys(others) | {"tiny": TINY},
    }
    (folder / "tiny.yaml").write_text(yaml.safe_dump(config))
    return folder


def build(folder, config, *targets):
    """Run this file."""
    command = [sys.executable, __file__, config, *targets]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def _laid_over(base, changes):
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    return base | {key: _laid_over(base.get(key), value) for key, value in changes.items()}


def plan(config):
    """Plan the study in the working folder, with this file laid over its config."""
    merged = _laid_over(read_settings("config/config.yaml"), read_settings(config))
    scripts = {name: Path(f"workflow/scripts/{name}.py").absolute() for name in SCRIPTS.values()}
    return Graph(check_config(merged, "workflow/schemas/config.schema.yaml"), scripts)


def behind(graph, targets):
    """The jobs that the targets need, each after those whose outputs it reads."""
    order = {}
    for path in targets:
        order |= behind(graph, graph.job(path).input_files()) | {path: None}
    return order


class _Named(dict):
    """Snakemake's lists give their items by name, as attributes, and by number."""

    __getattr__ = dict.__getitem__

    def __missing__(self, number):
        return list(self.values())[number]


def _run(graph, path):
    job, script = graph.job(path), script_of(path)
    files = {"file": next(iter(job.reads), None)} if script == "system" else {}
    settings = {_PARAMETERS.get(script, "settings"): job.settings}
    snakemake = SimpleNamespace(
        input=_Named(job.inputs, stamp=None),
        output=[path],
        params=_Named(files | settings, lineage=graph.lineage(path)._asdict()),
        log=["last.log"],
        threads=1,
        resources={},
    )
    runpy.run_path(str(graph.scripts[script]), {"snakemake": snakemake}, "__main__")


if __name__ == "__main__":
    sys.path.insert(0, str(Path("workflow/scripts").absolute()))
    planned = plan(sys.argv[1])
    paths = behind(planned, sys.argv[2:])
    drawn = [path for path in paths if path.startswith("figures/")]
    for path in paths:
        if path not in drawn:
            _run(planned, path)
    peak_kb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    Path("peak_mb.txt").write_text(str(peak_kb / 1000))
    for path in drawn:
        _run(planned, path)

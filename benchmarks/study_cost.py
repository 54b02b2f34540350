"""The cost of the default study from its jobs' logs, and that of paper.yaml projected from them.

Run this after `make all`. It runs one job of paper.yaml for each kind and size that the default
config lacks. A job's time is that of its effort model, times what was measured for its kind and
size over what was modelled for them. Timings stop at their caps, which are counted in full.
"""

import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
from report import heading, row
from snakemake.utils import update_config

from qspcap.settings import read_settings
from qspcap.study import resources
from qspcap.study.config import check_config
from qspcap.study.planning.plan import Job
from qspcap.study.targets import make_plan
from qspcap.threads import available_cores

_PAPER = "config/paper.yaml"
# The stages that have an effort model.
_HEAVY = ("simulations", "searches", "traces")
# A round figure for the time that any job takes to start. The measured correction scales it.
_START_SECONDS = 0.6


def _kind(path: str) -> str:
    """A job's stage and, for a heavy one, its size and whether it is over-rotated or folded."""
    stage = path.split("/")[1]
    traits = re.findall(r"chain=\d+|over-rotation|fold", path) if stage in _HEAVY else []
    return " ".join([stage, *sorted(set(traits))])


def _facts(path: str, job: Job) -> dict[str, object]:
    """What the plan says of a job, and what Snakemake's benchmark file does if it has run."""
    is_timing = path.startswith("results/timings/")
    has_model = is_timing or path.split("/")[1] in _HEAVY
    facts: dict[str, object] = {
        "path": path,
        "kind": _kind(path),
        "is_timing": is_timing,
        "modelled": _START_SECONDS + has_model * job.effort.seconds,
        "request_mb": resources.memory_mb(job.effort, 1),
    }
    log = Path("logs", path.removeprefix("results/")).with_suffix(".tsv")
    if log.exists():
        logged = pd.read_table(log).apply(pd.to_numeric, errors="coerce").iloc[0]
        cores = 1 if is_timing else min(available_cores(), resources.threads(job.effort))
        facts |= {"seconds": logged.s * cores, "mb": logged.max_rss}
    return facts


def _jobs(*changes: str) -> pd.DataFrame:
    """The jobs under results/, for the default config with these config files laid over it."""
    config = read_settings("config/config.yaml")
    for path in changes:
        update_config(config, read_settings(path))
    jobs = make_plan(check_config(config, "workflow/schemas/config.schema.yaml")).jobs
    return pd.DataFrame(_facts(*one) for one in jobs.items() if one[0].startswith("results/"))


def _run_samples(lacking: pd.DataFrame) -> list[str]:
    """Run the job of median effort of each kind, and return their paths."""
    by_kind = lacking.sort_values("modelled", kind="stable").groupby("kind").path
    paths = [list(same)[len(same) // 2] for _, same in by_kind]
    command = [sys.executable, "-m", "snakemake", "--cores", "all", *paths, "--configfile", _PAPER]
    subprocess.run(command, check=True, stdout=sys.stderr)
    return paths


def _row(name: str, jobs: pd.DataFrame, seconds: pd.Series, mb: pd.Series) -> None:
    row(name, len(jobs), seconds.sum() / 3600, mb.max() / 1000)


def main() -> None:
    planned, paper = _jobs(), _jobs(_PAPER)
    if "seconds" not in planned:
        raise SystemExit("run `make all` first")
    default = planned.dropna(subset="seconds")
    sampled = _run_samples(paper[~paper.kind.isin(planned.kind)])
    paper = _jobs(_PAPER)
    samples = paper[paper.path.isin(sampled)]
    totals = pd.concat([default, samples]).groupby("kind")[["seconds", "modelled"]].sum()
    projected = paper.modelled * paper.kind.map(totals.seconds / totals.modelled)

    heading("Jobs", "Count", "Core-hours", "Most GB")
    _row("`config.yaml`, measured", default, default.seconds, default.mb)
    _row("`paper.yaml`'s new kinds and sizes, one of each", samples, samples.seconds, samples.mb)
    work, timings = paper[~paper.is_timing], paper[paper.is_timing]
    _row("`paper.yaml` without timings, projected", work, projected[work.index], work.request_mb)
    _row("Its timings, at most", timings, timings.modelled, timings.request_mb)


if __name__ == "__main__":
    main()

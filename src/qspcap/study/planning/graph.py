"""Every job of a study, with the recipe by which each output is known to be current.

A file's *recipe* is a digest of the settings, and one of the code, of its own job and of every job
upstream. A change therefore shows in it even behind an intermediate file that has been deleted.
"""

import re
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from pathlib import Path

from qspcap.errors import InputError, quote, suggestion
from qspcap.settings import as_number
from qspcap.study.config import Config
from qspcap.study.fingerprint import digest, fingerprints, texts_of_code
from qspcap.study.origin import Lineage, Recipe, descend
from qspcap.study.planning.plan import Job
from qspcap.study.planning.products import TROTTER_CALIBRATION, plan_products
from qspcap.study.planning.study_plan import make_plan
from qspcap.study.stages.settings import PhaseSettings

# The script that makes each file. The first pattern that matches counts.
SCRIPTS = {
    "results/simulations/*": "simulation",
    "results/placements/*": "placement",
    "results/circuits/*.qasm": "qasm",
    "results/circuits/*": "circuit",
    "results/systems/*": "system",
    "results/phases/*": "phases",
    "results/searches/*": "search",
    "results/timings/*": "timing",
    "results/traces/*": "traces",
    "results/fits/*": "fit",
    "results/folded/*": "folded",
    "results/calibration.json": "calibration",
    "results/trotter/*": "trotter_table",
    "results/trotter.json": "trotter_calibration",
    "results/tables/*": "tables",
    "results/reproduction.md": "reproduction",
    "figures/circuits/*": "diagram",
    "figures/*.csv": "figure_data",
    "figures/*": "plot",
}
_PHASES = re.compile(r"results/phases/(?P<folder>\w+)/tau=(?P<tau>.+)_depth=(?P<depth>\d+)\.json")
# Both are round choices, which keep a message readable: the most names that a hint lists, and the
# most characters of a path that are quoted.
_MOST_CHOICES = 40
_LONGEST_PATH = 300


def script_of(path: str) -> str:
    """The name of the script that makes a file."""
    return next(name for pattern, name in SCRIPTS.items() if fnmatchcase(path, pattern))


class Graph:
    """A planned study. A job is known by the path of its first output.

    Attributes:
        config: The checked config.
        jobs: Each job. The phases and QASM files that no other job needs are added when asked for.
        scripts: The file of each script, by its name.
        code: The fingerprint of each script, by its name.
    """

    def __init__(self, config: Config, scripts: Mapping[str, Path]) -> None:
        plan = make_plan(config)
        plan_products(plan)
        self.config = config
        self.jobs = plan.jobs
        # The workflow of an earlier release names this script, from `SCRIPTS`, and yet lacks it.
        scripts = {
            name: file for name, file in scripts.items() if name != "traces" or file.exists()
        }
        if "traces" not in scripts and any(script_of(path) == "traces" for path in self.jobs):
            raise InputError(
                "an observable needs the newer workflow: run `qspcap init . --upgrade`"
            )
        self.scripts = scripts
        self.code = fingerprints(scripts)
        self._texts = dict(zip(scripts, texts_of_code(*scripts.values()), strict=True))
        self._recipes: dict[str, Recipe] = {}

    def job(self, path: str) -> Job:
        """The job that makes a file. Raises InputError, with advice, if there is none."""
        if path not in self.jobs:
            circuits = path.removesuffix(".qasm") + ".json"
            if phases := _PHASES.fullmatch(path):
                self.jobs[path] = Job({}, _phase_settings(**phases.groupdict()).to_record())
            elif path.endswith(".qasm") and circuits in self.jobs:
                self.jobs[path] = Job({"circuits": circuits}, {})
            else:
                raise InputError(self._why_no_job(path))
        return self.jobs[path]

    def outputs(self, path: str) -> list[str]:
        """All the files that a job writes."""
        return [path, *self.job(path).also_writes]

    def recipe(self, path: str) -> Recipe:
        """The recipe that a job's outputs have if they are current."""
        if path not in self._recipes:
            upstream = map(self.recipe, self.job(path).input_files())
            code = self.code[script_of(path)]
            self._recipes[path] = descend(self._settings_digest(path), code, upstream)
        return self._recipes[path]

    def lineage(self, path: str) -> Lineage:
        """What a job is told, so that it can record whether it ran as planned."""
        job = self.job(path)
        script = script_of(path)
        return Lineage(
            settings=self._settings_digest(path),
            script=script,
            code=self.code[script],
            text=self._texts[script],
            inputs={file: tuple(self.recipe(file)) for file in job.input_files()},
            reads=job.reads,
        )

    def _settings_digest(self, path: str) -> str:
        # As a list, since the order of a figure's parts matters.
        return digest(list(self.job(path).settings.items()))

    def _why_no_job(self, path: str) -> str:
        if path == TROTTER_CALIBRATION:
            return "the config has no calibration.trotter, which gives the tables' sizes"
        if path.startswith("figures/"):
            kind = "diagram" if script_of(path) == "diagram" else "figure"
            name = Path(path).stem
            return f"the config has no {kind} {quote(name)}: {_hint(name, self.config[kind + 's'])}"
        folder = "/".join(path.split("/")[:2]) + "/"
        advice = _hint(path, (known for known in self.jobs if known.startswith(folder)))
        return f"nothing in the config leads to {quote(path, _LONGEST_PATH)}: {advice}"


def _phase_settings(folder: str, tau: str, depth: str) -> PhaseSettings:
    if isinstance(as_number(tau), str):
        raise InputError(f"tau must be a number, not {quote(tau)}")
    # The folder "lean" holds the phases of that construction, solved in double precision.
    solver, construction = ("double", "lean") if folder == "lean" else (folder, "paper")
    return PhaseSettings(tau=float(tau), solver=solver, depth=int(depth), construction=construction)


def _hint(word: str, known: Iterable[str]) -> str:
    """Suggest a near match for a mistyped name, or else list the choices if they are few."""
    names = list(known)
    advice = suggestion(word, names)
    if advice.startswith("did you mean") or 0 < len(names) <= _MOST_CHOICES:
        return advice
    return "`snakemake --summary` lists what can be made"

import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
import studies

from qspcap.study.planning.paths import FOLDED_RUNS

ROOT = Path(__file__).parent.parent.parent
QUICK = "config/quick.yaml"
# Without bytecode on disk, every job would compile the library again.
ENVIRONMENT = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}


@pytest.fixture(scope="session", autouse=True)
def _warm_python():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with tempfile.TemporaryDirectory() as folder:  # a socket's path must be short
        command = [sys.executable, Path(__file__).with_name("warm_python.py"), folder]
        with subprocess.Popen(command, env=ENVIRONMENT, **pipes) as server:
            assert server.stdout.readline() == b"ready\n"
            Study.warm_python = Path(folder, "python")
            yield


class Study:
    """A folder in which to run Snakemake, with the checkout's library or its own copy of that."""

    warm_python = None

    def __init__(self, folder):
        self.folder = folder

    @classmethod
    def new(cls, folder):
        return cls(studies.write_study(folder))

    def copy_the_library(self):
        """Its kernels will be compiled again, which is slow."""
        shutil.copytree(ROOT / "src", self.folder / "src")

    def start(self, *arguments, config="tiny.yaml", cores=2, prefix=(), python=sys.executable):
        """With `config` or `cores` None, that option is not typed."""
        command = [*prefix, python, "-m", "snakemake", *arguments]
        command += ["--cores", str(cores)] if cores else []
        command += ["--configfile", config] if config else []
        folders = [self.folder / "bin", Path(sys.executable).parent, os.environ["PATH"]]
        own = {"PYTHONPATH": str(self.folder / "src"), "PATH": os.pathsep.join(map(str, folders))}
        return subprocess.Popen(
            command,
            cwd=self.folder,
            env=ENVIRONMENT | own,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def run(self, *arguments, fails=False, **options):
        """It is the real Python that runs if there is a `prefix`, which a fork would escape."""
        python = {} if "prefix" in options else {"python": self.warm_python}
        process = self.start(*arguments, **python | options)
        output, status = process.communicate()[0], process.returncode
        assert bool(status) == fails, output[-6000:]
        assert "Traceback" not in output or "ZeroDivisionError" in output, output[-6000:]
        return output

    def pending(self, *arguments, **options):
        """How many jobs of each rule a run would start."""
        lines = self.run(*arguments, "--dry-run", **options).splitlines()
        rules = [line.split()[1].rstrip(":") for line in lines if line.startswith("rule ")]
        return {rule: rules.count(rule) for rule in rules}

    def read(self, name):
        return (self.folder / name).read_bytes()

    def edit(self, name, old, new):
        text = (self.folder / name).read_text()
        assert old in text
        (self.folder / name).write_text(text.replace(old, new, 1))

    def first(self, stage):
        return min((self.folder / "results" / stage).rglob("*.json"))


@pytest.fixture
def study(tmp_path):
    return Study.new(tmp_path / "a new study")


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A study whose tiny figure is up to date. Braces are wildcards to Snakemake."""
    study = Study.new(tmp_path_factory.mktemp("built") / "my {study}")
    study.output = study.run("figures/tiny.pdf")
    return study


@pytest.fixture
def copy(built, tmp_path):
    """The built study as it arrives from another machine: newly dated, without `.snakemake/`."""
    ignored = shutil.ignore_patterns(".snakemake")
    return Study(
        shutil.copytree(built.folder, tmp_path / "copy", copy_function=shutil.copy, ignore=ignored)
    )


@pytest.fixture
def study_in():
    return Study


@pytest.fixture(scope="session")
def quick(tmp_path_factory):
    """A study in which quick.yaml has built every target.

    Hundreds of small jobs share a process. Snakemake then finds their files current, and runs the
    rest, which are those of the rules that no other test runs.
    """
    study = Study.new(tmp_path_factory.mktemp("quick") / "study")
    with contextlib.chdir(study.folder):
        graph = studies.plan(QUICK)
    most = [path for path in graph.jobs if path.endswith(".pdf")][:-1]  # the last is a diagram
    most += [path for path in graph.jobs if path.startswith("results/fits/")]
    studies.build(study.folder, QUICK, *most, *graph.job(FOLDED_RUNS).input_files())
    study.output = study.run(config=QUICK)
    return study

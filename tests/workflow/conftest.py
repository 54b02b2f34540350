import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parent.parent.parent
TINY = {
    "systems": {"mine": "my system.txt"},
    "devices": {"mine": "my device.yaml"},
    "figures": {
        "tiny": {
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
                "cases": {
                    "chain": {"size": 3, "channel": "bit-flip", "rate": 1e-4},
                    "own": {"system": "mine", "device": "mine"},
                },
            },
        }
    },
}


class Study:
    """A folder in which to run Snakemake, with the checkout's library or its own copy of that."""

    def __init__(self, folder):
        self.folder = folder

    @classmethod
    def new(cls, folder):
        """As `qspcap init` makes it, with a copy of the library to edit."""
        subprocess.run(
            [sys.executable, "-m", "qspcap", "init", folder], check=True, capture_output=True
        )
        shutil.copytree(ROOT / "src", folder / "src")
        (folder / "my system.txt").write_text("0.5 X0 X1\n-0.3 Z0\n0.2 Y1\n")
        (folder / "my device.yaml").write_text("channel: depolarizing\nrate: 1e-4\n")
        (folder / "tiny.yaml").write_text(yaml.safe_dump(TINY))
        return cls(folder)

    def start(self, *arguments, config="tiny.yaml", cores=2, prefix=(), python=sys.executable):
        """With `config` or `cores` None, that option is not typed."""
        command = [*prefix, python, "-m", "snakemake", *arguments]
        command += ["--cores", str(cores)] if cores else []
        command += ["--configfile", config] if config else []
        folders = [self.folder / "bin", Path(sys.executable).parent, os.environ["PATH"]]
        path = os.pathsep.join(map(str, folders))
        # Without bytecode on disk, every job would compile the library again.
        own = {"PYTHONPATH": str(self.folder / "src"), "PATH": path, "PYTHONDONTWRITEBYTECODE": ""}
        return subprocess.Popen(
            command,
            cwd=self.folder,
            env=os.environ | own,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def run(self, *arguments, fails=False, **options):
        process = self.start(*arguments, **options)
        output = process.communicate()[0]
        assert bool(process.returncode) == fails, output[-6000:]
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
    """A study whose tiny figure is up to date."""
    study = Study.new(tmp_path_factory.mktemp("built") / "my study")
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
    """A study in which quick.yaml has built every target."""
    study = Study.new(tmp_path_factory.mktemp("quick") / "study")
    study.run(config="config/quick.yaml")
    return study

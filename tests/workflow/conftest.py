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
    """A folder made by `qspcap init`, with its own copy of the library to edit."""

    def __init__(self, folder):
        self.folder = folder
        subprocess.run(
            [sys.executable, "-m", "qspcap", "init", folder], check=True, capture_output=True
        )
        shutil.copytree(ROOT / "src", folder / "src")
        (folder / "my system.txt").write_text("0.5 X0 X1\n-0.3 Z0\n0.2 Y1\n")
        (folder / "my device.yaml").write_text("channel: depolarizing\nrate: 1e-4\n")
        (folder / "tiny.yaml").write_text(yaml.safe_dump(TINY))

    def start(self, *arguments, config="tiny.yaml", cores=2, prefix=()):
        command = [
            *prefix,
            sys.executable,
            "-m",
            "snakemake",
            *arguments,
            "--cores",
            str(cores),
            "--configfile",
            config,
        ]
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        return subprocess.Popen(
            command,
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": str(self.folder / "src"), "PATH": path},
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
        rules = [
            line.split()[1].rstrip(":")
            for line in lines
            if line.startswith(("rule ", "localrule "))
        ]
        return {rule: rules.count(rule) for rule in rules}

    def read(self, name):
        return (self.folder / name).read_bytes()


@pytest.fixture
def study(tmp_path):
    return Study(tmp_path / "a new study")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A study whose tiny figure is up to date."""
    study = Study(tmp_path_factory.mktemp("built") / "my study")
    study.run("figures/tiny.pdf")
    return study


@pytest.fixture(scope="module")
def quick(tmp_path_factory):
    """A study in which quick.yaml has built every target."""
    study = Study(tmp_path_factory.mktemp("quick") / "study")
    study.run(config="config/quick.yaml")
    return study

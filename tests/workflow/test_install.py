"""The package works away from the checkout. Its dependencies are borrowed, to need no network."""

import os
import subprocess
import sys
import sysconfig
from importlib.metadata import requires
from pathlib import Path

import yaml
from packaging.requirements import Requirement

ROOT = Path(__file__).parent.parent.parent


def test_a_wheel_writes_a_study_that_runs(tmp_path):
    def call(*command, cwd=tmp_path):
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        environment["NUMBA_OPT"] = "0"  # this copy's kernels are compiled afresh, and hardly run
        done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout + done.stderr

    call(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
    call(sys.executable, "-m", "venv", "--without-pip", "env")
    python = tmp_path / "env/bin/python"
    pip = (sys.executable, "-m", "pip", "--python", python)
    call(*pip, "install", "--no-deps", "--no-index", *tmp_path.glob("*.whl"))
    (packages,) = tmp_path.glob("env/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    assert str(packages) in call(python, "-c", "import qspcap; print(qspcap.__file__)")

    call(tmp_path / "env/bin/qspcap", "init", "study")
    assert "max rate" in call(
        tmp_path / "env/bin/qspcap", "capacity", "--chain", "9", "--channel", "bit-flip"
    )
    snakemake = (python, "-m", "snakemake", "--cores", "2")
    assert "rule simulation" in call(
        *snakemake, "figures/rslt.pdf", "--dry-run", cwd=tmp_path / "study"
    )
    call(
        *snakemake, "figures/th_m.pdf", "--configfile", "config/quick.yaml", cwd=tmp_path / "study"
    )
    assert (tmp_path / "study/figures/th_m.pdf").is_file()


def test_a_plain_install_has_what_the_report_needs():
    assert "pygments" in {Requirement(line).name for line in requires("qspcap") if ";" not in line}


def test_the_conda_file_pins_what_the_lock_does_for_its_python():
    python, _, packages = yaml.safe_load((ROOT / "envs/conda.yaml").read_text())["dependencies"]
    version = python.removeprefix("python=")
    interpreter = {"python_version": version, "python_full_version": f"{version}.0"}
    locked = {
        f"{pin.name}{pin.specifier}"
        for pin in map(Requirement, (ROOT / "envs/requirements.lock").read_text().splitlines())
        if not pin.marker or pin.marker.evaluate(interpreter)
    }
    assert set(packages["pip"]) <= locked

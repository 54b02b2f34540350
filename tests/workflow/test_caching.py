"""Each kind of edit reruns exactly what it should, and interruptions change no number."""

import hashlib
import os
import signal
import time
from contextlib import contextmanager

import pytest

from qspcap.storage import load_record
from qspcap.study.fingerprint import fingerprint

pytestmark = pytest.mark.xdist_group("tiny")
FIGURE, DATA = "figures/tiny.pdf", "figures/tiny.csv"
TOP = {"figure_data": 1, "plot": 1}


@contextmanager
def edited(path, old, new):
    before, dates = path.read_text(), path.stat()
    assert old in before
    path.write_text(before.replace(old, new, 1))
    try:
        yield
    finally:
        path.write_text(before)
        os.utime(path, ns=(dates.st_atime_ns, dates.st_mtime_ns))


def test_a_second_run_does_nothing_even_after_a_checkout(built):
    for path in (built.folder / "workflow").rglob("*"):
        path.touch()
    output = built.run(FIGURE)
    assert "Nothing to be done" in output
    assert output.endswith(f"Ready: {built.folder / FIGURE}\n")


def test_the_manifest_lists_what_was_made(built):
    manifest = load_record(built.folder / "results/manifest.json", "manifest")
    assert manifest["outputs"][DATA] == hashlib.sha256(built.read(DATA)).hexdigest()
    assert {"numba", "qspcap"} <= set(manifest["versions"])
    assert manifest["seed"] == manifest["config"]["seed"]
    assert "simulation" in manifest["code"]


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("src/qspcap/plots/style.py", '"font.size": 8', '"font.size": 9', {"plot": 1}),
        ("src/qspcap/engines/block/apply/rows.py", "60_000", "60_001", {"simulation": 2, **TOP}),
        ("src/qspcap/engines/block/apply/rows.py", "# Tiles times", "# The tiles times", {}),
        ("src/qspcap/noise/placement.py", "1e-4", "2e-4", {"placement": 2, "simulation": 2, **TOP}),
        (
            "src/qspcap/circuit/peephole.py",
            "1e-15",
            "2e-15",
            {"circuit": 2, "placement": 2, "simulation": 2, **TOP},
        ),
        (
            "my system.txt",
            "0.5",
            "0.6",
            {"system": 1, "circuit": 1, "placement": 1, "simulation": 1, **TOP},
        ),
        ("my system.txt", "0.5", "# a note\n0.5", {}),
        ("my device.yaml", "1e-4", "2e-4", {"placement": 1, "simulation": 1, **TOP}),
        ("tiny.yaml", "kind: sweep", "kind: sweep\n    title: New", {"plot": 1}),
        ("tiny.yaml", "kind: sweep", "kind: sweep\n    show: [failure]", TOP),
        ("tiny.yaml", "rate: 0.0001", "rate: [0.0001, 1e-6]", TOP),
        ("tiny.yaml", " trials: 40", " trials: 80", {"placement": 2, "simulation": 2, **TOP}),
        (
            "tiny.yaml",
            "size: 3",
            "size: [3, 4]",
            {"circuit": 1, "placement": 1, "simulation": 1, **TOP},
        ),
    ],
)
def test_an_edit_reruns_only_what_it_touches(built, name, old, new, expected):
    with edited(built.folder / name, old, new):
        assert built.pending(FIGURE) == expected


def test_an_edit_is_noticed_behind_deleted_intermediates(built):
    circuits = built.folder / "results/circuits"
    hidden = circuits.rename(circuits.with_name("hidden"))
    try:
        with edited(built.folder / "src/qspcap/circuit/peephole.py", "1e-15", "2e-15"):
            assert built.pending(FIGURE) == {"circuit": 2, "placement": 2, "simulation": 2, **TOP}
    finally:
        hidden.rename(circuits)


def test_fingerprints_are_those_of_any_python(tmp_path):
    """Python 3.11, 3.12 and 3.13 each give this digest, though they print these lines unalike."""
    script = tmp_path / "script.py"
    script.write_text(
        "def name(a, b=1):\n"
        "    return f\"{a['key']!r:>{b}}\" f'{b:{a}.2f}', u'é'\n"
        "class Thing: pass\n"
        "for (a, b) in (): print(lambda: (yield))\n",
        encoding="utf-8",
    )
    assert fingerprint(script) == "a8e68154a6178b04"


def test_nested_values_on_the_command_line(built):
    same = "figures={tiny: {sweep: {tau: 1.0, depth: 8, cases: {chain: {rate: 1e-4}}}}}"
    assert "simulation" not in built.pending(FIGURE, "--config", same)
    output = built.run(FIGURE, "--config", "figures={tiny: {sweep: {depth: 7}}}", fails=True)
    assert "figures.tiny: depth must be an even number, 2 or more, not 7" in output
    assert "Traceback" not in output


def test_a_killed_run_resumes_on_one_core_to_the_same_numbers(built, study):
    process = study.start(FIGURE)
    while not list(study.folder.glob("results/placements/**/m*.json")) and process.poll() is None:
        time.sleep(0.05)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    assert not (study.folder / DATA).exists()
    study.run(FIGURE, cores=1)
    assert study.read(DATA) == built.read(DATA)
    assert study.read(FIGURE) == built.read(FIGURE)


def test_any_intermediate_is_rebuilt_alone(built):
    before = {}
    for stage in ("phases", "circuits", "placements", "simulations"):
        path = built.first(stage)
        name, before[path] = str(path.relative_to(built.folder)), path.read_bytes()
        path.unlink()
        assert "[1/1]" in built.run(name)
        assert path.read_bytes() == before[path]


def test_the_scheduler_wakes_only_when_a_job_ends(copy):
    output = copy.run(FIGURE, "--forcerun", "simulation", "--verbose", cores=1)
    assert 0 < output.count("Resources before job selection") <= output.count("Finished job") + 1

"""Which of a study's files are current after each kind of change. Snakemake is never started."""

import shutil
from collections import Counter
from importlib import metadata
from pathlib import Path

import pytest
import studies
import yaml

from qspcap import InputError
from qspcap.study import fingerprint, origin
from qspcap.study.audit import Audit
from qspcap.study.planning.graph import script_of
from qspcap.study.witness import Witness

pytestmark = [pytest.mark.xdist_group("audit"), pytest.mark.slow]
FIGURE, DATA, ROUTED = "figures/tiny.pdf", "figures/tiny.csv", "figures/routed.csv"
TOP = {"figure_data": 1, "plot": 1}
PEEPHOLE = ("circuit/peephole.py", "1e-15", "2e-15")
ENGINE = ("engines/block/apply/rows.py", "60_000", "60_001")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = studies.write_study(tmp_path_factory.mktemp("audit") / "study")
    config = yaml.safe_load((folder / "tiny.yaml").read_text())
    sweep = {"size": 2, "tau": 1, "depth": 4, "members": 1, "trials": 4, "device": "ibm-heron"}
    config["figures"]["routed"] = {"kind": "sweep", "x": "tau", "sweep": sweep | {"scale": 1e-3}}
    (folder / "tiny.yaml").write_text(yaml.safe_dump(config))
    # Apart, since jobs that share a process would all seem to have used Qiskit.
    for target in (FIGURE, ROUTED):
        studies.build(folder, "tiny.yaml", target)
    return folder


@pytest.fixture(autouse=True)
def _in_a_copy(built, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(built, tmp_path / "copy", copy_function=shutil.copy))
    monkeypatch.setenv("XDG_CACHE_HOME", str(built.with_name("cache")))


@pytest.fixture
def edit(monkeypatch):
    """Edits a file of the study, or else makes a module of the library seem edited."""

    def replace(name, old, new):
        path = Path(name) if Path(name).exists() else fingerprint.PACKAGE / name
        assert old in path.read_text()
        text, read = path.read_text().replace(old, new, 1), fingerprint.source_text
        if Path(name).exists():
            path.write_text(text)
        else:
            edited = {path: text.encode()}
            monkeypatch.setattr(fingerprint, "source_text", lambda at: edited.get(at) or read(at))

    return replace


def pending(target=FIGURE):
    """How many jobs of each script are not current."""
    graph = studies.plan("tiny.yaml")
    audit = Audit(graph)
    paths = [path for path in studies.behind(graph, [target]) if not audit.is_current(path)]
    return dict(Counter(map(script_of, paths)))


def reason(path):
    return Audit(studies.plan("tiny.yaml")).reason_to_rerun(str(path))


def first(stage):
    return min(Path("results", stage).rglob("*members=0-1*.json"))


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("plots/style.py", '"font.size": 8', '"font.size": 9', {"plot": 1}),
        (*ENGINE, {"simulation": 2, **TOP}),
        (ENGINE[0], "# Tiles times", "# The tiles times", {}),
        ("noise/trials.py", "1e-4", "2e-4", {"placement": 2, "simulation": 2, **TOP}),
        (*PEEPHOLE, {"circuit": 2, "placement": 2, "simulation": 2, **TOP}),
        (
            "my system.txt",
            "0.5",
            "0.6",
            {"system": 1, "circuit": 1, "placement": 1, "simulation": 1, **TOP},
        ),
        ("my system.txt", "0.5", "# a note\n0.5", {}),
        ("my device.yaml", "1e-4", "2e-4", {"placement": 1, "simulation": 1, **TOP}),
        ("tiny.yaml", "series: case", "series: case\n    title: New", {"plot": 1}),
        ("tiny.yaml", "series: case", "series: case\n    caption: New", {}),
        ("tiny.yaml", "series: case", "series: case\n    show: [failure]", TOP),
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
def test_an_edit_outdates_only_what_it_touches(edit, name, old, new, expected):
    edit(name, old, new)
    assert pending() == expected


def test_an_edit_is_noticed_behind_deleted_intermediates(edit):
    for stage in ("circuits", "placements", "simulations"):
        shutil.rmtree(f"results/{stage}")
    assert Audit(studies.plan("tiny.yaml")).is_current(FIGURE)
    edit(*PEEPHOLE)
    assert reason(FIGURE) == origin.OTHER_CODE


def test_damage_to_any_stage_is_seen():
    Path(FIGURE).write_bytes(Path(FIGURE).read_bytes()[:999])
    assert (pending(), reason(FIGURE)) == ({"plot": 1}, origin.DAMAGED)
    first("placements").write_bytes(b"")
    assert pending() == {"placement": 1, "simulation": 1, **TOP}
    phases = Path("results/phases/double/tau=1_depth=8.json")
    phases.write_bytes(phases.read_bytes()[:-9] + b"77" + phases.read_bytes()[-9:])
    assert pending()["phases"] == 1


def test_a_deleted_csv_is_made_again():
    Path(DATA).unlink()
    assert (pending(), reason(FIGURE)) == (TOP, origin.WITHOUT_DATA)


def test_figures_without_their_origins_cannot_be_accepted():
    shutil.rmtree("figures/.origins")
    Audit(studies.plan("tiny.yaml")).accept_code(DATA)
    assert (pending(), reason(DATA)) == (TOP, origin.UNKNOWN)


def test_another_qiskit_outdates_what_was_routed_and_nothing_else(monkeypatch):
    assert pending(ROUTED) == {}
    monkeypatch.setattr(metadata, "version", lambda name: "99.0")
    assert pending() == {}
    assert pending(ROUTED).keys() >= {"placement", "simulation", "figure_data"}
    assert "phases" not in pending(ROUTED)
    shutil.rmtree("results")
    assert reason(ROUTED) == origin.OTHER_QISKIT


def rerun(path, *, before=lambda: None, during=lambda: None, script_text=None):
    """Give a file the origin that its job would record, were these things to happen."""
    graph = studies.plan("tiny.yaml")
    before()
    script, witness = graph.scripts[script_of(path)], Witness()
    witness.begin(graph.lineage(path), script, script_text or script.read_text())
    during()
    origin.write_origin(path, witness.end())


def test_a_job_records_an_edit_that_is_made_and_undone_while_it_runs(edit):
    system = "results/systems/mine.json"

    def there_and_back():
        edit("my system.txt", "0.5", "0.6")
        edit("my system.txt", "0.6", "0.5")

    rerun(system)
    assert reason(system) is None
    rerun(system, during=there_and_back)
    assert reason(system) == origin.OTHER_SETTINGS


def test_a_job_records_the_code_that_it_finds_and_not_what_was_planned(edit):
    circuits = str(first("circuits"))
    rerun(circuits, script_text="print('another script')")
    assert reason(circuits) == origin.OTHER_CODE
    rerun(circuits, before=lambda: edit(PEEPHOLE[0], "# A system is", "# One system is"))
    assert reason(circuits) is None
    rerun(circuits, before=lambda: edit(*PEEPHOLE))
    assert reason(circuits) is None  # for as long as the edit stays


def test_what_is_made_from_an_old_input_is_old_even_once_that_is_deleted(edit):
    edit(*ENGINE)
    rerun(DATA)
    shutil.rmtree("results/simulations")
    assert reason(DATA) == origin.OTHER_CODE


@pytest.mark.parametrize(
    ("target", "advice"),
    [
        ("figures/tinny.pdf", "the config has no figure 'tinny': did you mean 'tiny'"),
        ("figures/circuits/selcet.svg", "the config has no diagram 'selcet': did you mean"),
        ("results/fits/paper/bitflip.json", "did you mean 'results/fits/paper/bit-flip.json'"),
        ("results/phases/double/tau=e_depth=8.json", "tau must be a number"),
    ],
)
def test_a_mistyped_target_gets_a_suggestion(target, advice):
    with pytest.raises(InputError, match=advice):
        studies.plan("tiny.yaml").job(target)


def test_long_batches_are_cut_short(edit):
    edit("tiny.yaml", "batch_members: 2", "batch_members: 2\n      batch_seconds: 1.0e-9")
    assert pending() == {"circuit": 4, "placement": 4, "simulation": 4, **TOP}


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
    assert fingerprint.fingerprint(script) == "a8e68154a6178b04"

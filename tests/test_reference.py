"""What the repository keeps of a run: the reference, the check against it, and the gallery."""

import shutil

import check_reference
import gallery
import pandas as pd
import pytest
from check_reference import REFERENCE
from click.testing import CliRunner

CONFIG = gallery.default_config()


@pytest.fixture
def figures(tmp_path):
    return shutil.copytree(REFERENCE, tmp_path / "figures")


def check(folder, *names):
    arguments = ["--figures", str(folder), *names]
    result = CliRunner().invoke(check_reference.main, arguments, catch_exceptions=False)
    return result.exit_code, result.output


def edit(path, change):
    change(pd.read_csv(path)).to_csv(path, index=False)


def test_the_reference_has_every_figure_in_under_a_megabyte():
    files = list(REFERENCE.iterdir())
    assert {path.name for path in files} == {f"{name}.csv" for name in CONFIG["figures"]}
    assert sum(path.stat().st_size for path in files) < 10**6


def test_the_gallery_is_current():
    assert gallery.PAGE.read_text(encoding="utf-8") == gallery.page(CONFIG), "run `make publish`"


def test_the_gallery_refuses_to_leave_a_figure_out():
    with pytest.raises(ValueError, match="mine"):
        gallery.page(CONFIG | {"figures": CONFIG["figures"] | {"mine": {"caption": "Mine."}}})


def test_an_equal_run_passes_whatever_its_timings(figures):
    (figures / "timing.csv").unlink()
    status, output = check(figures)
    assert status == 0
    assert output.count("points agree") == len(CONFIG["figures"]) - 1


@pytest.mark.parametrize(("errors", "status"), [(1.9, 0), (-1.9, 0), (2.3, 1), (-2.3, 1)])
def test_a_point_may_move_until_the_error_bars_part(errors, status, figures):
    def move(table):
        row = table.query("role == 'folded' and series == 'bit-flip' and tau == 64").index[-1]
        table.loc[row, "y"] += errors * table.stderr[row]
        return table

    edit(figures / "rslt.csv", move)
    found, output = check(figures, "rslt")
    assert found == status
    named = "infidelity / bit-flip / folded: infidelity_per_rate at tau = 64"
    assert (named in output) == bool(status)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda table: table.assign(y=table.y * 1.002), "more"),
        (lambda table: table.assign(x=table.x + 1), "at size = 5 stands for"),
        (lambda table: table.drop(index=0), "has 46 points, and the reference has 47"),
        (lambda table: table.replace("cnot", "cx"), "gates / cx / counted"),
        (lambda table: table.assign(y=float("nan")), "is nan"),
        (lambda table: table.assign(y="NaN"), "is nan"),
        (lambda table: table.drop(columns="role"), "CANNOT BE COMPARED"),
    ],
)
def test_any_other_difference_is_named(change, named, figures):
    edit(figures / "gates.csv", change)
    status, output = check(figures, "gates", "bounds")
    assert status == 1
    assert named in output
    assert output.endswith("does not match the reference in gates\n")


def test_a_missing_or_misspelt_figure_fails(figures):
    (figures / "ex.csv").unlink()
    status, output = check(figures, "ex")
    assert (status, "ex.csv" in output) == (1, True)
    status, output = check(figures, "rslts")
    assert (status, "did you mean 'rslt'" in output) == (1, True)

"""Compare a run's figures with those in results/reference/. Run it by `make check`.

A point agrees with its reference if their error bars touch: |y − y₀| ≤ σ + σ₀ + 0.001·|y₀|. The
last term is for points that have no error bar, and allows for the rounding of another processor.
"""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import click
import pandas as pd

from qspcap.errors import InputError, require_choice
from qspcap.plots.render import read_figure_data

REFERENCE = Path(__file__).parent.parent / "results" / "reference"
_ROUNDING = 1e-3
# Rows that share these columns lie on one curve, in a fixed order.
_CURVE = ["part", "panel", "series", "role"]
# Its values describe the machine that ran it, and not the physics.
_NOT_COMPARED = ("timing",)
# A changed fit moves hundreds of points, and a few are enough to name it.
_MOST_SHOWN = 12


class Point(NamedTuple):
    """One row of a figure's CSV. `x` is text, since it may name a case."""

    x_name: str
    x: str
    y_name: str
    y: float
    stderr: float

    def is_at(self, other: "Point") -> bool:
        """Whether both have the same axes and the same x."""
        if (self.x_name, self.y_name) != (other.x_name, other.y_name):
            return False
        if self.x_name == "case":
            return self.x == other.x
        return math.isclose(float(self.x), float(other.x), rel_tol=1e-6)

    def agrees_with(self, reference: "Point") -> bool:
        """Whether the error bars touch. A blank value agrees only with another."""
        if math.isnan(self.y) or math.isnan(reference.y):
            return math.isnan(self.y) and math.isnan(reference.y)
        allowed = self.stderr + reference.stderr + _ROUNDING * abs(reference.y)
        return abs(self.y - reference.y) <= allowed

    def value_text(self) -> str:
        """The value, with its error if it has one."""
        return f"{self.y:.5g} ± {self.stderr:.2g}" if self.stderr else f"{self.y:.5g}"


def _curves(table: pd.DataFrame) -> dict[str, list[Point]]:
    curves = {}
    for key, rows in table.fillna({"stderr": 0}).groupby(_CURVE, sort=False):
        name = " / ".join(filter(None, key))
        curves[name] = [Point(*row) for row in rows[list(Point._fields)].itertuples(index=False)]
    return curves


def _differences_on_curve(fresh: list[Point], reference: list[Point]) -> Iterator[str]:
    if len(fresh) != len(reference):
        yield f"it has {len(fresh)} points, and the reference has {len(reference)}"
        return
    for point, expected in zip(fresh, reference, strict=True):
        where = f"{point.y_name} at {point.x_name} = {point.x}"
        if not point.is_at(expected):
            yield f"{where} stands for {expected.y_name} at {expected.x_name} = {expected.x}"
        elif not point.agrees_with(expected):
            yield f"{where} is {point.value_text()}, and not {expected.value_text()}"


def differences(fresh: pd.DataFrame, reference: pd.DataFrame) -> Iterator[str]:
    """Name each point, or whole curve, in which a figure differs from its reference."""
    fresh_curves, reference_curves = _curves(fresh), _curves(reference)
    for name in reference_curves | fresh_curves:
        for text in _differences_on_curve(
            fresh_curves.get(name, []), reference_curves.get(name, [])
        ):
            yield f"{name}: {text}"


def _check(name: str, folder: Path) -> bool:
    """Print the verdict on one figure, and return whether it passes."""
    if name in _NOT_COMPARED:
        click.echo(f"{name}: not compared, since it times the machine")
        return True
    reference = read_figure_data(REFERENCE / f"{name}.csv")
    try:
        fresh = read_figure_data(folder / f"{name}.csv")
        found = list(differences(fresh, reference))
    except (InputError, ValueError) as error:
        click.echo(f"{name}: CANNOT BE COMPARED: {error}")
        return False
    if not found:
        click.echo(f"{name}: all {len(reference)} points agree")
        return True
    click.echo(f"{name}: DIFFERS")
    for text in found[:_MOST_SHOWN]:
        click.echo(f"  {text}")
    if len(found) > _MOST_SHOWN:
        click.echo(f"  and {len(found) - _MOST_SHOWN} more")
    return False


@click.command()
@click.argument("names", nargs=-1)
@click.option(
    "--figures",
    "folder",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    default="figures",
    help="The run's folder of figures.",
)
def main(names: tuple[str, ...], folder: Path) -> None:
    """Compare the figures NAMES, or else all of them, with the reference."""
    known = sorted(path.stem for path in REFERENCE.glob("*.csv"))
    if not known:
        raise click.ClickException(f"there is no reference in {REFERENCE}: restore it from git")
    try:
        for name in names:
            require_choice("figure", name, known)
        failed = [name for name in names or known if not _check(name, folder)]
    except InputError as error:
        raise click.ClickException(str(error)) from None
    if failed:
        raise click.ClickException(f"the run does not match the reference in {', '.join(failed)}")
    click.echo("The run matches the reference.")


if __name__ == "__main__":
    main()

"""`qspcap init`: write a Snakemake study, from the files that the package carries."""

from collections import Counter
from pathlib import Path

import click

from qspcap.errors import quote
from qspcap.study.scaffold import Outcome, Scaffold

# What is said of a file, for each outcome that is worth a line, in the order of printing.
_LINES = {
    Outcome.REPLACED: "replaced {name}",
    Outcome.REMOVED: "removed {name}",
    Outcome.OUTDATED: "kept your {name}, which --upgrade would replace",
    Outcome.HELD_BACK: "held back {name}, since its new version needs one of the .new files",
    Outcome.EDITED: "kept your {name}",
    Outcome.TO_MERGE: "kept your {name}; the new one is {name}.new",
}


@click.command()
@click.argument("directory", type=click.Path(path_type=Path))
@click.option(
    "--upgrade",
    is_flag=True,
    help="Also replace the files that you have not edited, and list the others.",
)
@click.option("--empty", is_flag=True, help="Write one short example, and nothing of the paper's.")
def init(directory: Path, upgrade: bool, empty: bool) -> None:
    """Write a working Snakemake study into DIRECTORY. No file that you edited is changed."""
    study = Scaffold(directory)
    outcomes = study.fill(upgrade=upgrade, empty=empty)
    for kind, line in _LINES.items():
        for name, outcome in outcomes.items():
            if outcome is kind:
                click.echo(line.format(name=name))
    counts = Counter(outcomes.values())
    if counts[Outcome.TO_MERGE]:
        click.echo("Move your edits into each .new file, put it in place, and upgrade again.")
    written = counts[Outcome.WRITTEN] + counts[Outcome.REPLACED]
    click.echo(f"wrote {written} files in {quote(directory, 200)}; there, run:")
    click.echo("  snakemake --cores 2" + ("" if study.is_empty else " figures/rslt.pdf"))

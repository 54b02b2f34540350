"""`qspcap init`: a study of one's own, from the files that the package carries."""

import os
from pathlib import Path

import click

from qspcap.errors import InputError, quote

_STUDY = ("Snakefile", "config", "envs", "profiles", "workflow")


def _template() -> dict[Path, bytes]:
    package = Path(__file__).parent.parent
    # An editable install has no copy of its own, and uses the checkout.
    root = package / "template" if (package / "template").is_dir() else package.parent.parent
    paths = [path for name in _STUDY for path in [root / name, *sorted((root / name).rglob("*"))]]
    return {
        path.relative_to(root): path.read_bytes()
        for path in paths
        if path.is_file() and "__pycache__" not in path.parts
    }


@click.command()
@click.argument("directory", type=click.Path(path_type=Path))
def init(directory: Path) -> None:
    """Write a working Snakemake study into DIRECTORY. No existing file is changed."""
    from qspcap.storage import atomic_path

    files = _template()
    kept = [name for name in files if os.path.lexists(directory / name)]
    for folder in {parent for name in files for parent in (directory / name).parents}:
        if os.path.lexists(folder) and not folder.is_dir():
            raise InputError(f"{quote(folder, 200)} is in the way: it is not a folder")
    for name in files:
        if name not in kept:
            with atomic_path(directory / name) as scratch:
                scratch.write_bytes(files[name])
    for name in kept:
        if not (directory / name).is_file() or (directory / name).read_bytes() != files[name]:
            click.echo(f"kept your {name}")
    click.echo(f"wrote {len(files) - len(kept)} files in {quote(directory, 200)}; there, run:")
    click.echo("  snakemake --cores 2 figures/rslt.pdf")

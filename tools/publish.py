"""Refresh all that the repository keeps of a run. Run it by `make publish`, which makes the run.

That is the gallery, the README's figure, the reproduction report and the reference CSVs.

Figures that rest only on the shipped calibrations can be refreshed alone, once they are built:
`python tools/publish.py devices trotter`.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import gallery
from check_reference import REFERENCE
from gallery import PICTURES, ROOT
from PIL import Image

from qspcap.plots.diagrams import draw_diagram
from qspcap.plots.render import read_figure_data, render
from qspcap.study.planning.figures import looks

# The gallery has a palette, so that it stays small.
_COLOURS = 256
_MAIN_FIGURE = "rslt"


def _shrink(path: Path) -> None:
    with Image.open(path) as picture:
        full = picture.convert("RGB")
    palette = full.quantize(_COLOURS, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    palette.save(path, optimize=True)


def _replace_files(folder: Path, source: Path, pattern: str) -> None:
    """Give the folder the source's files, and remove those of figures that no longer exist."""
    for old in folder.rglob(pattern):
        old.unlink()
    shutil.copytree(source, folder, dirs_exist_ok=True)


def publish_only(names: list[str]) -> None:
    """Refresh the pictures and the reference of these figures, and the gallery's text."""
    config = gallery.default_config()
    for name in names:
        table = read_figure_data(shutil.copy(ROOT / "figures" / f"{name}.csv", REFERENCE))
        render(table, looks(config["figures"][name]), PICTURES / f"{name}.png")
        _shrink(PICTURES / f"{name}.png")
    gallery.PAGE.write_text(gallery.page(config), encoding="utf-8")


def publish() -> None:
    """Prepare everything aside, so that a run that is not whole changes nothing."""
    config = gallery.default_config()
    page = gallery.page(config)
    report = (ROOT / "results" / "reproduction.md").read_bytes()
    with tempfile.TemporaryDirectory() as scratch:
        pictures, data = Path(scratch, "pictures"), Path(scratch, "data")
        (pictures / "circuits").mkdir(parents=True)
        data.mkdir()
        for name, figure in config["figures"].items():
            table = read_figure_data(shutil.copy(ROOT / "figures" / f"{name}.csv", data))
            render(table, looks(figure), pictures / f"{name}.png")
        for name, settings in config["diagrams"].items():
            draw_diagram(settings, pictures / "circuits" / f"{name}.png")

        shutil.copy(pictures / f"{_MAIN_FIGURE}.png", ROOT / "docs")
        for path in pictures.rglob("*.png"):
            _shrink(path)
        _replace_files(PICTURES, pictures, "*.png")
        _replace_files(REFERENCE, data, "*.csv")
    gallery.PAGE.write_text(page, encoding="utf-8")
    (ROOT / "docs" / "reproduction.md").write_bytes(report)


if __name__ == "__main__":
    if sys.argv[1:]:
        publish_only(sys.argv[1:])
    else:
        publish()

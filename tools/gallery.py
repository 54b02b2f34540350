"""The text of docs/gallery.md, from the default config's captions and the lines in gallery.yaml."""

import textwrap
from pathlib import Path
from typing import Any

from qspcap.settings import read_settings

ROOT = Path(__file__).parent.parent
PAGE = ROOT / "docs" / "gallery.md"
PICTURES = ROOT / "docs" / "gallery"
_LINES = Path(__file__).with_name("gallery.yaml")
_WIDTH = 100


def default_config() -> dict[str, Any]:
    """The config whose figures the gallery shows."""
    return read_settings(ROOT / "config" / "config.yaml")


def _paragraph(text: str) -> str:
    return textwrap.fill(
        " ".join(text.split()), _WIDTH, break_long_words=False, break_on_hyphens=False
    )


def _entry(name: str, line: str, folder: str, caption: str | None, figure: str | None) -> list[str]:
    """One figure: what it shows and rebuilds, its picture, any caption, and its command."""
    origin = (
        f"It rebuilds the paper's Figure {figure}." if figure else "The paper has no such figure."
    )
    return [
        f"### {name}",
        _paragraph(f"{line} {origin}"),
        f"![{name}](gallery/{folder}{name}.png)",
        *([_paragraph(f"*{caption.strip()}*")] if caption else []),
        f"`snakemake --cores 2 figures/{folder}{name}.pdf`",
    ]


def page(config: dict[str, Any]) -> str:
    """Return the page. Raises ValueError unless gallery.yaml has a line for each of the figures."""
    lines = read_settings(_LINES)
    for key in ("figures", "diagrams"):
        listed = {name for section in lines["sections"] for name in section.get(key, {})}
        if unmatched := sorted(listed ^ set(config[key])):
            raise ValueError(f"{_LINES.name} and the config differ in their {key}: {unmatched}")

    in_paper = lines["in_paper"]
    if unknown := sorted(set(in_paper).difference(config["figures"], config["diagrams"])):
        raise ValueError(f"{_LINES.name} gives the paper's numbers for unknown figures: {unknown}")

    contents = ["| Section | Figures |", "|---|---|"]
    body = []
    for section in lines["sections"]:
        figures, diagrams = section.get("figures", {}), section.get("diagrams", {})
        links = ", ".join(f"[{name}](#{name})" for name in [*figures, *diagrams])
        contents.append(f"| {section['title']} | {links} |")
        body.append(f"## {section['title']}")
        if "introduction" in section:
            body.append(_paragraph(section["introduction"]))
        for name, line in figures.items():
            body += _entry(name, line, "", config["figures"][name]["caption"], in_paper.get(name))
        for name, line in diagrams.items():
            body += _entry(name, line, "circuits/", None, in_paper.get(name))
    introduction = _paragraph(lines["introduction"])
    return "\n\n".join(["# Gallery", introduction, "\n".join(contents), *body]) + "\n"

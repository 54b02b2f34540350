"""Run each benchmark that the manual names, and put its table there. This is `make benchmark`.

A table follows a line that is just its command, as in: From `python benchmarks/folding.py`:
Tables are kept in results/benchmarks/ until the code changes, so a run that was stopped resumes.
"""

import os
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from qspcap.simulate.warm import compile_kernels
from qspcap.study.fingerprint import PACKAGE, digest, file_digest, texts_of_code
from qspcap.threads import available_cores

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TABLE = re.compile(r"^From `(\S*python benchmarks/[\w. ]+)`:\n\n(?:\|.*\n)+", re.MULTILINE)
# The commands of this page measure time, so each has the machine to itself.
_TIMED_PAGE = ROOT / "docs" / "performance.md"
_KEPT = ROOT / "results" / "benchmarks"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS"), "1")


def commands_of(*pages: Path) -> list[str]:
    """The distinct commands of these pages' tables."""
    text = "\n".join(page.read_text(encoding="utf-8") for page in pages)
    return list(dict.fromkeys(TABLE.findall(text)))


def _kept_table(command: str) -> Path:
    """Its name goes by the script, the helpers beside it, the library and the shipped data."""
    _, script, *part = command.split()
    scripts = {ROOT / one.split()[1] for one in commands_of(*PAGES)}
    helpers = sorted(set(ROOT.glob("benchmarks/*.py")) - scripts)
    data = [file_digest(path) for path in sorted(PACKAGE.rglob("*.json"))]
    version = digest(texts_of_code(ROOT / script, *helpers), data)
    return _KEPT / f"{'-'.join([Path(script).stem, *part, version])}.md"


def _table(command: str, environment: dict[str, str]) -> str:
    kept = _kept_table(command)
    if not kept.exists():
        python, *arguments = command.split()
        start = time.monotonic()
        printed = subprocess.check_output(
            [sys.executable if python == "python" else python, *arguments],
            cwd=ROOT,
            env=os.environ | environment,
        )
        kept.write_bytes(printed)
        print(f"{command}: {time.monotonic() - start:.0f} s", flush=True)
    return kept.read_text(encoding="utf-8")


def main() -> None:
    """Change the pages only once every table is made."""
    _KEPT.mkdir(parents=True, exist_ok=True)
    compile_kernels()
    timed = commands_of(_TIMED_PAGE)
    others = [command for command in commands_of(*PAGES) if command not in timed]
    with ThreadPoolExecutor(available_cores()) as pool:
        started = {command: pool.submit(_table, command, _ONE_THREAD) for command in others}
    tables = {command: future.result() for command, future in started.items()}
    tables |= {command: _table(command, {}) for command in timed}
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        text = TABLE.sub(lambda found: f"From `{found[1]}`:\n\n{tables[found[1]]}", text)
        page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()

"""The plot of a capacity question's answer, which `qspcap capacity --plot` draws."""

import os
from collections.abc import Iterable
from numbers import Real
from pathlib import Path
from typing import Any

from qspcap.capacity.answer import Answer
from qspcap.errors import InputError, quote, require_choice
from qspcap.plots.answer_rows import answer_rows
from qspcap.plots.observable_rows import observable_rows
from qspcap.storage import PathLike

_SUFFIXES = (".pdf", ".png", ".svg")
# The limit of the usual file systems.
_LONGEST_NAME_BYTES = 255


def check_plot_path(path: PathLike) -> None:
    """Refuse a path to which no plot can be written, so that no work is done in vain."""
    folder = Path(path).parent
    if os.path.isdir(path) or os.fspath(path).endswith(os.sep):
        cause = "it is a folder"
    elif Path(path).suffix.lower() not in _SUFFIXES:
        cause = "its name must end in .pdf, .png or .svg"
    elif not os.path.isdir(folder):
        cause = f"there is no folder {quote(folder, 200)}"
    elif not os.access(folder, os.W_OK | os.X_OK):
        cause = "its folder is read-only"
    elif len(os.fsencode(Path(path).name)) > _LONGEST_NAME_BYTES:
        cause = "its name is too long"
    else:
        return
    raise InputError(f"cannot write the plot {quote(path, 200)}: {cause}")


def plot_capacity(
    answers: Answer | Iterable[Answer],
    path: PathLike,
    *,
    size: int | None = None,
    channel: str | None = None,
    rate: float | None = None,
    system: str | None = None,
    x: str = "tau",
) -> None:
    """Draw failure and infidelity against time, with the limit and the answer marked.

    An answer is one point. This shows what lies around it: how fast a run worsens as it gets
    longer, and how far it is from the limit. Each curve is the calibrated model at the best depth
    for each time, with a band of two standard errors. If the answer was simulated, the model is
    scaled to it, and the legend says so.

    Answers that have an observable get another picture. Its first panel has the exact, noiseless
    and noisy values against the time t, and its second the bias with its two parts. Both show any
    limit on bias. These answers must be for one system, and any with no `trace` is left out.

    Args:
        answers: What `find_capacity` returned with `curve=True`. Several answers, such as one for
            each construction, are drawn together.
        path: The file to write, whole or not at all. It ends in .pdf, .png or .svg.
        size: The system's number of qubits, to be written above each panel.
        channel: The name of the noise channel, likewise.
        rate: Its error rate, likewise.
        system: A name for the system, likewise.
        x: The horizontal axis: "tau", or "time" for the time t. An observable is always against t.

    Raises:
        InputError: If there is no answer, an answer has no `curve`, none with an observable has a
            `trace`, or the file cannot be written.

    Example:
        >>> import qspcap
        >>> answer = qspcap.find_capacity(5, channel="depolarizing", rate=1e-6, curve=True)
        >>> qspcap.plot_capacity(answer, "capacity.pdf", size=5, channel="depolarizing", rate=1e-6)
    """
    check_plot_path(path)
    listed = list(answers) if isinstance(answers, Iterable) else [answers]
    if not listed or not all(isinstance(answer, Answer) for answer in listed):
        raise InputError("give an answer from find_capacity to plot, or a list of them")
    if not all(isinstance(value, Real | None) for value in (size, rate)):
        raise InputError("the size and the rate that head a plot must be numbers")
    require_choice("axis", x, ("tau", "time"))
    settings: dict[str, Any] = {"size": size, "channel": channel, "rate": rate, "system": system}
    if any(answer.observable for answer in listed):
        rows = observable_rows(listed, **settings)
    else:
        rows = answer_rows(listed, x_name=x, **settings)
    records = [{"part": ""} | row.columns() for row in rows]

    # These are slow to import, and the rest of the public API needs neither.
    import pandas as pd

    from qspcap.plots.render import render

    render(pd.DataFrame(records), {}, path)

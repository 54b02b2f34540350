"""Tables as CSV and LaTeX."""

from pathlib import Path

import pandas as pd
from job import job

from qspcap.storage import write_text
from qspcap.study.collect import load_model
from qspcap.study.tables import COUNTED, as_latex, constants

with job() as run:
    models = {Path(path).stem: load_model(path) for path in run.input}
    for csv, tex in zip(run.output.csv, run.output.tex, strict=True):
        settings = run.params.settings
        rows = constants(settings, models) if models else COUNTED[Path(csv).stem](settings)
        table = pd.DataFrame(rows)
        write_text(csv, table.to_csv(index=False))
        write_text(tex, as_latex(table))

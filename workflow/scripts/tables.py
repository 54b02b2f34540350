"""Writes tables as CSV and as LaTeX.

Two rules run this script. `constants_table` gives it each channel's fit as input, and
`counted_tables` gives it none, and names each table by its file.
"""

from pathlib import Path

import pandas as pd
from job import job

from qspcap.storage import write_text
from qspcap.study.stages.fit import load_model
from qspcap.study.tables import COUNTED, as_latex, constants

with job() as run:
    settings = run.params.settings
    models = {Path(path).stem: load_model(path) for path in run.input.get("fits", [])}
    for csv_path, tex_path in zip(run.output.csv, run.output.tex, strict=True):
        name = Path(csv_path).stem
        rows = constants(settings, models) if models else COUNTED[name](settings)
        table = pd.DataFrame(rows)
        write_text(csv_path, table.to_csv(index=False))
        write_text(tex_path, as_latex(table))

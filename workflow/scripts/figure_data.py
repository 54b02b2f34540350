"""A figure's CSV."""

from job import job

from qspcap.storage import write_text
from qspcap.study.figure_data import figure_data

with job() as run:
    write_text(
        run.output[0], figure_data(run.params.parts).to_csv(index=False, float_format="%.10g")
    )

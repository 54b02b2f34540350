"""Writes the report that sets each of the paper's claims beside this study's value."""

from pathlib import Path

from job import job

from qspcap.algorithms.qsp.calibration import load_calibration
from qspcap.plots.render import read_figure_data
from qspcap.storage import write_text
from qspcap.study.claims import read_claims, report
from qspcap.study.claims.findings import Findings

with job() as run:
    figures = {Path(path).stem: read_figure_data(path) for path in run.input.figures}
    calibrations = load_calibration(run.input.calibration)[0]
    findings = Findings(calibrations, figures)
    claims = read_claims(run.params.published)
    write_text(run.output[0], report(claims, findings, run.params.settings["name"]))

"""Fit the constants of one channel, or of the error-free circuit."""

from job import job

from qspcap.storage import save_record
from qspcap.study.stages.fit import FitSettings, fit_channel, load_model

with job() as run:
    settings = FitSettings.from_record(run.params.settings)
    ideal = load_model(run.input.ideal) if run.input.get("ideal") else None
    model = fit_channel(settings, ideal)
    made_from = {"simulations": list(run.input.simulations)}
    save_record(run.output[0], "fit", model.to_record(), made_from=made_from)

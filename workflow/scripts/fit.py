"""One channel's fitted constants."""

from job import job

from qspcap.storage import save_record
from qspcap.study.collect import fit_model, load_model

with job() as run:
    ideal = load_model(run.input.ideal) if run.input.get("ideal") else None
    model = fit_model(**run.params.settings, ideal=ideal)
    origin = {"simulations": list(run.input.simulations), "lineage": run.params.lineage}
    save_record(run.output[0], "fit", model.to_record(), made_from=origin)

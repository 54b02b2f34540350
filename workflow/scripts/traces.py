"""Predict an observable for one construction. (As trace.py, this would hide Python's module.)"""

from job import job

from qspcap.storage import save_record
from qspcap.study.stages.settings import TraceSettings
from qspcap.study.stages.trace import trace

with job() as run:
    settings = TraceSettings.from_record(run.params.settings)
    content = trace(settings, run.input.get("system"))
    save_record(run.output[0], "trace", content, made_from=dict(run.params.items()))

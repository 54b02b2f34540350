"""One engine's run times."""

from job import job

from qspcap.storage import save_record
from qspcap.study.timing import time_engine
from qspcap.threads import set_threads

with job() as run:
    set_threads(1)
    content = time_engine(run.params.settings)
    save_record(run.output[0], "timing", content, made_from=dict(run.params.items()))

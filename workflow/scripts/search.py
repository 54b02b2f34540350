"""Find the best depth, and store its phases or, for a product formula, its order and steps."""

from job import job

from qspcap.circuit.design import Design
from qspcap.storage import save_record
from qspcap.study.stages.search import formula_at_best_depth, phases_at_best_depth
from qspcap.study.stages.settings import SearchSettings

with job() as run:
    settings = SearchSettings.from_record(run.params.settings)
    system = run.input.get("system")
    made_from = dict(run.params.items())
    if Design(**settings.design).is_product_formula:
        formula = formula_at_best_depth(settings, system)
        save_record(run.output[0], "formula", formula._asdict(), made_from=made_from)
    else:
        phases = phases_at_best_depth(settings, system)
        save_record(run.output[0], "phases", phases.to_record(), made_from=made_from)

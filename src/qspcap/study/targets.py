"""What the rules of earlier releases import in order to name their targets. See `planning/`."""

from qspcap.circuit.constructions.trotter import TROTTER
from qspcap.errors import InputError
from qspcap.study.config import Config
from qspcap.study.planning import study_plan
from qspcap.study.planning.figures import looks
from qspcap.study.planning.paths import FOLDED_RUNS, fit_path
from qspcap.study.planning.plan import Plan
from qspcap.study.planning.products import PAPER_CHANNELS

__all__ = ["FOLDED_RUNS", "PAPER_CHANNELS", "fit_path", "looks", "make_plan"]


def make_plan(config: Config) -> Plan:
    """Plan for the first release's workflow, whose scripts cannot build a product formula."""
    plan = study_plan.make_plan(config)
    designs = (job.settings.get("design", {}) for job in plan.jobs.values())
    if any(design.get("construction") == TROTTER for design in designs):
        raise InputError("a sweep of trotter needs a newer workflow: run qspcap init . --upgrade")
    return plan

"""What a workflow's rules import in order to name their targets. See `planning/`."""

from qspcap.circuit.design import TROTTER
from qspcap.errors import InputError
from qspcap.study.config import Config
from qspcap.study.planning import study_plan
from qspcap.study.planning.figures import looks
from qspcap.study.planning.paths import FOLDED_RUNS, fit_path
from qspcap.study.planning.plan import Plan

__all__ = ["FOLDED_RUNS", "PAPER_CHANNELS", "fit_path", "looks", "make_plan"]

# The channels in the paper's table of χ and ζ (section 5).
PAPER_CHANNELS = ("depolarizing", "bit-flip", "phase-flip", "phase-damping")


def make_plan(config: Config) -> Plan:
    """Plan for the first release's workflow, whose scripts cannot build a product formula."""
    plan = study_plan.make_plan(config)
    designs = (job.settings.get("design", {}) for job in plan.jobs.values())
    if any(design.get("construction") == TROTTER for design in designs):
        raise InputError("a sweep of trotter needs a newer workflow: run qspcap init . --upgrade")
    return plan

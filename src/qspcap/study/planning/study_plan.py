"""Planning a whole study."""

from qspcap.study.config import Config
from qspcap.study.planning.calibration import plan_fits, plan_folded_runs
from qspcap.study.planning.figures import plan_figure
from qspcap.study.planning.plan import Plan
from qspcap.study.planning.trotter_tables import plan_trotter_tables


def make_plan(config: Config) -> Plan:
    """Plan every job that a checked config implies. Snakemake runs those that a target needs.

    Raises:
        InputError: If any entries cannot be run. The message lists each, by its key.
    """
    plan = Plan(config)
    # Figures draw on the fits, so those come first.
    for step in (plan_fits, plan_folded_runs, plan_trotter_tables):
        with plan.mistakes.noting():
            step(plan)
    for name, figure in config["figures"].items():
        with plan.mistakes.noting():
            plan_figure(plan, name, figure)
    plan.mistakes.raise_any()
    return plan

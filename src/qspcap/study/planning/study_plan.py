"""Planning a whole study."""

from qspcap.study.config import Config
from qspcap.study.planning.calibration import plan_fits, plan_folded_runs
from qspcap.study.planning.figures import plan_figure
from qspcap.study.planning.plan import Plan
from qspcap.study.planning.trotter_tables import plan_trotter_tables


def make_plan(config: Config) -> Plan:
    """Plan every job that a checked config implies. Snakemake runs those that a target needs.

    Raises:
        InputError: If an entry cannot be run. The message starts with its key.
    """
    plan = Plan(config)
    # Figures draw on the fits, so those come first.
    plan_fits(plan)
    plan_folded_runs(plan)
    plan_trotter_tables(plan)
    for name, figure in config["figures"].items():
        plan_figure(plan, name, figure)
    return plan

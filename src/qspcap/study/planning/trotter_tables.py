"""Planning the tables from which capacity questions about product formulas are answered.

The config's `calibration.trotter` gives their sizes. This goes beyond the paper.
"""

from qspcap.simulate.effort import Effort
from qspcap.study.config import Config
from qspcap.study.planning.paths import result_path
from qspcap.study.planning.plan import Job, Plan
from qspcap.study.stages.settings import TrotterTableSettings

# A member takes up to so long on a chain of up to so many sites, and twice that for each site more.
_SECONDS_A_MEMBER = 5.0
_TIMED_SIZE = 12


def trotter_tables(config: Config) -> dict[str, TrotterTableSettings]:
    """Each table's settings by its file, with the sizes rising and the endless chain last."""
    section = config["calibration"].get("trotter")
    if not section:
        return {}
    seed = int(config["seed"])
    sizes = sorted(set(map(int, section["sizes"])))
    tables = {}
    for size in sizes:
        settings = TrotterTableSettings(size=size, members=int(section["members"]), seed=seed)
        tables[result_path(f"trotter/chain={size}")] = settings
    tables[result_path("trotter/endless")] = TrotterTableSettings(
        size=sizes[-1], members=int(section["endless_members"]), seed=seed, endless=True
    )
    return tables


def plan_trotter_tables(plan: Plan) -> None:
    """Add a job for each table, if the config has any."""
    for path, settings in trotter_tables(plan.config).items():
        growth = 2 ** max(0, settings.size - _TIMED_SIZE)
        seconds = _SECONDS_A_MEMBER * growth * settings.members
        needs = Effort(seconds=seconds, memory=0, possible=True, threaded=False)
        plan.jobs[path] = Job({}, settings.to_record(), needs)

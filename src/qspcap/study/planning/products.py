"""Planning what is made from a study's results: plots, diagrams, tables, calibrations and claims.

None of these jobs simulates anything. Each reads files that the rest of the plan makes, or none.
"""

from qspcap.study.config import Config
from qspcap.study.fingerprint import file_digest
from qspcap.study.planning.figures import looks
from qspcap.study.planning.paths import FOLDED_RUNS, fit_path
from qspcap.study.planning.plan import Inputs, Job, Plan

CALIBRATION = "results/calibration.json"
TROTTER_CALIBRATION = "results/trotter.json"
REPRODUCTION = "results/reproduction.md"
FORMATS = ("pdf", "png", "svg")
# The tables that need no simulation. One job makes them all.
COUNTED_TABLES = ("subcircuits", "gates", "gate_model", "savings", "channels")
# The channels in the paper's table of χ and ζ (section 5).
PAPER_CHANNELS = ("depolarizing", "bit-flip", "phase-flip", "phase-damping")


def plan_products(plan: Plan) -> None:
    """Add these jobs to a plan that has all the others."""
    config = plan.config
    for suffix in FORMATS:
        for name, figure in config["figures"].items():
            data: Inputs = {"data": f"figures/{name}.csv"}
            plan.jobs[f"figures/{name}.{suffix}"] = Job(data, looks(figure))
        for name, diagram in config["diagrams"].items():
            plan.jobs[f"figures/circuits/{name}.{suffix}"] = Job({}, diagram)
    if "tables" in config:
        _plan_tables(plan, COUNTED_TABLES, {})
    if _has_constants(config):
        fits = [fit_path("paper", channel) for channel in PAPER_CHANNELS]
        _plan_tables(plan, ("constants",), {"fits": fits})
    _plan_calibrations(plan)
    if _has_claims(config):
        _plan_reproduction(plan)


def _has_constants(config: Config) -> bool:
    return "stochastic" in config["calibration"] and "extrapolate_to" in config.get("tables", {})


def _has_claims(config: Config) -> bool:
    return "ideal" in config["calibration"] and "published" in config


def default_targets(config: Config) -> list[str]:
    """The files that a run makes when it is given no target: those that the config has keys for."""
    is_asked = {
        **{f"results/tables/{name}.csv": "tables" in config for name in COUNTED_TABLES},
        "results/tables/constants.csv": _has_constants(config),
        CALIBRATION: "ideal" in config["calibration"],
        REPRODUCTION: _has_claims(config),
    }
    return [
        *(f"figures/{name}.{suffix}" for name in config["figures"] for suffix in ("pdf", "csv")),
        *(f"figures/circuits/{name}.pdf" for name in config["diagrams"]),
        *(path for path in is_asked if is_asked[path]),
    ]


def _plan_tables(plan: Plan, names: tuple[str, ...], inputs: Inputs) -> None:
    first, *others = (f"results/tables/{name}.{kind}" for name in names for kind in ("csv", "tex"))
    plan.jobs[first] = Job(inputs, plan.config["tables"], also_writes=tuple(others))


def _plan_calibrations(plan: Plan) -> None:
    """Their settings are what each records of the config. A change to one leaves the other."""
    config = plan.config
    sections = dict(config["calibration"])
    trotter_section = sections.pop("trotter", None)
    study = {"name": config["name"], "seed": config["seed"]}
    inputs: Inputs = {
        "fits": [path for path in plan.jobs if path.startswith("results/fits/")],
        "folded": [FOLDED_RUNS] if FOLDED_RUNS in plan.jobs else [],
    }
    provenance = study | {"defaults": config["defaults"], "calibration": sections}
    if inputs["fits"]:
        plan.jobs[CALIBRATION] = Job(inputs, provenance)
    if tables := [path for path in plan.jobs if path.startswith("results/trotter/")]:
        provenance = study | {"calibration": {"trotter": trotter_section}}
        plan.jobs[TROTTER_CALIBRATION] = Job({"tables": tables}, provenance)


def _plan_reproduction(plan: Plan) -> None:
    config = plan.config
    figures = [f"figures/{name}.csv" for name in config["figures"]]
    published = file_digest(config["published"])
    settings = {"name": config["name"], "published": published}
    inputs: Inputs = {"calibration": CALIBRATION, "figures": figures}
    plan.jobs[REPRODUCTION] = Job(inputs, settings, reads={config["published"]: published})

"""Planning the simulations of a sweep: which points are folded, and which share their trials."""

from dataclasses import replace

from qspcap.noise.channels import Noise
from qspcap.simulate.effort import expected_faults
from qspcap.simulate.folding.crowding import LEAST_FOLDS, folded_width
from qspcap.simulate.states import require_random_state
from qspcap.study.config import Config
from qspcap.study.planning.formula_jobs import FormulaJobs
from qspcap.study.planning.plan import Plan
from qspcap.study.planning.point import Point, points_of
from qspcap.study.planning.qsp_jobs import QspJobs
from qspcap.study.planning.sweep import Sweep
from qspcap.study.points import PlannedPoint


def plan_sweep(plan: Plan, entry: Config, *, whole: bool = False) -> list[PlannedPoint]:
    """Add the jobs of a sweep in the config to the plan, and return its points with their files.

    With `whole`, each folded point is run unfolded, on the same members and faults.
    """
    sweep = Sweep.from_config(entry, plan.config["defaults"])
    points = [_with_fold_settled(plan, point) for point in points_of(sweep, plan)]
    if whole:
        points = [point.without_fold() for point in points]
    planners = [
        (FormulaJobs if point.design.is_product_formula else QspJobs)(plan, point)
        for point in _with_trials_shared(plan, points)
    ]
    plan.expect_jobs(sum(jobs.count() for jobs in planners))
    planned = []
    for jobs in planners:
        point = jobs.point
        on_machine = bool(point.device and point.device.machine)
        files, one_norm = jobs.add_all(), plan.one_norm_of(point.system)
        planned.append(PlannedPoint(point.labels, point.rate_ratio, files, on_machine, one_norm))
    return planned


def _with_fold_settled(plan: Plan, point: Point) -> Point:
    """Drop a fold that the system fits in. Give a folded point members enough for several folds."""
    width = folded_width(point.labels.fold, plan.size_of(point.system).qubits)
    if width is None:
        return point.without_fold()
    require_random_state(point.labels.state or "random", width)
    members = max(LEAST_FOLDS, point.labels.members)
    return replace(point, labels=point.labels._replace(fold=width, members=members))


def _can_share_trials(plan: Plan, point: Point) -> bool:
    """Whether it has a fixed circuit, only Pauli faults, and on average at most one a run."""
    # A device's faults, such as those of idling, are not all in proportion to its `scale`.
    if point.queries is None or point.noise.alters_gates or point.device:
        return False
    terms = plan.size_of(point.system).terms
    slots = expected_faults(terms, point.queries, Noise.of("bit-flip", 1.0))
    return 0 < point.rate * slots <= 1


def _with_trials_shared(plan: Plan, points: list[Point]) -> list[Point]:
    """Let points that differ only in a Pauli rate use the trials of the highest rate among them.

    Trials can be reweighted to any lower rate (the paper's section 3.3.1). A rate that gives many
    faults is left out, since few of its trials would have the single fault that low rates need.
    """
    # The points that can share, by their place in the list, with all their labels but the rate.
    families = {}
    for index, point in enumerate(points):
        if _can_share_trials(plan, point):
            families[index] = repr(point.labels._replace(rate=None))
    highest: dict[str, Point] = {}
    for index, family in families.items():
        if family not in highest or points[index].rate > highest[family].rate:
            highest[family] = points[index]
    shared = list(points)
    for index, family in families.items():
        shared[index] = replace(points[index], sampled_noise=highest[family].noise)
    return shared

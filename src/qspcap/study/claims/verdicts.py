"""Judges each of the paper's claims against our value, by one rule for all."""

import inspect
import math
from typing import NamedTuple

from qspcap.errors import quote, require_choice, under
from qspcap.simulate.quantities import Quantity
from qspcap.study.claims.findings import Findings, NotRunError, Ours
from qspcap.study.claims.measures import MEASURES
from qspcap.study.claims.published import DEFAULT_FACTOR, Claim, Measure
from qspcap.study.figure_data.rows import RESULT_COLUMNS
from qspcap.study.figure_data.table import COLUMNS
from qspcap.values import Value

REPRODUCED = "reproduced"
DIFFERS = "differs"
NO_TEST = "no test"
NOT_RUN = "not run at this size"
# What `verdict` does, as the report states it.
RULE = f"""\
A claim is **reproduced** if our value is within two combined standard errors of the published value
or range, on a logarithmic scale, or within a factor of {DEFAULT_FACTOR} of it. Any other factor is
shown beside the figure: one that the paper gives to one digit, or in words, is allowed more, and a
bound is allowed none. Otherwise the claim **differs**, and the difference is **explained**, a
**conflict** within the paper, or **unknown**. A claim is **{NO_TEST}** if our model was chosen from
it, and **{NOT_RUN}** if this config did not simulate what it is about. Our uncertainties are
one standard error."""
# The figures that rebuild the paper's. A study may leave any of them out.
PAPER_FIGURES = (
    *("ex", "bounds", "timing", "gates", "th_m", "depol_m", "depol_tau", "depol_n"),
    *("coherent_tau", "coherent_cap", "coherent_sub", "coherent_n", "rslt", "rslt_n"),
    *("opt_all", "prep_ry", "prep_cx", "selv_tau"),
)


class Judgement(NamedTuple):
    """A claim, our value for it if this study has one, and the verdict."""

    claim: Claim
    ours: Ours | None
    verdict: str


def verdict(claim: Claim, ours: Value | None) -> str:
    """Return one of the four verdicts, according to RULE."""
    if ours is None:
        return NOT_RUN
    if claim.circular:
        return NO_TEST
    nearest = min(max(ours.value, claim.low), claim.high)
    if nearest * ours.value <= 0:  # no ratio to take the logarithm of
        return REPRODUCED if nearest == ours.value else DIFFERS
    # On a linear scale, a value with an error of 50% would agree with every smaller one.
    ratio = ours.over(Value(nearest, claim.stderr))
    allowed = max(math.log(claim.within), 2 * ratio.stderr / ratio.value)
    return REPRODUCED if abs(math.log(ratio.value)) <= allowed else DIFFERS


def _check_names(measure: Measure, findings: Findings) -> None:
    """Refuse a figure, a column or a panel that no size of this study could have."""
    arguments = measure.arguments
    if "panel" in arguments and "figure" not in arguments:
        require_choice("panel", arguments["panel"], Quantity)
    if "figure" not in arguments:
        return
    require_choice("figure", arguments["figure"], sorted({*findings.figures, *PAPER_FIGURES}))
    table = findings.figures.get(arguments["figure"])
    columns = [*COLUMNS, *RESULT_COLUMNS, *(() if table is None else table.columns)]
    panels = [*Quantity, *(() if table is None else table.panel)]
    # Whatever the measure has no parameter for picks points by a column.
    parameters = inspect.signature(MEASURES[measure.name]).parameters
    by_columns = {key: value for key, value in arguments.items() if key not in parameters}
    for chosen in (by_columns, arguments.get("of", {}), arguments.get("to", {})):
        for column in chosen:
            require_choice("column", column, dict.fromkeys(columns))
        if "panel" in chosen:
            require_choice("panel", chosen["panel"], dict.fromkeys(panels))
    if "against" in arguments:
        require_choice("column", arguments["against"], dict.fromkeys(columns))


def _ours(claim: Claim, findings: Findings) -> Ours | None:
    """Return None if the study did not simulate what the claim is about."""
    _check_names(claim.measure, findings)
    if claim.size not in (None, findings.size):
        return None
    try:
        return MEASURES[claim.measure.name](findings, **claim.measure.arguments)
    except NotRunError:
        return None


def judge(claim: Claim, findings: Findings) -> Judgement:
    """Work out our value for a claim, and give the verdict. Raises InputError for a wrong name."""
    with under(f"the claim {quote(claim.claim, 200)}"):
        ours = _ours(claim, findings)
    return Judgement(claim, ours, verdict(claim, None if ours is None else ours.value))

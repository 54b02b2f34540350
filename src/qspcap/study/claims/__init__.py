"""Sets each quantitative claim of the paper beside this study's value, with a verdict.

published   reads the claims, from config/published.yaml
findings    holds what the study has found: its fits and its figures' data
measures    works out our value for each kind of claim
long_runs   finds the best evidence on a long chain, for those that need it
verdicts    judges a claim by one rule
hindsight   compares the paper's extrapolation with folded runs
markdown    writes the report, results/reproduction.md
"""

from qspcap.study.claims.markdown import report
from qspcap.study.claims.published import Claim, read_claims
from qspcap.study.claims.verdicts import verdict

__all__ = ["Claim", "read_claims", "report", "verdict"]

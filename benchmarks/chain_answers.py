"""Set the calibration's answers for short chains beside `--method simulate`.

Each answer's own circuit is simulated, at the depth that the answer gives. The chains, and nearly
all of the times and rates, are not those of the calibration's runs. It takes about two minutes of
one core, and docs/capacity.md has the table. An argument gives other chains.
"""

import math
import sys
from functools import partial
from itertools import product

import numpy as np
from clock import heading, row

from qspcap import Noise, find_capacity
from qspcap.algorithms.run import predicted
from qspcap.seeds import derive_seed
from qspcap.simulate.quantities import Quantity
from qspcap.values import hazard

SHORT_TIMES = (0.01, 0.1, 0.5, 3)
LONG_TIMES = (12, 25)
# Each noise has its sizes and its times.
CASES = {
    "amplitude damping": (Noise.of("amplitude-damping", 2e-5), (2, 3, 4), (0.05, 0.5, 3, 12)),
    "phase flip": (Noise.of("phase-flip", 1e-5), (2, 3, 6), (0.05, 0.5, 3, 12)),
    "rotation, short": (Noise.of("over-rotation", 1e-5), (2, 3, 4, 5, 6), SHORT_TIMES),
    "rotation, long": (Noise.of("over-rotation", 1e-5), (2, 3, 4, 5, 6), LONG_TIMES),
    "angle, short": (
        Noise.of("over-rotation", 5e-5, reading="angle"),
        (2, 3, 4, 5, 6),
        SHORT_TIMES,
    ),
    "angle, long": (Noise.of("over-rotation", 5e-5, reading="angle"), (2, 3, 4, 5, 6), LONG_TIMES),
}


def misses(construction: str, noise: Noise, size: int, tau: float, seed: int) -> list[list[float]]:
    """For each quantity, the logarithm of the hazards' ratio, and the gap in standard errors."""
    ask = partial(find_capacity, size, noise=noise, tau=tau, construction=construction, seed=seed)
    answer = ask()
    answers = (answer, ask(method="simulate", depth=answer.depth))
    found = []
    for quantity in Quantity:
        calibrated, simulated = (hazard(predicted(one, quantity)) for one in answers)
        gap = calibrated.minus(simulated)
        found.append([math.log(calibrated.value / simulated.value), gap.value / gap.stderr])
    return found


def main(label: str) -> None:
    """Print the typical and the worst factor, and how often two standard errors cover the gap."""
    columns = ("Typical factor", "Worst", "Within two errors")
    heading(
        "Calibrated beside simulated: failure, then infidelity", "Noise", "Circuit", *columns * 2
    )
    for (name, (noise, sizes, times)), construction in product(CASES.items(), ("paper", "lean")):
        runs = [
            misses(construction, noise, size, tau, derive_seed(label, size, tau))
            for size, tau in product(sizes, times)
        ]
        cells = []
        for logs, gaps in np.transpose(runs, (1, 2, 0)):
            typical, worst = np.exp([np.sqrt(np.mean(logs**2)), np.abs(logs).max()])
            cells += [typical, worst, f"{np.sum(np.abs(gaps) <= 2)} of {len(gaps)}"]
        row(name, construction, *cells)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "held out")

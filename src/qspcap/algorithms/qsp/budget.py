"""The error budget: how a run's failure or infidelity divides among its causes.

The shares are those of the model's hazard, in which independent causes add. This goes beyond the
paper.
"""

from collections import defaultdict
from dataclasses import replace

from qspcap.algorithms.components import Component, calibrated_components
from qspcap.algorithms.qsp.extrapolate import Extrapolation
from qspcap.algorithms.run import Budget, Run, shares
from qspcap.circuit.model import PARTS
from qspcap.noise.channels import Noise
from qspcap.simulate.quantities import Quantity


def error_budget(model: Extrapolation, noise: Noise, run: Run, quantity: Quantity) -> Budget:
    """Divide the hazard of one run."""

    def hazard_of(component: Component) -> float:
        return model.hazard_of(component, quantity, abs(run.tau), run.depth).value

    gain = model.gain.of(quantity).value
    # These two belong to no subcircuit, and so stand in both lists.
    whole_circuit = {
        "series": model.series_hazard(run.tau, run.depth).of(quantity).value,
        "readout": gain * model.readout_hazard(noise).of(quantity).value,
    }
    by_source = defaultdict(float, whole_circuit)
    by_subcircuit = defaultdict(float, whole_circuit)
    for component in calibrated_components(noise):
        total = gain * hazard_of(component)
        by_source[component.source] += total
        in_parts = {
            part: hazard_of(_in_subcircuit(component, part))
            for part in component.channel.subcircuits or PARTS
        }
        # Over-rotation's parts interfere, so they are scaled to add up to its whole.
        sum_of_parts = sum(in_parts.values())
        for part, in_part in in_parts.items():
            by_subcircuit[part] += total * in_part / (sum_of_parts or 1)
    return Budget(of=str(quantity), sources=shares(by_source), subcircuits=shares(by_subcircuit))


def _in_subcircuit(component: Component, part: str) -> Component:
    return component._replace(channel=replace(component.channel, subcircuits=(part,)))

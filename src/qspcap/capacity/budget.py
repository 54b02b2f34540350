"""The error budget: how a run's failure or infidelity divides among its causes.

The shares are those of the model's hazard, in which independent causes add. This goes beyond the
paper.
"""

from collections import defaultdict
from dataclasses import replace

from qspcap.capacity.answer import Answer, Budget
from qspcap.capacity.components import Component, calibrated_components
from qspcap.capacity.extrapolate import Extrapolation
from qspcap.circuit.model import PARTS
from qspcap.noise.channels import Noise
from qspcap.simulate.quantities import Quantity


def error_budget(model: Extrapolation, noise: Noise, answer: Answer, quantity: Quantity) -> Budget:
    """Divide the hazard of the run that the answer describes."""

    def hazard_of(component: Component) -> float:
        return model.hazard_of(component, quantity, abs(answer.tau), answer.depth).value

    gain = model.gain.of(quantity).value
    # These two belong to no subcircuit, and so stand in both lists.
    whole_circuit = {
        "series": model.series_hazard(answer.tau, answer.depth).of(quantity).value,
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


def shares(hazards: dict[str, float]) -> dict[str, float]:
    """Each hazard above zero as a fraction of their sum, with the largest first."""
    positive = {name: hazard for name, hazard in hazards.items() if hazard > 0}
    largest_first = sorted(positive, key=positive.__getitem__, reverse=True)
    return {name: positive[name] / sum(positive.values()) for name in largest_first}

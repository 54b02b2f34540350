"""An observable at the end of any circuit, from a simulation of the whole of it."""

from dataclasses import replace
from typing import Any, NamedTuple

from qspcap.circuit.model import Circuit
from qspcap.engines.interface import Vector, fault_free_output
from qspcap.hamiltonian.observables import Observable
from qspcap.noise.channels import Noise
from qspcap.simulate.estimate import Estimate
from qspcap.simulate.means import NORM, TRUE, Meter, covariance
from qspcap.simulate.observed import Moment, observed
from qspcap.simulate.run import Simulation
from qspcap.values import Value


class Watched(NamedTuple):
    """A run's scores, its observable at the end, and each setting's variance."""

    estimate: Estimate
    end: Moment
    variances: list[float]

    def summary(self, observable: Observable, earlier: list[Moment]) -> Estimate:
        """The scores with their observable, whose worst bias covers these earlier moments too."""
        moments, success = [*earlier, self.end], 1 - self.estimate.failure
        seen = observed(observable, "simulated", moments, self.variances, success)
        return replace(self.estimate, observable=seen)


def watch(
    circuit: Circuit,
    noise: Noise,
    observable: Observable,
    running: dict[str, Any],
    sampling: dict[str, Any],
) -> Watched:
    """Run a circuit. `running` has the keywords of `Simulation`, and `sampling` of `collect`."""
    operator = observable.operator
    meter = Meter(operator.terms, noise.hardware.readout)
    simulation = Simulation(circuit, noise, meter=meter, **running)
    sample = simulation.collect(**sampling)
    # The circuit is taken as the machine has it, with any rotations synthesized.
    perfect = Simulation(simulation.circuit, Noise(), **running)
    output = fault_free_output(perfect.engine, perfect.state)

    def mean(state: Vector) -> Value:
        reading = meter.read(state)
        return Value(float(reading[TRUE] / reading[NORM]) + operator.identity)

    exact, noiseless = mean(simulation.ideal), mean(output)
    noisy = sample.measured_mean(operator.one_norm).plus(Value(operator.identity))
    shift = noisy.minus(noiseless).widened(simulation.shift_error)
    time = circuit.tau / circuit.hamiltonian.one_norm
    return Watched(
        sample.estimate(),
        Moment(time, exact, noiseless, noiseless.plus(shift), noiseless.minus(exact), shift),
        [covariance(terms, terms, output) for _, terms in observable.settings],
    )

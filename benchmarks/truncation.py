"""The block engine's default order against the next, at the extremes that the figures use."""

from clock import heading, row

from qspcap import Design, Noise, build_circuit, set_threads, simulate_circuit, spin_chain
from qspcap.phases.bounds import depth_for
from qspcap.threads import available_cores

# design, tau, subcircuits, default order
CASES = (
    (Design(echo="symmetric"), 8, (), 0),
    (Design(echo="symmetric"), 480, (), 0),
    (Design(), 128, ("select",), 0),
    (Design(echo="plain"), 128, ("select",), 0),
    (Design(), 128, ("reflection",), 0),
    (Design(construction="lean"), 64, (), 1),
)

if __name__ == "__main__":
    set_threads(available_cores())
    heading(
        "n = 11, rate 1e-6",
        "circuit",
        "tau",
        "noise on",
        "order",
        "failure off by %",
        "infidelity off by %",
    )
    for design, tau, parts, order in CASES:
        depth = depth_for(tau, 1e-6, design.construction)
        circuit = build_circuit(spin_chain(11), tau=tau, depth=depth, design=design)
        noise = Noise.of("over-rotation", 1e-6, subcircuits=parts)
        usual, finer = (simulate_circuit(circuit, noise, order=o) for o in (order, order + 1))
        misses = (
            100 * (usual.failure / finer.failure - 1),
            100 * (usual.infidelity / finer.infidelity - 1),
        )
        row(
            f"{design.construction}, echo {design.echo}",
            tau,
            ", ".join(parts) or "all",
            order,
            *misses,
        )

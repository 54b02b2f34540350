"""A random machine, and the same machine in each maker's format."""

import csv
import io
import json
import random
from dataclasses import dataclass
from statistics import median

import yaml


@dataclass
class Machine:
    """Errors are average infidelities, of which 1 marks a dead gate. Times are in µs and ns."""

    t1: list[float]
    t2: list[float]
    flips: list[tuple[float, float]]
    pulse_errors: list[float]
    pair_errors: dict[tuple[int, int], float]
    pair_times: dict[tuple[int, int], float]
    pulse_time: float = 32.0

    @property
    def qubits(self):
        return range(len(self.t1))

    @property
    def working_pairs(self):
        return [pair for pair, error in self.pair_errors.items() if error < 1]

    @property
    def usable_pairs(self):
        return [pair for pair in self.working_pairs if all(self.pulse_errors[q] < 1 for q in pair)]

    def medians(self):
        return {
            "error_2q": median(self.pair_errors[pair] for pair in self.working_pairs),
            "error_1q": median(error for error in self.pulse_errors if error < 1),
            "readout": median(sum(flips) / 2 for flips in self.flips),
            "t1_us": median(self.t1),
            "t2_us": median(self.t2),
            "time_1q_ns": self.pulse_time,
            "time_2q_ns": median(self.pair_times[pair] for pair in self.working_pairs),
        }


def random_machine(seed, size=6):
    """A ring with one dead pair and one dead pulse."""
    uniform = random.Random(seed).uniform
    pairs = sorted([(qubit, qubit + 1) for qubit in range(size - 1)] + [(0, size - 1)])
    machine = Machine(
        t1=[uniform(50, 300) for _ in range(size)],
        t2=[uniform(20, 100) for _ in range(size)],
        flips=[(uniform(0, 0.02), uniform(0, 0.05)) for _ in range(size)],
        pulse_errors=[uniform(1e-5, 1e-3) for _ in range(size)],
        pair_errors={pair: uniform(1e-3, 1e-2) for pair in pairs},
        pair_times={pair: uniform(60, 600) for pair in pairs},
    )
    machine.pair_errors[pairs[seed % size]] = 1
    machine.pulse_errors[seed % size] = 1
    return machine


def ibm_properties(machine, gate="cz", unit="us", per_microsecond=1):
    def measured(name, value, unit=""):
        return {"date": "2025-01-31T08:00:00Z", "name": name, "unit": unit, "value": value}

    def entry(kind, qubits, error, time):
        parameters = [measured("gate_error", error), measured("gate_length", time, "ns")]
        return {"qubits": list(qubits), "gate": kind, "parameters": parameters, "name": kind}

    qubits, gates = [], []
    for qubit in machine.qubits:
        qubits.append(
            [
                measured("T1", machine.t1[qubit] * per_microsecond, unit),
                measured("T2", machine.t2[qubit] * per_microsecond, unit),
                measured("readout_error", sum(machine.flips[qubit]) / 2),
                measured("prob_meas1_prep0", machine.flips[qubit][0]),
                measured("prob_meas0_prep1", machine.flips[qubit][1]),
            ]
        )
        gates.append(entry("sx", [qubit], machine.pulse_errors[qubit], machine.pulse_time))
        gates += [entry(other, [qubit], 0.04, 900) for other in ("id", "rz", "x", "measure")]
    for pair, error in machine.pair_errors.items():
        gates.append(entry(gate, pair, error, machine.pair_times[pair]))
        gates.append(entry(gate, pair[::-1], error, machine.pair_times[pair]))
        gates.append(entry("rzz", pair, 0.05, 10))
    return {
        "backend_name": "ibm_lab",
        "backend_version": "1.0.0",
        "last_update_date": "2025-01-31T08:00:00Z",
        "qubits": qubits,
        "gates": gates,
        "general": [],
    }


# For each year: the headings, a qubit's label, a packed entry, and what parts the entries.
IBM_TABLES = {
    2020: (
        "Qubit,T1 (µs),T2 (µs),Readout error,Single-qubit U2 error rate,CNOT error rate",
        "Q{}",
        "cx{0}_{1}: {2}",
        ", ",
    ),
    2023: (
        "Qubit,T1 (us),T2 (us),Readout assignment error ,√x (sx) error ,ECR error ,Gate time (ns)",
        "{}",
        "{0}_{1}:{2}",
        "; ",
    ),
    2025: (
        "Qubit,T1 (us),T2 (us),Readout assignment error,√x (sx) error,CZ error,Gate length (ns),"
        "Single-qubit gate length (ns),Prob meas1 prep0,Prob meas0 prep1,RZZ error,Operational",
        "{}",
        "{1}:{2}",
        ";",
    ),
}


def ibm_rows(machine, year=2025):
    headings, label, form, separator = IBM_TABLES[year]

    def packed(qubit, by_pair):
        return separator.join(
            form.format(qubit, sum(pair) - qubit, value)
            for pair, value in by_pair.items()
            if qubit in pair
        )

    rows = [headings.split(",")]
    for qubit in machine.qubits:
        cells = [
            label.format(qubit),
            machine.t1[qubit],
            machine.t2[qubit],
            sum(machine.flips[qubit]) / 2,
            machine.pulse_errors[qubit],
            packed(qubit, machine.pair_errors),
            packed(qubit, machine.pair_times),
            machine.pulse_time,
            *machine.flips[qubit],
            packed(qubit, dict.fromkeys(machine.pair_errors, 0.05)),
            "Yes",
        ]
        rows.append([str(cell) for cell in cells[: len(rows[0])]])
    return rows


def as_csv(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    return text.getvalue()


def google_calibration(machine, gate="parallel_cz"):
    def metric(name, qubits, value):
        targets = [f"{qubit}_4" for qubit in qubits]
        return {"name": name, "targets": targets, "values": [{"doubleVal": value}]}

    metrics = []
    for qubit in machine.qubits:
        by_name = {
            "idle_t1_micros": machine.t1[qubit],
            "p00_error": machine.flips[qubit][0],
            "p11_error": machine.flips[qubit][1],
            "rb_pauli_error_per_gate": min(1, machine.pulse_errors[qubit] * 3 / 2),
        }
        metrics += [metric(f"single_qubit_{name}", [qubit], by_name[name]) for name in by_name]
    for pair, error in machine.pair_errors.items():
        stem = f"two_qubit_{gate}_gate_xeb"
        metrics.append(metric(f"{stem}_pauli_error_per_cycle", pair, min(1, error * 5 / 4)))
        metrics.append(metric(f"{stem}_entangler_phi_error_per_cycle", pair, -0.04))
    return {"cirq_type": "Calibration", "metrics": {"metrics": metrics}}


def qiskit_target(machine):
    from qiskit.circuit import Measure
    from qiskit.circuit.library import CZGate, SXGate
    from qiskit.transpiler import InstructionProperties as Figures
    from qiskit.transpiler import QubitProperties, Target

    times = [QubitProperties(machine.t1[q] * 1e-6, machine.t2[q] * 1e-6) for q in machine.qubits]
    target = Target(num_qubits=len(times), qubit_properties=times)
    pulses = {(q,): Figures(32e-9, machine.pulse_errors[q]) for q in machine.qubits}
    readouts = {(q,): Figures(error=sum(machine.flips[q]) / 2) for q in machine.qubits}
    pairs = {
        pair: Figures(machine.pair_times[pair] * 1e-9, error)
        for pair, error in machine.pair_errors.items()
    }
    target.add_instruction(SXGate(), pulses)
    target.add_instruction(Measure(), readouts)
    target.add_instruction(CZGate(), pairs)
    return target


def braket_paradigm(count, native, graph=None):
    connectivity = {"fullyConnected": graph is None, "connectivityGraph": graph or {}}
    return {
        "braketSchemaHeader": {"name": "braket.device_schema.lab", "version": "1"},
        "service": {"updatedAt": "2025-03-04T05:06:07+00:00"},
        "paradigm": {"qubitCount": count, "nativeGateSet": native, "connectivity": connectivity},
    }


def braket_chip(machine, native=("prx", "cz"), gate="CZ", first=0):
    """The qubits' labels start at `first`. A dead pulse has no fidelity."""

    def fidelity(method, error):
        return {"fidelityType": {"name": method}, "fidelity": 1 - error}

    qubits, pairs, graph = {}, {}, {}
    for qubit in machine.qubits:
        listed = [fidelity("READOUT", sum(machine.flips[qubit]) / 2)]
        if (error := machine.pulse_errors[qubit]) < 1:
            listed.append(fidelity("RANDOMIZED_BENCHMARKING", error / 3))
            listed.append(fidelity("SIMULTANEOUS_RANDOMIZED_BENCHMARKING", error))
        qubits[str(qubit + first)] = {
            "T1": {"value": machine.t1[qubit] * 1e-6, "unit": "S"},
            "T2": {"value": machine.t2[qubit], "unit": "uS"},
            "oneQubitFidelity": listed,
        }
    for (one, other), error in machine.pair_errors.items():
        graph.setdefault(str(one + first), []).append(str(other + first))
        pairs[f"{one + first}-{other + first}"] = {
            "twoQubitGateFidelity": [
                {"gateName": "Two_Qubit_Clifford", "fidelity": 0.9},
                {"gateName": gate, "fidelity": max(0.5, 1 - error), "direction": None},
            ]
        }
    standardized = {"oneQubitProperties": qubits, "twoQubitProperties": pairs}
    return braket_paradigm(len(qubits), list(native), graph) | {"standardized": standardized}


def one_row_sheet(machine):
    medians = machine.medians()
    names = ("error_1q", "error_2q", "readout")
    cells = [f"{medians[name]:.14E}".replace("E", "(3)E") for name in names]
    return as_csv([["Machine", "1Q error", "2Q error", "SPAM error"], ["lab", *cells]])


def own_form(machine):
    coupling = [list(pair) for pair in machine.usable_pairs]
    return machine.medians() | {"qubits": len(machine.qubits), "coupling": coupling}


ERRORS = ("error_2q", "error_1q", "readout")
TIMES = ("t1_us", "t2_us", "time_2q_ns", "time_1q_ns")
# Each format's writer, and the figures that the format holds.
FORMATS = {
    "properties": (lambda machine: json.dumps(ibm_properties(machine)), ERRORS + TIMES),
    "table of 2020": (lambda machine: as_csv(ibm_rows(machine, 2020)), ERRORS + TIMES[:2]),
    "table of 2023": (lambda machine: as_csv(ibm_rows(machine, 2023)), ERRORS + TIMES[:3]),
    "table of 2025": (lambda machine: as_csv(ibm_rows(machine, 2025)), ERRORS + TIMES),
    "google": (lambda machine: json.dumps(google_calibration(machine)), ERRORS + TIMES[:1]),
    "braket": (lambda machine: json.dumps(braket_chip(machine)), ERRORS + TIMES[:2]),
    "sheet": (one_row_sheet, ERRORS),
    "own json": (lambda machine: json.dumps(own_form(machine)), ERRORS + TIMES),
    "own yaml": (lambda machine: yaml.safe_dump(own_form(machine)), ERRORS + TIMES),
}

"""Each reader says which gates a machine has, and on which of its qubits they work."""

import json
from itertools import combinations
from types import SimpleNamespace

import device_writers as writers
import pytest
from click.testing import CliRunner
from device_writers import as_csv, braket_chip, braket_paradigm, ibm_properties, ibm_rows

from qspcap import Device, read_device
from qspcap.cli.main import main

# Its pair (0, 1) is dead, and so is qubit 0's pulse.
MACHINE = writers.random_machine(0)
LINE = ((1, 2), (2, 3), (3, 4), (4, 5))


@pytest.fixture
def read(tmp_path):
    def call(text, key=None):
        (tmp_path / "lab").write_text(text, encoding="utf-8")
        return read_device(tmp_path / "lab", key=key)

    return call


def test_ibms_rzz_comes_with_rx(read):
    properties, table = json.dumps(ibm_properties(MACHINE)), as_csv(ibm_rows(MACHINE))
    for text in properties, table:
        device = read(text)
        assert (device.error_zz, device.one_qubit_gate) == (0.05, "rx")
        assert device.error_2q_is_per_cycle
    for text in properties.replace(": 0.05}", ": 1}"), table.replace(":0.05", ":1"):
        device = read(text)
        assert (device.error_zz, device.one_qubit_gate) == (None, "sx")


def test_a_target_is_per_cycle_only_if_it_is_ibms():
    target = writers.qiskit_target(MACHINE)
    assert not read_device(target).error_2q_is_per_cycle
    assert read_device(SimpleNamespace(name="ibm_lab", target=target)).error_2q_is_per_cycle


@pytest.mark.parametrize(("gate", "one_way"), [("ecr", ((2, 1), (3, 4))), ("cz", ())])
def test_pairs_that_work_one_way(gate, one_way):
    properties = ibm_properties(MACHINE, gate)
    properties["gates"] = [entry for entry in properties["gates"] if entry["qubits"] != [4, 3]]
    dead = next(entry for entry in properties["gates"] if entry["qubits"] == [1, 2])
    dead["parameters"][0]["value"] = 1
    device = read_device(properties)
    assert (device.coupling, device.one_way_pairs) == (LINE, one_way)


def test_layer_fidelities_become_errors_at_a_few_widths(tmp_path, run):
    # Each of a chain's gates has a Pauli error of 0.5%, which is an average infidelity of 0.4%.
    general = [{"name": f"lf_{width}", "value": 0.995 ** (width - 1)} for width in range(4, 48)]
    general += [{"name": "lf_60", "value": 0}, {"name": "jq_01", "value": -3}]
    path = tmp_path / "props.json"
    path.write_text(json.dumps(ibm_properties(MACHINE) | {"general": general}))
    device = read_device(path)
    assert dict(device.layered_errors) == pytest.approx({20: 0.004, 40: 0.004, 47: 0.004})
    assert read_device(run("device", path)) == device
    assert "0.004 at 47 qubits" in CliRunner().invoke(main, ["device", str(path)]).stdout


@pytest.mark.parametrize("dead_pair", ["", "2:;", "2:undefined;"])
def test_a_table_that_leaves_dead_gates_blank(read, dead_pair):
    device = read(
        "Qubit,T1 (us),√x (sx) error,CZ error,Gate length (ns)\n"
        "0,90,2e-4,1:0.002,1:68\n"
        f"1,90,2e-4,{dead_pair}0:0.002,0:68;2:68\n"
        "2,90,2e-4,3:0.002,1:68;3:68\n"
        "3,90,,2:0.002,2:68\n"
    )
    assert device.coupling == ((0, 1),)
    assert "pairs with no working gate are left out: 2 of 3" in device.notes


@pytest.mark.parametrize("heading", ["Single-qubit U2 error", "Sqrt-x (sx) error", "U2 error rate"])
def test_older_names_of_a_pulses_error(read, heading):
    table = as_csv(ibm_rows(MACHINE, 2020)).replace("Single-qubit U2 error rate", heading)
    assert read(table).error_1q == MACHINE.medians()["error_1q"]


def google(**by_name):
    """A line of three qubits, on which each metric has one value."""
    metrics = [
        {"name": name, "targets": targets, "values": [{"doubleVal": value}]}
        for name, value in by_name.items()
        for targets in (
            [["0_0", "0_1"], ["0_1", "0_2"]]
            if name.startswith(("two", "cz"))
            else [["0_0"], ["0_1"], ["0_2"]]
        )
    ]
    return {"cirq_type": "Calibration", "metrics": {"metrics": metrics}}


def test_googles_newer_metrics(read):
    calibration = google(
        cz_inferred_gate_error_pauli=0.005,
        cz_inferred_gate_error_pauli_ERR=0.1,
        sq_rb_pauli_error=6e-4,
        zero_error=0.01,
        one_error=0.03,
    )
    device = read(json.dumps(calibration))
    assert (device.error_2q, device.error_1q, device.readout) == pytest.approx((4e-3, 4e-4, 0.02))
    assert (device.two_qubit_gate, device.one_qubit_gate) == ("cz", "rx")
    assert not device.error_2q_is_per_cycle
    assert read(json.dumps(calibration).replace("0.005", '"NaN"', 1)).coupling == ((1, 2),)


@pytest.mark.parametrize(
    ("gates", "expected"),
    [("sycamore sqrt_iswap", "sqrt-iswap"), ("sqrt_iswap cz", "cz"), ("fsim", "other")],
)
def test_googles_gate_is_named(gates, expected):
    names = [f"two_qubit_parallel_{gate}_gate_xeb_pauli_error_per_cycle" for gate in gates.split()]
    device = read_device(google(**dict.fromkeys(names, 0.01)))
    assert device.two_qubit_gate == expected
    assert ("counts as one CZ" in " ".join(device.notes)) == (expected == "other")


@pytest.mark.parametrize(("t2_us", "expected"), [(30, 30), (500, 100)])
def test_googles_t2_follows_from_the_incoherent_error(t2_us, expected):
    # Waiting for t has an average infidelity of t (1 / T1 + 2 / T2) / 6, and T2 is at most 2 T1.
    calibration = google(
        cz_inferred_gate_error_pauli=0.005,
        single_qubit_idle_t1_micros=50,
        single_qubit_rb_incoherent_error_per_gate=0.025 * (1 / 50 + 2 / t2_us) / 6,
    )
    assert read_device(calibration).t2_us == pytest.approx(expected)


@pytest.mark.parametrize(("machine", "share"), [("H1-2", 0.175), ("H2-1", 0.241), ("H19", 1)])
def test_a_spec_sheet_with_long_headings(read, machine, share):
    device = read(
        "Date,Machine,Single-qubit gate error,Two-qubit gate error,Memory error\n"
        f"2024_07_01,{machine},4(1)E-05,1.5(2)E-03,3(1)E-04\n"
    )
    assert (device.error_1q, device.error_2q, device.transport) == (4e-5, 1.5e-3, 3e-4)
    assert device.zero_angle_share == share
    assert "legacy" in device.notes[-1]


@pytest.mark.parametrize(
    ("native", "gate", "expected"),
    [
        (["cz", "prx", "measure_ff"], "CZ", ("cz", "rx")),
        (["rx", "rz", "cz", "iswap"], "ISWAP", ("iswap", "sx")),
        (["rx", "rz", "cphaseshift", "xy"], "XY", ("iswap", "sx")),
    ],
)
def test_a_chip_on_braket_keeps_its_labels(native, gate, expected):
    device = read_device(braket_chip(MACHINE, native, gate, first=100))
    assert (device.two_qubit_gate, device.one_qubit_gate) == expected
    assert device.coupling == tuple((one + 100, other + 100) for one, other in LINE)
    assert (device.qubits, device.date) == (6, "2025-03-04")


def test_brakets_directions_and_withdrawn_pairs():
    chip = braket_chip(MACHINE, ["ecr", "v"], "ecr")
    entry = chip["standardized"]["twoQubitProperties"]["2-3"]["twoQubitGateFidelity"][1]
    entry["direction"] = {"control": 3, "target": 2}
    del chip["paradigm"]["connectivity"]["connectivityGraph"]["4"]
    device = read_device(chip)
    assert (device.coupling, device.one_way_pairs) == (LINE[:-1], ((3, 2),))


def test_the_ways_in_which_brakets_properties_are_saved(read):
    text = json.dumps(braket_chip(MACHINE))
    properties = SimpleNamespace(braketSchemaHeader=None, json=lambda: text)
    assert read(json.dumps(text)) == read(text)
    assert read(json.dumps({"deviceName": "lab", "deviceCapabilities": text})) == read(text)
    assert read_device(SimpleNamespace(name="lab", properties=properties)) == read(text)


IONQ = {
    "provider": {
        "fidelity": {"1Q": {"mean": 0.9996}, "2Q": {"mean": 0.99}, "spam": {"mean": 0.995}},
        "timing": {"T1": 10, "T2": 0.5, "1Q": 1e-4, "2Q": 4e-4},
    }
}
AQT = {
    "standardized": {
        "T1": {"value": 10, "unit": "s"},
        "T2": {"value": 500, "unit": "ms"},
        "oneQubitProperties": {
            str(qubit): {
                "oneQubitFidelity": [
                    {"fidelityType": {"name": "RANDOMIZED_BENCHMARKING"}, "fidelity": fidelity}
                ]
            }
            for qubit, fidelity in enumerate([0.9999, 0.9996, 0.999])
        },
        "readoutFidelity": [{"fidelityType": None, "fidelity": 0.995}],
        "twoQubitGateFidelity": [{"fidelity": 0.99}],
        "twoQubitGateDuration": {"value": 4e-4, "unit": "s"},
    },
    "provider": {"properties": {"single_qubit_gate_duration_micros": 100}},
}


@pytest.mark.parametrize(
    ("native", "figures", "gates"),
    [
        (["GPI", "GPI2", "MS"], IONQ, ("xx", "sx")),
        (["GPI", "GPI2", "ZZ"], IONQ, ("zz", "sx")),
        (["prx", "rz", "xx"], AQT, ("xx", "rx")),
    ],
)
def test_ions_on_braket(native, figures, gates):
    device = read_device(braket_paradigm(3, native) | figures)
    found = [getattr(device, name) for name in writers.ERRORS + writers.TIMES]
    assert found == pytest.approx([0.01, 4e-4, 0.005, 1e7, 5e5, 4e5, 1e5])
    assert (device.two_qubit_gate, device.one_qubit_gate) == gates
    assert (device.coupling, device.qubits) == ("all-to-all", 3)


def test_a_coupling_that_lists_every_pair_is_all_to_all():
    pairs = list(combinations(range(4), 2))
    for source in {"error_2q": 1e-3, "coupling": pairs}, Device(error_2q=1e-3, coupling=pairs):
        assert (read_device(source).coupling, read_device(source).qubits) == ("all-to-all", 4)
    for fewer in pairs[:1], pairs[:-1]:
        assert read_device({"error_2q": 1e-3, "coupling": fewer}).coupling == tuple(fewer)


def test_a_machines_gates_written_by_hand(read, run, tmp_path):
    device = read(
        "error_2q: 3e-3\nerror zz: 0.2%\nOne-qubit gate: SX\nzero_angle_share: 25%\n"
        "layered_errors: {100: 5e-3, 10: 0.4%}\ncoupling: [[0, 1], [1, 2]]\none_way_pairs: [[2, 1]]"
    )
    assert (device.error_zz, device.one_qubit_gate, device.zero_angle_share) == (0.002, "sx", 0.25)
    assert (device.layered_errors, device.one_way_pairs) == (((10, 4e-3), (100, 5e-3)), ((2, 1),))
    assert read(json.dumps(run("device", tmp_path / "lab"))) == device

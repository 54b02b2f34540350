"""Machines are read alike from every format, and a bad file is refused with its cause."""

import gzip
import json
import random
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import device_writers as writers
import pytest
from click.testing import CliRunner
from device_writers import FORMATS, as_csv, ibm_properties, ibm_rows, random_machine

from qspcap import Device, InputError, read_device
from qspcap.cli.main import main
from qspcap.machines.presets import PRESETS
from qspcap.machines.read import looks_like_device
from qspcap.machines.readers.files import MAX_FILE_BYTES

MACHINE = random_machine(0)
FIGURES = writers.ERRORS + writers.TIMES
PROPERTIES = json.dumps(ibm_properties(MACHINE))
TABLE = as_csv(ibm_rows(MACHINE))
SHEET = """\
Date,Machine,1Q error,1Q error (legacy),2Q error,2Q error (legacy),Transport 1Q error,SPAM error
2024_06_01,H2-1,3(1)E-05,2(1)E-05,1.1(1)E-03,1.0(1)E-03,4.0(2)E-04,1.20(9)E-03
2023_04_01,H2-1,,5.5(4)E-05,,2.25(8)E-03,2(1)E-04,2.0(1)E-03
2024_01_15,X9,1(1)E-05,,5.0(3)E-04,,,1(1)E-03
"""


@pytest.fixture
def write(tmp_path):
    def call(content, name="machine.dat"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return call


def assert_medians(device, machine=MACHINE, held=FIGURES):
    figures = {name: getattr(device, name) for name in FIGURES}
    given = {name: figure for name, figure in figures.items() if figure is not None}
    assert given == pytest.approx({name: machine.medians()[name] for name in held}, rel=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_every_format_gives_the_same_medians(write, seed):
    machine = random_machine(seed, size=4 + 3 * seed)
    sources = {name: (write(form(machine), name), held) for name, (form, held) in FORMATS.items()}
    sources["target"] = writers.qiskit_target(machine), FIGURES
    sources["mapping"] = writers.own_form(machine), FIGURES
    for name, (source, held) in sources.items():
        device = read_device(source)
        assert_medians(device, machine, held)
        if name != "sheet":
            assert device.qubits == len(machine.qubits)
            assert device.coupling == tuple(machine.usable_pairs)


SAVED_AS = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "mark and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "Windows-1252": lambda text: text.encode("cp1252", "replace"),
    "UTF-8 taken for Windows-1252": lambda text: text.encode().decode("cp1252"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "Markdown": lambda text: f"```\n{text}\n```\n",
}


@pytest.mark.parametrize("saved_as", SAVED_AS)
def test_encodings_change_nothing(write, saved_as):
    for form, held in FORMATS.values():
        path = write(SAVED_AS[saved_as](form(MACHINE)))
        assert looks_like_device(path)
        assert_medians(read_device(path), held=held)


@pytest.mark.parametrize("year", writers.IBM_TABLES)
@pytest.mark.parametrize("separator", ",;\t")
def test_a_table_from_a_spreadsheet(write, year, separator):
    headings, *rows = ibm_rows(MACHINE, year)
    rows = [[cell.replace(".", ",") for cell in row] for row in rows]
    blank = [""] * len(headings)
    title = ["Calibration, as of Monday", *blank[1:]]
    table = [title, blank, [name.upper() for name in headings], *rows, ["Median", *rows[0][1:]]]
    device = read_device(write(as_csv(table, separator)))
    assert_medians(device, held=FORMATS[f"table of {year}"][1])


@pytest.mark.parametrize("heading", ["T1 [μs]", "t1_us", "T1 (microseconds)", "T1（us）"])
def test_spellings_of_a_unit(write, heading):
    assert_medians(read_device(write(TABLE.replace("T1 (us)", heading))))


def test_a_table_takes_its_name_and_date_from_the_download(write):
    device = read_device(write(TABLE, "ibm_lab_calibrations_2025-01-31T08_15_33Z.csv"))
    assert (device.name, device.date, device.two_qubit_gate) == ("ibm_lab", "2025-01-31", "cz")


@pytest.mark.parametrize(("unit", "scale"), [("µs", 1), ("ns", 1e3), ("ms", 1e-3), ("s", 1e-6)])
def test_properties_in_any_unit(unit, scale):
    properties = ibm_properties(MACHINE, "ecr", unit, scale)
    device = read_device(properties | {"last_update_date": datetime(2024, 2, 3, 4, 5)})
    assert_medians(device)
    assert (device.name, device.date, device.two_qubit_gate) == ("ibm_lab", "2024-02-03", "ecr")
    assert "pairs with no working gate are left out: 2 of 6" in device.notes


def test_a_qubit_that_is_not_operational_is_left_out(write):
    properties = ibm_properties(MACHINE)
    properties["qubits"][3].append({"name": "operational", "unit": "", "value": 0})
    rows = ibm_rows(MACHINE)
    rows[4][-1] = "No"
    for device in read_device(properties), read_device(write(as_csv(rows))):
        assert device.coupling == ((1, 2), (4, 5))
        assert (device.qubits, device.usable_qubits) == (6, 2)
        assert device.t1_us == sorted(MACHINE.t1[:3] + MACHINE.t1[4:])[2]
        assert "qubits that are not operational are left out: 1 of 6" in device.notes


def test_missing_times_stay_missing(write):
    device = read_device(write(PROPERTIES.replace('"T1"', '"other"').replace('"T2"', '"more"')))
    assert (device.t1_us, device.t2_us) == (None, None)


def test_google_prefers_gates_that_ran_side_by_side():
    calibration = writers.google_calibration(MACHINE, "parallel_sycamore")
    isolated = writers.google_calibration(random_machine(1), "sycamore")["metrics"]["metrics"]
    calibration["metrics"]["metrics"] += [entry for entry in isolated if "two" in entry["name"]]
    calibration["metrics"]["timestampMs"] = "1700000000000"
    device = read_device(calibration)
    assert_medians(device, held=FORMATS["google"][1])
    assert device.error_2q_is_per_cycle
    assert (device.two_qubit_gate, device.date) == ("sycamore", "2023-11-14")


@pytest.mark.parametrize(
    ("key", "error_2q", "transport", "qubits"),
    [
        ("H2-1", 1.1e-3, 4e-4, 56),
        ("h2-1 2023_04_01", 2.25e-3, 2e-4, 32),
        ("H2-1@2023-04-01", 2.25e-3, 2e-4, 32),
        ("x9", 5e-4, None, None),
    ],
)
def test_a_key_picks_a_row_of_the_sheet(write, key, error_2q, transport, qubits):
    device = read_device(write(SHEET), key=key)
    assert (device.error_2q, device.transport, device.qubits) == (error_2q, transport, qubits)
    assert (device.coupling, device.two_qubit_gate) == ("all-to-all", "zz")
    assert ("legacy" in " ".join(device.notes)) == ("2023" in key)


@pytest.mark.parametrize(
    ("content", "key", "cause"),
    [
        (SHEET, "H3", "choose from H2-1, X9"),
        (SHEET, "H2-1@2020-01-01", "choose from 2023-04-01, 2024-06-01"),
        (SHEET.replace("2023_04_01", "2024_06_01"), "H2-1", "line 2 and line 3"),
        (SHEET.replace("2023_04_01", "4/1/2023"), "H2-1", "year first"),
        (PROPERTIES, "H2-1", "only 'ibm_lab'"),
    ],
    ids=["machine", "date", "two rows", "ambiguous date", "one machine"],
)
def test_a_key_that_picks_nothing(write, refusal, content, key, cause):
    assert cause in refusal("device", write(content), "--key", key)


def test_a_file_written_by_hand(write):
    text = "# ours\nError-2q: 0,3 %\nerror 1q: 1e-4\ncoupling: Heavy Hex\ntwo_qubit_gate: CNOT\n"
    expected = Device(name="lab", error_2q=0.003, error_1q=1e-4, coupling="heavy-hex")
    assert read_device(write(text, "lab.yaml")) == expected
    assert read_device(expected) is expected


def test_an_error_that_may_be_a_percentage_gets_a_note():
    assert "percentage" in read_device({"error_2q": 0.3}).notes[0]


def test_names_are_plain_and_short():
    name = read_device(ibm_properties(MACHINE) | {"backend_name": "a\x1b[2J\n" + "b" * 999}).name
    assert name.isprintable()
    assert len(name) <= 80


def test_what_the_command_prints_is_a_device_file(write, run):
    for source in (*PRESETS, write(PROPERTIES, "a"), write("name: 'lab #2'\nerror_2q: 0.2", "b")):
        printed = run("device", source)
        assert {"qubits", "edges", "assumptions", *FIGURES} <= set(printed)
        assert read_device(write(json.dumps(printed))) == read_device(source)


def test_the_tables_that_the_command_prints(write, run):
    shown = CliRunner().invoke(main, ["device", str(write(TABLE))]).stdout
    assert "4 working pairs" in shown
    assert "note: pairs with no working gate" in shown
    listed = CliRunner().invoke(main, ["device"]).stdout
    assert all(preset.date in listed and preset.source in listed for preset in PRESETS.values())
    assert list(run("device")) == list(PRESETS)


def test_names_of_presets(write, refusal, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert read_device("IBM_Heron") == read_device("ibm heron") == PRESETS["ibm-heron"]
    assert "did you mean 'ibm-heron'?" in refusal("device", "ibm-herron")
    assert "did you mean 'google-willow'?" in refusal("device", "willow")
    assert "No such file" in refusal("device", "missing.json")
    assert "is a folder" in refusal("device", tmp_path)
    write("error_2q: 0.05", "ibm-heron")
    assert read_device("ibm-heron").error_2q == 0.05


def test_the_manual_lists_the_presets():
    page = (Path(__file__).parent.parent / "docs/devices.md").read_text(encoding="utf-8")
    for name, preset in PRESETS.items():
        row = next(line for line in page.splitlines() if line.startswith(f"| `{name}`"))
        figures = [float(cell) for cell in row.split("|")[2:6]]
        assert figures == [preset.qubits, preset.error_2q, preset.error_1q, preset.readout]
        assert preset.date in row
        assert all(part in page for part in preset.source.split(", in "))


ALL_DEAD = replace(MACHINE, pair_errors=dict.fromkeys(MACHINE.pair_errors, 1))
AN_ERROR = str(MACHINE.pair_errors[1, 2])
DAMAGED = {
    "ends too soon": PROPERTIES[:-500],
    "archive is damaged": gzip.compress(PROPERTIES.encode())[:-50],
    "damaged at line 1": PROPERTIES.replace("}]", "},]"),
    "finite and not negative, not 'nan'": PROPERTIES.replace(AN_ERROR, "NaN"),
    "not negative, not '-0.1'": TABLE.replace(AN_ERROR, "-0.1"),
    "not a percentage": PROPERTIES.replace(AN_ERROR, "1.2"),
    "must be a number, not 'True'": PROPERTIES.replace(AN_ERROR, "true"),
    "must be s, ms, us or ns": PROPERTIES.replace('"us"', '"GHz"'),
    "'gates' must be a list": json.dumps(ibm_properties(MACHINE) | {"gates": 3}),
    "every two-qubit gate is marked as dead": json.dumps(ibm_properties(ALL_DEAD)),
    "no error for any two-qubit gate": PROPERTIES.replace('"cz"', '"rzz"'),
    "qubit 5, which is not listed": as_csv(ibm_rows(MACHINE)[:-1]),
    "cut short": TABLE[:-100],
    "must be a number, not '111": TABLE.replace(AN_ERROR, "1" * 50_000 + "x"),
    "2 MiB for a table": TABLE + "\n" * 2**21,
    "no rows": TABLE.splitlines()[0],
    "listed twice": TABLE + TABLE,
    "more cells than": TABLE.replace(".", ","),
    "needs a unit": TABLE.replace("T1 (us)", "T1"),
    "time of day": "Qubit,ECR error\n0,01:00.0\n1,\n",
    "no two-qubit metric": json.dumps(writers.google_calibration(MACHINE)).replace("xeb", "x"),
    "pick one with --key: H2-1, X9": SHEET,
    "not the fidelity": "error_2q: 0.997",
    "did you mean 'readout'?": "error_2q: 0.003\nreadot: 0.01",
    "'error_2q' is missing": "error_1q: 0.003",
    "repeats 'error_2q'": '{"error_2q": 0.003, "error_2q": 0.004}',
    "decimal comma": "{error_2q: 0,003}",
    "space after the colon": "error_2q = 0.003",
    "whole number": "error_2q: 0.003\nqubits: 2.5",
    "one_way_pairs must be a list": "error_2q: 0.003\none_way_pairs: yes",
    "one_way_pairs: '3' is not a pair": "error_2q: 0.003\none_way_pairs: [3, 4]",
    "in both directions": "error_2q: 0.003\ncoupling: [[0, 1]]\none_way_pairs: [[0, 1], [1, 0]]",
    "among the pairs": "error_2q: 0.003\ncoupling: grid\none_way_pairs: [[0, 1]]",
    "unknown one-qubit gate": "error_2q: 0.003\none_qubit_gate: u3",
    "error_zz is '0.998'": "error_2q: 0.003\nerror_zz: 0.998",
    "zero_angle_share is '24'": "error_2q: 0.003\nzero_angle_share: 24",
    "must pair numbers of qubits": "error_2q: 0.003\nlayered_errors: [100, 0.004]",
    "two errors for 9": "error_2q: 0.003\nlayered_errors: [[9, 0.004], [9, 0.005]]",
    "line 1, column 1": "// lab\n" + json.dumps(json.dumps(writers.braket_chip(MACHINE))),
    "oldest files": json.dumps(writers.braket_paradigm(2, ["cz"], {"0": ["1"]})),
    "none of the gates": json.dumps(writers.braket_paradigm(2, ["ccnot"])),
    "the pair '0-x'": json.dumps(writers.braket_chip(MACHINE)).replace('"0-1"', '"0-x"'),
    "joins 3 qubits": "error_2q: 0.003\nqubits: 2\ncoupling: [[0, 1], [1, 2]]",
}
FOREIGN = {
    "is empty": " \n",
    "is a PDF": b"%PDF-1.7\n\x00\x01",
    "not a text file": bytes(range(1, 256)),
    "a Hamiltonian": "0.5 XXI\n0.25 IZZ\n",
    "give it to --noise": "# error_2q: see above\nchannels:\n- {channel: bit-flip, rate: 0.001}\n",
    "configuration": '{"backend_name": "a", "basis_gates": ["cx"], "gates": [], "n_qubits": 5}',
    "pulse defaults": '{"qubit_freq_est": [5.0], "cmd_def": []}',
    "printed Python": str(ibm_properties(MACHINE)),
    "Braket": '{"braketSchemaHeader": {"name": "properties"}, "provider": {}}',
    "Rigetti": '{"specs": {"2Q": {"0-1": {"fCZ": 0.98}}}}',
    "give the spec sheet": "Date,Machine,p1,p1_emission_ratio,p2\n2024_01_01,X9,1e-5,0.5,1e-3\n",
    "not a calibration that": '{"basis_gates": ["cx"], "gate_errs": {"cx0_1": 0.01}}',
    "IonQ": '{"backend": "qpu.aria-1", "qubits": 25, "fidelity": {"2q": {"mean": 0.99}}}',
    "is not a calibration": "[" * 100_000,
}


@pytest.mark.parametrize("cause", DAMAGED | FOREIGN)
def test_a_bad_file_is_refused_in_one_line(write, refusal, cause):
    path = write((DAMAGED | FOREIGN)[cause])
    message = refusal("device", path)
    assert cause in message.replace(str(path), "")
    assert message.count("\n") == message.count(path.name) == 1
    assert looks_like_device(path) == (cause in DAMAGED and "archive" not in cause)


def test_the_limit_holds_before_and_after_unpacking(write, refusal):
    spaces = b" " * (MAX_FILE_BYTES + 1)
    assert "is over the limit of 16 MiB" in refusal("device", write(spaces))
    assert "unpacked, it is over the limit" in refusal("device", write(gzip.compress(spaces, 1)))


@pytest.mark.parametrize("name", FORMATS)
def test_random_damage_gives_no_traceback(write, name):
    chance = random.Random(name)
    text = FORMATS[name][0](MACHINE)
    for _ in range(60):
        start = chance.randrange(len(text))
        end = start + chance.choice([0, 1, 3, 20, len(text)])
        with suppress(InputError):
            read_device(write(text[:start] + chance.choice('",;:-[{9e\n') + text[end:]))


def test_objects_that_are_no_machine():
    from qiskit.providers.basic_provider import BasicSimulator

    with pytest.raises(InputError, match="ideal simulator"):
        read_device(BasicSimulator())
    with pytest.raises(InputError, match="give an instance"):
        read_device(BasicSimulator)
    with pytest.raises(InputError, match="not this float"):
        read_device(0.003)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "preset"),
    [
        ("FakeManilaV2", None),
        ("FakeSherbrooke", "ibm-eagle"),
        ("FakeKingston", "ibm-heron"),
        ("FakeBoston", "ibm-boston"),
        ("FakeBerlin", "ibm-berlin"),
    ],
)
def test_ibms_own_snapshots(name, preset):
    provider = pytest.importorskip("qiskit_ibm_runtime.fake_provider")
    if not hasattr(provider, name):
        pytest.skip("this release of qiskit-ibm-runtime lacks the machine")
    backend = getattr(provider, name)()
    from_file = read_device(Path(backend.dirname, backend.props_filename))
    figures = [getattr(from_file, figure) for figure in FIGURES]
    for source in backend, backend.target, backend.properties(), backend.properties().to_dict():
        device = read_device(source)
        assert [getattr(device, figure) for figure in FIGURES] == pytest.approx(figures, rel=1e-9)
        assert (device.qubits, device.coupling) == (backend.num_qubits, from_file.coupling)
        assert device.one_way_pairs == from_file.one_way_pairs
        is_known = source is not backend.target
        assert device.error_zz == from_file.error_zz or not is_known
        assert device.error_2q_is_per_cycle == is_known
        assert device.layered_errors == (from_file.layered_errors if is_known else ())
    if preset:
        if PRESETS[preset].date != from_file.date:
            pytest.skip("this release of qiskit-ibm-runtime has another snapshot")
        for field in (*FIGURES, "error_zz", "layered_errors", "two_qubit_gate", "one_qubit_gate"):
            assert getattr(PRESETS[preset], field) == rounded(getattr(from_file, field))


def rounded(value):
    if isinstance(value, tuple):
        return tuple(map(rounded, value))
    return float(f"{value:.3g}") if isinstance(value, float) else value

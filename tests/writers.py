"""Every supported form of a Hamiltonian file, as a function that writes it.

Each takes terms as (coefficient, label) with qubit 0 on the left, and returns text or bytes.
Qiskit, pandas, NumPy and PyYAML write their own. The other forms follow the output of PennyLane
0.32 and 0.45, Cirq 0.14 and 1.7, pytket 2.18, OpenFermion 1.8, CUDA-Q 0.9 and 0.12, and the
opflow of Qiskit Terra 0.24.
"""

import bz2
import gzip
import io
import json
import lzma
import tarfile
import zipfile

import h5py
import numpy as np
import pandas as pd
import yaml
from qiskit.quantum_info import SparseObservable, SparsePauliOp


def factors(label):
    return [(qubit, letter) for qubit, letter in enumerate(label) if letter != "I"]


def spell(label, factor="{p}{q}", between=" ", identity="I"):
    """Write a label as factors, each with Pauli p and qubit q, or grid row r and column c."""
    written = [factor.format(p=p, q=q, r=q // 3, c=q % 3) for q, p in factors(label)]
    return between.join(written) or identity


def each(term, between="\n", around="{}", *, factor="{p}{q}", times=" ", identity="I"):
    """Writes terms with coefficient c or complex z, label l or its reverse r, or factors f."""

    def write(terms):
        lines = [
            term.format(c=c, z=complex(c), l=p, r=p[::-1], f=spell(p, factor, times, identity))
            for c, p in terms
        ]
        return around.format(between.join(lines))

    return write


def saved(save):
    buffer = io.BytesIO()
    save(buffer)
    return buffer.getvalue()


def qiskit(terms):
    return SparsePauliOp([label[::-1] for _, label in terms], [c for c, _ in terms])


def frame(terms):
    return pd.DataFrame({"pauli": [label for _, label in terms], "coeff": [c for c, _ in terms]})


def digits(terms):
    return np.array([[c, *map("IXYZ".index, label)] for c, label in terms])


def cirq_json(terms, qubit):
    def pairs(label):
        return [[qubit(q), {"cirq_type": f"_Pauli{p}", "exponent": 1.0}] for q, p in factors(label)]

    items = [[pairs(label), {"cirq_type": "complex", "real": c, "imag": 0.0}] for c, label in terms]
    return json.dumps({"cirq_type": "PauliSum", "items": items}, sort_keys=True)


def pytket_list(terms):
    return [
        {"string": [[["q", [q]], p] for q, p in factors(label)], "coefficient": [c, 0.0]}
        for c, label in terms
    ]


def records(terms, factor):
    entries = [{"coeff": [c, 0], "factors": [factor(*f) for f in factors(p)]} for c, p in terms]
    return json.dumps({"type": "QubitOperator", "terms": entries})


def zipped(files):
    def save(buffer):
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(name, content)

    return saved(save)


def tarred(text):
    def save(buffer):
        with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
            member = tarfile.TarInfo("data/model.txt")
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text.encode()))

    return saved(save)


def hdf5(**datasets):
    def save(buffer):
        with h5py.File(buffer, "w") as file:
            file.update(datasets)

    return saved(save)


plain = each("{c} {f}")
openfermion = each("{z} [{f}]", " +\n", identity="")
CIRQ_REPR = "cirq.PauliSum(cirq.LinearDict({{{}}}))"

WRITERS = {
    "factors": plain,
    "labels": each("{c} {l}"),
    "label first": each("{l}\t{c}"),
    "alternating": each("{l}\n{c}"),
    "sum": each("{c:+}*{f}", "", factor="{p}{q}", times="*"),
    "spaced indices": each("{c} {f}", factor="{p} {q}"),
    "paddle": each("{c} {f}", "\n", factor="{p}{q}", times=", "),
    "paddle list": each("[{c}, '{f}']", ", ", "[{}]", factor="{p}{q}", times=","),
    "paddle in full": lambda t: "\n".join(
        f"{c} " + ",".join(f"{p.lower()}{q}" for q, p in enumerate(label)) for c, label in t
    ),
    "julia": lambda t: "\n".join(f"({c} + 0.0im) {p.replace('I', '1')}" for c, p in t),
    "stim": lambda t: "\n".join(f"{c} {p.replace('I', '_')}" for c, p in t),
    "starred list": each("* {c} {f}"),
    "numbered list": lambda t: "\n".join(f"{n}. {c} {p}" for n, (c, p) in enumerate(t, 1)),
    "markdown list": each("- {c:+} {f}", around="# A model\n\n{}\n"),
    "openfermion": openfermion,
    "hamlib": lambda t: hdf5(model=openfermion(t)),
    "xacc": each("({c},0) {f}", " + ", identity=""),
    "cudaq 0.9": each("[{c}+0j] {l}"),
    "cudaq 0.12": each("({c}+0i) * {f}", " + ", factor="{p}{q}", times="", identity="I0"),
    "qiskit repr": lambda t: repr(qiskit(t)),
    "qiskit list": lambda t: str(qiskit(t).to_list()),
    "qiskit array": lambda t: repr(qiskit(t).to_list(array=True)),
    "qiskit npy": lambda t: saved(lambda f: np.save(f, qiskit(t).to_list(array=True))),
    "qiskit sparse": lambda t: str(qiskit(t).to_sparse_list()),
    "qiskit paulis": lambda t: str(list(zip(qiskit(t).paulis, qiskit(t).coeffs, strict=True))),
    "qiskit pauli map": lambda t: str(dict(zip(qiskit(t).paulis, qiskit(t).coeffs, strict=True))),
    "qiskit pauli lines": each("{z} Pauli('{r}')"),
    "qiskit observable": lambda t: repr(SparseObservable(qiskit(t))),
    "qiskit json": lambda t: json.dumps([[label[::-1], c] for c, label in t]),
    "opflow sum": lambda t: f"PauliSumOp({qiskit(t) / 2!r}, coeff=2.0)",
    "opflow list": each(
        "PauliOp(Pauli('{r}'), coeff={c})", ", ", "SummedOp([{}], coeff=1.0, abelian=False)"
    ),
    "pennylane": each(
        "{c} * ({f})", "\n  + ", "(\n    {}\n)", factor="{p}({q})", times=" @ ", identity="I(0)"
    ),
    "pennylane names": each(
        "{c} * ({f})", " + ", factor="{p}('w{q}')", times=" @ ", identity="I('w0')"
    ),
    "pennylane 0.32": each("({c}) [{f}]", "\n+ ", identity="I0"),
    "pennylane 0.32 names": each("({c}) [{f}]", "\n+ ", factor="{p}w{q}", identity="Iw0"),
    "pennylane wires": each(
        "({c}*({f}))",
        " + ",
        factor="Pauli{p}(wires=[{q}])",
        times=" @ ",
        identity="Identity(wires=[0, 1])",
    ),
    "cirq": each("{c:+.3f}*{f}", "", factor="{p}(q({q}))", times="*"),
    "cirq grid": each("{c:+.3f}*{f}", "", factor="{p}(q({r}, {c}))", times="*"),
    "cirq 0.14 grid": each("{c:+.3f}*{f}", "", factor="{p}(({r}, {c}))", times="*"),
    "cirq repr": each(
        "frozenset({{{f}}}): {z}",
        ", ",
        CIRQ_REPR,
        factor="(cirq.LineQubit({q}), cirq.{p})",
        times=", ",
        identity="()",
    ),
    "cirq strings": each(
        "({z}*{f})",
        ", ",
        "[{}]",
        factor="cirq.{p}(cirq.NamedQubit('s{q}'))",
        times="*",
        identity="cirq.PauliString()",
    ),
    "cirq dense": each("cirq.DensePauliString('{l}', coefficient={z})", ", ", "[{}]"),
    "cirq json": lambda t: cirq_json(t, lambda q: {"cirq_type": "LineQubit", "x": q}),
    "cirq json grid": lambda t: cirq_json(
        t, lambda q: {"cirq_type": "GridQubit", "row": q // 3, "col": q % 3}
    ),
    "pytket": each("({f}): {c}", ", ", "{{{}}}", factor="{p}q[{q}]", times=", ", identity=""),
    "pytket complex": each(
        "({f}): {c} + 1.0e-17*I",
        ", ",
        "{{{}}}",
        factor="{p}node[{r}, {c}]",
        times=", ",
        identity="",
    ),
    "pytket json": lambda t: json.dumps(pytket_list(t)),
    "pytket list": lambda t: str(pytket_list(t)),
    "records of pairs": lambda t: records(t, lambda q, p: [q, p]),
    "records of records": lambda t: records(t, lambda q, p: {"pauli": p, "qubit": q}),
    "yaml map": lambda t: yaml.safe_dump({"name": "m", "terms": {p: c for c, p in t}}),
    "yaml records": lambda t: yaml.safe_dump(frame(t).to_dict("records")),
    "yaml columns": lambda t: yaml.safe_dump(frame(t).to_dict("list")),
    "column of qubits": lambda t: (
        "pauli,qubits,coeff\n"
        + "\n".join(f"{spell(p, '{p}', '')},{spell(p, '{q}', ' ', '')},{c}" for c, p in t)
    ),
    "savetxt": lambda t: saved(lambda f: np.savetxt(f, digits(t))),
    "savetxt commas": lambda t: saved(
        lambda f: np.savetxt(f, digits(t), delimiter=",", header="h")
    ),
    "savetxt complex": lambda t: saved(lambda f: np.savetxt(f, digits(t) + 0j)),
    "savetxt labels": lambda t: saved(lambda f: np.savetxt(f, frame(t).values, fmt="%s")),
    "printed array": lambda t: str(digits(t)),
    "npy": lambda t: saved(lambda f: np.save(f, digits(t))),
    "npz": lambda t: saved(lambda f: np.savez(f, **frame(t).to_dict("list"))),
    "markdown table": each("| {l} | {c} |", around="| pauli | coeff |\n|:--|--:|\n{}"),
    "latex table": each(r"{l} & {c} \\", around="\\toprule\npauli & coeff \\\\\n\\midrule\n{}"),
    "excel": lambda t: saved(frame(t).to_excel),
    "excel across": lambda t: saved(frame(t).T.to_excel),
    "excel of terms": lambda t: saved(
        lambda f: pd.Series(plain(t).split("\n"), name="H").to_excel(f, index=False)
    ),
    "gzip": lambda t: gzip.compress(plain(t).encode()),
    "bzip2": lambda t: bz2.compress(frame(t).to_json().encode()),
    "xz": lambda t: lzma.compress(plain(t).encode("utf-16")),
    "tar": lambda t: tarred(plain(t)),
    "zip": lambda t: zipped({"README": "", "__MACOSX/._h": "", "h": hdf5(model=openfermion(t))}),
}

FRAMES = {
    "frame": frame,
    "coefficient first": lambda t: frame(t)[["coeff", "pauli"]],
    "label column": lambda t: frame(t).rename(columns={"pauli": "label"}),
    "sorted": lambda t: frame(t).sort_values("coeff"),
    "unnamed": lambda t: pd.DataFrame([(label, c) for c, label in t]),
    "factors": lambda t: frame(t).assign(pauli=[spell(label, identity="") for _, label in t]),
    "indexed": lambda t: frame(t).set_index("pauli"),
    "series": lambda t: frame(t).set_index("pauli").coeff,
    "wide": lambda t: pd.DataFrame([{label: c for c, label in t}]),
    "transposed": lambda t: frame(t).T,
}
EXPORTS = {
    "csv": lambda data: data.to_csv(),
    "semicolons": lambda data: data.to_csv(sep=";", decimal=","),
    "print": lambda data: data.to_string(**({"dtype": True} if data.ndim == 1 else {})),
    "columns": lambda data: data.to_json(),
    "index": lambda data: data.to_json(orient="index"),
    "split": lambda data: data.to_json(orient="split"),
    "table": lambda data: data.to_json(orient="table"),
}
WRITERS |= {
    f"pandas {shape} {way}": lambda t, make=make, export=export: export(make(t))
    for shape, make in FRAMES.items()
    for way, export in EXPORTS.items()
}
WRITERS |= {
    f"pandas dict {orient}": lambda t, orient=orient: str(frame(t).to_dict(orient))
    for orient in ("dict", "list", "split", "tight", "records", "index")
}
WRITERS["pandas records"] = lambda t: frame(t).to_json(orient="records")
WRITERS["pandas lines"] = lambda t: frame(t).to_json(orient="records", lines=True)

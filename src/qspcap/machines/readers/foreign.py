"""What to say of a file that is not a calibration, judging by the words in it."""

import re

# A round choice. The marks below come early in a file.
_CHARACTERS_EXAMINED = 2**16
_BY_HAND = "copy its medians into a YAML file, as in `error_2q: 0.003`"
_FROM_BRAKET = "save the text that device.properties.json() gives for a real machine"
_ONLY_BRAKET = f"whose own format is not read: give its properties from Braket, or {_BY_HAND}"
_FORMATS = (
    "give IBM's properties JSON or calibration CSV, Google's calibration JSON, "
    "Quantinuum's spec sheet, Amazon Braket's device properties, "
    "or a YAML file such as `error_2q: 0.003`"
)
# The first that matches is used.
_KINDS = {
    r"\A\s*<(!DOCTYPE|!doctype|html)": "is a web page: download the raw file instead",
    r"'braketSchemaHeader'|braketSchemaHeader=": f"is printed Python: {_FROM_BRAKET}",
    r"'backend_name': '": (
        "is printed Python: save it with json.dump(properties.to_dict(), file, default=str)"
    ),
    # Other files list basis gates too, beside their errors.
    r'(?is)\A(?!.*(err|fidel|"t1)\w{0,20}" ?:).*"(basis_gates|max_shots)"': (
        "is a backend's configuration, which has no errors: give its properties, props_*.json"
    ),
    r'"(cmd_def|pulse_library|qubit_freq_est)"': (
        "is a backend's pulse defaults, which have no errors: give its properties, props_*.json"
    ),
    r'"backend_name"': "is from an IBM backend, but lacks its list of 'qubits' or of 'gates'",
    r"braketSchemaHeader": (
        "is from Amazon Braket, but is not the whole properties of a machine that has gates: "
        + _FROM_BRAKET
    ),
    r'"(fRB|fCZ|fRO|f1QRB|fActiveReset)"|"(Aspen|Ankaa)': (f"is from Rigetti, {_ONLY_BRAKET}"),
    r'"qpu\.\w|"spam"': f"is from IonQ, {_ONLY_BRAKET}",
    r"(?im)^[^#\n]{0,200}\bchannels?[\"']? ?:": "is a noise file: give it to --noise, not --device",
    r"\bp1_emission_ratio\b": "has a Quantinuum emulator's parameters: give the spec sheet instead",
    r"\bOPENQASM\b": f"is a circuit, not a calibration: {_FORMATS}",
    r"\b[IXYZ]{2,}\b|\b[XYZ]\d+\b|PauliSum": (
        "seems to be a Hamiltonian, not a calibration: `qspcap inspect` shows how one is read"
    ),
}


def complaint(text: str) -> str:
    """Say what the file is instead, in words that follow its name."""
    start = text[:_CHARACTERS_EXAMINED]
    for mark, words in _KINDS.items():
        if re.search(mark, start):
            return words
    return f"is not a calibration that qspcap reads: {_FORMATS}"

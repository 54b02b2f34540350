"""Commas in files of settings, and what a noise file's mistakes are called."""

import bz2
import gzip
import json
import lzma
from random import Random

import pytest

from qspcap import InputError, Noise, read_device, read_hamiltonian, read_noise
from qspcap.settings import as_number, read_settings


@pytest.fixture
def saved(tmp_path):
    def save(text):
        path = tmp_path / "settings"
        path.write_text(text, encoding="utf-8")
        return path

    return save


@pytest.mark.parametrize(
    ("text", "line", "mended"),
    [
        ("{channel: bit-flip, rate: 0,002}", 1, "0.002"),
        ("- {rate: 0.1}\n- {rate: 1,5e-3, gates: cx}", 2, "1.5e-3"),
        ("bias: {x: 0,5, y: 0,5}", 1, "0.5"),
        ("{tau: -2,5}", 1, "-2.5"),
        ('{\n  "channel": "bit-flip",\n  "rate": 0,25\n}', 3, "0.25"),
        ('{\n\t"rate":2,5E-4,\n\t"channel":"bit-flip"\n}', 2, "2.5E-4"),
        ("sweep:\n  rate: [0,001, 0,002]", 2, "0.001"),
        ("rate: [0,001,0,002]", 1, "0.001"),
        ("rate: [1e-4,\n  2,5e-4]", 2, "2.5e-4"),
        ("rate: [1,5e-3]", 1, "1.5e-3"),
        ("rate: [0,1,0,2]", 1, "0.1"),
        ("tau: [1, 2,5, 4]", 1, "2.5"),
        ("tau: [1,5; 2,5]", 1, "1.5"),
        ("scale: [0,5, 1]", 1, "0.5"),
    ],
)
def test_a_decimal_comma_in_brackets_is_named(saved, text, line, mended):
    with pytest.raises(InputError, match=f"line {line} .*decimal comma.*write '{mended}'"):
        read_settings(saved(text))


@pytest.mark.parametrize("text", ["trials: 10,000", "{trials: 10,000}", "tau: [10,000, 20,000]"])
def test_a_comma_that_may_mark_thousands_is_not_guessed(saved, text):
    with pytest.raises(InputError, match=r"'10\.000', with a point, or '10000'"):
        read_settings(saved(text))
    assert as_number("10,000") == "10,000"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("[4,8,16]", [4, 8, 16]),
        ("[4,8]", [4, 8]),
        ("[0,1]", [0, 1]),
        ("[4,8, 16]", [4, 8, 16]),
        ("[100,200]", [100, 200]),
        ("[0,0,1]", [0, 0, 1]),
        ("[0, 5]", [0, 5]),
        ("[4,8,16,\n 32,64]", [4, 8, 16, 32, 64]),
        ("[[1,2], [3,4]]", [[1, 2], [3, 4]]),
        ("[0,1.0e-6,0.5]", [0, 1e-6, 0.5]),
        ("[0,1e-6,1e-5]", [0, "1e-6", "1e-5"]),
        ("{a: [1,2], b: {c: 3}, d}", {"a": [1, 2], "b": {"c": 3}, "d": None}),
        ("{a: 1,2: 3}", {"a": 1, 2: 3}),
        ("{a: '0,5'}  # not [0,001]", {"a": "0,5"}),
        ("caption: From [0,5] to 10,000", {"caption": "From [0,5] to 10,000"}),
    ],
)
def test_honest_commas_are_kept(saved, text, value):
    assert read_settings(saved(text)) == value


def test_random_rates_read_right_or_name_their_comma(saved):
    random = Random(0)
    for _ in range(60):
        spelling = random.choice(["{:.6f}", "{:.2e}", "{:.1E}"])
        rate = spelling.format(10 ** random.uniform(-5, -1))
        with_comma = rate.replace(".", ",")
        noise = Noise.of("bit-flip", float(rate))
        assert read_noise(saved(f"channel: bit-flip\nrate: {with_comma}")) == noise
        for form in ("{channel: bit-flip, rate: #}", '[{"rate":#,"channel":"bit-flip"}]'):
            assert read_noise(saved(form.replace("#", rate))) == noise
            with pytest.raises(InputError, match=f"decimal comma.*write '{rate}'"):
                read_noise(saved(form.replace("#", with_comma)))
        sizes = [random.randint(1, 2000) for _ in range(random.randint(1, 6))]
        assert read_settings(saved(json.dumps(sizes, separators=(",", ":")))) == sizes


FLIP = "channel: bit-flip\nrate: 0.1\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("chanel: bit-flip\nrate: 0.1", r"did you mean 'channel'\?"),
        ("chanels: [{channel: bit-flip, rate: 0.1}]", r"did you mean 'channels'\?"),
        ("rate: 0.1", "'channel' is missing"),
        ("depolarizing: 0.1", "a channel's name, and not a key"),
        ("name: lab\nchannels: [{channel: bit-flip, rate: 0.1}]", "'name' cannot stand beside"),
        ("channels: []\nChannels: []", "'Channels' cannot stand beside"),
        ("channel: [bit-flip, phase-flip]\nrate: 0.1", "takes one name"),
        ("channel: dephasing\nrate: 0.1", "choose from .*phase-damping"),
        (FLIP + "gates: sx", "unknown gate 'sx': choose from"),
        (FLIP + "gates: two-qubits", "did you mean 'two-qubit'"),
        (FLIP + "qubits: [0, 1]", "unknown key 'qubits': choose from"),
        (FLIP + "gates:", "'gates' has no value"),
        ("{channel: bit-flip, rate: 0.1, gates: cx, cz}", "'cz' has no value.*list"),
        ("{channel:bit-flip, rate:0.1}", "space after the colon"),
        ("channel: bit-flip\nrate:0.1\n", "starts on line 2.*space after"),
        ("channel: bit-flip\n\trate: 0.1", "line 2.*indent with spaces"),
        ("```yaml\n" + FLIP + "```", "line 1.*Markdown"),
        (FLIP + "---\n" + FLIP, "line 3: expected a single document.*remove"),
        ("channel: pauli\nrate: 0.1\nbias: 1:1:20", r"written as \[1, 1, 20\]"),
        ("channel: pauli\nrate: 0.1\nbias: {x: 1, X: 2}", "given twice"),
        ('{\n\t"channel": "bit-flip",\n\t"rate": 0.1,\n\t"rate": 0.2\n}', "line 4 repeats"),
    ],
)
def test_a_noise_file_names_its_mistake(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_noise(saved(text))


@pytest.mark.parametrize(
    "text",
    ["channel:\n- {channel: bit-flip, rate: 0.1}", "-\xa0channel:\xa0bit-flip\n\xa0 rate:\xa00.1"],
    ids=["singular key", "no-break spaces"],
)
def test_harmless_slips_are_read(saved, text):
    assert read_noise(saved(text)) == Noise.of("bit-flip", 0.1)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16-be", "utf-32", "cp1252"])
def test_every_reader_opens_a_file_alike(tmp_path, pack, encoding):
    def saved_as(text):
        (tmp_path / "file").write_bytes(pack(f"# µ\r\n{text}\r\n".encode(encoding)))
        return tmp_path / "file"

    assert read_noise(saved_as("channel: bit-flip\nrate: 0,002")) == Noise.of("bit-flip", 0.002)
    assert read_device(saved_as("error_2q: 0,002")).error_2q == 0.002
    assert read_hamiltonian(saved_as("0,002 X0 Z1")).one_norm == 0.002


def test_a_quote_that_is_left_open_swallows_no_rows(tmp_path):
    (tmp_path / "h.csv").write_text('pauli,coeff,note\nXZ,0.5,"two\nlines"\nZI,0.25,\n')
    assert read_hamiltonian(tmp_path / "h.csv").one_norm == 0.75
    (tmp_path / "h.csv").write_text('pauli,coeff,note\nXZ,0.5,"\nZI,0.25,"\n')
    assert read_hamiltonian(tmp_path / "h.csv").one_norm == 0.75
    (tmp_path / "h.csv").write_text('pauli,coeff,note\nXZ,0.5,"open\nZI,0.25,\n')
    with pytest.raises(InputError):
        read_hamiltonian(tmp_path / "h.csv")

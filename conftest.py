"""What holds for every test, and for the examples in docstrings too."""

import gc
import os

import pytest

# Circuits are millions of small objects, and each collection scans every library's objects too.
gc.set_threshold(100_000)
# In each Python that a test starts, OpenBLAS would start threads only for them to spin.
os.environ["OPENBLAS_NUM_THREADS"] = "1"


def pytest_sessionfinish():
    """Spare pytest's last collections a search of all that the library has cached."""
    gc.freeze()


@pytest.fixture(autouse=True)
def _examples_run_in_an_empty_folder(request):
    """They may then write files."""
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))

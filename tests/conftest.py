import json

import pytest
from click.testing import CliRunner
from threadpoolctl import threadpool_limits

from qspcap.cli.main import main


@pytest.fixture(autouse=True, scope="session")
def _one_blas_thread():
    """Test processes run side by side."""
    with threadpool_limits(1):
        yield


@pytest.fixture(autouse=True)
def _no_progress(monkeypatch):
    """What a command prints must not hang on how long it takes."""
    monkeypatch.setattr("qspcap.cli.progress._QUIET", 3600)


@pytest.fixture
def run():
    """Run a command with --json, and return what it printed."""

    def call(*arguments):
        result = CliRunner().invoke(main, [*map(str, arguments), "--json"], catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    return call


@pytest.fixture
def refusal():
    """Run a command that must fail cleanly, and return its message."""

    def call(*arguments):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code in (1, 2), result.output
        return result.stderr

    return call

"""`python -m qspcap`."""

from qspcap.cli.main import main

main(prog_name="qspcap")

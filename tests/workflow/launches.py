"""Starts Snakemake's command line on request, as a fork of a process that has imported it already.

That spares each launch a second. A request is a line of JSON on the standard input: the arguments,
the folder, the environment, and the file for the output. The answer is the exit status.
"""

import gc
import json
import os
import runpy
import sys
from pathlib import Path

import jsonschema  # noqa: F401
import nbformat  # noqa: F401
import scipy.special  # noqa: F401
import smart_open  # noqa: F401
import snakemake.cli

snakemake.cli.get_argument_parser()  # this imports the plugins
gc.freeze()
gc.set_threshold(100_000)


def wait_for_a_request():
    """Return in a child process, once for each request."""
    for line in sys.stdin:
        if os.fork() == 0:
            return json.loads(line)
        print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
    sys.exit()


if __name__ == "__main__":
    arguments, folder, environment, output = wait_for_a_request()
    os.chdir(folder)
    os.environ.update(environment)
    with Path(output).open("w") as file, open(os.devnull) as nothing:
        for number, opened in enumerate([nothing, file, file]):
            os.dup2(opened.fileno(), number)
    sys.path[0] = environment["PYTHONPATH"]
    sys.argv[1:] = arguments
    runpy.run_module("snakemake", run_name="__main__")

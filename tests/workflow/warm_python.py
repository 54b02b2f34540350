"""A stand-in for `python` that starts at once, by forking a process with the libraries loaded.

    python warm_python.py FOLDER

writes the program FOLDER/python, and serves it until the standard input is closed. That program
takes a script or `-m MODULE`, and spares each Snakemake and each job half a second or more. It has
the checkout's qspcap, so a test that edits the library needs the real Python.
"""

import gc
import json
import multiprocessing
import os
import runpy
import select
import shlex
import socket
import sys
from importlib import import_module
from pathlib import Path

LIBRARIES = """fontTools.subset jinja2 matplotlib.backends.backend_pdf nbformat psutil scipy.special
smart_open snakemake.cli snakemake.iocontainers qspcap.api qspcap.plots.render qspcap.study.audit
qspcap.study.manifest qspcap.study.figure_data.table qspcap.study.stages.circuit
qspcap.study.stages.placement qspcap.study.stages.search qspcap.study.stages.simulation"""
FORK = multiprocessing.get_context("fork")
# It sends its three streams and its request, and exits with the status that comes back.
CLIENT = """
import json, os, socket, sys
server = socket.socket(socket.AF_UNIX)
server.connect(sys.argv[1])
socket.send_fds(server, [b" "], [0, 1, 2])
server.sendall(json.dumps([sys.argv[2:], os.getcwd(), dict(os.environ)]).encode())
server.shutdown(socket.SHUT_WR)
sys.exit(int(server.recv(9)))
"""


def load_libraries():
    root = Path(__file__).parents[2]
    gc.set_threshold(100_000)
    for name in LIBRARIES.split():
        import_module(name)
    import_module("qspcap.simulate.warm").compile_kernels()
    import_module("snakemake.cli").get_argument_parser()  # this imports the plugins
    for name in ("config/published.yaml", "workflow/schemas/config.schema.yaml"):
        import_module("qspcap.settings").read_settings(root / name)
    for script in (root / "workflow/scripts").glob("*.py"):
        import_module("qspcap.study.fingerprint").sources(script)  # this parses the library
    gc.freeze()


def serve_until_stdin_closes(server, program):
    while sys.stdin not in select.select([server, sys.stdin], [], [])[0]:
        with server.accept()[0] as client:
            FORK.Process(target=run_and_report, args=(client, program)).start()
    for child in multiprocessing.active_children():
        child.join()  # or its time would not be counted as the tests'


def run_and_report(client, program):
    process = FORK.Process(target=run, args=(client, program))
    process.start()
    process.join()
    client.sendall(b"%d" % process.exitcode)


def run(client, program):
    for number, stream in enumerate(socket.recv_fds(client, 1, 3)[1]):
        os.dup2(stream, number)
    arguments, folder, environment = json.load(client.makefile())
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.executable = str(program)
    sys.path[:1] = [environment["PYTHONPATH"]]
    if arguments[0] == "-m":
        sys.argv = arguments[1:]
        runpy.run_module(arguments[1], run_name="__main__", alter_sys=True)
    else:
        sys.argv = arguments
        runpy.run_path(arguments[0], run_name="__main__")


if __name__ == "__main__":
    program, address = Path(sys.argv[1], "python"), f"{sys.argv[1]}/socket"
    command = shlex.join([sys.executable, "-IS", "-c", CLIENT, address])
    program.write_text(f'#!/bin/sh\nexec {command} "$@"\n')
    program.chmod(0o755)
    listening = socket.create_server(address, family=socket.AF_UNIX)
    print("ready", flush=True)
    load_libraries()
    serve_until_stdin_closes(listening, program)

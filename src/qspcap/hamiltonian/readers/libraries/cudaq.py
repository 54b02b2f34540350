"""CUDA-Q: the printout of a spin operator, or the formula that builds one.

[0.5+0j] XZI                          in version 0.9, and from `to_string`
(0.5+0i) * X0Z1 + (-0.25+0i) * Y2     in version 0.12, which needs no respelling
0.5 * spin.x(0) * spin.z(1)
"""

from qspcap.hamiltonian.readers.libraries.adapter import Adapter

_BRACKETED_NUMBER = r"\[([-+\d.e]+j)\](?= [IXYZ])"
_SPIN = r"\b(?:cudaq(?:\.|::))?spin(?:_op)?(?:\.|::)(?=[ixyz]\()"

CUDA_Q = Adapter(
    name="CUDA-Q",
    printout=rf"{_BRACKETED_NUMBER}|\di\) \* [IXYZ]\d|spin(?:_op)?(?:\.|::)[ixyz]\(",
    respellings={_BRACKETED_NUMBER: r"(\1)", _SPIN: ""},
)

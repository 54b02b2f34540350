"""A machine's own gates, and how ours are written in them. This goes beyond the paper.

`gates` lists them. `runs` gathers a block's gates by the pair that they act on, `pairs` writes each
such run in the fewest two-qubit gates, and `turns` writes what lies between those as pulses.
"""

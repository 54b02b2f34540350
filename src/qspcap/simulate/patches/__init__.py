"""A product formula's local observables at any size. This goes beyond the paper.

An error reaches only so far in a given time. So the mean of a local term follows from an exact run
of a *patch*, the sites nearest to it. A bond that the patch cuts loses its evolution, and keeps its
faults. A small system is its own patch. docs/observables.md has the method.

- `neighbours` grows patches, and finds those that are alike.
- `cover` averages over them, and compares their widths for an error bar.
- `lattice` has one system's patches, and `widths` says which of them are run.
- `steps` lists the whole circuit's gates and faults, and `runs` runs a patch's share of them.
- `traces` puts these together with `exact_values`, into the observable against time. Start there.
- `evaluate` gives one circuit's result, for `simulate_circuit`.
"""

"""How a product formula does. This goes beyond the paper. Start at `predictor`.

A product formula never fails, and its infidelity has three `causes`: its own error, over-rotation,
and faults. docs/trotter.md describes them.

- `faults` counts the last.
- `exact` finds the first two by running the circuit. `chains` reads them from `tables`, which
  `measure` makes from such runs.
- `infidelity` combines them, and `choice` finds the best order and steps.
- `patch_runs` finds them on a lattice that is too large for `exact`.
- `from_state` simulates the run instead, if its input is not random.

`observer` answers for an observable instead, with the causes in `bias`. `algorithm` registers both.
"""

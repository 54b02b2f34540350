"""The capacity questions for a product formula. This goes beyond the paper.

A product formula never fails, and its infidelity has three causes: its own error, over-rotation,
and faults. docs/trotter.md gives the equations.

- `model` is what any way of finding them must provide, and `faults` counts the last.
- `exact` finds the first two by running the circuit. `chains` reads them from `tables`, which
  `measure` makes from such runs.
- `choice` finds the best order and steps, `run` describes that circuit as an `Answer`, and
  `questions` searches for a limit, with the help of `crossing`.
"""

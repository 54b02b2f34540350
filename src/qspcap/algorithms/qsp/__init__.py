"""How a circuit of QSP does: sections 4 and 5 of the paper. Start at `predictors`.

- The paper's model: `fits` and `calibration` turn simulations of one chain into constants, and
  `extrapolate` applies them to another circuit.
- Beyond the paper: `folded_runs` and `interpolate` correct that model, `unflagged` adds the runs
  whose faults hide each other, and `budget` divides it among its causes.
- Simulating: `affordable` decides whether to, and `depth` and `search` find the best depth.
"""

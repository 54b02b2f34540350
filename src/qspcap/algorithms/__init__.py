"""How one run does, for each algorithm. `capacity/` asks its questions through these ideas alone.

- A `question` says what is asked, and its `limit` bounds one of the `merits/`.
- A `predictor` tells how one system does under one construction, as a `run`.
- `registry` lists the algorithms, each with its predictors. Those of QSP are in `qsp/`, and those
  of the product formula in `trotter/`.

Both count slots with `cost`, and split a noise with `components`. `accuracy` holds the constants of
their error bars, and `patience` limits how long they may simulate.
"""

"""One run of a circuit and its score, as in the paper's section 3.4.

Start from `evaluate.simulate_circuit`. It makes a `run.Simulation`, which takes an input from
`states`, has an engine run each trial, and scores the outputs against the ideal answer from
`evolution`. Then `estimate` averages the trials into failure and infidelity with their errors.

The rest goes beyond the paper. `folding` reaches systems too large to hold, `leaks` corrects a
truncated run by means of folds, and `effort` predicts what a run will cost. `product_formulas`
holds the limits on running one of those, and `accuracy` the constants of the error bars.
"""

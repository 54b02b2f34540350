"""The engines, each of which runs a noisy circuit and returns the state of `tgt` given success.

`array`, `tree` and `stabilizer` are the three simulators of the paper's section 3.4 and appendix
A.5, and they apply one gate at a time. `block` is the default for QSP, and `fused` for product
formulas. Both go beyond the paper. `interface` says what they share, and `choice` picks one.
"""

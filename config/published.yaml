# The models and the quantitative claims of Rines, Obenland and Chuang (arXiv:1905.10724), for
# comparison only. Nothing reads this file but figures/published.pdf and results/reproduction.md.

# qspcap/study/figure_data/published_models.py has the equations in which these constants stand.
models:
  source: Rines, Obenland and Chuang (arXiv:1905.10724)
  size: 11
  # §4.2
  gates: {3: &g3 120, 5: &g5 213, 7: &g7 263, 9: &g9 392, 11: &g11 440, 13: &g13 489, 15: &g15 532, 50: &g50 1819}
  gate_model: {per_site: &per_site 24.0, per_control: &per_control 2.3, per_index: &per_index 2.9}
  # §4.3
  ideal: {failure: &ideal_failure 2.93, infidelity: &ideal_infidelity 0.833}
  # χ and ζ, from the table in §5
  stochastic:
    depolarizing: {failure: &chi_depolarizing 594, infidelity: &zeta_depolarizing 51}
    bit-flip: {failure: &chi_bit_flip 786.7, infidelity: &zeta_bit_flip 38.8}
    phase-flip: {failure: &chi_phase_flip 425.0, infidelity: &zeta_phase_flip 48.2}
    phase-damping: {failure: &chi_phase_damping 255.5, infidelity: &zeta_phase_damping 27.2}
  # §4.5.1, with the power law, which is the one that §5 plots
  over-rotation:
    prepare: 0.603
    rest: {constant: 0.750, factor: 0.0441, exponent: &failure_exponent 0.82}
    infidelity: {constant: 11.3, factor: 3.70, exponent: &infidelity_exponent 1.17}

# A claim has these keys.
#   value    a number, or a range whose ends may be infinite
#   within   the factor allowed, if not the usual one
#   size     the claim is judged only if the calibration ran at this n
#   measure  names a function of qspcap.study.claims.measures, with its arguments
#   cause    shown if the claim differs
#   difference  how that is sorted: explained, conflict (within the paper), or by default unknown
#   circular    how our model was chosen from this very figure, which then tests nothing
causes:
  fewer: &fewer
    difference: explained
    cause: >
      Our builder emits almost no single-qubit gate that cancels, and keeps the reflection's
      ancillas between a pair. CNOTs and rotations match the table; the rest are fewer.
  peephole: &peephole
    difference: explained
    cause: >
      A saving depends on how wasteful the unoptimized circuit is. Ours leaves little for the
      peephole pass, and still ends with fewer gates than the paper's optimized circuit.
  rescaling: &rescaling
    cause: >
      Dividing the series by 1 + ε loses 2ε of the norm, and the omitted tail averages out over the
      spectrum. Qiskit Aer agrees with us. Both of the paper's figures would follow if the ε that it
      plots were about 1.35 times under the ε in its phases, but it does not say so.
  halving: &halving
    difference: conflict
    cause: >
      The paper's Kraus operators for phase damping are a phase flip at half the rate, so this must
      be half the phase flip's value. Its own two values are not in that ratio.
  infidelity: &infidelity
    cause: Most of ours comes from faults on tgt, which post-selection often misses.
  slots: &slots
    difference: conflict
    cause: >
      The paper's χ + ζ for bit flips is 825 at n = 11. Its §4.4 bounds that by the slots of a query,
      of which its own table of gates gives 799. Its values for n = 50 are scaled from these.
  inferred: &inferred
    circular: >
      The factor π of the angle reading was inferred from the paper's failure outside PREPARE, so
      agreement here is no evidence for it.
  order: &order
    cause: >
      This is a phase that piles up on each control. It changes by a factor of 2.7 with the order of
      PREPARE's gates, which the paper leaves open, and by as much with the depth.
  echo: &echo
    cause: >
      This hangs on the order of PREPARE's gates, which the paper leaves open. At τ = 99, four orders
      gain from 1.5 to 2.1 in failure, and from 0.6 to 6 in infidelity. We keep that of the code from
      which the paper's descends, though another is nearer.
  coherent: &coherent
    cause: >
      Our infidelity under over-rotation is 1.6 to 4 times the paper's at n = 11, and grows with size,
      which the paper's model leaves out (figure published). PREPARE causes about half of it, but no
      other order of its gates that we tried gives less (figure sensitivity).
  strength: &strength
    cause: This hangs on the reading of over-rotation, and so on a factor that the paper does not give.

claims:
  The abstract:
    - {claim: "Systematic errors may be this many times as strong as depolarizing noise, n = 50", where: "abstract, §5", value: [100, .inf], size: 11, <<: *strength,
       measure: {is: coherent_advantage, channel: depolarizing, size: 50}}
    - {claim: "Largest chain at 1e-5, over-rotation", where: "abstract, §5", value: 16, size: 11, <<: *strength,
       measure: {is: largest_size, channel: over-rotation, rate: 1.0e-5}}
    - {claim: "Largest chain at 1e-5, bit-flip", where: "abstract, §5", value: 3, within: 1.35, size: 11,
       measure: {is: largest_size, channel: bit-flip, rate: 1.0e-5}}
    - {claim: "Largest chain at 1e-5, phase-damping", where: "abstract, §5", value: 5, within: 1.35, size: 11,
       measure: {is: largest_size, channel: phase-damping, rate: 1.0e-5}}
    - {claim: "Highest rate at n = 50, depolarizing", where: abstract, value: 1.0e-8, within: 1.5, size: 11,
       measure: {is: highest_rate, channel: depolarizing, size: 50}}
    - {claim: "Highest rate at n = 50, over-rotation", where: "abstract, §5", value: 1.0e-6, within: 1.5, size: 11, <<: *strength,
       measure: {is: highest_rate, channel: over-rotation, size: 50}}
  Circuit size:
    - {claim: "Gates per query, n = 3", where: §4.2 table, value: *g3, <<: *fewer,
       measure: {is: count, size: 3, kind: gates}}
    - {claim: "Toffolis per query, n = 3", where: §4.2 table, value: 24, <<: *fewer,
       measure: {is: count, size: 3, kind: toffoli}}
    - {claim: "Gates per query, n = 5", where: §4.2 table, value: *g5, <<: *fewer,
       measure: {is: count, size: 5, kind: gates}}
    - {claim: "Toffolis per query, n = 5", where: §4.2 table, value: 41, <<: *fewer,
       measure: {is: count, size: 5, kind: toffoli}}
    - {claim: "Gates per query, n = 7", where: §4.2 table, value: *g7, <<: *fewer,
       measure: {is: count, size: 7, kind: gates}}
    - {claim: "Toffolis per query, n = 7", where: §4.2 table, value: 50, <<: *fewer,
       measure: {is: count, size: 7, kind: toffoli}}
    - {claim: "Gates per query, n = 9", where: §4.2 table, value: *g9, <<: *fewer,
       measure: {is: count, size: 9, kind: gates}}
    - {claim: "Toffolis per query, n = 9", where: §4.2 table, value: 70, <<: *fewer,
       measure: {is: count, size: 9, kind: toffoli}}
    - {claim: "Qubits, n = 11", where: §4.2 table, value: 24, within: 1,
       measure: {is: count, size: 11, kind: qubits}}
    - {claim: "Gates per query, n = 11", where: §4.2 table, value: *g11, <<: *fewer,
       measure: {is: count, size: 11, kind: gates}}
    - {claim: "Rotations per query, n = 11", where: §4.2 table, value: 64, <<: *fewer,
       measure: {is: count, size: 11, kind: rotation}}
    - {claim: "Toffolis per query, n = 11", where: §4.2 table, value: 78, <<: *fewer,
       measure: {is: count, size: 11, kind: toffoli}}
    - {claim: "CNOTs per query, n = 11", where: §4.2 table, value: 203, <<: *fewer,
       measure: {is: count, size: 11, kind: cnot}}
    - {claim: "Gates per query, n = 13", where: §4.2 table, value: *g13, <<: *fewer,
       measure: {is: count, size: 13, kind: gates}}
    - {claim: "Toffolis per query, n = 13", where: §4.2 table, value: 90, <<: *fewer,
       measure: {is: count, size: 13, kind: toffoli}}
    - {claim: "Gates per query, n = 15", where: §4.2 table, value: *g15, <<: *fewer,
       measure: {is: count, size: 15, kind: gates}}
    - {claim: "Toffolis per query, n = 15", where: §4.2 table, value: 98, <<: *fewer,
       measure: {is: count, size: 15, kind: toffoli}}
    - {claim: "Qubits, n = 50", where: §4.2 table, value: 67, within: 1,
       measure: {is: count, size: 50, kind: qubits}}
    - {claim: "Gates per query, n = 50", where: §4.2 table, value: *g50, <<: *fewer,
       measure: {is: count, size: 50, kind: gates}}
    - {claim: "Rotations per query, n = 50", where: §4.2 table, value: 256, <<: *fewer,
       measure: {is: count, size: 50, kind: rotation}}
    - {claim: "Toffolis per query, n = 50", where: §4.2 table, value: 318, <<: *fewer,
       measure: {is: count, size: 50, kind: toffoli}}
    - {claim: "CNOTs per query, n = 50", where: §4.2 table, value: 902, <<: *fewer,
       measure: {is: count, size: 50, kind: cnot}}
    - {claim: "Gate model, coefficient of n", where: §4.2, value: *per_site, <<: *fewer,
       measure: {is: gate_model_term, index: 0}}
    - {claim: "Gate model, coefficient of d", where: §4.2, value: *per_control, <<: *fewer,
       measure: {is: gate_model_term, index: 1}}
    - {claim: "Gate model, coefficient of 2^d", where: §4.2, value: *per_index, <<: *fewer,
       measure: {is: gate_model_term, index: 2}}
    - {claim: "Percent saved by annihilation", where: §3.2.2, value: [18, 22], <<: *peephole,
       measure: {is: saving, size: 11, of: annihilate}}
    - {claim: "Percent saved by the peephole pass", where: §4.2, value: [13, 14], <<: *peephole,
       measure: {is: saving, size: 11, of: peephole}}
    - {claim: "Percent saved in all, with the numerical bound", where: §3.2, value: [47, 50], <<: *peephole,
       measure: {is: saving, size: 11, of: all}}
  Error-free circuits:
    - {claim: "Largest failure / ε", where: §2.3.1, value: [-.inf, 4],
       measure: {is: worst_over_epsilon, panel: failure, power: 1}}
    - {claim: "Largest infidelity / ε²", where: §2.3.1, value: [-.inf, 4],
       measure: {is: worst_over_epsilon, panel: infidelity, power: 2}}
    - {claim: "Failure / ε", where: §4.3, value: *ideal_failure, stderr: 0.23, size: 11, <<: *rescaling,
       measure: {is: constant, model: ideal, name: failure}}
    - {claim: "Infidelity / ε²", where: §4.3, value: *ideal_infidelity, stderr: 0.074, size: 11, <<: *rescaling,
       measure: {is: constant, model: ideal, name: infidelity}}
    - {claim: "Depth for ε = 1e-2 at τ = 400", where: §4.4, value: 832, within: 1.01,
       measure: {is: depth, tau: 400, epsilon: 1.0e-2}}
    - {claim: "Depth for ε = 1e-7 at τ = 400", where: §4.4, value: 884, within: 1.01,
       measure: {is: depth, tau: 400, epsilon: 1.0e-7}}
    - {claim: "Depth at τ = 10,000, tending to 2τ", where: §2.3.2, value: 20000,
       measure: {is: depth, tau: 10000, epsilon: 1.0e-3}}
  Stochastic noise:
    - {claim: "χ, depolarizing, n = 11", where: §5 table, value: *chi_depolarizing, stderr: 4, size: 11,
       measure: {is: constant, model: depolarizing, name: failure}}
    - {claim: "ζ, depolarizing, n = 11", where: §5 table, value: *zeta_depolarizing, stderr: 6, size: 11, <<: *infidelity,
       measure: {is: constant, model: depolarizing, name: infidelity}}
    - {claim: "χ, depolarizing, n = 50", where: §5 table, value: 2456, stderr: 12, size: 11,
       measure: {is: constant, model: depolarizing, name: failure, size: 50}}
    - {claim: "ζ, depolarizing, n = 50", where: §5 table, value: 210, stderr: 25, size: 11, <<: *infidelity,
       measure: {is: constant, model: depolarizing, name: infidelity, size: 50}}
    - {claim: "χ, bit-flip, n = 11", where: §5 table, value: *chi_bit_flip, size: 11, <<: *slots,
       measure: {is: constant, model: bit-flip, name: failure}}
    - {claim: "ζ, bit-flip, n = 11", where: §5 table, value: *zeta_bit_flip, size: 11, <<: *infidelity,
       measure: {is: constant, model: bit-flip, name: infidelity}}
    - {claim: "χ, bit-flip, n = 50", where: §5 table, value: 3249, size: 11, <<: *slots,
       measure: {is: constant, model: bit-flip, name: failure, size: 50}}
    - {claim: "ζ, bit-flip, n = 50", where: §5 table, value: 160.4, size: 11, <<: *infidelity,
       measure: {is: constant, model: bit-flip, name: infidelity, size: 50}}
    - {claim: "χ, phase-flip, n = 11", where: §5 table, value: *chi_phase_flip, size: 11,
       measure: {is: constant, model: phase-flip, name: failure}}
    - {claim: "ζ, phase-flip, n = 11", where: §5 table, value: *zeta_phase_flip, size: 11, <<: *infidelity,
       measure: {is: constant, model: phase-flip, name: infidelity}}
    - {claim: "χ, phase-flip, n = 50", where: §5 table, value: 1757, size: 11,
       measure: {is: constant, model: phase-flip, name: failure, size: 50}}
    - {claim: "ζ, phase-flip, n = 50", where: §5 table, value: 199.3, size: 11, <<: *infidelity,
       measure: {is: constant, model: phase-flip, name: infidelity, size: 50}}
    - {claim: "χ, phase-damping, n = 11", where: §5 table, value: *chi_phase_damping, size: 11, <<: *halving,
       measure: {is: constant, model: phase-damping, name: failure}}
    - {claim: "ζ, phase-damping, n = 11", where: §5 table, value: *zeta_phase_damping, size: 11, <<: *infidelity,
       measure: {is: constant, model: phase-damping, name: infidelity}}
    - {claim: "χ, phase-damping, n = 50", where: §5 table, value: 1056, size: 11, <<: *halving,
       measure: {is: constant, model: phase-damping, name: failure, size: 50}}
    - {claim: "ζ, phase-damping, n = 50", where: §5 table, value: 112.4, size: 11, <<: *infidelity,
       measure: {is: constant, model: phase-damping, name: infidelity, size: 50}}
    - {claim: "Exponent of best failure in the rate", where: §4.4, value: 0.96, within: 1.03, size: 11,
       measure: {is: rate_exponent, tau: 16}}
    - {claim: "Failure per gate, n = 13 over n = 5", where: §4.4.1, value: 1,
       measure: {is: ratio, figure: depol_n, panel: failure, rate: 1.0e-7, of: {size: 13}, to: {size: 5}}}
  Over-rotation:
    - {claim: "Failure / p from PREPARE", where: §4.5, value: 2470, stderr: 5, size: 11, <<: *order,
       measure: {is: constant, model: over-rotation, name: prepare}}
    - {claim: "Failure / p from the rest at τ = 100, power law", where: §4.5, value: 1177, size: 11, <<: *inferred,
       measure: {is: fit_at, model: over-rotation, name: power, tau: 100}}
    - {claim: "Its exponent in τ", where: §4.5, value: *failure_exponent, size: 11,
       measure: {is: constant, model: over-rotation, name: power, index: 2}}
    - {claim: "Its slope in τ, linear model", where: §4.5, value: 6.3, size: 11, <<: *inferred,
       measure: {is: constant, model: over-rotation, name: linear}}
    - {claim: "Infidelity / p at τ = 100", where: §4.5.1, value: 821, size: 11, <<: *coherent,
       measure: {is: fit_at, model: over-rotation, name: infidelity, tau: 100}}
    - {claim: "Its exponent in τ", where: §4.5.1, value: *infidelity_exponent, size: 11, <<: *coherent,
       measure: {is: constant, model: over-rotation, name: infidelity, index: 2}}
    - {claim: "ε / p at the best depth (median)", where: §4.5, value: [1, 100], size: 11,
       cause: "Our failure is nearly level from ε = 10 p to 1,000 p (figure coherent_tau), so its lowest point is poorly defined.",
       measure: {is: best_epsilon_over_rate}}
    - {claim: "PREPARE's step from d = 5 to d = 6", where: §4.5.1, value: 4, within: 1.5,
       measure: {is: ratio, figure: coherent_n, panel: failure, case: PREPARE, of: {size: 9}, to: {size: 7}}}
    - {claim: "PREPARE's share of failure at τ = 20", where: §4.5.1, value: [0.5, .inf], <<: *order,
       measure: {is: ratio, figure: coherent_n, panel: failure, size: 11, of: {case: PREPARE}, to: {case: all}}}
  Echoes:
    - {claim: "Exponent in τ of infidelity from PREPARE's rotations", where: echo appendix, value: 2, size: 11,
       measure: {is: growth, figure: prep_ry, against: tau, part: time, rate: 1.0e-6}}
    - {claim: "PREPARE echo's gain in failure", where: echo appendix, value: 3, within: 2, size: 11, <<: *echo,
       measure: {is: ratio, figure: prep_cx, panel: failure, tau: 128, of: {echo: none}, to: {echo: plain}}}
    - {claim: "PREPARE echo's gain in infidelity", where: echo appendix, value: 3, within: 2, size: 11, <<: *echo,
       measure: {is: ratio, figure: prep_cx, panel: infidelity, tau: 128, of: {echo: none}, to: {echo: plain}}}
    - {claim: "SELECT echo's gain in failure at τ = 32", where: echo appendix, value: 10, within: 3, size: 11,
       measure: {is: ratio, figure: selv_tau, panel: failure, tau: 32, of: {echo: none}, to: {echo: plain}}}
    - {claim: "SELECT echo's gain in infidelity at τ = 32", where: echo appendix, value: 100, within: 3, size: 11,
       measure: {is: ratio, figure: selv_tau, panel: infidelity, tau: 32, of: {echo: none}, to: {echo: plain}}}
    - {claim: "Plain echo's failure over none at τ = 512", where: echo appendix, value: [1, .inf], size: 11,
       measure: {is: ratio, figure: selv_tau, panel: failure, tau: 512, of: {echo: plain}, to: {echo: none}}}
    - {claim: "Symmetric echo's failure over plain at τ = 512", where: echo appendix, value: [-.inf, 1], size: 11,
       measure: {is: ratio, figure: selv_tau, panel: failure, tau: 512, of: {echo: symmetric}, to: {echo: plain}}}
  Other limits:
    - {claim: "Highest rate at n = 50, bit-flip", where: §5, value: 5.0e-9, within: 1.5, size: 11,
       measure: {is: highest_rate, channel: bit-flip, size: 50}}
    - {claim: "Highest rate at n = 50, phase-damping", where: §5, value: 2.0e-8, within: 1.5, size: 11,
       measure: {is: highest_rate, channel: phase-damping, size: 50}}
    - {claim: "Infidelity at n = 50, bit-flip at 5e-9", where: §5, value: 0.1, within: 3, size: 11,
       difference: conflict, cause: "The paper's own ζ gives 0.004 there, and not 0.1.",
       measure: {is: infidelity, channel: bit-flip, size: 50, rate: 5.0e-9}}
    - {claim: "Infidelity at n = 50, over-rotation at 1e-6", where: §5, value: 0.1, within: 3, size: 11, <<: *coherent,
       measure: {is: infidelity, channel: over-rotation, size: 50, rate: 1.0e-6}}
    - {claim: "Largest chain at 1e-5, depolarizing", where: §5, value: 4, within: 1.35, size: 11,
       measure: {is: largest_size, channel: depolarizing, rate: 1.0e-5}}
    - {claim: "Largest chain at 1e-6, depolarizing", where: §5, value: 9, size: 11,
       measure: {is: largest_size, channel: depolarizing, rate: 1.0e-6}}
    - {claim: "Largest chain at 1e-6, phase-damping", where: §5, value: 13, size: 11,
       measure: {is: largest_size, channel: phase-damping, rate: 1.0e-6}}

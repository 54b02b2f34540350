# Every rule and nearly every figure at a small size, in minutes. For tests: the numbers mean little.
# Points are chosen so that figures share them.
name: quick.yaml

defaults: {size: 3, members: 2, trials: 100}

calibration:
  ideal: {tau: [4], epsilon: [1.0e-3, 1.0e-5]}
  stochastic: {tau: [9]}
  amplitude-damping: {tau: [9], trials: 50}
  over-rotation: {tau: &times [2, 4, 9], rate: 1.0e-8}
  lean-over-rotation: {tau: [9]}
  folded: {size: 5, fold: 3, channel: depolarizing, rate: 1.0e-8, tau: 9, depth: best}
  trotter: {sizes: [2], members: 2, endless_members: 2}

tables: {sizes: [3, 11, 50]}

figures:
  rslt:
    sizes: [3, 50]
    folded: &folded
      size: 5
      fold: 3
      tau: [9]
      cases:
        stochastic: {channel: depolarizing, size: 5}
        coherent: {size: 5, rate: 1.0e-8}
  published: {parts: {values: {folded: *folded}, ratios: {folded: *folded}}}
  rslt_n: {sweep: {size: [3]}, folded: *folded}
  limits:
    parts:
      sizes:
        sweep:
          cases: {stochastic: {size: [3]}, depolarizing: null, phase damping: null, coherent: {size: [3]}}
      fifty: null
  fold:
    parts:
      stochastic:
        sweep:
          fold: [3]
          tau: 9
          epsilon: 1.0e-5
          cases: {chain: {size: 4}, Ising lattice: null, Hubbard model: null}
      coherent: null
  ex:
    parts:
      configuration: {sweep: {tau: [4], epsilon: &ladder [1.0e-3, 1.0e-5]}}
      capacity: {sweep: {tau: [9], rate: 1.0e-8}}
  timing: {sizes: [2, 3], depth: 8, tau: 1, memory_gb: 1}
  gates: {sizes: [4, 20]}
  th_m: {sweep: {tau: [4], epsilon: *ladder}}
  depol_m: {sweep: {tau: [4], epsilon: *ladder}}
  depol_tau: {sweep: {depth: [16], epsilon: [1.0e-2, 1.0e-4]}}
  depol_n: {sweep: {size: [2, 3], tau: 4, depth: 24}}
  coherent_tau: {sweep: {depth: [16], epsilon: [1.0e-2, 1.0e-4]}}
  coherent_cap: {sweep: {rate: [1.0e-8], tau: *times}}
  coherent_sub: {sweep: {rate: 1.0e-8, tau: *times}}
  coherent_n: {sweep: {size: [3], tau: 4, epsilon: 1.0e-5}}
  opt_all: {sweep: {tau: [4], epsilon: 1.0e-5}}
  prep_ry:
    parts:
      depth: {sweep: {rate: [1.0e-6], tau: 4, depth: [18, 24]}}
      time: {sweep: {rate: [1.0e-6], tau: [4], depth: 24}}
      size: {sweep: {rate: [1.0e-6], size: [2, 3], tau: 4, depth: 24}}
  prep_cx: {sweep: {tau: [4], epsilon: 1.0e-5}}
  selv_tau: {sweep: {tau: [4], epsilon: 1.0e-5}}
  holdout:
    fit_up_to: 3
    sweep:
      tau: 4
      depth: 24
      rate: 1.0e-6
      cases:
        small: {size: [2, 3], trials: 100}
        large: {size: 4}
        largest: null
        coherent: {size: [3]}
        coherent large: {size: 4}
  sensitivity: {sweep: {tau: 4}}
  lean:
    parts:
      sizes: {sweep: {size: [3]}}
      steps: {sweep: {rate: 1.0e-8, tau: 9}}
  example: {sweep: {tau: [2]}}
  formulas:
    caption: Product formulas beside the lean circuit, at the best depth and at a given one.
    kind: sweep
    sweep:
      channel: depolarizing
      rate: 1.0e-8
      tau: 9
      cases:
        best: {construction: [lean, trotter], depth: best}
        given: {construction: trotter, trotter_order: 1, depth: 5}
    x: depth
    series: [construction, trotter_order]
  devices:
    parts:
      map: &machines {devices: [ibm-heron, quantinuum-h1], sizes: [2, 3]}
      today: *machines
      qsp: *machines
      formula: *machines
  trotter:
    parts:
      stochastic: &rates {sizes: [2, 3], infidelities: [1.0e-6, 0.1]}
      coherent: *rates
  quench: {lattice: line-3, longest: null, time: 1, depth: 3, max_bias: 0.2}
  experiments: null

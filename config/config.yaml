# The paper's n = 11 and its depths, with ensembles small enough for a laptop.
# config/README.md explains the keys; quick.yaml and paper.yaml change only numbers.
name: config.yaml
seed: 2019
published: config/published.yaml

defaults:
  size: 11
  solver: double
  members: 4
  trials: 250
  batch_members: 4
  batch_trials: 250
  batch_seconds: 45

systems:
  ladder: config/examples/ising.txt
  lattice: config/examples/lattice.txt
  hubbard: config/examples/hubbard.txt
devices:
  example: config/examples/device.yaml
  # The two machines of figures/experiments.pdf, from their published errors.
  h2-2023:
    source: Quantinuum's spec sheet for H2-1
    date: 2023-03-10
    qubits: 32
    two_qubit_gate: zz
    error_2q: 1.83e-3
    error_1q: 2.5e-5
    readout: 1.6e-3
    transport: 2.2e-4
    zero_angle_share: 0.241  # not in that sheet, but that of Quantinuum's emulator of H2
  kyiv:
    source: medians of ibm_kyiv's calibration in qiskit-ibm-runtime 0.52.1
    date: 2025-02-26
    qubits: 127
    coupling: heavy-hex
    two_qubit_gate: ecr
    error_2q: 1.154e-2
    error_1q: 2.5e-4
    readout: 1.27e-2
    t1_us: 287
    t2_us: 118
    time_1q_ns: 50
    time_2q_ns: 562

calibration:
  scaling: gates
  ideal: {tau: [16, 64], epsilon: [1.0e-3, 1.0e-5]}
  stochastic: {tau: &times [8, 24, 64, 160, 480], depth: best, rate: 1.0e-8, share_channels: true}
  amplitude-damping: {tau: [4, 8], depth: best, rate: 1.0e-8, trials: 125}
  # Over-rotation is not linear in its rate, so it is fitted at the paper's. The fit under `angle`
  # serves `power` too.
  over-rotation: {reading: [rotation, angle], tau: *times, depth: best, rate: 1.0e-6}
  lean-over-rotation: {tau: [8, 24, 64, 160]}
  # Only results/trotter.json needs this, and it is not a default target.
  trotter: {sizes: [2, 3, 4, 5, 6, 8, 12], members: 40, endless_members: 80}

tables:
  sizes: [3, 5, 7, 9, 11, 13, 15, 50]
  extrapolate_to: 50

# Each plot of over-rotation names its `reading` (docs/noise.md). With none it would be `rotation`.
figures:
  rslt:
    caption: >
      Failure (a) and infidelity (b) per unit error rate at the best depth. Markers are simulations,
      solid lines their fits, and dashed lines the paper's extrapolation of those fits to 50 spins.
      Open markers are runs of the real 50-spin circuit, with its target folded onto 7 qubits. The
      rate is 1e-8, or 1e-6 for over-rotation. In (b) three Pauli channels nearly coincide, and
      over-rotation's model, which is the same for both sizes, lies two to three times under the
      50-spin runs. The stochastic model gives each query the same harm in any run, but
      post-selection misses more faults in a short one. So in (b) those lines lie a quarter or more
      under the earliest points, and for n = 11 up to a quarter above the latest.
    kind: capacity
    reading: angle
    channels: &five [bit-flip, depolarizing, phase-flip, phase-damping, over-rotation]
    x: tau
    taus: [8, 2500]
    sizes: [11, 50]
    folded: &fifty
      size: 50
      fold: 7
      tau: [8, 64, 480]
      depth: best
      cases:
        stochastic: {channel: &four [bit-flip, depolarizing, phase-flip, phase-damping], rate: 1.0e-8, share_channels: true}
        coherent: {channel: over-rotation, echo: symmetric, rate: 1.0e-6}

  published:
    caption: >
      (a, b) Our simulations at the best depth, beside the paper's own models with its own
      constants. Open markers are folded runs of the 50-spin circuit, to which the paper could only
      extrapolate. Its model of infidelity under over-rotation is the same for both sizes. (c, d)
      Each point divided by the paper's model at the same size, time and rate. The bars are our
      errors alone.
    parts:
      values: &published {kind: published, reading: angle, channels: *five, taus: [8, 2500], folded: *fifty}
      ratios: {<<: *published, ratio: true}

  rslt_n:
    caption: >
      Failure (a) and infidelity (b) per unit error rate against system size, at the best depth for
      a time tau = n squared. Lines are the fits at n = 11, extrapolated in size by the paper's
      method. They step where the control register gains a qubit. Open markers are folded runs. In
      (b) three Pauli channels nearly coincide. Over-rotation was fitted at a rate of 1e-6, and does
      more harm per unit rate at the 1e-8 of these points.
    kind: capacity
    reading: angle
    channels: *five
    x: size
    sizes: [3, 50]
    sweep:
      size: [5, 8, 11]
      tau: squared
      depth: best
      rate: 1.0e-8
      cases:
        stochastic: {channel: *four, share_channels: true}
        coherent: {channel: over-rotation, echo: symmetric}
    folded:
      fold: 7
      tau: squared
      depth: best
      rate: 1.0e-8
      cases:
        stochastic: {channel: *four, size: [16, 24, 32], share_channels: true}
        coherent: {channel: over-rotation, echo: symmetric, size: [16, 24]}

  limits:
    caption: >
      The runs by which the paper's limits are judged, each for a time tau = n squared. The limit on
      failure is 0.1. (a, b) Chains on both sides of it, at the paper's rates and the best depth.
      (c, d) The 50-spin circuit. Open markers are folded onto 7 qubits, or 8 under over-rotation in
      (a, b).
    parts:
      sizes:
        kind: sweep
        reading: angle
        sweep:
          tau: squared
          depth: best
          fold: 7
          cases:
            stochastic: {channel: [bit-flip, depolarizing, phase-damping], share_channels: true, rate: 1.0e-5, size: [3, 4, 5, 6, 7]}
            depolarizing: {channel: depolarizing, rate: 1.0e-6, size: [8, 9, 10]}
            phase damping: {channel: phase-damping, rate: 1.0e-6, size: [13, 14, 15]}
            coherent: {channel: over-rotation, echo: symmetric, rate: 1.0e-5, size: [4, 8, 9, 12, 15, 16, 17], fold: 8}
        x: size
        series: [channel, rate]
      fifty:
        kind: sweep
        reading: angle
        sweep:
          size: 50
          tau: 2500
          epsilon: 1.0e-4
          fold: 7
          cases:
            bit flip: &pauli {channel: bit-flip, rate: 1.0e-8, share_channels: true}
            depolarizing: {<<: *pauli, channel: depolarizing}
            phase flip: {<<: *pauli, channel: phase-flip}
            phase damping: {<<: *pauli, channel: phase-damping}
            # The abstract's claim rests on this run, so it has more folds.
            over-rotation: {channel: over-rotation, echo: symmetric, rate: 1.0e-6, members: 8, batch_members: 2}
        x: case
        series: rate

  fold:
    caption: >
      Folded runs over exact runs of the same 12-qubit circuits, at tau = 40, against the width of
      the fold. (a, b) Depolarizing noise. (c, d) Over-rotation.
    parts:
      stochastic:
        kind: fold
        sweep:
          <<: &widths
            fold: [4, 5, 7, 9]
            tau: 40
            epsilon: 1.0e-8
            cases:
              chain: {size: 12}
              Ising lattice: {system: lattice}
              Hubbard model: {system: hubbard}
          channel: depolarizing
          rate: 1.0e-8
        series: case
      coherent:
        kind: fold
        reading: angle
        sweep: {<<: *widths, channel: over-rotation, echo: symmetric, rate: 1.0e-6}
        series: case

  ex:
    caption: >
      How capacity is found. (a) At each time, a longer circuit first helps and then only adds
      faults. (b) The best depths trace the capacity curve. No depth reaches the shaded region.
    parts:
      configuration:
        kind: sweep
        sweep: {channel: depolarizing, rate: 1.0e-6, tau: [8, 16], epsilon: &ladder [0.3, 0.05, 1.0e-2, 1.0e-3, 1.0e-4, 1.0e-6, 1.0e-9]}
        x: depth
        series: tau
        show: [failure]
        overlays: [optimum]
      capacity:
        kind: sweep
        sweep: {channel: depolarizing, rate: 1.0e-6, tau: [4, 8, 16, 32], depth: best}
        x: tau
        show: [failure]
        overlays: [model]

  bounds:
    caption: >
      (a) The asymptotic and numerical bounds and the true error of the series at depth 128. (b) The
      least depth at which each is under 0.001.
    kind: bounds
    depth: 128
    epsilon: 1.0e-3
    taus: [4, 256]
    xscale: linear

  timing:
    caption: >
      One core's time for one run by each engine, until a cap on time or memory is passed. (a) With
      no errors. (b) Under over-rotation, where the block engine gains at n = 7 by starting to
      truncate.
    kind: timing
    reading: angle
    engines: [block, array, tree, stabilizer]
    sizes: [3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23]
    depth: 64
    tau: 20
    rate: 1.0e-6
    seconds: 15
    memory_gb: 3

  gates:
    caption: >
      Gates per query by kind. The peephole pass saves so few that its lines are nearly hidden. So
      is the fit to all gates, which is linear in n, d and 2 to the power d.
    kind: gates
    sizes: [4, 50]

  th_m:
    caption: >
      Failure (a) and infidelity (b) of error-free circuits against depth, under the bounds 4
      epsilon and (2 epsilon) squared.
    kind: sweep
    sweep: {tau: [16, 32, 64, 128, 256], epsilon: [1.0e-1, 1.0e-3, 1.0e-5, 1.0e-8, 1.0e-11]}
    x: depth
    xscale: log
    series: tau
    overlays: [bounds]

  depol_m:
    caption: >
      Depolarizing noise against depth. The error-free model rules short circuits, and a cost
      linear in depth rules long ones.
    kind: sweep
    sweep: {channel: depolarizing, rate: [1.0e-6, 1.0e-7, 1.0e-8], tau: [8, 16], epsilon: *ladder}
    x: depth
    series: [tau, rate]
    overlays: [ideal_model, linear_fit]

  depol_tau:
    caption: >
      Depolarizing noise at fixed depths, and the capacity boundary that they touch. Failure (a) is
      flat until the time is too long for the depth. The model gives each query the same harm in any
      run, but post-selection misses more faults in a short one, so its infidelity (b) lies up to a
      quarter under the points that it should touch.
    kind: sweep
    sweep: {channel: depolarizing, rate: 1.0e-6, depth: [32, 48, 64, 80, 128], epsilon: [1.0e-1, 0.03, 1.0e-2, 1.0e-3, 1.0e-6, 1.0e-12, 1.0e-24]}
    x: tau
    xscale: linear
    series: depth
    overlays: [model]

  depol_n:
    caption: Depolarizing noise against system size at depth 64, divided by the gates in a query.
    kind: sweep
    sweep: {channel: depolarizing, rate: [1.0e-6, 1.0e-7, 1.0e-8], size: [5, 7, 9, 11, 13], tau: 8, depth: 64}
    x: size
    series: rate
    per: gates

  coherent_tau:
    caption: Over-rotation against time at fixed depths, with symmetric echoes.
    kind: sweep
    reading: angle
    sweep: {channel: over-rotation, echo: symmetric, rate: 1.0e-6, depth: [320, 512], epsilon: [1.0e-1, 1.0e-2, 1.0e-3, 1.0e-5, 1.0e-8, 1.0e-12], members: 2}
    x: tau
    series: depth

  coherent_cap:
    caption: >
      The capacity boundary under over-rotation, with the model built from its subcircuits. That is
      fitted at the highest rate, and taken to be linear in the rate.
    kind: sweep
    reading: angle
    sweep: {channel: over-rotation, echo: symmetric, rate: [1.0e-6, 1.0e-7, 1.0e-8], tau: *times, depth: best}
    x: tau
    series: rate
    overlays: [model]

  coherent_sub:
    caption: Over-rotation on PREPARE alone and on everything else, with power-law and linear fits.
    kind: sweep
    reading: angle
    sweep:
      channel: over-rotation
      echo: symmetric
      rate: 1.0e-6
      tau: *times
      depth: best
      cases:
        PREPARE: {subcircuits: prepare}
        the rest: {subcircuits: [select, reflection, phase]}
    x: tau
    series: case
    overlays: [growth_fits]

  coherent_n:
    caption: Over-rotation against system size at tau = 20, on the whole circuit and on each part.
    kind: sweep
    reading: angle
    sweep:
      channel: over-rotation
      echo: symmetric
      rate: 1.0e-6
      size: [5, 7, 9, 11, 13]
      tau: 20
      epsilon: 1.0e-8
      cases:
        all: {}
        PREPARE: {subcircuits: prepare}
        SELECT: {subcircuits: select}
        reflection: {subcircuits: reflection}
        phase: {subcircuits: phase}
    x: size
    series: case

  opt_all:
    caption: Over-rotation on each subcircuit with no echoes.
    kind: sweep
    reading: angle
    sweep:
      channel: over-rotation
      rate: 1.0e-6
      tau: &doublings [8, 32, 128, 512]
      epsilon: 1.0e-6
      members: 2
      cases:
        PREPARE: {subcircuits: prepare}
        SELECT: {subcircuits: select}
        reflection: {subcircuits: reflection}
        phase: {subcircuits: phase}
    x: tau
    series: case

  prep_ry:
    caption: >
      Over-rotation of PREPARE's rotations alone changes the Hamiltonian, and not the chance of
      success. (a, b) Against depth at tau = 20. (c, d) Against time and size at depth 64.
    parts:
      depth:
        kind: sweep
        sweep:
          <<: &rotations {channel: over-rotation, reading: angle, subcircuits: prepare, gates: ry, rate: [1.0e-5, 1.0e-6, 1.0e-7]}
          tau: 20
          depth: [48, 56, 64, 72]
        x: depth
        series: rate
      time:
        kind: sweep
        sweep: {<<: *rotations, tau: [2, 6, 20], depth: 64}
        x: tau
        xscale: log
        series: rate
        show: [infidelity]
      size:
        kind: sweep
        sweep: {<<: *rotations, size: [5, 8, 11], tau: 20, depth: 64}
        x: size
        series: rate
        show: [infidelity]

  prep_cx:
    caption: Over-rotation of PREPARE's CNOTs alone, with and without its echo.
    kind: sweep
    reading: angle
    sweep: {channel: over-rotation, subcircuits: prepare, gates: cx, rate: 1.0e-6, echo: [none, plain], tau: *doublings, epsilon: 1.0e-6}
    x: tau
    series: echo

  selv_tau:
    caption: Over-rotation of SELECT alone, with no echo, the plain one and the symmetric one.
    kind: sweep
    reading: angle
    sweep: {channel: over-rotation, subcircuits: select, rate: 1.0e-6, echo: [none, plain, symmetric], tau: *doublings, epsilon: 1.0e-6, members: 2}
    x: tau
    series: echo

  holdout:
    caption: >
      A test of extrapolation. (a) Each scaling is fitted on the chains of up to 13 spins, and then
      set against simulations of larger ones. The two scalings of depolarizing noise nearly
      coincide. (b) The relative error of each. No run is folded.
    kind: holdout
    reading: angle
    fit_up_to: 13
    sweep:
      tau: 8
      depth: 40
      rate: 1.0e-8
      cases:
        small: {channel: depolarizing, size: [5, 7, 9, 11, 13], trials: 500}
        large: {channel: depolarizing, size: 17, members: 2}
        largest: {channel: depolarizing, size: 20, members: 1, trials: 120}
        coherent: {channel: over-rotation, echo: symmetric, size: [5, 7, 9, 11, 13]}
        coherent large: {channel: over-rotation, echo: symmetric, size: 17, members: 1}

  sensitivity:
    caption: >
      What moves failure (a) and infidelity (b) under over-rotation, one choice at a time, with three
      stochastic channels at the same rate for comparison. As built, the reading is angle, and
      PREPARE has the order of the code from which the paper's descends.
    kind: sweep
    reading: angle
    sweep:
      channel: over-rotation
      echo: symmetric
      rate: 1.0e-7
      tau: 121
      epsilon: 1.0e-5
      cases:
        bit flip: {channel: bit-flip, echo: none}
        depolarizing: {channel: depolarizing, echo: none}
        phase damping: {channel: phase-damping, echo: none}
        as built: {}
        rotation reading: {reading: rotation}
        power reading: {reading: power}
        PREPARE in the appendix's order: {prepare_order: appendix}
        only its order of bits: {prepare_order: appendix-bits}
        only its order of controls: {prepare_order: appendix-controls}
        ancillas read after each subcircuit: {order: 0}
        uncomputing gates err backward: {hidden_inverses: true}
        no Toffoli merging: {merge_toffolis: false}
        X gates exact: {gates: [z, rotation, two-qubit, three-qubit]}
        X and Z gates exact: {gates: [rotation, two-qubit, three-qubit]}
        no echo: {echo: none}
    x: case
    series: [channel, reading]
    per: rate

  lean:
    caption: >
      The lean construction beside the paper's, each at its own best depth. (a, b) Against size,
      with the lean circuit in pale lines and hollow markers. Under over-rotation the paper's
      circuit has symmetric echoes, and the lines were fitted at a rate of 1e-6, where its failure
      per unit rate is half that of these points. (c, d) What each step of the construction gives.
    parts:
      sizes:
        kind: capacity
        reading: angle
        constructions: [paper, lean]
        channels: [depolarizing, over-rotation]
        x: size
        sizes: [3, 50]
        sweep:
          size: [5, 8, 11]
          tau: squared
          depth: best
          rate: 1.0e-8
          cases:
            paper: {channel: depolarizing, share_channels: true}
            echoed: {channel: over-rotation, echo: symmetric}
            lean: {channel: [depolarizing, over-rotation], construction: lean}
      steps:
        kind: sweep
        reading: angle
        sweep:
          channel: [depolarizing, over-rotation]
          rate: 1.0e-7
          tau: 121
          depth: best
          cases:
            paper: {}
            paper with symmetric echoes: {echo: symmetric}
            directional steps: {construction: lean, skip_padding: false, iterate_bonds: false, hidden_inverses: false}
            + lean PREPARE: {construction: lean, iterate_bonds: false, hidden_inverses: false}
            + iteration over bonds: {construction: lean, hidden_inverses: false}
            + hidden inverses: {construction: lean}
        x: case
        series: channel
        per: rate

  example:
    caption: >
      The capacity of the noise file "example" for the Ising model "ladder", by both constructions.
      Both files are in config/examples.
    kind: sweep
    sweep: {system: ladder, device: example, construction: [paper, lean], tau: [4, 16, 64], depth: best, members: 2}
    x: tau
    series: construction

  devices:
    caption: >
      Real machines, running the paper's chain by QSP with at most 10% failure, or by the best
      product formula with at most 10% infidelity. (a) Where each machine is today for tau = n
      squared, and the two-qubit error at which it would reach each chain, if all its errors fell
      together. (b) The longest time that each reaches today. QSP reaches none, and the CSV has the
      range that the errors allow. (c, d) The factor by which the errors must fall for 50 spins and
      tau = n squared. The numbers are those of "qspcap capacity --device", from the calibrations
      that ship with qspcap and not from this study's fits. The source and date of each machine's
      figures are in the CSV, and "qspcap device NAME" prints them.
    parts:
      map: &machines
        kind: devices
        title: What machines need
        panels: [map]
        devices: [ibm-eagle, ibm-heron, ibm-berlin, google-willow, quantinuum-h2, quantinuum-helios]
        constructions: [lean, trotter]
        sizes: [2, 4, 6, 8, 12, 16, 20, 32, 36, 50]
      today:
        <<: *machines
        title: What they do today
        panels: [today]
        sizes: [2, 4, 6, 8, 10, 12, 14, 16, 20]
      qsp:
        <<: *machines
        title: QSP, within 10% failure
        panels: [distance]
        constructions: [paper, lean]
        sizes: [50]
      formula:
        <<: *machines
        title: Product formula, within 10% infidelity
        panels: [distance]
        constructions: [trotter]
        sizes: [50]

  trotter:
    caption: >
      QSP against a product formula at equal infidelity, for chains that run for tau = n squared.
      (a, c) The highest error rate that keeps infidelity to 0.1. (b, d) The highest rate for 50
      spins, divided by the infidelity allowed. Top, depolarizing noise. Bottom, over-rotation, with
      symmetric echoes in the paper's circuit. The strip has the colour of the circuit that is
      ahead, and is pale where the other algorithm is within two standard errors. Digits give the
      formula's best order, and B stands for Blanes and Moan's scheme of order 4. Some points also
      give QSP's runs for one success, and the CSV has them all. Bars are one standard error, and
      series are shifted a little sideways. The points are not simulations but the answers of
      "qspcap capacity", from the calibrations that ship with qspcap. Open markers are outside the
      runs on which those rest.
    parts:
      stochastic: &rates
        kind: rates
        channel: depolarizing
        max_infidelity: 0.1
        sizes: [2, 3, 4, 5, 6, 8, 9, 12, 16, 20, 25, 32, 40, 50]
        infidelities: [1.0e-9, 1.0e-8, 1.0e-7, 1.0e-6, 1.0e-5, 1.0e-4, 1.0e-3, 1.0e-2, 0.03, 0.1, 0.3]
      coherent: {<<: *rates, channel: over-rotation, reading: angle}

  quench:
    caption: >
      How long Quantinuum's H2 can follow the magnetization of a 5 by 6 Ising lattice, after a quench
      from all spins up to a field h = 2. (a) The exact value, and that of the best product formula,
      which has m steps in all, without noise and with it. The dashed lines are 0.1 from the exact
      value. (b) The formula's own error and the shift from noise. The limit is on the sum of their
      sizes, since they cancel only by luck. The values are from patches of the lattice, whose reach
      ends before the bias meets the limit. So the answer is a lower bound.
    kind: observable
    model: ising
    lattice: 5x6
    set: {h: 2}
    state: zero
    observable: mean-Z
    device: quantinuum-h2
    max_bias: 0.1
    longest: true

  experiments:
    caption: >
      Two real experiments, and our predictions from each machine's published errors. Nothing is
      fitted, and each point is a circuit of its own. On the right, the noiseless value is taken from
      each. (a, b) A ring of 32 spins on Quantinuum's H2, by a second-order formula of 2 to 9 steps.
      These are every fifth of the 38 times, from the third, as means over the authors' 100 shots.
      The circuits are inferred from the authors' Trotter errors. The machine's errors are those of a
      spec sheet, and they fall with a gate's angle as in Quantinuum's emulator. (c, d) Five kicks of
      127 spins on IBM's Kyiv, before zero-noise extrapolation. That run's error rates are not
      published, so these are from a calibration of 2025. We do not know whether its readout was
      corrected, and the prediction takes it that it was not. We have no standard errors for its
      points.
    parts:
      h2:
        kind: experiment
        title: Quantinuum H2
        source: Moses et al., arXiv:2305.03828
        device: h2-2023
        model: ising
        lattice: ring-32
        set: {h: 0.2}
        state: plus
        observable: mean-X
        trotter_order: 2
        points:
          - {time: 0.41379, depth: 3, measured: 0.425, stderr: 0.02167}
          - {time: 1.10345, depth: 2, measured: 0.385, stderr: 0.02154}
          - {time: 1.7931, depth: 5, measured: 0.71375, stderr: 0.01452}
          - {time: 2.48276, depth: 5, measured: 0.19438, stderr: 0.01805}
          - {time: 3.17241, depth: 6, measured: 0.66312, stderr: 0.01681}
          - {time: 3.86207, depth: 8, measured: 0.35, stderr: 0.01562}
          - {time: 5.33333, depth: 9, measured: 0.49125, stderr: 0.01633}
          - {time: 7.0, depth: 9, measured: 0.51, stderr: 0.01432}
      kyiv:
        kind: experiment
        title: IBM Kyiv
        source: Kim et al., Nature 618, 500 (2023), figure 3a
        device: kyiv
        model: ising
        lattice: heavy-hex-127
        set: {J: 0.7853981633974483}  # π/4, for RZZ(−π/2) on each bond
        state: zero
        observable: mean-Z
        trotter_order: 1
        time: 5
        depth: 5
        x_label: kick angle θ
        # h = −θ/2. At θ = 0 the terms all commute, and qspcap would merge the five steps that the
        # machine ran into one. So the first point has θ = 1e-6.
        points:
          - {x: 0, set: {h: -5.0e-7}, measured: 0.8345}
          - {x: 0.2, set: {h: -0.1}, measured: 0.8033}
          - {x: 0.5, set: {h: -0.25}, measured: 0.6208}
          - {x: 0.8, set: {h: -0.4}, measured: 0.2924}
          - {x: 1.2, set: {h: -0.6}, measured: 0.0194}
          - {x: 1.4, set: {h: -0.7}, measured: 0.0014}

diagrams:
  unitary_query: {show: unitary_query}
  unitary_circuit: {show: unitary_circuit, depth: 4}
  query: {show: query}
  query_pair: {show: query_pair}
  circuit: {show: circuit, depth: 4}
  lean_circuit: {show: circuit, depth: 4, construction: lean}
  prepare: {show: prepare, terms: 8}
  multiplexor: {show: multiplexor, terms: 8}
  select: {show: select, terms: 8}
  reflection: {show: reflection, size: 4}
  reflection_pair: {show: reflection_pair, size: 4}
  toffoli3: {show: toffoli3}
  toffoli4: {show: toffoli4}

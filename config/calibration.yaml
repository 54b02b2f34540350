# The runs behind the calibration that ships with qspcap, which `make calibration` rebuilds.
# docs/capacity.md describes how answers are interpolated between them.
name: calibration.yaml

defaults: {batch_seconds: null}

calibration:
  ideal: {members: 32, batch_members: 32}
  # Chains on both sides of each step in the width of ctl. Those that fit in the fold run whole.
  folded:
    fold: 7
    construction: [paper, lean]
    cases:
      # A fault's harm hardly depends on the time, but in a shallow circuit it goes by the depth.
      # The rate is low so that most trials have one.
      # Phase damping is a phase flip at half the rate, and needs no runs of its own.
      Pauli, short: &pauli
        channel: [depolarizing, bit-flip, phase-flip]
        share_channels: true
        size: [2, 3, 4, 5, 8, 9, 16, 17, 32, 33, 50, 64]
        rate: 1.0e-9
        tau: 4
        epsilon: 1.0e-10
        trials: 125
      Pauli, shorter: {<<: *pauli, tau: 0.1}
      Pauli, depth 4: {<<: *pauli, tau: null, depth: 4}
      Pauli, depth 2: {<<: *pauli, tau: null, depth: 2, construction: paper}
      Pauli, n squared: {<<: *pauli, size: [3, 4, 5, 8, 9, 16, 17, 32, 33, 50], tau: squared}
      Pauli, 64: {<<: *pauli, size: 64, tau: 1089}

      # Damping alters every gate, so its trials cost more, and long chains get short times.
      damping, 5 to 9: &damping
        channel: amplitude-damping
        size: [5, 8, 9]
        rate: 1.0e-7
        tau: [0.1, 1, 4]
        epsilon: 1.0e-8
        trials: 250
      damping, 5 to 9, n squared: {<<: *damping, tau: squared, trials: 125}
      damping, 5 to 9, depth 4: {<<: *damping, tau: null, depth: 4, trials: 125}
      damping, long chains: {<<: *damping, size: [16, 17, 32], tau: [1, 32], trials: 60}
      # The shortest chains differ most from each other, so there are more of them.
      damping, 2 to 4: &few_sites {<<: *damping, size: [2, 3, 4], tau: [0.1, 1, 4, 32], members: 12, batch_members: 12, trials: 80}
      damping, 2 to 4, depth 4: {<<: *few_sites, tau: null, depth: 4}
      damping, depth 2: {<<: *damping, size: [2, 3, 4, 5, 8, 9], tau: null, depth: 2, construction: paper, trials: 125}

      # Over-rotation is not linear in its rate, so each size runs near 10% failure at n squared.
      # The runs under `angle` serve `power` too.
      paper, 2 to 5, shallow: &paper {construction: paper, echo: symmetric, channel: over-rotation, reading: [rotation, angle], size: [2, 3, 4, 5], rate: 1.0e-5, depth: [2, 4, 6, 8, 12], epsilon: 1.0e-5}
      paper, 8 to 17, shallow: {<<: *paper, size: [8, 9, 16, 17], rate: 3.0e-6, depth: [2, 4, 6, 8], fold: 8}
      paper, 32 to 50, shallow: {<<: *paper, size: [32, 33, 50], rate: 5.0e-7, depth: [2, 4, 8], epsilon: 1.0e-6, fold: 6}
      paper, 2 to 5: &paper_deep {<<: *paper, depth: null, rate: 2.0e-5, tau: [4, 8, 16, 32, 128], epsilon: 1.0e-3}
      paper, 8 and 9: {<<: *paper_deep, size: [8, 9], rate: 1.0e-5, tau: [8, 81], fold: 8}
      paper, 16 and 17, rotation: &paper_long {<<: *paper_deep, reading: rotation, size: [16, 17], rate: 2.0e-6, tau: [8, 64, 289], epsilon: 2.0e-4, fold: 8}
      paper, 16 and 17, angle: {<<: *paper_long, reading: angle, rate: 1.0e-5}
      paper, 32 and 33, rotation: {<<: *paper_long, size: [32, 33], rate: 5.0e-7, tau: [8, 1089], fold: 6}
      paper, 32 and 33, angle: {<<: *paper_long, reading: angle, size: [32, 33], rate: 2.0e-6, tau: [8, 1089], fold: 6}
      paper, 50, rotation: {<<: *paper_long, size: 50, rate: 3.0e-7, tau: [8, 160, 2500], fold: 6}
      paper, 50, angle: {<<: *paper_long, reading: angle, size: 50, rate: 1.0e-6, tau: [8, 160], fold: 6}
      paper, 50, angle, long: {<<: *paper_long, reading: angle, size: 50, rate: 1.0e-6, tau: 2500, epsilon: 1.0e-4, fold: 7, members: 8, batch_members: 2}

      # Hidden inverses undo the phases on the controls, so `angle` takes about ten times the rate.
      # A shallow circuit's phases jump from one time to the next, so each depth has several times.
      lean, 8 to 17, shallow: &lean {construction: lean, channel: over-rotation, reading: [rotation, angle], size: [8, 9, 16, 17], rate: 3.0e-5, depth: [4, 8], epsilon: [1.0e-8, 1.0e-6], fold: 8}
      lean, 2 to 5, shallow: {<<: *lean, size: [2, 3, 4, 5], rate: 1.0e-4, depth: [4, 6, 8], epsilon: [1.0e-8, 1.0e-7, 1.0e-6, 5.0e-6, 2.0e-5, 5.0e-5], members: 12, batch_members: 12}
      lean, 32 to 50, shallow: {<<: *lean, size: [32, 33, 50], rate: 3.0e-6, depth: 4, epsilon: 1.0e-7, fold: 6}
      lean, 2 to 5, rotation: &lean_deep {<<: *lean, reading: rotation, size: [2, 3, 4, 5], fold: 7, depth: null, tau: [8, 32, 128], epsilon: 1.0e-5, rate: 5.0e-5}
      lean, 2 to 5, angle: {<<: *lean_deep, reading: angle, rate: 5.0e-4}
      lean, 8 and 9, rotation: {<<: *lean_deep, size: [8, 9], rate: 2.0e-5, tau: [8, 81]}
      lean, 8 and 9, angle: {<<: *lean_deep, reading: angle, size: [8, 9], rate: 2.0e-4, tau: [8, 81]}
      lean, 16 and 17, rotation: &lean_long {<<: *lean_deep, size: [16, 17], rate: 4.0e-6, tau: [8, 289], epsilon: 1.0e-6}
      lean, 16 and 17, angle: {<<: *lean_long, reading: angle, rate: 4.0e-5}
      lean, 32 and 33, rotation: {<<: *lean_long, size: [32, 33], rate: 6.0e-7, tau: [8, 1089], fold: 6}
      lean, 32 and 33, angle: {<<: *lean_long, reading: angle, size: [32, 33], rate: 6.0e-6, tau: [8, 1089], fold: 6}
      lean, 50, rotation: {<<: *lean_long, size: 50, rate: 3.0e-7, tau: [8, 160, 2500], fold: 6}
      lean, 50, angle: {<<: *lean_long, reading: angle, size: 50, rate: 3.0e-6, tau: [8, 160, 2500], fold: 6}

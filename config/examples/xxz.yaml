# Infidelity against time for an XXZ ring, at three error rates, by QSP and by a product formula.
# Each list makes an axis. config/README.md explains the keys.
figures:
  xxz:
    sweep: {model: xxz, lattice: ring-6, set: {delta: 0.5}, time: [0.5, 1, 2, 4],
            channel: depolarizing, rate: [1e-7, 1e-6, 1e-5], construction: [lean, trotter]}
    show: [infidelity]

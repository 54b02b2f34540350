# An invented device, to copy and edit. Every channel acts after each gate, on each of its qubits,
# unless restricted by `gates`, `subcircuits` or `registers`.
channels:
  # Wider gates are worse.
  - {channel: depolarizing, rate: 1.0e-7, gates: one-qubit}
  - {channel: depolarizing, rate: 1.0e-6, gates: two-qubit}
  - {channel: depolarizing, rate: 3.0e-6, gates: three-qubit}

  # The system's own qubits mostly dephase: the rate is shared out by these weights.
  - channel: pauli
    rate: 2.0e-6
    bias: {x: 1, y: 1, z: 20}
    registers: [tgt]

  # A calibration error on top: each rotation turns too far, by asin(sqrt(rate)) of its angle.
  - channel: over-rotation
    rate: 1.0e-6
    gates: [rotation]
    reading: rotation # or `power` or `angle`

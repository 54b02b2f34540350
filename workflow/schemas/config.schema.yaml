# qspcap fills in the two keywords that start with x-, from its own lists of channels, constructions
# and kinds of plot (see qspcap/study/schema.py). A new one of those needs no edit here.
$schema: https://json-schema.org/draft/2020-12/schema
description: A qspcap study. config/README.md has a worked example.
type: object
additionalProperties: false
properties:
  name: {description: Names this config in reports and in a calibration's provenance., type: [string, number]}
  seed: {description: "Every random choice derives from this, 0 by default, and the job's own settings.", type: integer, minimum: 0}
  published: {description: The file of the paper's claims., type: string}
  defaults:
    description: Values for any key that a sweep leaves out.
    $ref: "#/$defs/sweep"
  systems:
    description: Your Hamiltonians by name. Each is a file, a file with how to read it, or a model.
    type: object
    propertyNames: &name {pattern: '^[\w-]{1,60}$'}
    additionalProperties:
      type: [string, object]
      additionalProperties: false
      properties:
        file: {description: The Hamiltonian's file., type: string}
        key: {description: "Which operator, if the file holds several.", type: string}
        qubit_order: {description: Which end of a label is qubit 0., enum: [left, right]}
        model: &model {description: "A model, in place of a file.", x-choices: models}
        lattice:
          description: "Its lattice: a name such as ring-8 or 3x4-periodic, a CSV file of edges, or their list."
          anyOf: [&lattice {type: string, format: lattice}, &edges {type: array, minItems: 1, items: {type: array, items: {type: integer}}}]
        set: {description: "Its parameters, such as delta.", type: object, additionalProperties: {type: number}}
  devices:
    description: >
      Your devices by name. Each is a noise file, a machine's calibration file or a preset's name.
      Or it is a mapping: a `file` with the `key` of one machine in it, the fields of a machine, or
      the contents of a noise file.
    type: object
    propertyNames: *name
    additionalProperties: {type: [string, object, array]}
  calibration:
    description: The sweeps that the fitted constants come from. Channel and echo are filled in.
    type: object
    additionalProperties: false
    properties:
      scaling: &scaling
        description: Extrapolate constants to other sizes by gate count or by slots of each class.
        enum: [gates, slots]
      ideal: {description: For the error-free model., $ref: "#/$defs/sweep"}
      stochastic: {description: For chi and zeta of each Pauli channel., $ref: "#/$defs/sweep"}
      amplitude-damping: {description: "For that channel, whose trials cost more.", $ref: "#/$defs/sweep"}
      over-rotation: {description: "Run whole, on PREPARE alone and (to tau = 64) on the rest. Each `reading` gets a fit.", $ref: "#/$defs/sweep"}
      lean: {description: Changes to all of these for the lean circuit., $ref: "#/$defs/sweep"}
      lean-over-rotation: {description: Further changes to its over-rotation sweep., $ref: "#/$defs/sweep"}
      folded: {description: "Runs of long chains, which `qspcap capacity` interpolates between.", $ref: "#/$defs/sweep"}
      trotter:
        description: The tables of product formulas in results/trotter.json.
        type: object
        additionalProperties: false
        required: [sizes, members, endless_members]
        properties:
          sizes: {description: The chains that get a table., type: array, minItems: 1, items: {type: integer, minimum: 2, maximum: 20}}
          members: {description: Random chains for each., <<: &ensemble {type: integer, minimum: 2, maximum: 10000}}
          endless_members: {description: Random chains of the largest size for the table of all longer ones., <<: *ensemble}
  tables:
    description: Settings of results/tables.
    type: object
    additionalProperties: false
    required: [sizes]
    properties:
      sizes: &sizes
        description: Chain sizes. A curve against size runs from the least to the greatest.
        type: array
        minItems: 1
        items: &size {type: integer, minimum: 2, maximum: 300}
      extrapolate_to: {description: The size that chi and zeta are scaled to., <<: *size}
  figures:
    description: Each entry makes figures/NAME.pdf, .png, .svg and .csv. Set one to null to drop it.
    type: object
    propertyNames: *name
    additionalProperties: {$ref: "#/$defs/figure"}
  diagrams:
    description: Each entry makes figures/circuits/NAME.pdf, .png and .svg.
    type: object
    propertyNames: *name
    additionalProperties:
      type: object
      additionalProperties: false
      required: [show]
      properties:
        show:
          description: What to draw.
          enum: [unitary_query, unitary_circuit, query, query_pair, circuit, prepare, multiplexor,
                 select, reflection, reflection_pair, toffoli3, toffoli4]
        size: {description: The chain's size., type: integer, minimum: 2, maximum: 8}
        terms: {description: Keep only so many of its terms., type: integer, minimum: 2}
        depth: {description: The number of queries., type: integer, minimum: 2, maximum: 16, multipleOf: 2}
        construction: {description: Which circuit., x-choices: constructions}
        echo: {description: Which echoes., enum: [none, plain, symmetric]}
        gate_set: {description: Which gates., enum: [toffoli, cnot]}

$defs:
  figure:
    type: object
    additionalProperties: false
    x-keys-of-plot-kinds: true
    if: {required: [kind], properties: {kind: {description: These may run a product formula., enum: [observable, experiment]}}}
    else: {properties: {depth: {description: Only a formula's may be odd., multipleOf: 2}}}
    properties:
      caption: {description: Shown in the Snakemake report., type: string}
      parts:
        description: Several plots in one figure, each with the keys below.
        type: object
        propertyNames: *name
        additionalProperties: {anyOf: [{$ref: "#/$defs/figure"}, {type: "null"}]}
      kind: {description: "The kind of plot. With a `sweep` it is sweep by default.", x-choices: plot-kinds}
      sweep: {description: The simulations behind it., $ref: "#/$defs/sweep"}
      folded: {description: Folded simulations to show beside a capacity plot's curves., $ref: "#/$defs/sweep"}
      x: {description: "The horizontal axis. By default it is the sweep's time, if that is a list.", enum: [time, tau, depth, size, epsilon, rate, scale, fold, trotter_order, J, h, delta, t, U, case, state, lattice, model, system, device, channel, construction]}
      series: {description: "Sweep keys that tell one curve from another. By default, any that are needed.", type: [string, array], items: {type: string}}
      show: {description: The panels., type: array, minItems: 1, uniqueItems: true, items: {enum: [failure, infidelity]}}
      per: {description: Divide by the rate or by gates per query., enum: [rate, gates, rate_and_gates]}
      overlays:
        description: Curves laid over a sweep.
        type: array
        items: {enum: [bounds, ideal_model, linear_fit, growth_fits, optimum, model]}
      title: {description: Text above the plot., type: string}
      xscale: {description: Overrides the automatic choice., enum: [linear, log]}
      yscale: {description: Overrides the automatic choice., enum: [linear, log]}
      channels:
        description: The channels of a capacity plot.
        type: array
        minItems: 1
        items: &channel {x-choices: channels}
      constructions: {description: "The circuits of a capacity plot, or of one that asks a capacity question.", type: array, minItems: 1, items: {x-choices: constructions-and-trotter}}
      reading: &reading {description: "Of over-rotation, for the plot's curves and for points that name none.", x-choices: readings}
      scaling: *scaling
      sizes: *sizes
      taus:
        description: The least and greatest tau of a curve.
        type: array
        minItems: 2
        maxItems: 2
        items: {type: number, exclusiveMinimum: 0, maximum: 100000}
      rate: {description: "Of a capacity curve, a limit plot's channel or timed over-rotation.", type: number, exclusiveMinimum: 0, maximum: 1}
      fit_up_to: {description: The largest size that a holdout plot fits on., <<: *size}
      depth: {description: "Of a bounds, timing, observable or experiment plot.", type: integer, minimum: 1, maximum: 250000}
      epsilon: {description: The error whose least depth a bounds plot shows., <<: &epsilon {type: number, minimum: 1.0e-250, maximum: 1}}
      tau: {description: Of a timing or limit plot., <<: &tau {type: number, minimum: -1000000, maximum: 1000000}}
      engines: {description: The engines timed., type: array, items: {enum: [block, array, tree, stabilizer]}}
      seconds: {description: An engine stops at the first size that takes longer., type: number, exclusiveMinimum: 0}
      memory_gb: {description: Or at the first that needs more., type: number, exclusiveMinimum: 0}

  sweep:
    description: A list makes an axis, and every combination is a point. null removes a key.
    type: [object, "null"]
    additionalProperties: false
    properties:
      cases:
        description: Named variations, each with keys that replace the sweep's own.
        type: object
        additionalProperties: {$ref: "#/$defs/sweep"}
      size: {description: "Sites in the spin chain, or in a lattice that is named line, ring or heavy-hex.", anyOf: [*size, {type: array, minItems: 1, items: *size}]}
      system: {description: "A name under `systems`, in place of the chain.", <<: &names {type: [string, array, "null"], minItems: 1, items: {type: string}}}
      model: {description: "A model, in place of the chain.", anyOf: [{type: string, <<: *model}, {type: array, minItems: 1, items: *model}, {type: "null"}]}
      lattice: {description: "Its lattice, as under `systems`.", anyOf: [*lattice, {type: array, minItems: 1, items: {anyOf: [*lattice, *edges]}}, *edges, {type: "null"}]}
      set:
        description: "Its parameters, such as delta. Each may be an axis."
        type: [object, "null"]
        additionalProperties: {type: [number, array], minItems: 1, items: {type: number}}
      state:
        description: "The input: random, zero, plus, neel, bits in quotes, or a .npy file."
        anyOf: [&state {type: string, format: state}, {type: array, minItems: 1, items: *state}, {type: "null"}]
      time: {description: "The time t, in place of tau.", anyOf: [*tau, {type: array, minItems: 1, items: *tau}, {type: "null"}]}
      tau:
        description: Time multiplied by the 1-norm; `squared` means n^2.
        anyOf: [*tau, {type: array, minItems: 1, items: *tau}, {type: string, enum: [squared]}, &none {type: "null"}]
      depth:
        description: The number of queries (even), or of a product formula's steps; `best`, the default, searches for it.
        anyOf: [&depth {type: integer, minimum: 1, maximum: 10000000}, {type: array, minItems: 1, items: *depth}, {type: string, enum: [best]}, *none]
      epsilon:
        description: The series' error bound. With tau it sets the depth; with depth, tau.
        anyOf: [*epsilon, {type: array, minItems: 1, items: *epsilon}, *none]
      channel: {description: One noise channel., anyOf: [{type: string, <<: *channel}, {type: array, minItems: 1, items: *channel}, *none]}
      rate: {description: Its rate on each slot., anyOf: [&rate {type: number, minimum: 0, maximum: 1}, {type: array, minItems: 1, items: *rate}, *none]}
      subcircuits: {description: Restrict it to these together; not an axis., <<: *names}
      gates: {description: Restrict it to these gates or kinds of gate; not an axis., <<: *names}
      registers: {description: Restrict it to these registers; not an axis., <<: *names}
      reading:
        description: How gates are over-rotated. Other channels ignore it.
        anyOf: [{type: string, <<: *reading}, {type: array, minItems: 1, items: *reading}, *none]
      device: {description: "A name under `devices`, or a preset's, in place of a channel.", <<: *names}
      scale: {description: "Multiplies each of the device's rates, and divides T1 and T2.", anyOf: [&scale {type: number, minimum: 0}, {type: array, minItems: 1, items: *scale}]}
      construction: {description: "A construction's name, such as paper, lean or trotter.", anyOf: [&construction {type: string, x-choices: constructions-and-trotter}, {type: array, minItems: 1, items: *construction}, *none]}
      trotter_order:
        description: "A product formula's order. By default it is 2, or with `depth: best` the best."
        anyOf: [&formula_order {type: integer, enum: [1, 2, 4, 6]}, {type: array, minItems: 1, items: *formula_order}, *none]
      trotter_scheme: {description: "suzuki or blanes-moan. By default it is suzuki, or with `depth: best` and no order the better.", <<: *names}
      echo: {description: "none, plain or symmetric.", <<: *names}
      gate_set: {description: "toffoli, cnot or clifford-t. By default it is the device's, or else toffoli.", <<: *names}
      precision: {description: Of each clifford-t rotation., type: number, minimum: 1.0e-14, maximum: 0.1}
      annihilate: {description: Cancel adjacent subcircuits., <<: &switch {type: [boolean, array], minItems: 1, items: {type: boolean}}}
      merge_toffolis: {description: Merge Toffolis in the paper's SELECT., <<: *switch}
      prepare_order: {description: "The order of the paper's PREPARE (docs/circuits.md).", <<: *names}
      peephole: {description: "Commute, merge and cancel gates.", <<: *switch}
      hidden_inverses: {description: Drive uncomputing gates backward., <<: *switch}
      skip_padding: {description: Use the lean circuit's own PREPARE., <<: *switch}
      iterate_bonds: {description: Let the lean SELECT iterate over bonds., <<: *switch}
      solver: {description: The phase solver., enum: [double, multiprecision]}
      order: {description: How far leaks are followed (docs/method.md)., type: integer, minimum: 0, maximum: 3}
      fold:
        description: Fold the system onto this many qubits (docs/method.md). It then has four members or more.
        anyOf: [&width {type: integer, minimum: 2, maximum: 1024}, {type: array, minItems: 1, items: *width}, *none]
      members: {description: "Random Hamiltonians at each point, each with its own input state.", <<: &count {type: integer, minimum: 1, maximum: 10000}}
      trials: {description: "Trials with faults for each, rounded up to whole batches.", <<: &trials {type: integer, minimum: 2, maximum: 1000000}}
      share_channels: {description: "Give the Pauli channels one depth, and one set of X, Y and Z trials.", type: boolean}
      batch_members: {description: Hamiltonians in one job., <<: *count}
      batch_seconds:
        description: A job that is expected to take longer than this gets fewer Hamiltonians.
        anyOf: [{type: number, exclusiveMinimum: 0}, *none]
      batch_trials: {description: Trials for each in one job., <<: *trials}

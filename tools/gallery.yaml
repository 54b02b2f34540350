# What docs/gallery.md says beside the config's captions: its sections, and one line on each figure.
# Run `make publish` after a change.
introduction: >
  Every figure of the default config, from the run whose data is in
  [results/reference/](../results/reference). `make all` builds them all, and each command below
  builds one, after `source .venv/bin/activate`. Ask for `.png`, `.svg` or `.csv` in place of `.pdf`
  if you prefer. Throughout, n is the number of spins, τ (tau) the time multiplied by the
  Hamiltonian's 1-norm, m the depth in queries, ε (epsilon) the error of the series, d the number of
  control qubits, and p the [error rate](noise.md). Bars are one standard error, and bands two. "The
  paper" is Rines, Obenland and Chuang (arXiv:1905.10724).

# The number of the paper's figure that each of ours rebuilds.
in_paper: {
  ex: 1, unitary_query: 2a, unitary_circuit: 2c, circuit: 3a, query: 3b, bounds: 4, query_pair: 5,
  timing: 6, gates: 7, th_m: 8, depol_m: 9, depol_tau: 10, depol_n: 11, coherent_tau: 12,
  coherent_cap: 13, coherent_sub: 14, coherent_n: 15, rslt: 16, rslt_n: 17, prepare: 18a,
  multiplexor: 18b, select: 19, reflection: 20a, reflection_pair: 20b, toffoli3: 21a, toffoli4: 21b,
  opt_all: 22, prep_ry: 23, prep_cx: 24, selv_tau: 25}

sections:
  - title: Main results
    figures:
      rslt: Stochastic noise fails a run in proportion to its depth, while over-rotation costs much at once and then grows slowly.
      published: Failure agrees with the paper to within a factor of two, but over-rotation's infidelity is 1.6 to 13 times what it found.
      rslt_n: For a time that is long enough to be of interest, failure grows nearly as n³ under stochastic noise, and more slowly than n² under over-rotation.
      limits: Over-rotation at 1e-5 allows 16 spins, where stochastic noise allows 4 to 6.

  - title: Beyond the paper
    figures:
      devices: None of these machines keeps even two spins within 10% failure with QSP, while a product formula runs short chains for short times.
      quench: H2 keeps the magnetization of 30 spins well within 0.1 of the truth, for as long as patches can follow it.
      experiments: Published error rates predict most of the signal that two real machines lost.
      trotter: A product formula tolerates a higher error rate than QSP, unless the infidelity must be very small.
      lean: The lean circuit fails less often under both kinds of noise, but under over-rotation only with hidden inverses.
      sensitivity: The reading of over-rotation changes its failure ninefold, and the order of PREPARE nearly twofold.
      example: The same pipeline answers for a user's own Hamiltonian and noise file.

  - title: Tests of the method
    figures:
      fold: A fold onto 7 qubits gives failure to a few percent, and infidelity less well.
      holdout: Stochastic noise extrapolates well by gate count, while over-rotation needs its model by subcircuit.
      timing: In the same time, the block engine reaches six to eight more spins than any other.

  - title: Circuits without errors
    figures:
      bounds: The numerical bound is close to the true error, and saves a fifth of the depth.
      gates: The count grows linearly with the chain, and steps up where the control register gains a qubit.
      th_m: Once the depth passes 2τ, the error falls faster than exponentially.

  - title: Stochastic noise
    figures:
      ex: Each time has a best depth, and failure at that depth is the machine's capacity.
      depol_m: The best depth lies where the falling error of the series meets the rising harm of the noise.
      depol_tau: At a given depth, a longer time costs nothing until it nears the capacity boundary.
      depol_n: Failure is in proportion to the number of gates, as the paper's extrapolation assumes.

  - title: Over-rotation
    figures:
      coherent_tau: At a given depth, failure is least near one time, and rises for shorter times as well as longer.
      coherent_cap: Failure is not quite in proportion to the rate, and swings with the depth.
      coherent_sub: PREPARE's failure is roughly constant, and the rest catches up with it only at the longest time.
      coherent_n: PREPARE causes most of the failure, and steps up where the control register gains a qubit.
      opt_all: Without echoes, PREPARE and SELECT do far more harm than the reflection and the phases.
      prep_ry: The infidelity from PREPARE's rotations grows nearly as the square of the time, whatever the depth or size.
      prep_cx: The echo halves the failure that PREPARE's CNOTs cause, and cuts their infidelity about eightfold.
      selv_tau: The plain echo makes long runs fail more often, and the symmetric one mends that.

  - title: Circuit diagrams
    introduction: >
      These are drawn from the code that builds the simulated [circuits](circuits.md). `tgt` holds
      the system, `ctl` the index of a term, `phs` takes the phases, and `anc` is work space. A
      filled dot is a control on 1, an open dot is a control on 0, and ⟨0| marks post-selection.
    diagrams:
      unitary_query: One query of QSP for a unitary signal U, between two rotations of `phs`.
      unitary_circuit: A whole circuit of four such queries, which alternate between U and its inverse.
      query: One query for a Hamiltonian, in which `phs` controls the reflection and SELECT.
      query_pair: Two neighbouring queries, whose PREPAREs cancel between the SELECTs.
      circuit: The paper's whole circuit at depth 4.
      lean_circuit: The lean circuit at depth 4, in which only the first and last SELECT have a control.
      prepare: PREPARE for eight terms, which loads the sizes of their coefficients into `ctl`.
      multiplexor: The last of PREPARE's multiplexed rotations.
      select: SELECT for eight terms, which steps through their indices and applies each term to `tgt`.
      reflection: The reflection about `ctl` = 0, as a tree of Toffolis.
      reflection_pair: Two reflections that share one tree.
      toffoli3: The relative-phase Toffoli of the `cnot` gate set, in three CNOTs.
      toffoli4: Its form with three controls.

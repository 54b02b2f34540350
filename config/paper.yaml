# The paper's own sizes and sample counts, for a night or a cluster (docs/workflow.md).
# Its 100,000 plain trials at a rate of 1e-8 hold some 50 faulty runs for each circuit. Here each
# circuit has 250 or more, in the default config's batches, so that those are reused.
name: paper.yaml

defaults: {members: 32}

calibration:
  ideal: {members: 64, batch_members: 32}
  amplitude-damping: {members: 4}
  over-rotation: {members: 24}
  # The paper has no lean circuit, and so no counts for it.
  lean: {members: 4}

figures:
  rslt: &longer {folded: {tau: [8, 24, 64, 160, 480, 1000, 2500], members: 8}}
  published: {parts: {values: *longer, ratios: *longer}}
  rslt_n:
    sweep: {size: [3, 5, 7, 9, 11, 13], members: 16}
    folded:
      members: 8
      cases:
        stochastic: {size: &long [16, 17, 24, 32, 33, 40, 50]}
        coherent: {size: *long}
  limits: {parts: {sizes: {sweep: {members: 16}}, fifty: {sweep: {members: 8, cases: {over-rotation: {members: 24}}}}}}
  fold:
    parts:
      stochastic: {sweep: &widths {fold: [3, 4, 5, 6, 7, 8, 9, 10, 11], members: 16}}
      coherent: {sweep: *widths}
  ex:
    parts:
      configuration:
        sweep:
          epsilon: &ladder [0.3, 0.1, 0.03, 1.0e-2, 1.0e-3, 1.0e-4, 1.0e-5, 1.0e-7, 1.0e-9, 1.0e-12]
          trials: 1000
  timing: {sizes: [5, 7, 9, 11, 13, 15, 16, 17, 19, 21, 23, 24], seconds: 600, memory_gb: 12}
  th_m:
    sweep: {members: 64, batch_members: 32, epsilon: [1.0e-1, 1.0e-2, 1.0e-3, 1.0e-4, 1.0e-5, 1.0e-6, 1.0e-8, 1.0e-10, 1.0e-12]}
  depol_m: {sweep: {epsilon: *ladder, trials: 1000}}
  depol_tau: {sweep: {members: 64, epsilon: [0.3, 1.0e-1, 0.03, 1.0e-2, 1.0e-3, 1.0e-4, 1.0e-6, 1.0e-12, 1.0e-24]}}
  depol_n: {sweep: {size: [5, 7, 9, 11, 13, 15, 17], members: 16}}
  coherent_tau: {sweep: {members: 24}}
  coherent_cap: {sweep: {tau: &times [8, 16, 24, 40, 64, 100, 160, 280, 480], members: 24}}
  coherent_sub: {sweep: {tau: *times, members: 24}}
  coherent_n: {sweep: {size: [5, 7, 9, 11, 13, 15, 16], members: 16}}
  opt_all: {sweep: {tau: &doublings [8, 16, 32, 64, 128, 256, 512], members: 24}}
  prep_ry:
    parts:
      depth: {sweep: {members: 64, batch_members: 32, depth: [44, 48, 52, 56, 60, 64, 68, 72, 80]}}
      time: {sweep: {members: 64, batch_members: 32, tau: [1, 2, 4, 6, 10, 14, 20]}}
      size: {sweep: {members: 64, batch_members: 32, size: [5, 7, 9, 11, 13]}}
  prep_cx: {sweep: {tau: *doublings}}
  selv_tau: {sweep: {tau: *doublings, members: 24}}
  holdout:
    sweep:
      cases:
        small: {trials: 1000}
        large: {members: 8}
        largest: {members: 4, batch_members: 1, trials: 1000}
        coherent large: {size: [17, 20], members: 4, batch_members: 1}
  lean:
    parts:
      sizes: {sweep: {size: [3, 5, 7, 9, 11, 13], members: 16}}
  example: {sweep: {members: 8}}

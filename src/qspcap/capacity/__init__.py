"""What a noisy device can simulate: sections 4 and 5 of the paper.

Start at `questions`, which holds `find_capacity`. The other modules fall into six groups.

- Asking: `qsp` answers a `question` by a function of `find`, and `highest_rate`, `largest_chain`
  and `longest_time` search for a `limit`. `methods` says how one run is answered.
- Telling: `answer` is the result, to which `explain` adds a `budget` and `sentence` puts words.
- The paper's model: `fits` and `calibration` turn simulations of one chain into constants, `cost`
  counts another circuit's gates, and `extrapolate` carries the constants to it.
- Beyond the paper: `components` brings any noise into that model, `folded_runs` and `interpolate`
  correct it, and `unflagged` adds the runs whose faults hide each other.
- The rival: `trotter/` answers for a product formula, and `compare` sets that beside QSP for a
  `verdict`.
- Simulating: `affordable` decides whether to, and `depth` and `search` find the best depth.
"""

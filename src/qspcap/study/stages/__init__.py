"""The work of each job of a study. The scripts in workflow/scripts/ call these modules.

A point of a sweep passes through four stages, in the order of the paper's section 3: phases (or a
search for the best depth), circuit, placement and simulation. A product formula has no phases. The
fit and folded stages then gather many points for the calibration. The timing stage stands alone,
and so does the trace stage, which predicts an observable.

A job is rerun when any module that its script imports has changed. So each stage has a module of
its own, and none of them imports the planner or a kind of plot.
"""

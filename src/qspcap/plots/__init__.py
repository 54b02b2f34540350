"""Draws every figure from its CSV, in one style, and draws the circuit diagrams.

    row           is one plotted point, and one line of a figure's CSV
    render        reads a figure's CSV, and lays out its parts
    panels        draws the points and curves of one panel
    legend        makes the legend of one part
    style         holds the colours, the lines and the axis labels
    diagrams      draws circuits
    answer_rows   turns the answers to a capacity question into rows
    capacity      draws those rows, for `qspcap capacity --plot`

Nothing here knows a study's kinds of plot. A figure is drawn from the columns of its CSV, which
docs/workflow.md describes, so a new kind of plot or a new channel needs no edit in this package.
"""

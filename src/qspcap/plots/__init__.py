"""Draws every figure from its CSV, in one style, and draws the circuit diagrams.

    row           is one plotted point, and one line of a figure's CSV
    cells         keeps the CSV's text from being run as a formula
    render        reads a figure's CSV, and lays out its parts
    panels        draws the points and curves of one panel
    rates         draws a panel of highest rates, and says which circuit is ahead
    legend        makes a legend
    ticks         labels logarithmic axes
    style         holds the colours and the lines
    words         turns the CSV's names into axis labels, legend entries and headings
    answer_rows   turns the answers to a capacity question into rows
    observable_rows
                  does so for answers that have an observable
    capacity      draws those rows, for `qspcap capacity --plot`

    diagrams           cuts out the part of a circuit that a diagram shows
    block_schematics   turns it into a box for each subcircuit
    gate_schematics    turns it into a symbol for each gate
    schematic          is a diagram's wires and symbols
    schematic_figure   draws them at print size

Nothing here knows a study's kinds of plot. A figure is drawn from the columns of its CSV, which
docs/workflow.md describes, so a new kind of plot or a new channel needs no edit in this package.
"""

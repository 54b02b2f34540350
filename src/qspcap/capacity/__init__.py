"""What a noisy device can simulate: section 5 of the paper, asked of any algorithm.

Read the files in this order.

    find_capacity.py   checks the arguments, and tells which of the four questions they make
    ask.py             answers it for one construction
    frontier.py        the search for a limit, along one of the axes.py
    answer.py          the result, to which sentence.py puts words
    compare.py         asks the other constructions too, and verdict.py says which to run

None of them knows how a run is predicted. That is in `algorithms/`. The remaining files only keep
paths that earlier workflows import.
"""

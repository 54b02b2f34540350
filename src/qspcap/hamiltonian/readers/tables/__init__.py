"""Operators in rows and columns. A table means the same in CSV, in Excel, in JSON or in print.

table.py          the `Table` that the steps below pass on
printed.py        lines that only spaces part, into rows of cells
layout.py         rows of cells into titles, a header and one term in each row
across.py         the same, where the file has a term in each column
columns.py        what each column holds
digit_columns.py  the same, for QuEST's rows of numbers alone
cells.py          one cell into a coefficient or a Pauli string
terms.py          a table into terms, or into several operators if it holds a scan
"""

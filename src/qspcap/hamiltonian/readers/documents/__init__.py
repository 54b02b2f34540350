"""Operators in nested lists and maps, as JSON, YAML and printed Python dicts hold them.

syntax.py  text into lists, maps, strings and floats
search.py  where the operators are in those
frames.py  the layouts in which pandas and others keep a table
"""

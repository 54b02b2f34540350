"""The makers' formats, with a file for each, and the few parts that they share."""

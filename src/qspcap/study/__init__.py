"""A study: its config, the jobs behind its figures, and the data and tables that they give."""

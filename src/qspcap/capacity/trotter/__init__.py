"""A path that earlier workflows import. See `algorithms/trotter/`."""

"""Gates, the subcircuits of a query, their assembly, optimization and export."""

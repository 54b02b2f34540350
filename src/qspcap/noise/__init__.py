"""Noise channels, what they do to each gate, and where faults are placed."""

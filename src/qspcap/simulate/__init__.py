"""Engines that run a circuit with faults, and the scoring of what they return."""

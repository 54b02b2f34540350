"""Folding: every gate of a large circuit, run on a small stand-in for its target register."""

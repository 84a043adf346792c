"""Baselines: one module each, and one line in `registry`."""

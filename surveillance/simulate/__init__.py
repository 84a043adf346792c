"""Simulated records, for the demo and for power studies."""

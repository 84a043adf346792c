"""Accepted entries into the store and out of it again, and what is odd beside the rest. Begin with merging.py."""

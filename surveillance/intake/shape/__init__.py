"""From a raw table to entries: finding it among titles and notes, choosing rows and computing fields.

Begin with preparing.py, and go on to shaping.py.
"""

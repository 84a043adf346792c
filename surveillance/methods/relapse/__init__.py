"""Indicators of relapse.

Each function works on many cells at once. A cell is one set of episodes, such as all relapses, in one stratum.
"""

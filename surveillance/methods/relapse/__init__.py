"""Indicators of relapse. Each function works on many cells at once: one for each set of episodes and stratum."""

"""One module for each METHOD of `surveillance cluster`: its options, its words, and what it points to.

Each ends with its `TEST`. The arithmetic on arrays is in surveillance/methods/clusters/.
"""

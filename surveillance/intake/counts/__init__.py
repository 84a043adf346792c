"""Tables of counts, in the shapes in which agencies publish them.

Before the cells are read, layout.py finds what each column is. After they are checked, settling.py turns running
totals, corrections and totals among their parts into rows that simply add up.
"""

"""The bulletin: what a night found, as a page and as mail."""

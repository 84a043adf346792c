"""Which entries are bad, what to advise, and what a site then takes. Begin with checking.py."""

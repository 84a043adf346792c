"""Which of a file's columns holds which field, and what to ask where that is in doubt. Begin with headers.py."""

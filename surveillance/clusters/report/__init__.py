"""A cluster test's answer as text and as a page."""

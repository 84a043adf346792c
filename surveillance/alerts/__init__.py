"""Signals into alerts, and what people do about them."""

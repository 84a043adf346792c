"""Cluster tests on arrays. Each gives a `Finding`, or raises `NotAssessed` with the reason."""

"""The folder from which each night loads its files. Begin with emptying.py."""

"""Tools for testing conjectures, and for testing this package."""

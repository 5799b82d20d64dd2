"""Constructions with a guarantee. They learn about values only through `Preferences`."""

"""The Z3 back end."""

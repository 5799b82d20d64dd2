"""Errors, files, deadlines and text, which every other part uses."""

"""Exact search and refutations. Nothing here shares logic with the constructions."""

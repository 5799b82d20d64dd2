"""Exact search for the best among the fair allocations."""

"""A feasible allocation to begin from: by a flow, a matching, picking or envy cycles."""

"""Proofs that a construction is right for every monotone valuation on one hypergraph."""

"""Proofs of how good an allocation is. Linear programs in floats propose each step, and integers test it."""

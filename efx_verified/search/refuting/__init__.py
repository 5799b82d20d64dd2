"""The searches whose result can be a proof that no fair allocation exists."""

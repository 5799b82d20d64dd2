"""Methods without a guarantee, for the instances that no construction covers."""

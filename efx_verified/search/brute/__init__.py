"""The back end that tries every allocation, with pruning."""

"""The tables beside the answers: lists of goods and agents, bounds, pairs, and quotas by column."""

"""An allocation with its faults: sparse for any valuation, or in arrays for a table."""

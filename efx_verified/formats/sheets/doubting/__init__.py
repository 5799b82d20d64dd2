"""A second opinion on the reading of a sheet. It goes by structure, and knows no word of any language."""

"""The changes that the loop tries: drawn one by one, drawn by the thousand, or in order."""

"""The CP-SAT back end."""

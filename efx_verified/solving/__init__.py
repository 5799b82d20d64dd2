"""`solve` and `count`: their options, the choice of a method, and the refinement of its answer."""

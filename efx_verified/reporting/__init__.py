"""Explanations, and the page that shows them."""

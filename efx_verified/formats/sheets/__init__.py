"""Spreadsheets: their grids, layouts and cells."""

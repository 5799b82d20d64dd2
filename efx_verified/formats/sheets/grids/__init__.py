"""A file becomes cells: delimited text, xlsx, xls, ods, or a data frame."""

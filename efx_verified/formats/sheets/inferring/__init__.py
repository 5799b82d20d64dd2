"""Cells become a layout. The words of any language belong here."""

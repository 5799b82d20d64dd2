"""Writes certificates, has them checked, and audits allocations."""

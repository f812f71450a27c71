"""Constant terms, their first-order systems, certificates and the checker."""

"""Verifying a proof. This folder reads plain tuples, and imports nothing else of the package."""

"""Checking a certificate. By design nothing here imports the optimiser, its regions or its search."""

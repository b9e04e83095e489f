"""The linear program, its certificates and their checker."""

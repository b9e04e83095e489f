"""The single-trace spectrum: windows and gaps, their files, and their source in integrability."""

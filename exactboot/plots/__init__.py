"""Figures of spectra, functionals, certificates and scans."""

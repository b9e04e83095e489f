"""Mack polynomials for any external dimensions and any spacetime dimension (appendix C.2)."""

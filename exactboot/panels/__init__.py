"""Functionals tabulated over all spins and twists."""

"""Polyakov-Regge blocks and the crossing functionals built from them."""

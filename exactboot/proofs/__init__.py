"""Symbolic statements about the engine's functionals: derived for every spin, and checked spin by spin."""

"""The collinear functionals B_v and B^_t, and the projectors Phi and Psi."""

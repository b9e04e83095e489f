"""What is known of planar N=4 SYM: blocks, the weak and strong correlators, and series for the OPE data."""

"""Sum rules and blocks: one family to a module, behind the interface of `base`."""

"""The errors and the warning of the package."""


class ExactbootError(Exception):
    """Base of every error that exactboot raises on purpose."""


class InputError(ExactbootError, ValueError):
    """The input is malformed, out of range or past a stated limit. The command line exits 2."""


class NoResultError(ExactbootError, ArithmeticError):
    """The input is valid but gives no result: no bound, no convergence. The command line exits 1."""


class ExactbootWarning(UserWarning):
    """The result stands, but the input may not be what was meant."""

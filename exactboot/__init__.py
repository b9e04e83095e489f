"""Exact-arithmetic dispersive bootstrap of planar N=4 super-Yang-Mills (arXiv:2207.01615).

Only the names in `__all__` are public. Each is imported on first use, so that the package starts fast.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "ExactbootError": "exact",
    "ExactbootWarning": "exact",
    "InputError": "exact",
    "NoResultError": "exact",
    "Value": "exact",
    "execution": "runtime",
    "cache_usage": "runtime.cache",
    "clear_cache": "runtime.cache",
    "plot": "plots.plot",
    "Spectrum": "spectrum.model",
    "Sector": "spectrum.sectors",
    "Window": "spectrum.sectors",
    "qsc": "spectrum.qsc.solve",
    "bes": "spectrum.bes",
    "twist_four_scalars": "spectrum.twist_four",
    "Functional": "functionals.base",
    "Member": "functionals.base",
    "Bt": "functionals.collinear.family",
    "Bv": "functionals.collinear.family",
    "Phi": "functionals.collinear.family",
    "Psi": "functionals.collinear.family",
    "Table": "export.table_model",
    "table": "export.tables",
    "I2": "functionals.localization",
    "I4": "functionals.localization",
    "P": "functionals.crossing.family",
    "Pst": "functionals.crossing.family",
    "X": "functionals.crossing.family",
    "Xst": "functionals.crossing.family",
    "full_correlator": "theory.correlators",
    "known_correlator": "theory.correlators",
    "known_series": "theory.series",
    "superblock": "theory.blocks",
    "OpeData": "functionals.ope_data",
    "PhiKernel": "functionals.projection",
    "Projection": "functionals.projection",
    "Re": "functionals.parts",
    "Im": "functionals.parts",
    "bound": "bounds.bound",
    "extremal": "bounds.extremal",
    "scan": "bounds.scan",
    "Scan": "bounds.scan_file",
    "export_program": "export.program",
    "verify": "bounds.checker.verify",
    "Certificate": "bounds.certificate",
    "prove": "proofs.catalogue",
    "check_one_loop": "proofs.residuals",
    "exact_action": "proofs.action",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'exactboot' has no attribute {name!r}")
    return getattr(import_module(f"exactboot.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)

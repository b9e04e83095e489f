"""The sum (B.33) for beta_l, by telescoping. See docs/methods/proofs-projectors.md."""

import sympy as sp
from flint import fmpq
from sympy import Expr, harmonic

from exactboot.functionals.collinear import constants
from exactboot.proofs import formulas, hahn
from exactboot.proofs.derivation import Derivation, Statement
from exactboot.proofs.engine import Engine
from exactboot.proofs.formulas import phi_infinity
from exactboot.proofs.named import formula, symbol

ell, j, i = map(symbol, ("ell", "j", "i"))


@formula("d_{#1}", r"A term $j < \ell$ of (B.33).")
def lower_term(j: Expr) -> Expr:
    return (2 * j + 5) * harmonic(j + 2) / ((j + 1) * (j + 4))


@formula("f_{#1,#2}", r"The term $j = \ell + 2i$ of (B.33), for $i \ge 1$.")
def upper_term(ell: Expr, i: Expr) -> Expr:
    top = ell + 2 * i + 2
    return harmonic(top) * (1 / (2 * i) + 1 / (top + ell + 3) - 1 / top - 1 / (top + 1))


@formula("h_{#1}", r"The term $j = \ell$ of (B.33), with the factor $S_1$ that the paper omits.")
def diagonal_term(ell: Expr) -> Expr:
    return formulas.overlap_diagonal(ell) * harmonic(ell + 2)


@formula("G_{#1,#2}", r"The telescoping certificate. It tends to 0 as $i \to \infty$.")
def tail_certificate(ell: Expr, i: Expr) -> Expr:
    top = ell + 2 * i + 2
    poles = 1 / (top + ell + 3) + 1 / (top + ell + 5) - 1 / top - 1 / (top + 1)
    logarithms = (harmonic(i - 1) - harmonic(ell + i + 3)) / 2 + harmonic(top + ell + 4) - harmonic(top)
    return harmonic(top) * poles + (1 / (ell + 3) + 1 / (ell + 4)) * logarithms


@formula("Z_{#1}", r"The claimed sum of the terms $j \ne \ell$, from (B.34).")
def off_diagonal_sum(ell: Expr) -> Expr:
    return formulas.beta(ell) * harmonic(ell + 2) - diagonal_term(ell)


def _derive(proof: Derivation) -> None:
    proof.argue(
        r"The kernel (B.36) decays only if $\beta_\ell \Phi^\infty_\ell = \sum_j I_{\ell,j} \Phi^\infty_j$. "
        r"Multiplied by $S_1(\ell+2)/\Phi^\infty_\ell$, this is (B.33)."
    )
    scale, upper = harmonic(ell + 2) / phi_infinity(ell), ell + 2 * i
    proof.identity("Lower terms.", scale * formulas.overlap_below(ell, j) * phi_infinity(j), lower_term(j))
    proof.identity("Upper terms.", scale * formulas.overlap_above(ell, upper) * phi_infinity(upper), upper_term(ell, i))
    proof.identity(
        r"The change of the infinite sum with $\ell$ telescopes, to $-G_{\ell,1}$.",
        upper_term(ell + 2, i) - upper_term(ell, i),
        tail_certificate(ell, i + 1) - tail_certificate(ell, i),
    )
    proof.identity(r"At $\ell = -2$ every term is zero.", upper_term(-2, i), 0)
    proof.identity(r"That gives the sum at $\ell = 0$.", off_diagonal_sum(0), -tail_certificate(-2, 1))
    proof.identity(
        "The step of the induction.",
        off_diagonal_sum(ell + 2) - off_diagonal_sum(ell),
        lower_term(ell) - tail_certificate(ell, 1),
    )
    proof.results.update(beta=sp.Lambda(ell, formulas.beta.body(ell)))


def summed_betas(engine: Engine) -> dict[int, fmpq]:
    """beta_l from the sum (B.33), without (B.34): the engine's terms j <= l, and the telescoped rest."""
    limits = {spin: hahn.integrated_phi_infinity(engine, spin) for spin in engine.spins}
    betas, tail = {}, fmpq(0)
    for spin in engine.spins:
        tail -= tail_certificate.at(spin - 2, 1)
        head = sum(constants.overlap(spin, lower) * limits[lower] for lower in range(0, spin + 1, 2))
        betas[spin] = head / limits[spin] + tail / fmpq.harmonic(spin + 2)
    return betas


def _run(proof: Derivation, engine: Engine) -> None:
    betas = summed_betas(engine)
    proof.cases(
        "The sum is (B.34) and is the engine's constant.",
        lambda spin: betas[spin] == formulas.beta.at(spin) == constants.beta(spin),
        engine.spins,
    )


BETA = Statement(
    "beta",
    r"The infinite sum (B.33), with its first term corrected, gives the $\beta_\ell$ of (B.34).",
    hahn.EVERY_SPIN,
    r"a telescoping certificate, and induction on $\ell$",
    hahn.SPIN_CASES,
    _derive,
    _run,
    uses=("overlaps", "phi-infinity"),
)

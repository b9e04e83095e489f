"""Exact rationals on a grid of fixed step."""

from flint import fmpq


def round_down(number: fmpq, step: fmpq) -> fmpq:
    return (number / step).floor() * step


def round_up(number: fmpq, step: fmpq) -> fmpq:
    return (number / step).ceil() * step


def round_nearest(number: fmpq, step: fmpq) -> fmpq:
    return round_down(number + step / 2, step)

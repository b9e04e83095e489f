"""A spectrum as the JSON data that certificates carry."""

import re
from typing import Any

from flint import fmpq, fmpz

from exactboot.exact import InputError
from exactboot.spectrum.model import MAX_SECTORS, MAX_WINDOWS, Spectrum
from exactboot.spectrum.sectors import Sector, Window
from exactboot.spectrum.tails import FloorTail, LargeSpinTail, Tail

FORMAT = "exactboot-spectrum/1"

_RATIONAL = re.compile(r"(-?[0-9]{1,2000})(?:/([1-9][0-9]{0,1999})|\.([0-9]{1,2000}))?")
_TAILS: dict[str, tuple[type[Tail], tuple[str, ...], tuple[str, ...]]] = {
    "floor": (FloorTail, ("twist",), ("basis",)),
    "large-spin": (LargeSpinTail, ("cusp", "virtual", "window", "gap"), ("basis", "continuum_basis")),
}


def spectrum_to_json(spectrum: Spectrum) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "g": str(spectrum.g),
        "name": spectrum.name,
        "sectors": [_sector_to_json(sector) for sector in spectrum.sectors],
        "tail": tail_to_json(spectrum.tail),
    }


def spectrum_from_json(data: object) -> Spectrum:
    fields = _fields(data, "the spectrum", ("format", "g", "name", "sectors", "tail"))
    if fields["format"] != FORMAT:
        raise InputError(f"the spectrum's format is {fields['format']!r:.40}; this version reads {FORMAT}")
    sectors = tuple(map(_sector_from_json, _items(fields["sectors"], "sectors", MAX_SECTORS)))
    return Spectrum(_rational(fields["g"], "g"), fields["name"], sectors, tail_from_json(fields["tail"]))


def tail_to_json(tail: Tail) -> dict[str, Any]:
    shape = "floor" if isinstance(tail, FloorTail) else "large-spin"
    _, numbers, labels = _TAILS[shape]
    return {"shape": shape, "first_spin": tail.first_spin} | {key: str(getattr(tail, key)) for key in numbers + labels}


def tail_from_json(data: object) -> Tail:
    shape = data.get("shape") if isinstance(data, dict) else None
    if not isinstance(shape, str) or shape not in _TAILS:
        raise InputError(f"the spectrum's tail needs a shape: {' or '.join(_TAILS)}")
    tail_type, numbers, labels = _TAILS[shape]
    fields = _fields(data, "the spectrum's tail", ("shape", "first_spin", *numbers, *labels))
    arguments = {key: fields[key] for key in ("first_spin", *labels)}
    arguments |= {key: _rational(fields[key], key) for key in numbers}
    return tail_type(**arguments)


def _sector_to_json(sector: Sector) -> dict[str, Any]:
    return {
        "spin": sector.spin,
        "windows": [{"low": str(w.low), "high": str(w.high), "basis": w.basis} for w in sector.windows],
        "continuum": None if sector.continuum is None else str(sector.continuum),
        "continuum_basis": sector.continuum_basis,
    }


def _sector_from_json(data: object) -> Sector:
    fields = _fields(data, "a sector of the spectrum", ("spin", "windows", "continuum", "continuum_basis"))
    windows = tuple(map(_window_from_json, _items(fields["windows"], "windows", MAX_WINDOWS)))
    continuum = None if fields["continuum"] is None else _rational(fields["continuum"], "continuum")
    return Sector(fields["spin"], windows, continuum, fields["continuum_basis"])


def _window_from_json(data: object) -> Window:
    fields = _fields(data, "a window of the spectrum", ("low", "high", "basis"))
    return Window(_rational(fields["low"], "low"), _rational(fields["high"], "high"), fields["basis"])


def _fields(data: object, what: str, keys: tuple[str, ...]) -> dict[str, Any]:
    if not isinstance(data, dict) or set(data) != set(keys):
        raise InputError(f"{what} must be an object with exactly the keys {', '.join(keys)}")
    return data


def _items(data: object, key: str, limit: int) -> list[object]:
    if not isinstance(data, list) or len(data) > limit:
        raise InputError(f"in the spectrum, {key} must be a list of at most {limit}")
    return data


def _rational(data: object, key: str) -> fmpq:
    match = _RATIONAL.fullmatch(data) if isinstance(data, str) else None
    if match is None:
        raise InputError(f'in the spectrum, {key} must be a string such as "5/2" or "2.5", not {data!r:.40}')
    whole, denominator, decimals = match.groups(default="")
    return fmpq(fmpz(whole + decimals), fmpz(denominator or 1) * fmpz(10) ** len(decimals))

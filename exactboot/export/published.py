"""The set of tables that the repository publishes in tables/exact/."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from exactboot.exact import InputError
from exactboot.export.table_formats import SUFFIXES
from exactboot.export.tables import table
from exactboot.runtime import write_atomically

_VECTORS = {"ell": "0..20", "size": 101}
_OPTIONS: dict[str, dict[str, Any]] = {
    "phi": _VECTORS,
    "phi-pair": _VECTORS,
    "psi": _VECTORS,
    "one-loop": {"ell": "0..100"},
    "mack": {"delta": "Delta", "spin": "0..10"},
    "b": {"delta": "Delta", "spin": "0..10"},
}


def published_files() -> Iterator[tuple[str, str]]:
    """The name and the text of each file."""
    for name, options in _OPTIONS.items():
        result = table(name, **options)
        for suffix in (".csv", ".json", ".tex", ".m"):
            yield name + suffix, result.render(SUFFIXES[suffix])


def write_published(folder: str | os.PathLike[str]) -> list[Path]:
    """Write every file into `folder`, which is made if need be, and return their paths."""
    target = Path(folder).expanduser()
    try:
        target.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
    paths = []
    for name, text in published_files():
        paths.append(target / name)
        write_atomically(paths[-1], text)
    return paths

"""How commands write their results to standard output."""

import json
from collections.abc import Iterable, Mapping, Sequence


def print_json(record: Mapping[str, object]) -> None:
    """Print one object. Spins and counts are integers in it; every other number must be a string."""
    print(json.dumps(record, indent=2))


def print_columns(rows: Iterable[Sequence[object]]) -> None:
    """Print rows, such as a header and data or (name, value) pairs, in left-aligned columns."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())

"""`exactboot cache`: show or clear the cache."""

from dataclasses import asdict
from enum import StrEnum
from typing import Annotated

import typer

from exactboot.cli.options import AsJson
from exactboot.cli.output import print_columns, print_json
from exactboot.exact import InputError
from exactboot.runtime import cache


class Action(StrEnum):
    show = "show"
    clear = "clear"


def command(
    action: Annotated[Action, typer.Argument(metavar="[show|clear]", show_default=False)] = Action.show,
    section: Annotated[str | None, typer.Argument(help="Clear only this section.")] = None,
    as_json: AsJson = False,
) -> None:
    """Show where the cache is and what it holds, or clear it. EXACTBOOT_CACHE moves it."""
    cleared = action is Action.clear
    if section is not None and not cleared:
        raise InputError("a section goes only with `cache clear`")
    sections = cache.clear_cache(section) if cleared else cache.cache_usage()
    if as_json:
        parts = [asdict(part) for part in sections]
        print_json({"directory": str(cache.directory()), "cleared" if cleared else "sections": parts})
    elif not sections:
        print(f"The cache in {cache.directory()} is empty.")
    else:
        print(f"{'Removed from the cache' if cleared else 'The cache is'} in {cache.directory()}")
        rows = [(part.name, part.entries, f"{part.size / 1e6:.2f}") for part in sections]
        print_columns([("section", "entries", "MB"), *rows])

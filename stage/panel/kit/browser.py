"""Choosing a file in a menu. A system dialog would stop the window, and could open on the projector."""

import os
import string
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

from stage.base.console import printable
from stage.panel.kit.box import Box
from stage.panel.kit.menu import Choice, Menu

WIDTH = 520
_HEADING_LETTERS = 50


def browse(
    menu: Menu, anchor: Box, folder: Path, suffixes: tuple[str, ...], pick: Callable[[Path], None]
) -> None:
    """List a folder's folders, and its files with these lower-case suffixes."""

    def into(text: str, place: Path) -> Choice:
        return Choice(text, partial(browse, menu, anchor, place, suffixes, pick))

    heading = str(folder)
    if len(heading) > _HEADING_LETTERS:
        heading = "…" + heading[-_HEADING_LETTERS:]
    try:
        folders, files = listing(folder, suffixes)
    except OSError as error:
        folders, files, heading = [], [], f"{folder.name or folder}: {error.strerror}"
    ways_out = [into("↑ Up one folder", folder.parent)]
    if folder.parent == folder:
        ways_out = [into(str(drive), drive) for drive in _drives() if drive != folder]
    choices = [
        *ways_out,
        *(Choice(printable(path.name), partial(pick, path)) for path in files),
        *(into(printable(path.name) + os.sep, path) for path in folders),
    ]
    menu.open(anchor, choices, printable(heading), WIDTH)


def listing(folder: Path, suffixes: tuple[str, ...]) -> tuple[list[Path], list[Path]]:
    """Folders and fitting files, in alphabetical order, less the hidden ones."""
    with os.scandir(folder) as found:
        entries = sorted((one for one in found if one.name[0] != "."), key=lambda one: one.name.casefold())
    return (
        [Path(one) for one in entries if one.is_dir()],
        [Path(one) for one in entries if not one.is_dir() and one.name.lower().endswith(suffixes)],
    )


def _drives() -> list[Path]:
    letters = string.ascii_uppercase if sys.platform == "win32" else ""
    return [drive for letter in letters if os.access(drive := Path(f"{letter}:\\"), os.R_OK)]


def pasted_path(text: str) -> str:
    """A path as file managers copy it: in quotes, or as a file: address."""
    text = text.strip().strip("\"'")
    if text.startswith("file:"):
        from urllib.request import url2pathname

        return url2pathname(urlsplit(text).path)
    return str(Path.home()) + text[1:] if text.startswith(("~/", "~\\")) else text

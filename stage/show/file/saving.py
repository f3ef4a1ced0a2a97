"""Writes the operator's changes into a show file, and leaves the rest of it as it was typed."""

import contextlib
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from stage.base.bundled import avatar_names, is_installed
from stage.base.errors import InputError
from stage.base.text import TOML_BYTES, TomlError, encoded_like, parse_toml, read_bytes, read_text
from stage.base.writes import whole_file
from stage.show.file.parsing import parse, with_plain_paths


def save_changes(
    path: Path,
    settings: Mapping[str, Any],
    avatars: Mapping[int, str],
    cast: Sequence[str],
    names: Sequence[str] | None = None,
) -> None:
    """Set `settings` by dotted name, and the `avatars` of some slots, from 0, by bundled name or whole path.

    A slot past the last role gets a role, as do those before it, with their avatars from the whole `cast`.
    The file is read afresh, so edits that were made to it during the show are kept. `names` are the roles
    of the running show: an avatar is not written into another.
    """
    if is_installed(path):
        raise InputError(f"it is an example. Copy the folder {path.parent}, and run your copy of {path.name}")
    text = with_plain_paths(read_text(path, TOML_BYTES))
    now = [role.name for role in parse(path, text)[0].role]
    for slot in avatars:
        if names is not None and now[slot : slot + 1] not in (
            list(names[slot : slot + 1]),
            [f"Performer {slot + 1}"],
        ):
            raise InputError(f"{path}: its roles have been edited; reload it, then save")

    def change(document: Any, new_table: Callable[[], Any]) -> None:
        for key, value in settings.items():
            *way, name = ["settings", *key.split(".")]
            table = document
            for part in way:
                table = table.setdefault(_spelling(table, part), new_table())
            table[_spelling(table, name)] = value
        for slot, source in sorted(avatars.items()):
            none = tomlkit.aot() if isinstance(document, tomlkit.TOMLDocument) else []
            roles = document.setdefault(_spelling(document, "role"), none)
            while len(roles) <= slot:
                role = {"name": f"Performer {len(roles) + 1}", "avatar": _written(cast[len(roles)], path)}
                spaced = isinstance(roles, tomlkit.items.AoT)
                roles.append(tomlkit.item(role).add(tomlkit.nl()) if spaced else role)
            roles[slot][_spelling(roles[slot], "avatar")] = _written(source, path)

    try:
        changed = _rewritten(text, change)
    except (TypeError, AttributeError) as error:
        raise InputError(f"{path}: has been edited, and has a fault: {error}") from error
    if changed is None:
        raise InputError(f"{path}: its settings cannot be changed as they are laid out; use [settings]")
    parse(path, changed)
    content = encoded_like(read_bytes(path, TOML_BYTES), changed)
    with whole_file(path.resolve(), force=True) as draft:
        draft.write_bytes(content)


def _rewritten(text: str, change: Callable[[Any, Callable[[], Any]], None]) -> str | None:
    """The text with that change and no other, or None.

    Among dotted keys, tomlkit can put a new table's header before keys that then fall under it.
    """
    change(meant := parse_toml(text), dict)
    for new_table in (tomlkit.table, tomlkit.inline_table):
        with contextlib.suppress(TOMLKitError, TomlError, ValueError):
            change(document := tomlkit.parse(text.removesuffix("\n") + "\n"), new_table)
            if parse_toml(changed := tomlkit.dumps(document)) == meant:
                return changed
    return None


def _spelling(table: Mapping[str, Any], key: str) -> str:
    return next((written for written in table if written.lower() == key), key)


def _written(source: str, show: Path) -> str:
    if source in avatar_names():
        return source
    try:
        return Path(os.path.relpath(source, show.absolute().parent)).as_posix()
    except ValueError:  # on another drive
        return Path(source).as_posix()

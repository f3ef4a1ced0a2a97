"""Reads a show, and loads all that it names, so that no cue has anything left to wait for or fail at."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from stage.base.bundled import SCENES
from stage.base.errors import InputError
from stage.base.settings import Settings, dotted
from stage.base.text import TOML_BYTES, read_text
from stage.formats.recordings import is_recording
from stage.motion.recording import Recorded
from stage.rig.rig import Rig
from stage.show.file import schema
from stage.show.file.assets import Assets
from stage.show.file.faults import Fault, Faults, Place, ShowError, suggest
from stage.show.file.parsing import parse
from stage.show.file.references import check_references
from stage.show.file.scenes import build_piece, build_setting
from stage.show.scenery import Piece, Setting
from stage.sources.manager import DEMO, KINECT, as_source


@dataclass(frozen=True, eq=False)
class Show:
    """A show with no fault. The default is the empty one, which runs when there is no file."""

    path: Path | None = None
    tables: schema.ShowFile = field(default_factory=schema.ShowFile)
    source: str | None = None
    changes: dict[str, Any] = field(default_factory=dict)
    """Its settings, by their dotted names."""
    avatars: dict[str, str] = field(default_factory=dict)
    """The bundled name or whole path of each avatar, by what the file calls it."""
    rigs: dict[str, Rig] = field(default_factory=dict)
    """By bundled name or whole path."""
    settings: tuple[Setting, ...] = ()
    """One for each scene."""
    props: dict[str, Piece] = field(default_factory=dict)
    """By name in lower case. A prop's matrix places it in the grip of a hand."""
    takes: dict[str, Recorded] = field(default_factory=dict)
    warnings: tuple[Fault, ...] = ()
    files: frozenset[Path] = frozenset()
    """All that it names."""

    def own_avatar(self, slot: int) -> str | None:
        """The bundled name or whole path that the role in a slot, from 0, opens with."""
        return self.avatars[self.tables.role[slot].avatar] if slot < len(self.tables.role) else None


def find_show(path: Path) -> Path:
    """The file itself. A name with no suffix is NAME.toml if there is one, and else an example show."""
    if kind := _kind_of_source(path):
        raise InputError(f"{path}: is a {kind}, not a show file; play it with: stage run --source {path}")
    if path.suffix.lower() in (".glb", ".gltf", ".vrm"):
        raise InputError(f"{path}: is a model, not a show file; wear it with: stage run --avatar {path}")
    if path.is_file() or path.suffix or not path.name:
        return path
    if (own := path.with_suffix(".toml")).is_file():
        return own
    if len(path.parts) > 1:
        return path
    examples = {example.stem: example for example in SCENES.glob("*.toml")}
    if path.name.lower() not in examples:
        raise InputError(
            f"{path}: is neither a file nor an example show{suggest(path.name, sorted(examples))}"
        )
    return examples[path.name.lower()]


def _kind_of_source(path: Path) -> str:
    if (suffix := path.suffix.lower()) == ".take":
        return "take"
    return "recording" if suffix not in ("", ".toml") and path.is_file() and is_recording(path) else ""


def load_show(path: Path) -> Show:
    """Raises ShowError with every fault, or InputError if the file cannot be read at all."""
    tables, faults = parse(path, read_text(path, TOML_BYTES))
    if not tables.model_fields_set and not faults.found:
        faults.warn((), "the file is empty, so this is a bare stage; was it saved?")
    check_references(tables, faults)
    assets = Assets(path.parent)
    props = {
        prop.name.casefold(): piece
        for index, prop in enumerate(tables.prop)
        if (piece := build_piece(prop, ("prop", index), assets, faults))
    }
    show = Show(
        path,
        tables,
        _source(tables.sensor.source, assets, faults),
        _changes(tables, faults),
        _avatars(tables, assets, faults),
        assets.rigs,
        tuple(
            build_setting(scene, ("scene", index), assets, faults) for index, scene in enumerate(tables.scene)
        ),
        props,
        _takes(tables, assets, faults),
        tuple(sorted(set(faults.warnings))),
        frozenset(assets.files),
    )
    if faults.found:
        raise ShowError(path, faults.found)
    return show


def _source(written: str | None, assets: Assets, faults: Faults) -> str | None:
    if written is None or written in (KINECT, DEMO) or written.startswith(("relay://", "camera:")):
        return written
    with faults.at(("sensor", "source")):
        return as_source(assets.path(written))
    return None


def _changes(tables: schema.ShowFile, faults: Faults) -> dict[str, Any]:
    changes, defaults = dotted(tables.settings), Settings.load()
    for key, value in changes.items():
        with faults.at(("settings", *key.split("."))):
            defaults.changed({key: value})
    return changes


def _avatars(tables: schema.ShowFile, assets: Assets, faults: Faults) -> dict[str, str]:
    uses: list[tuple[Place, str | None]] = [
        (("role", index), role.avatar) for index, role in enumerate(tables.role)
    ]
    for index, cue in enumerate(tables.cue):
        for kind in ("role", "play"):
            uses += [
                (("cue", index, kind, number), one.avatar) for number, one in enumerate(getattr(cue, kind))
            ]
    sources = {}
    for place, written in uses:
        if written and written != schema.UNKNOWN and written not in sources:
            with faults.at((*place, "avatar")):
                sources[written] = assets.avatar(written)
                for note in assets.rigs[sources[written]].notes:
                    faults.warn((*place, "avatar"), f"{written}: {note}")
    return sources


def _takes(tables: schema.ShowFile, assets: Assets, faults: Faults) -> dict[str, Recorded]:
    takes = {}
    for index, cue in enumerate(tables.cue):
        for number, play in enumerate(cue.play):
            if play.take != schema.UNKNOWN:
                with faults.at(("cue", index, "play", number, "take")):
                    takes[play.take] = assets.recording(play.take)
                    if (bodies := len(takes[play.take].appearances)) < play.performer:
                        raise InputError(f"{play.take}: has no performer {play.performer}, but only {bodies}")
    return takes

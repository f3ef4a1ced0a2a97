"""A glTF file's JSON and buffers, whether it comes as .gltf, .glb or .vrm."""

import base64
import json
import math
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from stage.base.errors import InputError
from stage.base.names import as_spelt
from stage.base.text import decode, opening_text
from stage.rig.gltf import limits
from stage.rig.gltf.references import LISTS, MESHOPT, Tree, listed, references

# Extensions without which the geometry cannot be read. Any other only changes how a model looks.
_UNSUPPORTED = ("KHR_meshopt_compression", "KHR_gaussian_splatting")


@dataclass(frozen=True, eq=False)
class Document:
    path: Path
    tree: Tree
    """The JSON. Every index that `references` knows is in range. It is never changed."""
    buffers: tuple[memoryview, ...]
    images: tuple[memoryview | str, ...]
    """Each image's encoded bytes, or why they could not be had."""

    def stored(self, span: Tree) -> memoryview:
        """The bytes that a buffer view, or its meshopt extension, points at."""
        return _stored(self.buffers, span)


@contextmanager
def reading(path: Path, place: str) -> Iterator[None]:
    """Report whatever is malformed in one part of a model as bad input, with its place."""
    try:
        yield
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"{path}: {place}: {error} is missing or unknown") from error
    except ValueError as error:
        raise InputError(f"{path}: {place}: {error}") from error
    except (TypeError, AttributeError, IndexError, ArithmeticError, RecursionError, struct.error) as error:
        raise InputError(f"{path}: {place}: a value has the wrong type or size ({error})") from error


def whole(item: Tree, key: str, default: int | None = None) -> int:
    """A count or an offset."""
    value = item[key] if default is None else item.get(key, default)
    if type(value) is not int or value < 0:
        raise ValueError(f"{key} must be a whole number, not {value!r:.40}")
    return value


def read_document(path: Path) -> Document:
    with reading(path, "cannot be read"):
        raw = _read_file(path)
    with reading(path, "is not a glTF 2 model"):
        text, binary = _chunks(raw) if raw[:4] == b"glTF" else (raw, None)
        tree = _parse(path, bytes(text))
    _check_references(path, tree)
    buffers: list[memoryview] = []
    for index, buffer in enumerate(tree.get("buffers", [])):
        with reading(path, f"buffers[{index}]"):
            buffers.append(_buffer(path, buffer, binary if index == 0 else None))
            if sum(map(len, buffers)) > limits.FILE_BYTES:
                raise ValueError(f"the buffers hold more than {limits.FILE_BYTES >> 20} MB")
    return Document(path, tree, tuple(buffers), _images(path, tree, tuple(buffers)))


def _read_file(path: Path) -> memoryview:
    try:
        if path.is_dir():
            raise ValueError("it is a folder; name the .glb, .gltf or .vrm file in it")
        if not path.is_file():
            raise ValueError("it is not a file" if path.exists() else "there is no such file")
        if path.stat().st_size > limits.FILE_BYTES:
            raise ValueError(f"it is larger than {limits.FILE_BYTES >> 20} MB")
        return memoryview(path.read_bytes())
    except OSError as error:
        raise ValueError(error.strerror) from error


def _chunks(raw: memoryview) -> tuple[memoryview, memoryview | None]:
    if len(raw) < 20:
        raise ValueError("the file is cut short")
    version, size = struct.unpack_from("<II", raw, 4)
    if version != 2:
        raise ValueError(f"it is glTF {version}; export it again as glTF 2")
    if size > len(raw):
        raise ValueError(f"the file is cut short, at {len(raw)} of {size} bytes")
    chunks: list[tuple[bytes, memoryview]] = []
    at = 12
    while at + 8 <= size and len(chunks) < 2:
        length, kind = struct.unpack_from("<I4s", raw, at)
        chunks.append((kind, raw[at + 8 : at + 8 + length]))
        at += 8 + length
    return dict(chunks).get(b"JSON", raw[:0]), dict(chunks).get(b"BIN\0")


def _parse(path: Path, text: bytes) -> Tree:
    if not text:
        raise ValueError("it is empty")
    if len(text) > limits.JSON_BYTES and b"base64," not in text:
        raise ValueError(f"its JSON is larger than {limits.JSON_BYTES >> 20} MB")
    if not (opening_text(text[:4096]) or "").lstrip().startswith(("{", "[")):
        raise ValueError("it is neither GLB nor JSON; export it as .glb, .gltf or .vrm")
    try:
        tree = json.loads(decode(text, path), parse_constant=lambda _: None, parse_float=_finite)
    except json.JSONDecodeError as error:
        raise ValueError(f"it is neither GLB nor valid JSON (line {error.lineno}: {error.msg})") from None
    if not isinstance(tree, dict) or not isinstance(tree.get("asset"), dict):
        raise ValueError('it has no "asset" object')
    if not str(tree["asset"].get("version")).startswith("2"):
        raise ValueError(f"it is glTF {tree['asset'].get('version')}; export it again as glTF 2")
    for key in ("extensionsUsed", "extensionsRequired"):
        names = tree.get(key, [])
        if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
            raise ValueError(f"{key} must be a list of names")
    for name in tree.get("extensionsRequired", []):
        if name in _UNSUPPORTED:
            raise ValueError(f"it needs {name}, which is not supported; export it without that")
    return tree


def _finite(text: str) -> float | None:
    """NaN and infinity are read as null, so that no export can repeat them. glTF lets 1.0 be an index."""
    if not math.isfinite(number := float(text)):
        return None
    return int(number) if number.is_integer() and abs(number) < 1 << 32 else number


def _check_references(path: Path, tree: Tree) -> None:
    counts = {}
    for name in LISTS:
        items = listed(tree, name)
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            raise InputError(f"{path}: {name} must be a list of objects")
        counts[name] = len(items)
    if counts["nodes"] > limits.NODES:
        raise InputError(f"{path}: has {counts['nodes']} nodes; the limit is {limits.NODES}")
    for into, holder, key, place in list(references(tree)):
        index: Any = holder[key]
        if index == -1 and isinstance(holder, dict):
            del holder[key]  # UniVRM's way of writing "none".
        elif type(index) is not int or not 0 <= index < counts[into]:
            raise InputError(f"{path}: {place} is {index!r:.40}, but the file has {counts[into]} {into}")


def _buffer(path: Path, buffer: Tree, binary: memoryview | None) -> memoryview:
    if buffer.get("extensions", {}).get(MESHOPT, {}).get("fallback"):
        return memoryview(b"")
    if "uri" in buffer:
        return _linked(path, buffer["uri"])
    return memoryview(b"") if binary is None else binary


def _stored(buffers: tuple[memoryview, ...], span: Tree) -> memoryview:
    buffer, start = buffers[span["buffer"]], whole(span, "byteOffset", 0)
    end = start + whole(span, "byteLength")
    if end > len(buffer):
        raise ValueError(f"its buffer view ends at byte {end} of a buffer of {len(buffer)}")
    return buffer[start:end]


def _images(path: Path, tree: Tree, buffers: tuple[memoryview, ...]) -> tuple[memoryview | str, ...]:
    found: list[memoryview | str] = []
    room = limits.FILE_BYTES
    for image in tree.get("images", []):
        try:
            if room < 0:
                raise ValueError(f"the images hold more than {limits.FILE_BYTES >> 20} MB")
            if "bufferView" in image:
                data = _stored(buffers, tree["bufferViews"][image["bufferView"]])
            else:
                data = _linked(path, image["uri"])
            room -= len(data)
            found.append(data)
        except ValueError as error:
            found.append(str(error))
        except (KeyError, TypeError, AttributeError):
            found.append("it points at no data")
    return tuple(found)


def _linked(path: Path, uri: str) -> memoryview:
    """The bytes of a data URI, or of a file in or under the model's folder."""
    if uri.startswith("data:"):
        return memoryview(base64.b64decode(uri.partition(",")[2]))
    name = unquote(uri).replace("\\", "/")
    outside = ValueError(f"{uri:.200} is outside the model's folder, and only files inside it are read")
    # Judged as text first: on Windows, merely resolving //host/share would call that host.
    if ":" in name or name.startswith("/"):
        raise outside
    folder = path.parent.resolve()
    try:
        target = as_spelt(folder, name).resolve()
    except (OSError, RuntimeError, ValueError) as error:
        raise ValueError(f"{name:.200}: is not a usable file name") from error
    if not target.is_relative_to(folder):
        raise outside
    try:
        return _read_file(target)
    except ValueError as error:
        raise ValueError(f"{name:.200}: {error}") from error

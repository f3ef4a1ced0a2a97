"""Reads C3D: integer or float samples, from Intel, DEC or MIPS processors."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from stage.base.errors import InputError
from stage.base.text import read_bytes
from stage.formats.mocap import c3d_parameters as stored
from stage.formats.mocap import room
from stage.formats.mocap.c3d_parameters import BLOCK, Parameters, number, numbers, texts
from stage.motion.markers import METRES, Analogue, Markers

_PROCESSORS = {stored.INTEL: "Intel", stored.DEC: "DEC", stored.MIPS: "MIPS"}
_RESERVED = slice(24, 294)
"""The bytes of the header that follow its numbers, and are left empty."""
_NOT_PLACES = ("ANGLES", "FORCES", "MOMENTS", "POWERS", "SCALARS", "REACTIONS")
_COMPUTED = re.compile(r"(Angles?|Force|Moment|Power|GRF)$")


class _Header(NamedTuple):
    points: int
    analogue_words: int
    """In each frame, over all channels."""
    first: int
    last: int
    scale: float
    """Negative where samples are floats."""
    start: int
    """The byte at which the samples begin."""
    rate: float


def recognises(opening: bytes) -> bool:
    """The format's only mark is a P as its second byte, which PNG, PDF and much text have too."""
    if len(opening) < 2 or opening[1] != 80 or opening[0] == 0:
        return False
    at, usual = (opening[0] - 1) * BLOCK + 3, opening[0] == 2
    if at < len(opening):
        return opening[at] in _PROCESSORS and (usual or 0 in opening[: _RESERVED.start])
    return usual or (not opening.startswith(b"\x89PNG") and opening[_RESERVED].count(0) > 200)


def read(path: Path) -> Markers:
    raw = read_bytes(path)
    at = (raw[0] - 1) * BLOCK
    if len(raw) < max(at, BLOCK) + 4 or raw[at + 3] not in _PROCESSORS:
        raise InputError(f"{path}: is a C3D file that is cut off or damaged before its parameters")
    processor = raw[at + 3]
    header = _header(raw, processor)
    parameters = stored.unpack(raw[at : header.start if header.start > at else at + 255 * BLOCK], processor)
    if header.points == 0:
        raise InputError(f"{path}: is a C3D file with no markers")
    rate = header.rate if room.is_rate(header.rate) else number(parameters, "POINT:RATE", 0)
    if not room.is_rate(rate):
        raise InputError(f"{path}: its frame rate, {header.rate:g}, is not that of a recording")
    if header.start < BLOCK or not 0 < abs(header.scale) < np.inf:
        raise InputError(f"{path}: its header is damaged: it gives no start or no scale for the samples")

    notes: list[str] = []
    first, count = _span(header, parameters)
    rows = _rows(path, raw, header, processor, count, notes)
    samples = rows[:, : 4 * header.points].reshape(len(rows), -1, 4)
    places = samples[..., :3] * (header.scale if header.scale > 0 else 1)
    labels = _named(texts(parameters, "POINT:LABELS"), header.points, "*")
    real = _real(labels, parameters)
    places[samples[..., 3] < 0] = np.nan
    places = room.without_lost(places, real)
    unit = room.unit_of("".join(texts(parameters, "POINT:UNITS")[:1]), places[:, real], notes)
    positions = places * METRES[unit]
    return Markers(
        rate=float(f"{rate:.7g}"),
        labels=labels,
        positions=positions,
        real=real,
        first_frame=first,
        unit=unit,
        up=room.up_of(positions[:, real], "".join(texts(parameters, "POINT:Y_SCREEN")[:1]), "+Z"),
        analogue=_analogue(rows[:, 4 * header.points :], header, rate, parameters, notes),
        parameters=parameters,
        layout=f"C3D ({_PROCESSORS[processor]}, {'integers' if header.scale > 0 else 'floats'})",
        notes=tuple(notes),
    )


def _header(raw: bytes, processor: int) -> _Header:
    words = stored.integers(raw[:24], processor).view("<u2").tolist()
    scale, rate = stored.floats(raw[12:16] + raw[20:24], processor).tolist()
    return _Header(words[1], words[2], words[3], words[4], scale, (words[8] - 1) * BLOCK, rate)


def _span(header: _Header, parameters: Parameters) -> tuple[int, int]:
    """The first frame's number, and the count. The header's 16 bits do not hold those of a long take."""
    count, overflowed = header.last - header.first + 1, header.last == 0xFFFF or header.last < header.first
    ends = [np.nan_to_num(numbers(parameters, f"TRIAL:ACTUAL_{end}_FIELD")) for end in ("START", "END")]
    if all(len(words) == 2 for words in ends):
        first, last = (int(words % 0x10000 @ [1, 0x10000]) for words in ends)
        if overflowed or (last > 0xFFFF and last - first + 1 == count):
            return first, last - first + 1
    if overflowed:
        count = int(
            max(count, *(number(parameters, f"POINT:{name}", 0) for name in ("LONG_FRAMES", "FRAMES")))
        )
    return header.first, count


def _rows(
    path: Path, raw: bytes, header: _Header, processor: int, count: int, notes: list[str]
) -> np.ndarray:
    """(frames, words) of all the frames that are whole."""
    size, decode = (2, stored.integers) if header.scale > 0 else (4, stored.floats)
    width = 4 * header.points + header.analogue_words
    whole = min(count, (len(raw) - header.start) // (width * size))
    if whole < 1:
        raise InputError(f"{path}: is a C3D file with no whole frame; it may have been cut off")
    if whole < count:
        notes.append(f"the file is cut off after {whole} of its {count} frames")
    words = decode(raw[header.start : header.start + whole * width * size], processor)
    with np.errstate(invalid="ignore"):
        return words.reshape(whole, width).astype(float)


def _named(words: list[str], count: int, stem: str) -> tuple[str, ...]:
    return (*words[:count], *(f"{stem}{index}" for index in range(len(words), count)))


def _real(labels: tuple[str, ...], parameters: Parameters) -> np.ndarray:
    computed = {label for kind in _NOT_PLACES for label in texts(parameters, f"POINT:{kind}")}
    return np.array([label not in computed and not _COMPUTED.search(label) for label in labels])


def _analogue(
    words: np.ndarray, header: _Header, rate: float, parameters: Parameters, notes: list[str]
) -> Analogue | None:
    channels = int(number(parameters, "ANALOG:USED", 0))
    if not words.size:
        return None
    if channels < 1 or header.analogue_words % channels:
        notes.append("its analogue data was left out, because its channels do not add up")
        return None

    def each(name: str, otherwise: float) -> np.ndarray:
        values = np.nan_to_num(numbers(parameters, f"ANALOG:{name}")[:channels], posinf=0, neginf=0)
        return np.append(values, np.full(channels - len(values), otherwise))

    samples, offsets = words.reshape(-1, channels), each("OFFSET", 0)
    if texts(parameters, "ANALOG:FORMAT")[:1] == ["UNSIGNED"]:
        samples, offsets = samples % 0x10000 if header.scale > 0 else samples, offsets % 0x10000
    with np.errstate(invalid="ignore"):
        samples = (samples - offsets) * each("SCALE", 1) * number(parameters, "ANALOG:GEN_SCALE", 1)
    return Analogue(
        float(f"{rate * (header.analogue_words // channels):.7g}"),
        _named(texts(parameters, "ANALOG:LABELS"), channels, "channel"),
        tuple((texts(parameters, "ANALOG:UNITS") + [""] * channels)[:channels]),
        samples,
    )

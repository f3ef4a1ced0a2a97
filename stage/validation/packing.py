"""A validator's memory as text, for a take that begins in mid-show."""

import base64
import zlib
from collections.abc import Sequence

import numpy as np

_LARGEST = 1e6


def packed(arrays: Sequence[np.ndarray]) -> str:
    numbers = np.concatenate([array.ravel() for array in arrays]).clip(-_LARGEST, _LARGEST)
    return f"{_layout(arrays)}:{base64.b64encode(numbers.astype('<f8').tobytes()).decode()}"


def unpacked(text: str, like: Sequence[np.ndarray]) -> list[np.ndarray]:
    """Arrays of the same shapes and types as these. Raises ValueError if it holds any others."""
    layout, _, data = text.partition(":")
    numbers = np.frombuffer(base64.b64decode(data), "<f8")
    *starts, total = np.cumsum([array.size for array in like])
    if layout != _layout(like) or len(numbers) != total or not (np.abs(numbers) <= _LARGEST).all():
        raise ValueError("it is damaged, or of another release")
    parts = zip(np.split(numbers, starts), like, strict=True)
    return [part.reshape(array.shape).astype(array.dtype) for part, array in parts]


def _layout(arrays: Sequence[np.ndarray]) -> str:
    return f"{zlib.crc32(repr([array.shape for array in arrays]).encode()):08x}"

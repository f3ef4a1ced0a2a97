"""Writes pictures as a video, an image sequence or one still. Each appears whole or not at all.

Pictures are (height, width, 3) uint8 sRGB, or (height, width, 4) with straight alpha.
"""

import itertools
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PIL import Image

from stage.base.errors import InputError, StageError
from stage.base.writes import check_output, whole_file
from stage.film.delivery import whole_files

VIDEO_SUFFIXES = (".mp4", ".mov", ".mkv")
_NUMBER = re.compile(r"%0?(\d?)d|#{2,9}")
_BT709, _VIDEO_RANGE = 1, 1


class _Codec(NamedTuple):
    name: str
    given: str
    stored: str
    options: dict[str, str]


_H264 = _Codec("libx264", "rgb24", "yuv420p", {"crf": "17", "preset": "veryfast"})
_PRORES = _Codec("prores_ks", "rgba", "yuva444p10le", {"profile": "4444", "vendor": "apl0"})


def write_still(path: Path, pixels: np.ndarray, force: bool) -> None:
    with whole_file(path, force) as draft:
        Image.fromarray(pixels).save(draft, "PNG")


def _check_video(path: Path, size: tuple[int, int], alpha: bool) -> None:
    """Refuse what the codec cannot hold."""
    if alpha and path.suffix.lower() != ".mov":
        raise InputError(f"{path}: H.264 has no alpha; name a .mov for ProRes 4444, or a folder for frames")
    if not alpha and (size[0] % 2 or size[1] % 2):
        even = "x".join(str(side + side % 2) for side in size)
        raise InputError(
            f"{path}: H.264 needs an even width and height, not {size[0]}x{size[1]}; "
            f"use {even}, or name a folder for frames"
        )


def write_video(
    path: Path, pictures: Iterable[np.ndarray], size: tuple[int, int], fps: Fraction, alpha: bool, force: bool
) -> None:
    """H.264, or with alpha ProRes 4444, in the container that the suffix names."""
    _check_video(path, size, alpha)
    import av

    codec = _PRORES if alpha else _H264
    # By default a movie's length is rounded to milliseconds, which can cost an editor its last frame.
    movie = {"movflags": "+faststart+write_colr", "movie_timescale": str(fps.numerator)}
    with whole_file(path, force) as draft:
        try:
            with av.open(
                str(draft), "w", options={} if path.suffix.lower() == ".mkv" else movie
            ) as container:
                stream: Any = container.add_stream(codec.name, fps, codec.options)
                context = stream.codec_context
                context.width, context.height, context.pix_fmt = *size, codec.stored
                _tag(context)
                for number, pixels in enumerate(pictures):
                    frame = av.VideoFrame.from_ndarray(pixels, format=codec.given)
                    frame = frame.reformat(
                        format=codec.stored, dst_colorspace="ITU709", dst_color_range="MPEG"
                    )
                    frame.pts, frame.time_base = number, 1 / fps
                    container.mux(stream.encode(_tag(frame)))
                container.mux(stream.encode())
        except av.FFmpegError as error:
            raise StageError(f"{path}: cannot be written: {error.strerror}") from error


def _tag(tagged: Any) -> Any:
    tagged.colorspace = tagged.color_primaries = tagged.color_trc = _BT709
    tagged.color_range = _VIDEO_RANGE
    return tagged


class Frames:
    """The files of an image sequence, numbered from 1: in a folder, or named as in shot_####.png."""

    def __init__(self, out: Path, inputs: Sequence[str] = ()) -> None:
        self._inputs = inputs
        self._pattern = out if self.is_pattern(out) else out / "frame_#####.png"
        name = self._pattern.name
        *_, number = _NUMBER.finditer(name)
        self._before, self._after = name[: number.start()], name[number.end() :]
        self._digits = len(number[0]) if number[1] is None else int(number[1] or 1)

    @staticmethod
    def is_pattern(out: Path) -> bool:
        return out.suffix.lower() == ".png" and bool(_NUMBER.search(out.name))

    def check(self, count: int, force: bool) -> None:
        """Refuse to write so many frames over any input, or unasked over any file."""
        if (earlier := self._earlier()) and not force and len(earlier) > 1:
            raise InputError(
                f"{earlier[0]}: already exists; use --force to replace all {len(earlier)} frames"
            )
        paths = [self._path(number) for number in range(1, max(count, len(earlier)) + 1)]
        for path in {paths[0], *filter(Path.exists, paths)}:
            check_output(path, force, self._inputs)

    def write(self, pictures: Iterable[np.ndarray], count: int, force: bool) -> int:
        """Gives the number of frames that were removed from the end of a longer, earlier sequence."""
        self.check(count, force)
        earlier = self._earlier()
        with whole_files(self._pattern, force, earlier) as drafts:
            for number, pixels in enumerate(pictures, 1):
                Image.fromarray(pixels).save(drafts / self._path(number).name, "PNG", compress_level=3)
        return max(len(earlier) - count, 0)

    def _path(self, number: int) -> Path:
        return self._pattern.with_name(f"{self._before}{number:0{self._digits}}{self._after}")

    def _earlier(self) -> list[Path]:
        """The unbroken run from the first frame. A file that merely has a number in its name is not of it."""
        return list(itertools.takewhile(Path.is_file, map(self._path, itertools.count(1))))

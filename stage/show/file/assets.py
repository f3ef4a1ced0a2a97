"""Loads the files that a show names, each of them once."""

import warnings
from pathlib import Path, PurePosixPath

import numpy as np
from PIL import Image, ImageOps

from stage.base.bundled import avatar_names
from stage.base.errors import InputError
from stage.base.names import as_spelt
from stage.formats.video import open_container
from stage.motion.recording import Recorded
from stage.rig.loading import load_rig
from stage.rig.rig import Rig, Texture
from stage.rig.static import StaticModel, load_static
from stage.show.file.faults import suggest
from stage.sources.manager import DEMO, open_recording

_LARGEST_IMAGE = 4096


class Assets:
    """Each method takes a path as it is written in the show, and raises InputError."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.rigs: dict[str, Rig] = {}
        """By bundled name or whole path."""
        self.files: set[Path] = set()
        self._models: dict[Path, StaticModel] = {}
        self._recordings: dict[str, Recorded] = {}

    def path(self, written: str) -> Path:
        """A show made on Windows has backslashes, and may spell its files in another letter case."""
        try:
            if (path := as_spelt(self._folder, written)).exists():
                self.files.add(path)
                return path
            missing = next((part for part in (path, *path.parents) if part.parent.exists()), path)
            names = sorted(one.name for one in missing.parent.iterdir()) if missing.parent.is_dir() else []
        except (OSError, ValueError) as error:
            raise InputError(f"{written}: cannot be looked for: {error}") from None
        advice = suggest(missing.name, names)
        raise InputError(f"there is no file {written}{advice if advice.endswith('?') else ''}")

    def avatar(self, written: str) -> str:
        """Load it, and give its key in `rigs`."""
        bundled = written.lower() in avatar_names() or not PurePosixPath(written).suffix
        source = written.lower() if bundled else str(self.path(written).absolute())
        if source not in self.rigs:
            self.rigs[source] = load_rig(source)
        return source

    def model(self, written: str) -> StaticModel:
        path = self.path(written)
        if path not in self._models:
            self._models[path] = load_static(path)
        return self._models[path]

    def recording(self, written: str) -> Recorded:
        if written not in self._recordings:
            self._recordings[written] = open_recording(written if written == DEMO else self.path(written))
        return self._recordings[written]

    def image(self, written: str) -> Texture:
        try:
            with (
                warnings.catch_warnings(action="ignore"),  # Pillow's, of a large image or odd tags
                Image.open(self.path(written), formats=("PNG", "JPEG", "WEBP", "BMP", "TIFF")) as image,
            ):
                image.thumbnail((_LARGEST_IMAGE, _LARGEST_IMAGE))
                return Texture(
                    np.asarray(ImageOps.exif_transpose(image).convert("RGBA")), wrap=("clamp", "clamp")
                )
        except InputError:
            raise
        except Image.DecompressionBombError as error:
            raise InputError(f"{written}: has too many pixels; save it smaller") from error
        except (OSError, SyntaxError, ValueError, EOFError) as error:
            raise InputError(
                f"{written}: is not a PNG, JPEG, WebP, BMP or TIFF image that can be read"
            ) from error

    def video(self, written: str) -> Path:
        import av

        path = self.path(written)
        try:
            with path.open("rb") as file, open_container(file) as container:
                first = next(container.decode(video=0))
                container.seek(int(first.time * av.time_base))  # it cannot loop without times, or seeking
        except (av.FFmpegError, OSError, IndexError, StopIteration, TypeError) as error:
            raise InputError(
                f"{written}: is not a video that can be played; H.264 in .mp4 is safest"
            ) from error
        return path

"""What can be wrong with a camera, and what the operator can do about it."""

import importlib.util
import sys

from stage.base.children import Child, Message
from stage.base.errors import InputError, StageError, pip_install
from stage.sources.capturing import Trouble

CAPTURE = "stage.sources.camera.capture"
"""The module that runs as the capture process."""

_INSTALL = "Install it with: " + pip_install('"avatar-stage[camera]"')
TROUBLES = {
    "python": Trouble(
        "A camera or a video needs Python 3.11 or 3.12, as MediaPipe's model runs on no later one",
        "Install Python 3.12, and with it this program as before, but with [camera] after the name of its "
        'folder or wheel: python3.12 -m pip install ".[camera]"',
    ),
    "packages": Trouble("A camera or a video needs the camera extra", _INSTALL),
    "model": Trouble("MediaPipe Pose does not run", _INSTALL),
    "absent": Trouble(
        "The camera cannot be opened",
        "Check its cable and its number, that no other program has it, and that privacy settings allow it.",
    ),
    "silent": Trouble("The camera sends no new pictures", "If this lasts, uncover it or replug it."),
    "stopped": Trouble(
        "Camera capture has stalled",
        "It recovers by itself. If this repeats, close other programs, or replug the camera.",
    ),
}
VIDEO_TROUBLES = TROUBLES | {
    "stopped": Trouble(
        "This machine is too slow or too busy to follow the video",
        "`stage export` it to a .take first, and play that.",
    )
}


def lack() -> Trouble | None:
    """Why this installation can use no camera or video, if it cannot."""
    if importlib.util.find_spec("mediapipe") is None:
        return TROUBLES["python" if sys.version_info >= (3, 13) else "packages"]
    return None


def check_installed() -> None:
    if trouble := lack():
        raise StageError(trouble.sentence())


def heard_from(child: Child, name: str) -> list[Message]:
    """The next messages of a child that reads a file, for which no trouble passes by itself."""
    while True:
        failure, messages = child.failure, child.receive(0.1)
        for header, _ in messages:
            if "refused" in header:
                raise InputError(header["refused"])
            if "trouble" in header:
                raise StageError(TROUBLES[header["trouble"]].sentence(header["cause"]))
        if failure:
            raise StageError(f"{name}: the process that reads it {failure}")
        if messages:
            return messages

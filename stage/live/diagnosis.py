"""Whether this machine can draw, show and film the avatars."""

import os
import sys

from stage.base.bundled import avatar_names
from stage.base.errors import StageError
from stage.base.settings import Settings
from stage.render import x11
from stage.render.displays import displays, has_display
from stage.render.picture import Picture
from stage.sources.camera.troubles import lack
from stage.sources.diagnosis import Finding


def check_machine() -> list[Finding]:
    return [_picture(), _displays(), _avatars(), _video(), _camera()]


def _picture() -> Finding:
    try:
        with Picture(Settings.load().picture, offscreen=True) as picture:
            advice = "" if picture.quality == "high" else "There is no GPU, so keep to about 1280x720."
            return Finding("picture", True, f"{picture.renderer}; {picture.quality} quality.", advice)
    except StageError as error:
        return Finding("picture", False, str(error))


def _displays() -> Finding:
    advice = "Use --headless, or `stage render`."
    if not has_display():
        return Finding("displays", None, "None, so no window or panel can open.", advice)
    if sys.platform == "linux" and not x11.answers():
        silent = f"{os.environ['DISPLAY']} does not answer, so no window or panel can open."
        return Finding("displays", None, silent, advice)
    listed = [f"{number}: {one.name}, {one.width}x{one.height}" for number, one in enumerate(displays(), 1)]
    return Finding("displays", True, "; ".join(listed) or "One, of unknown size.")


def _avatars() -> Finding:
    names = avatar_names()
    return Finding(
        "avatars", bool(names), ", ".join(names) or "None.", "" if names else "Install the package again."
    )


def _video() -> Finding:
    try:
        import av

        av.Codec("libx264", "w")
    except (ImportError, ValueError) as error:
        return Finding("video", False, f"H.264 cannot be written: {error}.", "Install the av package again.")
    return Finding("video", True, "H.264 can be written.")


def _camera() -> Finding:
    """No show needs one, and none is opened: that would switch on its light."""
    if trouble := lack():
        return Finding("camera", None, trouble.fault(), trouble.remedy)
    return Finding("camera", True, "A video, or a webcam as camera:0, can be the --source.")

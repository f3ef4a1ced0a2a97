"""The errors that users are meant to read. Each message names the file, the place and the cause."""

import contextlib
import difflib
import errno
import itertools
import os
import sys
from pathlib import Path

_MOST_NEIGHBOURS = 5000
_OF_A_PATH = (
    errno.EACCES,
    errno.EPERM,
    errno.EROFS,
    errno.EEXIST,
    errno.ENOTDIR,
    errno.EISDIR,
    errno.ELOOP,
    errno.ENAMETOOLONG,
    errno.EINVAL,
)


class StageError(Exception):
    """Something went wrong that is not the input's fault. The command line exits with 1."""


class InputError(StageError, ValueError):
    """A file, setting or argument cannot be used. The command line exits with 2."""


def is_bad_path(error: BaseException) -> bool:
    """Whether the system refused a path that the user can change, rather than failed, as a full disk does."""
    return isinstance(error, OSError) and error.filename is not None and error.errno in _OF_A_PATH


def missing(path: Path) -> InputError:
    return InputError(f"{path}: there is no such file or folder{meant(path)}")


def meant(path: Path) -> str:
    """For a file that is not there, a clause that names a neighbour which it may be a slip for; or none."""
    names: list[str] = []
    with contextlib.suppress(OSError, ValueError), os.scandir(path.parent) as entries:
        names = [entry.name for entry in itertools.islice(entries, _MOST_NEIGHBOURS)]
    alike = [name for name in sorted(names) if path.name.lower() in (name.lower(), Path(name).stem.lower())]
    alike = alike or difflib.get_close_matches(path.name, names, 1, 0.85)
    hint = f"; did you mean {path.parent / alike[0]}?" if alike and alike[0] != path.name else ""
    if not hint and (longer := [name for name in sorted(names) if name.startswith(f"{path.name} ")]):
        hint = f'; a name with a space goes in quotes, as "{path.parent / longer[0]}"'
    return hint


def pip_install(*requirements: str) -> str:
    """The command that installs into this very environment, which a bare `pip` may not be."""
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    return " ".join([python, "-m pip install", *requirements])

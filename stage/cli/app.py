"""The `stage` command: its subcommands, and how their errors reach the user."""

import contextlib
import io
import os
import signal
import sys
from typing import Annotated, NoReturn

import typer

from stage.base.console import plain_output
from stage.base.errors import InputError, StageError, is_bad_path
from stage.cli import (
    check,
    clean,
    coach,
    coach_train,
    demo,
    doctor,
    export,
    info,
    lift,
    relay,
    render,
    review,
    run,
    train,
    validate,
)
from stage.cli.command import Command
from stage.cli.words import expanded

app = typer.Typer(
    help="Up to six performers, seen by a Kinect v2, drive rigged 3D avatars. Start with: stage demo",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for command in (
    demo.demo,
    run.run,
    info.info,
    validate.validate,
    review.review,
    train.train,
    clean.clean,
    lift.lift,
    render.render,
    export.export,
    coach.coach,
    coach_train.coach_train,
    check.check,
    doctor.doctor,
    relay.relay,
):
    app.command(cls=Command, short_help=(command.__doc__ or "").partition("\n")[0])(command)


def _version(asked: bool) -> None:
    if asked:
        from stage.base.logs import versions

        print(versions())
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_version, help="Say which release this is.")
    ] = False,
) -> None:
    """Those that come before any command."""


def main() -> None:
    # Our matrices are small or thin. Threads for them only spin, on the cores that the picture needs.
    for library in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(library, "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a pipe on Windows has only its code page
    # So that a command that is told to stop takes its drafts with it, as it does at Ctrl-C.
    for number in (getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)):
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, lambda number, _: sys.exit(128 + number))
    with plain_output():
        _run()


def _run() -> None:
    try:
        app(expanded(sys.argv[1:]) if sys.platform == "win32" else sys.argv[1:], prog_name="stage")
    except SystemExit as ended:
        if ended.code == 128 + signal.SIGINT:  # as Typer ends at Ctrl-C, without a word
            _fail("interrupted before it had finished", 128 + signal.SIGINT)
        raise
    except InputError as error:
        _fail(str(error), 2)
    except StageError as error:
        _fail(str(error), 1)
    except MemoryError:
        _fail("there is not enough memory for this; try a shorter part, or a smaller picture", 1)
    except Exception as error:
        if isinstance(error, OSError) and is_bad_path(error):  # even asking whether a path exists can fail
            _fail(f"{error.filename}: {error.strerror}", 2)
        from stage.base.logs import LOG, log_file

        with log_file() as path:
            LOG.exception("stage %s", " ".join(sys.argv[1:]))
        _fail(f"an unexpected fault, {error!r}" + (f"; the details are in {path}" if path else ""), 1)


def _fail(message: str, code: int) -> NoReturn:
    with contextlib.suppress(OSError):
        print(f"stage: {message}", file=sys.stderr)
    sys.exit(code)

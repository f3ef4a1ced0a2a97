"""stage run"""

import json
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from stage.base.errors import InputError, StageError
from stage.base.wording import counted
from stage.cli import coach_options, options, remote_options
from stage.cli.words import REFERENCE

if TYPE_CHECKING:
    from stage.show.commands import Rehearse

_TAKES, _OSC_HOST = Path("takes"), "127.0.0.1"


def run(
    show: Annotated[
        Path | None, typer.Argument(metavar="SHOW.toml", help="A show file, or the name of an example.")
    ] = None,
    sources: Annotated[
        list[str] | None,
        typer.Option(
            "--source",
            metavar="SOURCE",
            help="What to play: kinect (the default), camera:N, relay://HOST:PORT, demo, a video, "
            "a recording, or a folder that holds one. Several recordings play as one cast.",
        ),
    ] = None,
    avatars: options.Avatars = None,
    headless: Annotated[
        bool, typer.Option("--headless", help="Draw offscreen, with no window or panel.")
    ] = False,
    no_panel: options.NoPanel = False,
    size: options.Size = None,
    quality: options.QualityOption = None,
    fullscreen: options.Fullscreen = False,
    display: options.Display = None,
    mirror: options.Mirror = False,
    seconds: options.Seconds = None,
    loop: Annotated[bool, typer.Option("--loop", help="Play a recording again and again.")] = False,
    fast: Annotated[
        bool, typer.Option("--fast", help="Play a recording as fast as it can be drawn.")
    ] = False,
    record: Annotated[
        Path | None,
        typer.Option(metavar="OUT.take", help="Record from the start. A name that is taken gets a number."),
    ] = None,
    takes: Annotated[
        Path,
        typer.Option(metavar="FOLDER", help="Where other takes go, named by the date. By default, takes."),
    ] = _TAKES,
    resuming: Annotated[
        bool, typer.Option("--resume", help="Go on from the cue and casting at which the last run ended.")
    ] = False,
    stats: Annotated[Path | None, typer.Option(metavar="OUT.json", help="Write the run's timings.")] = None,
    references: Annotated[
        list[str] | None,
        typer.Option(REFERENCE, metavar="TAKE...", help="Rehearse with these takes. A starts an attempt."),
    ] = None,
    principles: coach_options.Principles = "stage",
    osc_port: remote_options.OscPort = None,
    osc_host: remote_options.OscHost = _OSC_HOST,
    osc_reply_port: remote_options.OscReplyPort = None,
    midi_port: remote_options.MidiPort = None,
    midi_device: remote_options.MidiDevice = 0,
    vmc: remote_options.Vmc = None,
    vmc_raw: remote_options.VmcRaw = False,
    key_file: remote_options.KeyFile = None,
    limits: options.Limits = None,
    verdict: options.Verdict = None,
    settings_file: options.SettingsFile = None,
    assignments: options.Assignments = None,
    force: options.Force = False,
) -> None:
    """Run the live show.

    Keys in the picture's window: Space GO, Escape panic, B blackout, R record, M panel,
    N slot numbers, S skeletons, A an attempt in a rehearsal, F11 full screen.
    """
    from stage.base.logs import LOG, log_file, warnings_on_console
    from stage.base.writes import check_output, check_writable, unused_path, whole_file
    from stage.film.opening import open_together
    from stage.live.recent_log import RecentLog
    from stage.live.session import run_live
    from stage.remote.links import open_links
    from stage.show.engine import Engine
    from stage.show.resume import mention_last_run, resume
    from stage.show.running import announced
    from stage.sources.manager import RELAY
    from stage.sources.relay import RelaySource

    setup = options.setup_from(
        settings_file,
        assignments,
        limits=limits,
        verdict=verdict,
        avatars=avatars,
        show=show,
        mirror=mirror,
        size=size,
        quality=quality,
        fullscreen=fullscreen,
        display=display,
    )
    if record and record.suffix.lower() != ".take":
        raise InputError(f"{record}: a take's name ends in .take")
    if stats:
        if resuming and not force:  # the same command must restart a show
            stats = unused_path(stats)
        check_output(stats, force, [*setup.files, *(sources or [])])
    rehearse = _rehearsal(references or [], principles)
    sources = sources or [setup.show.source or "kinect"]
    source = open_together(sources, setup.settings) if len(sources) > 1 else sources[0]
    relay = RelaySource(source, key_file) if isinstance(source, str) and source.startswith(RELAY) else None
    names = " + ".join(Path(one).name for one in sources)
    with ExitStack() as stack:
        engine = stack.enter_context(Engine(relay or source, setup, realtime=not fast, loop=loop, name=names))
        if record or takes != _TAKES:
            check_writable(record or takes / "NAME.take")
        log = stack.enter_context(log_file())
        recent = stack.enter_context(RecentLog())
        with warnings_on_console():
            engine.rehearsal.obey(rehearse)  # not as a command, which would replace the place to resume from
            if setup.show.path and not engine.caller.cued:
                stack.enter_context(announced(setup.show.path))
                if not (resuming or setup.show.tables.autostart):
                    mention_last_run(setup.show.path)
            resumed = resume(engine) if resuming else ""  # before a desk can ask where the show is
            for option, needed, idle in (
                ("--osc-host", "--osc-port", osc_host != _OSC_HOST and osc_port is None),
                ("--osc-reply-port", "--osc-port", osc_reply_port and osc_port is None),
                ("--midi-device", "--midi-port", midi_device and midi_port is None),
                ("--vmc-raw", "--vmc", vmc_raw and vmc is None),
                ("--key-file", "a relay:// source", key_file and relay is None),
            ):
                if idle:
                    LOG.warning("%s does nothing without %s", option, needed)
        opening = open_links(
            engine,
            osc_port=osc_port,
            osc_host=osc_host,
            osc_reply_port=osc_reply_port,
            midi_port=midi_port,
            midi_device=midi_device,
            vmc=vmc,
            vmc_raw=vmc_raw,
        )
        links = stack.enter_context(opening)
        if resumed:
            print(resumed, flush=True)
        for protocol, place in links.control.places.items():
            print(f"Listening for {protocol.upper()} on {place}", flush=True)
        if record:
            engine.recorder.arm(0)
        engine.recorder.destination = record or takes
        report = run_live(engine, recent, headless=headless, panel=not no_panel, seconds=seconds, links=links)
        ending, unscored = engine.bodies.state, engine.rehearsal.state in ("playing", "scoring")
    print(_played(engine.name, report))
    if ending.name in ("starting", "lost"):
        print(f"Note: at the end, {engine.name} was still {ending.name}. {ending.detail}")
    if unscored:
        print("Note: it ended during an attempt, which gets no score")
    for note in engine.bodies.recording.notes if engine.bodies.recording else ():
        print(f"Note: {note}")
    unsaved = [*engine.overrides.lasting, *(f"slot {slot + 1}'s avatar" for slot in engine.overrides.avatars)]
    if unsaved and engine.show.path:
        remedy = "" if engine.caller.cued else ". --resume brings them back"
        print(f"Note: not saved in {engine.show.path.name}: {', '.join(unsaved)}{remedy}")
    for take in engine.recorder.moved:
        print(f"Note: an earlier part was recorded in {take}, which was then moved or deleted")
    for take in engine.recorder.saved:
        print(f"Recorded {take}")
    if engine.recorder.saved and not report["most_avatars"]:
        print("Note: nobody had an avatar in this run; `stage info` says whether a take holds anybody")
    if engine.caller.cued and not engine.show.path:
        print("Note: the take was made with a show; name that too, for its scenes and cues")
    if stats:
        with whole_file(stats, force) as draft:
            draft.write_text(json.dumps(report, indent=2) + "\n", encoding="utf-8")
        print(f"Wrote {stats}")
    if log:
        print(f"The log is {log}")
    if engine.recorder.lost:
        raise StageError(
            f"{engine.recorder.lost} frames could not be recorded, because the disk took no more"
        )


def _rehearsal(references: list[str], principles: str) -> "Rehearse":
    """The files are tried now, so that a slip is an error before any window opens."""
    from stage.coach.principles import load_principles
    from stage.show.commands import Rehearse

    load_principles(principles)
    if references:
        from stage.coach.takes import open_references
        from stage.formats.video import is_video
        from stage.sources.camera.troubles import lack

        # A video takes minutes, and the rehearsal has to watch it in any case.
        open_references([one for one in references if not is_video(Path(one)) or lack()])
    return Rehearse(references=references, principles=principles)


def _played(source: str, report: dict[str, Any]) -> str:
    counts = {"avatar": report["most_avatars"], "cue": len(report["cues_fired"]), "fault": report["faults"]}
    parts = [counted(count, kind) for kind, count in counts.items() if count or kind == "avatar"]
    pace = f"{report['frames']} frames in {report['seconds']:.1f} s ({report['fps']:.0f} fps)"
    return f"Played {source}: {', '.join([pace, *parts])}"

"""stage doctor"""

import json
import platform
from dataclasses import asdict

import typer

from stage.cli import options

_MARKS = {True: "ok", False: "MISSING", None: "-"}


def doctor(as_json: options.AsJson = False) -> None:
    """Check this machine and its sensor, and say what is missing.

    Exits with 1 if something that this machine could have is missing. The Kinect counts only on Windows.
    """
    from stage.base.logs import log_folder, versions
    from stage.live.diagnosis import check_machine
    from stage.sources.diagnosis import check_sensor

    groups = {"This machine": check_machine(), "Kinect": check_sensor()}
    stage_ok, kinect_ok = (all(finding.ok is not False for finding in group) for group in groups.values())
    if as_json:
        findings = [asdict(finding) for group in groups.values() for finding in group]
        print(json.dumps({"stage": stage_ok, "kinect": kinect_ok, "findings": findings}))
    else:
        print(f"{versions()}. The logs of shows go to {log_folder()}")
        for title, group in groups.items():
            print(f"\n{title}")
            for finding in group:
                print(f"  {_MARKS[finding.ok]:8}{finding.name:10}{finding.detail}")
                if finding.remedy:
                    print(f"{'':20}{finding.remedy}")
        ready = (
            "Ready for a show." if kinect_ok else "Recordings and the demo will play; the Kinect will not."
        )
        print(f"\n{ready if stage_ok else 'Not ready: see what is MISSING above.'}")
    if not stage_ok or (not kinect_ok and platform.system() == "Windows"):
        raise typer.Exit(1)

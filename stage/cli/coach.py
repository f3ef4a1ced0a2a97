"""stage coach"""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from stage.base.errors import InputError
from stage.cli import coach_options, numbers, options

if TYPE_CHECKING:
    from stage.coach.assessment import Assessment

_MOST_NAMED = 4


def coach(
    attempt: Annotated[str, typer.Argument(metavar="ATTEMPT", help="The recording to score.")],
    references: coach_options.References,
    principles_name: coach_options.Principles = "stage",
    mirror: Annotated[
        bool, typer.Option("--mirror", help="The attempt is the reference's reflection: left for right.")
    ] = False,
    report: Annotated[
        Path | None, typer.Option(metavar="OUT.html", help="Also write a page with plots and pictures.")
    ] = None,
    marks: Annotated[
        Path | None, typer.Option(metavar="MODEL", help="Score as a coach marks, from `stage coach-train`.")
    ] = None,
    performer: Annotated[
        int | None,
        typer.Option(
            metavar="SLOT",
            parser=numbers.whole(1, 6),
            help="Whom to score in an attempt with several. By default, the best.",
        ),
    ] = None,
    reference_performer: coach_options.ReferencePerformer = None,
    as_json: options.AsJson = False,
    force: options.Force = False,
) -> None:
    """Score a rehearsal against references, and say what to fix."""
    from stage.base.writes import check_output, whole_file
    from stage.coach import network, principles, takes
    from stage.coach.assessment import assess
    from stage.coach.remarks import reflected
    from stage.coach.repertoire import passed_over, references_of
    from stage.coach.report import report_of

    rules = principles.load_principles(principles_name)
    repairs: list[str] = []
    cast = takes.open_cast(attempt, repairs)
    movements, warnings = takes.open_references(references, reference_performer, attempt)
    if report:
        check_output(report, force, [attempt, principles_name, marks, *(one.name for one in movements)])
        if report.suffix.lower() not in (".html", ".htm"):
            raise InputError(
                f"{report}: the report is a web page, so its name must end in .html or .htm; "
                "a browser can print it as a PDF"
            )
    # It is the reference that is reflected, so that the notes name the performer's own left and right.
    repertoire = references_of([one.mirrored() for one in movements] if mirror else movements)
    networks, doubts = {}, {}
    for reference in repertoire:
        own_takes = [one for one in movements if one.name in reference.names]
        fitted, doubts[reference] = network.load_networks(marks, rules, own_takes) if marks else ({}, [])
        networks[reference] = network.mirrored(fitted) if mirror else fitted
    if mirror:
        rules = principles.mirrored(rules)
    if performer is not None and len(cast) == 1 and performer not in cast:
        warnings.append(f"{attempt} holds only one performer, who is scored")
    if performer is not None:
        cast = {performer: takes.chosen(cast, performer)}
    results = [
        (slot, one, assess(own, one, rules, networks[one]))
        for slot, own in cast.items()
        for one in repertoire
    ]
    slot, reference, result = max(results, key=lambda found: (found[2].comparison.akin, found[2].score))
    warnings += passed_over(repertoire, reference)
    if len(cast) > 1:
        warnings.append(
            f"{attempt} holds {len(cast)} performers, and this is {slot}; choose with --performer"
        )
    if reflected(result.comparison):
        warnings.append(
            f"its mirror image is like the reference; try {'without' if mirror else 'with'} --mirror"
        )
    result.warnings[:0] = dict.fromkeys([*repairs, *warnings, *doubts[reference]])
    if report:
        with whole_file(report, force) as draft:
            draft.write_text(report_of(result, mirror), encoding="utf-8", errors="replace")
    if as_json:
        print(json.dumps(result.to_json()))
    else:
        print("\n".join(_summary(result) + (["", f"Wrote {report}"] if report else [])))


def _summary(result: "Assessment") -> list[str]:
    from stage.coach.notes import when

    comparison, width = result.comparison, max(map(len, result.scores))
    names = comparison.reference.names
    against = ", ".join(names) if len(names) <= _MOST_NAMED else f"{len(names)} references"
    lines = [f"{comparison.attempt.name} {when(*comparison.times[[0, -1]])}, against {against}"]
    if not comparison.recognised:
        lines.append(f"{result.remarks[0].capitalize()}.")
    lines += [f"Warning: {warning}" for warning in result.warnings]
    lines += ["", f"Shape {result.score:.1f} out of 10"]
    if not comparison.recognised:
        return lines
    lines += [f"  {name:{width}}  {score:4.1f}" for name, score in result.scores.items()]
    lines += ["", "Notes, the worst first" if result.said else "Nothing to correct in the shape"]
    lines += [f"  {number}. {note}" for number, note in enumerate(result.said, 1)]
    if not comparison.like:
        return lines
    lines += [
        "",
        f"Timing {result.timing.score:.1f} out of 10",
        *(f"  {note}" for note in result.timing.notes),
    ]
    if len(result.phrases) > 1:
        lines += ["", "Phrases"]
        width = max(len(one.span) for one in result.phrases)
        lines += [f"  {one.span:>{width}}  {one.mark:>4}  {one.note}".rstrip() for one in result.phrases]
    return lines

"""stage coach-train"""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from stage.base.errors import InputError
from stage.cli import coach_options, options

if TYPE_CHECKING:
    from stage.coach.training import Fit


def coach_train(
    table: Annotated[
        Path,
        typer.Argument(
            metavar="MARKS.csv", help="A table with a column Take, and one for each principle, or Overall."
        ),
    ],
    references: coach_options.References,
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="MODEL", help="The file to write, for --marks.")
    ],
    principles_name: coach_options.Principles = "stage",
    reference_performer: coach_options.ReferencePerformer = None,
    as_json: options.AsJson = False,
    force: options.Force = False,
) -> None:
    """Fit the coach's scores to your own marks."""
    from stage.base.writes import check_output, whole_file
    from stage.coach import network, takes, training
    from stage.coach.marks import read_marks
    from stage.coach.principles import load_principles
    from stage.coach.repertoire import references_of

    rules = load_principles(principles_name)
    marks = read_marks(table, rules)
    movements, warnings = takes.open_references(references, reference_performer)
    check_output(output, force, [table, principles_name, *marks.takes, *(one.name for one in movements)])
    reference, fits, doubts = training.fit_all(marks, references_of(movements), rules)
    if not fits:
        fault = f"{table}: at least {training.FEWEST} takes need a mark in the same column"
        raise InputError("; ".join([fault, *doubts[:3]]))
    warnings += [*marks.warnings, *doubts]
    networks = {name: fit.network for name, fit in fits.items()}
    errors = {name: (fit.error, fit.untrained_error) for name, fit in fits.items()}
    with whole_file(output, force) as draft:
        draft.write_text(network.to_toml(networks, errors, reference.takes), encoding="utf-8")
    if as_json:
        print(
            json.dumps({"networks": {name: _entry(fit) for name, fit in fits.items()}, "warnings": warnings})
        )
        return
    width = max(map(len, fits))
    print(f"Mean error in marks, on takes that were held out ({training.FOLDS}-fold cross-validation)\n")
    print(f"{'':{width}}  marks  trained  untrained")
    for name, fit in fits.items():
        print(f"{name:{width}}  {fit.marks:5}  {fit.error:7.2f}  {fit.untrained_error:9.2f}")
    print(
        "", *(f"Warning: {warning}" for warning in warnings), f"Wrote {output}; use it with --marks", sep="\n"
    )


def _entry(fit: "Fit") -> dict[str, float]:
    return {
        "marks": fit.marks,
        "error": round(fit.error, 2),
        "untrained_error": round(fit.untrained_error, 2),
    }

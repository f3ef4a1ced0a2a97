"""An assessment as one HTML page that needs no other file, no script and no network."""

from html import escape
from pathlib import Path

import numpy as np

from stage.coach.assessment import Assessment
from stage.coach.bones import WEIGHT
from stage.coach.drawings import moment, plot, round_up
from stage.coach.notes import when
from stage.coach.scores import grade
from stage.coach.series import averaged

_MOMENTS = 4
_STYLE = """
:root { color-scheme: light dark; --ink: #1d2127; --dim: #626b76; --rule: #dde1e6; --paper: #fff;
  --good: #25824f; --fair: #b07400; --poor: #cf3030; --line: #2f6fc4 }
@media (prefers-color-scheme: dark) { :root { --ink: #e6e9ed; --dim: #9aa3ad; --rule: #343a42;
  --paper: #16191d; --good: #58c487; --fair: #e2ae45; --poor: #f26d6d; --line: #72a9f2 } }
body { font: 16px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper); max-width: 900px;
  margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 1.6em } h2 { margin: 1.6em 0 .4em; font-size: 1.2em }
h3 { margin: .6em 0 0; font-size: .95em } p { margin: .3em 0 } .dim, th { color: var(--dim) }
.scores { display: flex; flex-wrap: wrap; gap: 0 3em; margin: 1em 0 }
.scores b { font-size: 3em; line-height: 1.1 }
.scores span { display: block; color: var(--dim) }
.good { color: var(--good) } .fair { color: var(--fair) } .poor { color: var(--poor) }
table { border-collapse: collapse; width: 100% } th { text-align: left; font-weight: normal }
td, th { padding: .25em 1em .25em 0; border-bottom: 1px solid var(--rule) }
th, td.good, td.fair, td.poor, .span { white-space: nowrap } .wide { width: 55% }
td { overflow-wrap: break-word }
.bar { height: .7em; border-radius: .35em; background: currentColor; print-color-adjust: exact }
.moments { display: grid; gap: 1em }
figure { margin: 0; padding: .6em; border: 1px solid var(--rule); border-radius: 6px; break-inside: avoid }
svg { display: block; width: 100% } text { font-size: 12px; fill: var(--dim) }
.grid, .cut { stroke: var(--rule) } .cut { stroke: var(--dim); stroke-dasharray: 2 4 }
.line { fill: none; stroke: var(--line); stroke-width: 1.5 } .area { fill: var(--line); opacity: .18 }
g { stroke: var(--ink); stroke-width: 3; stroke-linecap: round; fill: var(--paper) }
g.reference { stroke: var(--dim) } .marked { stroke: var(--poor); stroke-width: 6 }
.reference .marked { stroke: var(--good) }
"""


def report_of(assessment: Assessment, mirrored: bool = False) -> str:
    comparison, timing = assessment.comparison, assessment.timing
    name = escape(Path(comparison.attempt.name).name)
    references = ", ".join(escape(Path(one).name) for one in comparison.reference.names)
    references += ", mirrored" * mirrored
    moments = "".join(
        f"<figure><figcaption>{escape(note.text)}</figcaption>{moment(comparison, note)}</figure>"
        for note in assessment.notes[:_MOMENTS]
    )
    pace = f'<p><b class="{_grade(timing.score)}">{timing.score:.1f}</b><span>timing, out of 10</span></p>'
    if timing.tempo:
        pace += f"<p><b>{timing.tempo:.0%}</b><span>of the reference's speed</span></p>"
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>Rehearsal: {name}</title><style>{_STYLE}</style></head><body>",
        f'<h1>{name}</h1><p class="dim">Compared {when(*comparison.times[[0, -1]])} with {references}</p>',
        *(f'<p class="poor">{escape(one.capitalize())}.</p>' for one in assessment.remarks[:1]),
        *(f'<p class="fair">Warning: {escape(warning)}</p>' for warning in assessment.warnings),
        f'<div class="scores"><p><b class="{_grade(assessment.score)}">{assessment.score:.1f}</b>',
        f"<span>shape, out of 10</span></p>{pace if comparison.like else ''}</div><table>",
        *(f"<tr><td>{escape(one)}</td>{_cells(score)}</tr>" for one, score in assessment.scores.items()),
        "</table><h2>Notes, the worst first</h2>",
        _listed(assessment.said) or "<p>Nothing to correct in the shape.</p>",
        f"<h3>Timing</h3>{_listed(timing.notes)}" if timing.notes else "",
        f'<h2>The worst moments</h2><div class="moments">{moments}</div>' if moments else "",
        *([*_phrases(assessment), *_plots(assessment)] if comparison.like else []),
        "</body></html>\n",
    ]
    return "\n".join(parts)


def _grade(score: float) -> str:
    return ("poor", "fair", "good")[grade(score)]


def _cells(score: float) -> str:
    grade = _grade(score)
    bar = f'<div class="bar" style="width:{score * 10:.0f}%"></div>'
    return f'<td class="{grade}">{score:.1f}</td><td class="{grade} wide">{bar}</td>'


def _listed(notes: list[str]) -> str:
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    return f"<ol>{items}</ol>" if notes else ""


def _phrases(assessment: Assessment) -> list[str]:
    if len(assessment.phrases) < 2:
        return []
    rows = [
        f'<tr><td class="span">{one.span}</td>'
        + f'<td class="{"span" if one.score is None else _grade(one.score)}">{one.mark}</td>'
        + f"<td>{escape(one.note)}</td></tr>"
        for one in assessment.phrases
    ]
    return [
        "<h2>Phrases</h2><table><tr><th>When</th><th>Shape</th><th>Worst fault</th></tr>",
        *rows,
        "</table>",
    ]


def _plots(assessment: Assessment) -> list[str]:
    comparison, timing = assessment.comparison, assessment.timing
    cuts = [phrase.start for phrase in assessment.phrases[1:]]
    curves, blank = {}, np.where(comparison.trust.any(1), 0, np.nan)
    for name in assessment.scores:
        bones = assessment.principles[name]
        weights = comparison.trust[:, bones] * WEIGHT[bones] * comparison.scored[:, None]
        squares = (comparison.excess[:, bones] ** 2 * weights).sum(1) / (weights.sum(1) + 1e-6)
        curves[escape(name)] = averaged(np.sqrt(squares), 1)
    top = 20 * np.ceil(max(1.0, *(curve.max() for curve in curves.values())) / 20)
    parts = [
        "<h2>Shape over time</h2>",
        '<p class="dim">Degrees away from the reference. Lower is better.</p>',
    ]
    for name, curve in curves.items():
        parts += [
            f"<h3>{name}</h3>",
            plot(comparison.times, curve + blank, [0, top / 2, top], "°", cuts, name),
        ]
    most = round_up(max(0.2, np.abs(timing.behind).max()))
    return [
        *parts,
        "<h2>Rhythm over time</h2>",
        '<p class="dim">Seconds behind (above 0) or ahead of the even performance that is most like yours. '
        "Where the line rises you lost time, and where it falls you gained it.</p>",
        plot(comparison.times, timing.behind + blank, [-most, 0, most], " s", cuts, "Timing"),
    ]

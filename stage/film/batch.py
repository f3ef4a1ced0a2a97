"""Exports many recordings into one folder, on as many cores as the memory allows."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from stage.base.errors import InputError, StageError
from stage.base.writes import numbered, scratch_beside
from stage.film import export, finding, memory, pool, report
from stage.film.delivery import deliver
from stage.rig.loading import load_rig


class Job(NamedTuple):
    source: str
    out: Path

    @property
    def done(self) -> bool:
        """Whether it has an export already. One of several files is known by its report."""
        if self.out.resolve() == Path(self.source).resolve():
            return False
        return self.out.exists() or report.beside(self.out).exists()


def plan(sources: Sequence[str], folder: Path, suffix: str) -> list[Job]:
    """Each output is named as its source. Names that clash take its suffix, or its folder's name, as well."""
    paths = [Path(source).resolve() for source in sources]
    stems = [path.name if path.is_dir() else Path(s).stem for s, path in zip(sources, paths, strict=True)]
    twins = Counter(stem.casefold() for stem in stems)
    namesakes = Counter(path.name.casefold() for path in paths)
    taken = {stem for stem, count in twins.items() if count == 1}
    jobs = []
    for source, path, stem in zip(sources, paths, stems, strict=True):
        if twins[stem.casefold()] > 1:
            elsewhere = namesakes[path.name.casefold()] > 1
            stem = f"{path.parent.name}-{stem}" if elsewhere else f"{stem}-{path.suffix[1:]}".rstrip("-")
            stem = next(n.stem for n in numbered(Path(stem + suffix)) if n.stem.casefold() not in taken)
            taken.add(stem.casefold())
        jobs.append(Job(source, folder / (stem + suffix)))
    return jobs


def renamed(jobs: Sequence[Job]) -> list[str]:
    """Exports that were made before their sources' names came to clash."""
    plain = {job.out.with_stem(Path(job.source).stem or job.out.stem) for job in jobs}
    return sorted(out.name for out in plain - {job.out for job in jobs} if report.beside(out).exists())


def run(jobs: Sequence[Job], order: export.Order) -> Iterator[tuple[Job, export.Written | StageError]]:
    """Each job with what it wrote or why it failed, as they finish.

    Workers only draft, and this process delivers, so a worker that dies leaves nothing behind.
    """
    inputs = [*finding.inputs([job.source for job in jobs]), *order.setup.files]
    ready = []
    for job in jobs:
        try:
            export.check(inputs, job.out, order)
            ready.append(job)
        except InputError as error:
            yield job, error
    if not ready:
        return
    if ready[0].out.suffix not in (".take", ".c3d"):
        for avatar in order.setup.avatars:
            load_rig(avatar)  # or each recording would be blamed for it
    with scratch_beside(ready[0].out) as scratch:
        drafts = [(job.source, scratch / str(n) / job.out.name, order) for n, job in enumerate(ready)]
        delivered: set[str] = set()
        needs = [memory.needed(job.source, order.part, order.fps) for job in ready]
        with closing(pool.outcomes(_draft, drafts, pool.cores(), needs, memory.spare())) as outcomes:
            for index, outcome in outcomes:
                job = ready[index]
                if not isinstance(outcome, StageError):
                    outcome = _delivered(
                        job, drafts[index][1].parent, outcome, delivered, order.force, inputs
                    )
                yield job, outcome


def _draft(task: tuple[str, Path, export.Order]) -> export.Written:
    source, path, order = task
    try:
        path.parent.mkdir()
        return export.draft([source], path, order)
    except OSError as error:
        raise StageError(f"{path.name}: cannot be written: {error.strerror or error}") from error


def _delivered(
    job: Job, drafts: Path, written: export.Written, delivered: set[str], force: bool, inputs: list[str]
) -> export.Written | StageError:
    try:
        if clash := next((name for name in written.files if name.casefold() in delivered), None):
            raise InputError(f"{job.source}: another export of this batch has the name {clash}")
        deliver(drafts, job.out, force, inputs=inputs)
    except StageError as error:
        return error
    delivered.update(name.casefold() for name in written.files)
    return export.with_leftovers(written, job.out)

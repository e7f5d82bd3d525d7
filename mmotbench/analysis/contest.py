"""Runs the entrants of a comparison, and sets them beside the stored baselines."""

from collections.abc import Callable, Sequence
from pathlib import Path

from mmotbench.analysis.comparison import NEW, RERUN, Comparison
from mmotbench.comparing.campaign import campaigns
from mmotbench.comparing.entrant import Entrant
from mmotbench.comparing.suites import Suite
from mmotbench.errors import InputError, unknown
from mmotbench.records.baselines import Limits, Run, save_baseline
from mmotbench.records.spec import digest, slug


def contest(
    entrants: Sequence[Entrant],
    suite: Suite,
    limits: Limits,
    out: Path,
    *,
    baselines: Sequence[str] | None = None,
    against: Sequence[Path] = (),
    rerun: bool = False,
    resume: bool = True,
    show: Callable[[Run, bool], None] = lambda run, resumed: None,
) -> Comparison:
    """`baselines` picks among the built-in solvers, and `against` adds earlier records."""
    stored = {path.stem: path for path in suite.stored_files()}
    names = suite.solvers() if rerun else list(stored)
    wanted = names if baselines is None else baselines
    for stray in set(wanted) - set(names):
        raise unknown("baseline", stray, names)
    comparison = Comparison(suite)
    if not rerun:
        comparison.add_stored([stored[name] for name in wanted])
    for path in against:
        comparison.add_own(path)

    measured = []
    for entrant in [*entrants, *(Entrant(name, name) for name in wanted if rerun)]:
        measured.append(campaigns([entrant], suite, limits, out, resume=resume, show=show)[0])
        save_baseline(out / "records" / suite.label / _file_name(entrant.name), measured[-1])
    for baseline in measured[len(entrants) :]:
        comparison.add(baseline, RERUN)
    for baseline in measured[: len(entrants)]:
        comparison.add(baseline, NEW)
    if not comparison.methods:
        raise InputError(" ".join([*comparison.notes(), "Or give a method to compare."]))
    return comparison


def _file_name(name: str) -> str:
    """Names that differ only in their punctuation must not share a file."""
    return f"{name}.jsonl" if slug(name) == name else f"{slug(name)}-{digest(name)[:6]}.jsonl"

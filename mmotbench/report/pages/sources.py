"""The report's pages of experiments: one for each source, and two of our own."""

from dataclasses import dataclass

from mmotbench.report.outputs import folder_of


@dataclass(frozen=True)
class Page:
    label: str
    title: str
    about: str
    source: str | None = None
    """As the claims name it."""
    paper: int | None = None
    """Its place among the references of CITATION.cff."""


PAGES = {
    "hu": Page(
        "Hu et al.",
        "Sampling-based methods for multi-block optimization problems over transport polytopes",
        "Hu, Li, Liu and Meng (arXiv:2306.16763) optimise one coupling at a time, by Sinkhorn's "
        "iteration (ERALM and KLALM). Their sampled forms, S-ERALM and S-KLALM, keep only a random "
        "part of each coupling, and S-KLALM-CMG carries it from coarse meshes to fine ones.",
        "Hu et al.",
        0,
    ),
    "slides": Page(
        "Their slides",
        "Two talks on the methods of Hu et al.",
        "The slides of June and August 2023 use other stopping rules, samples and error norms than "
        "the paper, and compare three multigrid methods.",
        "Slides of Hu et al.",
    ),
    "gencol": Page(
        "Friesecke et al.",
        "Genetic column generation",
        "Friesecke, Schulz and Vögler solve the linear program on a few configurations at a time. "
        "Their method, GenCol, finds new ones by moving one electron at random.",
        "Friesecke et al.",
        1,
    ),
    "xie": Page(
        "Xie et al.",
        "Randomized methods for computing optimal transport without regularization",
        "Xie, Wang and Zhang solve transport between two marginals by exact steps on random blocks "
        "of the plan. Their fastest method is ARBCD.",
        "Xie et al.",
        2,
    ),
    "ours": Page(
        "Our results",
        "Proven optima, atoms and molecules",
        "None of this is in the papers. Our solver, multiscale, returns a feasible plan and a "
        "proven lower bound, so the optimum lies in a bracket.",
    ),
    "problems": Page(
        "Problems",
        "The problems",
        "Any of these can be solved by name, as in: mmotbench solve hu-1.",
    ),
}


def page_of(experiment: str) -> str:
    if experiment in PAGES:
        return experiment
    return folder if (folder := folder_of(experiment)) in PAGES else "ours"

# The gap to prove at each level. The search's work decides how narrow the last one can be.
IN_2D, IN_3D = [1e-5, 1e-5, 1e-5, 1e-4], [1e-5, 1e-5, 1e-4]
BY_LEVEL = {
    **dict.fromkeys(["hu-5", "hu-5-wide", "hu-5-table", "hu-6", "hu-6-table"], IN_2D),
    **dict.fromkeys(["hu-7", "hu-7-table"], IN_3D),
    "hu-8": [1e-5, 1e-5, 4.3e-3],
}
BRACKET_GAPS = {
    **{f"{name}-level-{level}": gap for name, gaps in BY_LEVEL.items() for level, gap in enumerate(gaps)},
    # The other problems of the suites.
    **dict.fromkeys(["hu-5-wide-size-8", "hu-5-wide-size-16", "hu-7-size-7"], 1e-6),
    **{f"atom-{name}-size-{size}": 1e-5 for name in ("bohr", "he") for size in (512, 4096)},
    **dict.fromkeys(["atom-be-size-512", "molecule-lih-size-512"], 1e-5),
    **dict.fromkeys(["hu-5-wide-cost-riesz-2", "hu-6-cost-log", "hu-7-cost-yukawa-1"], 1e-5),
    "atom-be-size-256-cost-riesz-3": 1e-5,
}
# Only the pair bound proves these, and no plan is near enough for its potential to be a reference.
PAIR_GAPS = {
    "atom-be-size-4096": 4.5e-3,
    **{f"atom-{name}-size-2048": 4e-3 for name in ("ne", "ar")},
    **{f"atom-{name}-size-2048": 4.5e-3 for name in ("kr", "xe")},
    **dict.fromkeys(["atom-ne-size-512", "molecule-h2o-size-2048"], 5e-3),
    **dict.fromkeys(["atom-ne-size-16384", "atom-ar-size-8192", "hu-6-level-2-electrons-24"], 5e-3),
    **dict.fromkeys(["hu-6-electrons-12-cost-log", "atom-ne-size-512-cost-yukawa-1"], 1e-2),
}
# The seconds to seek a better plan than the proof needs: for the standard suite, ten times its limit.
PLAN_SECONDS = {
    **dict.fromkeys(["hu-5-wide-level-3", "hu-6-level-3", "hu-7-level-2", "hu-8-level-2", *PAIR_GAPS], 600),
    **dict.fromkeys(["atom-be-size-4096", "atom-ne-size-2048"], 60),
    **dict.fromkeys(["hu-6-electrons-12-cost-log", "atom-ne-size-512-cost-yukawa-1"], 100),
}


rule bracket:
    input:
        code=source_files("mmotbench.workflow.bracket", "mmotbench.solvers.multiscale.algorithm"),
    output:
        "results/brackets/{name}.json",
    log:
        "results/brackets/logs/{name}.log",
    params:
        tol=lambda wildcards: (BRACKET_GAPS | PAIR_GAPS)[wildcards.name],
        seconds=lambda wildcards: PLAN_SECONDS.get(wildcards.name, 0),
    threads: 2
    resources:
        mem_mb=4000,
        runtime=120,
    run:
        run_job("mmotbench.workflow.bracket", wildcards.name, params.tol, threads, *output, params.seconds, log=log)


rule optimal_potential:
    input:
        code=source_files("mmotbench.workflow.optimal_potential", "mmotbench.solvers.multiscale.algorithm"),
    output:
        "results/brackets/{name}.npz",
    log:
        "results/brackets/logs/{name}-potential.log",
    threads: 1
    resources:
        mem_mb=4000,
        runtime=30,
    run:
        run_job("mmotbench.workflow.optimal_potential", wildcards.name, *output, log=log)


rule brackets:
    """Prove every bracket again, and replace those in data/brackets, with their potentials."""
    input:
        expand("results/brackets/{name}.{kind}", name=BRACKET_GAPS, kind=["json", "npz"]),
        expand("results/brackets/{name}.json", name=PAIR_GAPS),
    run:
        store(input, BRACKETS)


use rule brackets as potentials with:
    input:
        expand("results/brackets/{name}.npz", name=BRACKET_GAPS),

# The gap to prove at each level. The search's work decides how narrow the last one can be.
IN_2D, IN_3D = [1e-5, 1e-5, 1e-5, 1e-4], [1e-5, 1e-5, 1e-4]
BRACKET_GAPS = {
    **dict.fromkeys(["hu-5", "hu-5-wide", "hu-5-table", "hu-6", "hu-6-table"], IN_2D),
    **dict.fromkeys(["hu-7", "hu-7-table"], IN_3D),
    "hu-8": [1e-5, 1e-5, 5e-3],
}


rule bracket:
    input:
        code=source_files("mmotbench.runs.bracket_job", "mmotbench.solvers.multiscale"),
    output:
        "results/brackets/{name}-level-{level}.json",
    log:
        "results/brackets/logs/{name}-level-{level}.log",
    params:
        tol=lambda wildcards: BRACKET_GAPS[wildcards.name][int(wildcards.level)],
    threads: 2
    run:
        run_job("mmotbench.runs.bracket_job", *wildcards, params.tol, threads, *output, log=log)


rule brackets:
    """Prove every bracket again, and replace those in data/brackets."""
    input:
        [
            f"results/brackets/{name}-level-{level}.json"
            for name, gaps in BRACKET_GAPS.items()
            for level in range(len(gaps))
        ],
    run:
        store(input, BRACKETS)

"""Every table and figure: `snakemake [TARGET] [--config scale=smoke|quick|paper|stored]`."""


include: "workflows/rules/common.smk"
include: "workflows/rules/runs.smk"
include: "workflows/rules/report.smk"
include: "workflows/rules/brackets.smk"
include: "workflows/rules/densities.smk"
include: "workflows/rules/baselines.smk"
include: "workflows/rules/archive.smk"


# On a cluster, these take less time than a job takes to start.
localrules:
    density,
    collect,
    table,
    figure,
    view,
    scorecard,
    page,
    leaderboard,
    atoms,
    molecules,
    baselines,
    all_baselines,
    brackets,
    potentials,
    ledger,
    store,


rule all:
    default_target: True
    input:
        RESULTS / "index.html",


rule tables:
    input:
        TABLE_FILES,


rule figures:
    input:
        FIGURE_FILES,


onsuccess:
    print(f"The results are in {RESULTS.absolute()}", file=sys.stderr)

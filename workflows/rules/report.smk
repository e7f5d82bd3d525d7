def drawn_from(experiment):
    return {
        "runs": RESULTS / f"experiments/{experiment}.json",
        "published": sorted(PUBLISHED.glob("*.csv")),
        "code": source_files(
            "mmotbench.report.job", f"mmotbench.report.outputs.{experiment.replace('-', '_')}"
        ),
    }


rule table:
    input:
        unpack(lambda wildcards: drawn_from(SCHEDULE.tables[wildcards.name])),
    output:
        multiext(str(RESULTS / "tables/{name}"), ".csv", ".tex"),
        RESULTS / "parts/table-{name}.json",
    log:
        RESULTS / "logs/tables/{name}.log",
    run:
        run_job("mmotbench.report.job", "table", wildcards.name, input.runs, *output, log=log)


rule figure:
    input:
        unpack(lambda wildcards: drawn_from(SCHEDULE.figures[wildcards.name])),
    output:
        multiext(str(RESULTS / "figures/{name}"), ".png", ".pdf"),
        RESULTS / "parts/figure-{name}.json",
    log:
        RESULTS / "logs/figures/{name}.log",
    run:
        run_job("mmotbench.report.job", "figure", wildcards.name, input.runs, *output, log=log)


rule page:
    """The report, and every run in one table."""
    input:
        TABLE_FILES,
        FIGURE_FILES,
        expand(RESULTS / "parts/table-{name}.json", name=SCHEDULE.tables),
        expand(RESULTS / "parts/figure-{name}.json", name=SCHEDULE.figures),
        source_files("mmotbench.report.page"),
        sorted((PACKAGE / "report/templates").iterdir()),
        experiments=expand(RESULTS / "experiments/{name}.json", name=SCHEDULE.experiments),
    output:
        RESULTS / "index.html",
        RESULTS / "runs.csv",
    log:
        RESULTS / "logs/page.log",
    run:
        run_job("mmotbench.report.page", RESULTS, *input.experiments, log=log)

rule atom:
    """A radial Hartree–Fock density. It needs PySCF."""
    input:
        code=source_files("mmotbench.workflow.atom_density"),
    output:
        "results/atoms/{element}.csv",
    log:
        "results/atoms/logs/{element}.log",
    threads: 1
    resources:
        mem_mb=4000,
        runtime=30,
    run:
        run_job("mmotbench.workflow.atom_density", wildcards.element, *output, log=log)


rule atoms:
    """Compute the atoms' densities again, and replace those in data/atoms."""
    input:
        expand("results/atoms/{element}.csv", element=[atom.element for atom in ATOMS.values() if atom.element]),
    run:
        store(input, ATOM_DENSITIES)

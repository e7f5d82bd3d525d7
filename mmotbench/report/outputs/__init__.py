"""Each experiment's tables and figures, in a module of its name: here, or in its paper's folder."""

from pathlib import Path


def outputs_module(experiment: str) -> str:
    name = experiment.replace("-", "_")
    folders = [path.parent.name for path in Path(__file__).parent.glob(f"*/{name}.py")]
    return ".".join([__name__, *folders[:1], name])

"""Each experiment's tables and figures, in a module of its name: here, or in its paper's folder."""

from pathlib import Path


def folder_of(experiment: str) -> str:
    """Empty if its module is not in a folder."""
    paths = Path(__file__).parent.glob(f"*/{experiment.replace('-', '_')}.py")
    return next((path.parent.name for path in paths), "")


def outputs_module(experiment: str) -> str:
    return ".".join(filter(None, [__name__, folder_of(experiment), experiment.replace("-", "_")]))

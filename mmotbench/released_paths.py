"""Import paths that a release has shown to users, and whose modules have moved since."""

import importlib
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_BLOCK_PARTS = ["averaging", "driver", "monge", "objective", "options", "plans", "sampling"]
_BLOCK_PARTS += ["start", "subproblem"]
_MOVED = {
    "report.figures": "report.drawing.figures",
    "solvers.blocks": "solvers.hu",
    **{f"solvers.blocks.{part}": f"solvers.hu.{part}" for part in _BLOCK_PARTS},
    **{
        f"solvers.{method}": f"solvers.hu.{method}"
        for method in ("eralm", "s_eralm", "klalm", "s_klalm", "palm", "bcg")
    },
}
# By the old module: each name that it had, and where that is now.
_RENAMED = {
    "report.figures": {"three_panels": ("report.drawing.trends", "three_panels")},
    "solvers.blocks.driver": {"Method": ("solvers.hu.driver", "BlockMethod")},
    "solvers.blocks.plans": {"distance": ("solvers.hu.subproblem", "distance")},
}


def _current_name(module: str) -> str:
    old = module.removeprefix("mmotbench.")
    return f"mmotbench.{_MOVED[old]}" if old in _MOVED else module


class _ReleasedPaths(MetaPathFinder, Loader):
    """Gives each old path a module with the contents of the new one."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith("mmotbench.") or _current_name(name) == name:
            return None
        return ModuleSpec(name, self, is_package=name == "mmotbench.solvers.blocks")

    def exec_module(self, module: ModuleType) -> None:
        contents = vars(importlib.import_module(_current_name(module.__name__)))
        vars(module).update(
            {
                name: value
                for name, value in contents.items()
                if not name.startswith("__") and not isinstance(value, ModuleType)
            }
        )
        renamed = _RENAMED.get(module.__name__.removeprefix("mmotbench."), {})
        for old, (place, new) in renamed.items():
            setattr(module, old, getattr(importlib.import_module(f"mmotbench.{place}"), new))


def keep_released_paths() -> None:
    sys.meta_path.append(_ReleasedPaths())

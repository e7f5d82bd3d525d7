"""When kernels are compiled: all before a run that cannot wait, and else each as it is needed."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Pause = Callable[[], AbstractContextManager[None]]

pause_for_compiling: ContextVar[Pause | None] = ContextVar("pause_for_compiling", default=None)


@contextmanager
def compiling_on_demand(pause: Pause | None) -> Iterator[None]:
    """With a `pause`, nothing is compiled ahead of its first call, and then inside that."""
    token = pause_for_compiling.set(pause)
    try:
        yield
    finally:
        pause_for_compiling.reset(token)

"""Files of JSON lines, whose first line has the format version and what the others share."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mmotbench.errors import InputError

Line = dict[str, Any]


@contextmanager
def json_lines(path: Path, latest: int, complaint: str) -> Iterator[tuple[Line, Iterator[Line]]]:
    """The first line and the others. An error in the block goes into the {} of `complaint`."""
    number = 1

    def others(lines: list[bytes]) -> Iterator[Line]:
        nonlocal number
        for number, line in enumerate(lines, start=2):  # noqa: B007
            if line.strip():
                yield json.loads(line)

    try:
        first, *lines = path.read_bytes().splitlines()
        about = json.loads(first)
        if (version := about.pop("format_version")) <= latest:
            yield about, others(lines)
            return
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from error
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(f"{path}, line {number}: {complaint.format(error)}") from error
    raise InputError(f"{path} has format version {version}. Upgrade mmotbench to read it.")


def shortened(value: Any) -> Any:
    """With its floats rounded to 12 digits."""
    if isinstance(value, dict):
        return {key: shortened(one) for key, one in value.items()}
    if isinstance(value, list):
        return list(map(shortened, value))
    return float(f"{value:.12g}") if isinstance(value, float) else value

"""What a table's columns mean: sites with masses, samples on a grid, or a spherical density."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mmotbench.arrays import Floats, Indices
from mmotbench.densities.delimited import Layout, cells_of, is_number, layout_of
from mmotbench.densities.given import BOHR_PER_ANGSTROM, Grid, Sites, clip_noise
from mmotbench.densities.radial import Radial
from mmotbench.densities.text import quoted
from mmotbench.errors import InputError

_ROLES = {
    **{axis: axis for axis in "xyz"},
    **dict.fromkeys(["r", "radius"], "r"),
    **dict.fromkeys(["mass", "masses"], "mass"),
    **dict.fromkeys(["density", "rho", "ρ", "ϱ", "dens", "electron density"], "density"),
}
_NAME = re.compile(
    rf"({'|'.join(sorted(_ROLES, key=len, reverse=True))})(?:$|[\s_]*[(\[/,](.*)|[\s_]+(.*))"
)
_UNITS = {  # in bohr
    r"bohrs?|a ?0|a\.? ?u\b\.?|atomic": 1.0,
    r"å|\bang|\ba(?![a-z])|\baa\b": BOHR_PER_ANGSTROM,
    r"\bnm": 10 * BOHR_PER_ANGSTROM,
    r"\bpm": BOHR_PER_ANGSTROM / 100,
}
_COLUMNS = "Name the columns x, y, z (one to three of them) or r, and density or mass."


@dataclass(frozen=True)
class _Column:
    place: int
    unit: float | None = None
    """Of length, in bohr, where the heading names one."""


def read_table(path: Path) -> Sites | Grid | Radial:
    layout = layout_of(path)
    columns = _named_columns(layout)
    if columns is None:
        rows, lines = layout.numbers([i for i, cell in enumerate(layout.first_row) if cell])
        rows = _without_index(path, rows, lines)
        roles, units, density_unit = [*"xyz"[: rows.shape[1] - 1], "density"], np.ones(1), 1.0
    else:
        roles = [role for role in ("x", "y", "z", "r", "density", "mass") if role in columns]
        rows, lines = layout.numbers([columns[role].place for role in roles])
        named = next((columns[role].unit for role in roles[:-1] if columns[role].unit), 1.0)
        units = np.array([columns[role].unit or named for role in roles[:-1]])
        density_unit = columns[roles[-1]].unit or float(units[0])

    points, values = rows[:, :-1] * units, rows[:, -1].copy()
    if not (sound := (np.abs(points) < 1e30).all(axis=1)).all():
        raise InputError(
            f"{path}, line {lines[sound.argmin()]}: a coordinate is NaN or infinite. Correct it."
        )
    _refuse_repeats(path, points, lines)
    weights = points[:, 0] ** 2 if roles[0] == "r" else None
    notes = clip_noise(values, lambda index: f"{path}, line {lines[index]}", weights)
    if columns is None:
        notes.append(f"It has no header, so its columns were read as {', '.join(roles)}.")

    density: Sites | Grid | Radial
    unit = float(units[0])
    if roles[-1] == "mass":
        density = Sites(points=points, masses=values, length_unit=unit)
    elif roles[0] == "r":
        density = _radial(path, points[:, 0], values / density_unit**3, lines, unit)
    else:
        varying = np.ptp(points, axis=0) > 0
        if not varying.any():
            raise InputError(
                f"{path} has only one row of numbers. A density needs several samples."
            )
        notes += [
            f"{role} is constant, and was left out." for role in np.array(roles[:-1])[~varying]
        ]
        values /= density_unit ** varying.sum()
        density = Grid.of_samples(*_on_grid(path, points[:, varying], values, lines), unit)
    density.notes.extend(notes)
    return density


def _role(heading: str) -> tuple[str, float | None] | None:
    """As in "Rho", "x (Å)", "r_bohr" or "rho(r)"."""
    found = _NAME.fullmatch(heading.strip("#%'\" ").casefold())
    if found is None:
        return None
    unit = _unit(found[2] or found[3] or "")
    return None if found[3] and unit is None else (_ROLES[found[1]], unit)


def _unit(text: str) -> float | None:
    text = text.replace("_", " ").casefold()
    return next((size for name, size in _UNITS.items() if re.search(name, text)), None)


def _named_columns(layout: Layout) -> dict[str, _Column] | None:
    """None where there is no header. One may be a comment, as NumPy writes it."""
    width, puzzling, under = len(layout.first_row), [], list[str]()
    for line, text, comment in reversed(layout.above):
        text = re.sub(r"^\s*columns?\s*[:=]|(?<=\w)\s+#\s.*", "", text, flags=re.IGNORECASE)
        for delimiter in (layout.delimiter, *",; "):
            headings = cells_of(text, delimiter)
            found = [(place, *role) for place, one in enumerate(headings) if (role := _role(one))]
            roles = {role for _, role, _ in found}
            whole = roles & {*"xyzr"} and roles & {"density", "mass"}
            if whole and (shift := _shift(len(headings), found[-1][0], layout)) is not None:
                if len(under) == len(headings):  # a row of units
                    found = [(at, role, unit or _unit(under[at])) for at, role, unit in found]
                return _checked(f"{layout.path}, line {line}", found, shift)
            # Otherwise it is a title, unless it looks too much like a header to be ignored.
            if len(headings) == width:
                delimited = not comment and delimiter == layout.delimiter != " "
                named = roles & {*"xyzr", "mass"} or (
                    roles and not comment and line == layout.first_line - 1 and width > 2
                )
                puzzling += [(line, text)] * bool(delimited or named)
            elif whole and len(found) >= len(headings) - 1:
                puzzling.append((line, text))
        under = cells_of(text, layout.delimiter)
        if not comment and _is_broken_row(text, under, width):
            raise InputError(
                f"{layout.path}, line {line}: {quoted(text)} is not a whole row of numbers. "
                "Complete it, or remove it."
            )
    for line, text in puzzling[:1]:
        raise InputError(
            f"{layout.path}, line {line}: the header {quoted(text)} does not say what the {width} "
            f"columns are. {_COLUMNS}"
        )
    return None


def _is_broken_row(text: str, cells: list[str], width: int) -> bool:
    """Rather than a title, or a count of the rows."""
    if len(cells) == width:
        return any(map(is_number, cells))
    return 0 < len(cells) < width and is_number(cells[0]) and text.strip() != cells[0]


def _shift(count: int, last_used: int, layout: Layout) -> int | None:
    """How far right of its heading a column is. None if that many headings do not fit the rows."""
    width = len(layout.first_row)
    if count == width - 1 and re.fullmatch(r"\d+|[^-+.\d].*", layout.first_row[0]):
        return 1  # R gives the names of its rows no heading
    blank_ends = layout.delimiter != " " and last_used < width < count
    return 0 if count == width or blank_ends else None


def _checked(
    where: str, found: list[tuple[int, str, float | None]], shift: int
) -> dict[str, _Column]:
    roles = [role for _, role, _ in found]
    doubts = [f"two columns are named {role}" for role in roles if roles.count(role) > 1]
    if {"density", "mass"} <= {*roles}:
        doubts.append("there is both a density and a mass")
    if "r" in roles and {*"xyz"} & {*roles}:
        doubts.append("there is both a radius and a coordinate")
    if {"r", "mass"} <= {*roles}:
        doubts.append("a radius goes with a density, not a mass")
    if doubts:
        raise InputError(f"{where}: {doubts[0]}. Rename or remove one of them.")
    return {role: _Column(place + shift, unit) for place, role, unit in found}


def _without_index(path: Path, rows: Floats, lines: Indices) -> Floats:
    """Of three columns or more, a first one that numbers the rows cannot be a grid's axis."""
    first = np.sort(rows[:, 0])
    if (
        rows.shape[1] > 2
        and first[0] in (0, 1)
        and np.array_equal(first - first[0], np.arange(len(first)))
    ):
        rows = rows[:, 1:]
    if rows.shape[1] > 4:
        raise InputError(
            f"{path}, line {lines[0]}: there are {rows.shape[1]} columns, and no header. {_COLUMNS}"
        )
    return rows


def _refuse_repeats(path: Path, points: Floats, lines: Indices) -> None:
    order = np.lexsort(points.T)
    if len(twins := np.flatnonzero((np.diff(points[order], axis=0) == 0).all(axis=1))):
        first, second = lines[order[twins[0] : twins[0] + 2]]
        raise InputError(
            f"{path}, line {second}: this is the same point as in line {first}. Remove one, or "
            "write the coordinates with more digits."
        )


def _radial(path: Path, radii: Floats, values: Floats, lines: Indices, unit: float) -> Radial:
    if radii.min() < 0:
        raise InputError(
            f"{path}, line {lines[radii.argmin()]}: the radius is negative. For a density on a "
            "line, name the column x."
        )
    if len(radii) < 2:
        raise InputError(f"{path} has only one row of numbers. A density needs several samples.")
    order = np.argsort(radii)
    return Radial(radii=radii[order], values=values[order], length_unit=unit)


def _on_grid(
    path: Path, points: Floats, values: Floats, lines: Indices
) -> tuple[list[Floats], Floats]:
    nodes, places = [], []
    for column in points.T:
        distinct, place = np.unique(column, return_inverse=True)
        # 0.3 and 0.30000000000000004 are one plane of the grid.
        new = np.append(True, np.diff(distinct) > 1e-9 * np.ptp(distinct) * (points.shape[1] > 1))
        nodes.append(distinct[new])
        places.append((np.cumsum(new) - 1)[place])
    shape = [len(axis) for axis in nodes]
    remedy = (
        "A density needs a value at every point of a grid. For scattered sites, "
        "give their masses in a column named mass."
    )
    if np.prod(shape, dtype=float) > 2 * len(values):
        raise InputError(
            f"{path}, from line {lines[0]}: its {len(values):,} rows are not a grid of "
            f"{' × '.join(map(str, shape))} points. {remedy}"
        )
    grid = np.full(shape, np.nan)
    grid[tuple(places)] = values
    if len(holes := np.argwhere(np.isnan(grid))):
        point = ", ".join(f"{axis[place]:g}" for axis, place in zip(nodes, holes[0], strict=True))
        raise InputError(
            f"{path} ends at line {lines[-1]} without a row for {len(holes):,} points of its "
            f"{' × '.join(map(str, shape))} grid, such as ({point}) bohr. It may be truncated. "
            f"{remedy}"
        )
    return nodes, grid

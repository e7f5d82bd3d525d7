"""The problem of a density that a user gives: its number of electrons, and its adaptive mesh."""

import contextlib
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from mmotbench.arrays import Floats
from mmotbench.densities.functions import sampled
from mmotbench.densities.given import BOHR_PER_ANGSTROM, Grid, Sites, clip_noise
from mmotbench.densities.radial import Radial
from mmotbench.errors import InputError, whole_number
from mmotbench.meshes.adaptive import adaptive_meshes
from mmotbench.meshes.cells import site_count
from mmotbench.problems.coulomb import Coarsening, CoulombProblem, Source
from mmotbench.problems.inputs import real_array

DEFAULT_SIZE = 2048
_MOST_INFERRED = 200  # electrons: a larger integral is more likely in arbitrary units


def from_function(
    density: Callable[[Floats], Floats],
    box: ArrayLike,
    *,
    size: int | None = None,
    electrons: int | None = None,
    name: str = "custom",
) -> CoulombProblem:
    """`density` takes positions as rows, in bohr. `box` has a lower and an upper end an axis."""
    ends = np.atleast_2d(real_array("box", box))
    if (
        ends.shape not in ((1, 2), (2, 2), (3, 2))
        or not (np.diff(ends) > 0).all()
        or np.isinf(ends).any()
    ):
        raise InputError(
            "box needs a finite lower and upper end for 1 to 3 axes, as in [(-5, 5)] * 3."
        )
    return meshed_problem(sampled(density, ends.tolist()), name, size, electrons)


def from_grid(
    axes: Sequence[ArrayLike],
    values: ArrayLike,
    *,
    size: int | None = None,
    electrons: int | None = None,
    name: str = "custom",
) -> CoulombProblem:
    """`values[i, j]` is the density at (axes[0][i], axes[1][j]); or so with 1 or 3 axes."""
    nodes, samples, notes = _samples(axes, values)
    grid = Grid.of_samples(nodes, samples)
    grid.notes.extend(notes)
    return meshed_problem(grid, name, size, electrons)


def from_radial(
    radii: ArrayLike,
    values: ArrayLike,
    *,
    size: int | None = None,
    electrons: int | None = None,
    name: str = "custom",
) -> CoulombProblem:
    """A spherical density in 3D. `values` are ρ(r), not 4πr²ρ(r)."""
    (nodes,), samples, notes = _samples([radii], values)
    if nodes[0] < 0:
        raise InputError("A radius is negative. For a density on a line, use from_grid.")
    return meshed_problem(Radial(radii=nodes, values=samples, notes=notes), name, size, electrons)


def _samples(
    axes: Sequence[ArrayLike], values: ArrayLike
) -> tuple[list[Floats], Floats, list[str]]:
    samples = real_array("values", values)
    nodes = [real_array("axes", axis) for axis in axes]
    if samples.ndim == 1 and all(axis.ndim == 0 for axis in nodes):
        nodes = [np.array(nodes)]
    if not 1 <= samples.ndim <= 3 or [axis.shape for axis in nodes] != [
        (n,) for n in samples.shape
    ]:
        raise InputError(
            f"values has the shape {samples.shape}. Give one array of coordinates for each of its "
            "1 "
            'to 3 axes, of the same length; with numpy.meshgrid, use indexing="ij".'
        )
    if not all(
        len(axis) > 1 and np.isfinite(axis).all() and (np.diff(axis) > 0).all() for axis in nodes
    ):
        raise InputError("Each axis needs two or more finite coordinates, ascending. Sort them.")

    def where(index: int) -> str:
        return f"At values{[int(i) for i in np.unravel_index(index, samples.shape)]}"

    return nodes, samples, clip_noise(samples, where)


def meshed_problem(
    density: Sites | Grid | Radial,
    name: str,
    size: int | None,
    electrons: int | None,
    levels: int = 0,
) -> CoulombProblem:
    """On at most `size` sites. It has all the coarser meshes that suit, or at most `levels`."""
    try:
        return _meshed(density, name, size, electrons, whole_number("levels", levels, minimum=0))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _meshed(
    density: Sites | Grid | Radial, name: str, size: int | None, electrons: int | None, levels: int
) -> CoulombProblem:
    if not 0 < density.integral < np.inf:
        raise InputError(f"The density integrates to {density.integral:g}. Check its coordinates.")
    if electrons is None and isinstance(density, Sites):
        electrons = density.electrons
    if electrons is not None:
        electrons = whole_number("electrons", electrons, minimum=2)
    if isinstance(density, Grid):
        _check_resolved(density, electrons)
    electrons, note = _count_electrons(density, electrons)
    notes, dropped = [*density.notes, note], 0.0

    if isinstance(density, Sites) and (
        size is None or site_count(size, electrons) >= len(density.masses)
    ):
        problem = CoulombProblem(density.points, density.masses, electrons, name=name)
        notes.append(f"Its {problem.n_sites:,} sites are used as given. No mass was dropped.")
    else:
        size = site_count(DEFAULT_SIZE if size is None else size, electrons)
        cells, dropped = density.on_grid() if isinstance(density, Radial) else (density, 0.0)
        meshes = adaptive_meshes(cells, size, coarsest=max(32, 3 * electrons))
        coarser = None
        for mesh in meshes[-levels - 1 if levels else 0 :]:
            coarsening = coarser and mesh.parents is not None and Coarsening(coarser, mesh.parents)
            coarser = None
            # Of sites that cannot be cut, a coarse cell may be too heavy. Then it is left out.
            with contextlib.suppress(*[InputError] * (mesh is not meshes[-1])):
                coarser = CoulombProblem(
                    mesh.points, mesh.masses, electrons, name=name, coarsening=coarsening or None
                )
        assert coarser is not None
        problem = coarser
        lost = f"{dropped:.1e} of the mass, in the far tail," if dropped > 0 else "No mass"
        notes.append(
            f"The mesh has {problem.n_sites:,} cells of about equal mass. {lost} was dropped."
        )
    problem.source = Source(density, dropped, notes)
    return problem


def _whole(integral: float) -> int | None:
    """The number of electrons that an integral is near. A coarse grid can miss a few per cent."""
    count = round(integral)
    near = abs(integral - count) <= min(0.05 * count, 0.3)
    return count if near and 2 <= count <= _MOST_INFERRED else None


def _count_electrons(density: Sites | Grid | Radial, given: int | None) -> tuple[int, str]:
    integral = density.integral
    subject = "The masses sum" if isinstance(density, Sites) else "The density integrates"
    found = f"{subject} to {integral:.4g}"
    if given is not None:
        fits = abs(integral / given - 1) < 5e-4
        return given, f"{found}." if fits else f"{found}; that is scaled to {given} electrons."
    count, other = _whole(integral), None
    if isinstance(density, Grid) and density.cube_header and density.length_unit != 1:
        other = _whole(integral / BOHR_PER_ANGSTROM**3)
        hint = f" If its values are per cubic ångström, it has {other}."
    elif isinstance(density, Radial) and count is None:
        other = _whole(float(np.trapezoid(density.values, density.radii)))
        hint = " If the column holds 4πr²ρ, as it seems to, divide it by 4πr² first."
    if count is None or other is not None:
        doubt = "" if count else ", which is not near a whole number of 2 or more"
        raise InputError(
            f"{found}{doubt}.{hint if other else ''} Give the number of electrons with --electrons."
        )
    off = integral / count - 1
    how = f", {abs(off):.1%} {'short of' if off < 0 else 'above'} that" if abs(off) >= 5e-4 else ""
    scaled = "; it is scaled to fit" if how else ""
    return count, f"Taking {count} electrons. {found}{how}{scaled}."


def _check_resolved(grid: Grid, electrons: int | None) -> None:
    peak, integral = float(grid.masses.max()), grid.integral
    # In arbitrary units the peak alone says nothing, so it must be a good part of the whole too.
    if peak * electrons > integral if electrons else peak > max(1, integral / 50):
        raise InputError(
            f"The grid does not resolve the density: it sums to {integral:.3g} electrons, with "
            f"{peak:.3g} in one voxel, probably on a nucleus. Use a finer grid, one that is "
            "shifted off the nuclei, or a valence density."
        )

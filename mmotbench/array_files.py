"""Named arrays in `.npz` files, or in MATLAB's `.mat`. Nothing is read as a pickle."""

import os
import warnings
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from mmotbench.errors import InputError
from mmotbench.files import atomic_file

FilePath = str | os.PathLike[str]


def is_matlab(path: FilePath) -> bool:
    return Path(path).suffix.lower() == ".mat"


def holds_matlab(path: FilePath) -> bool:
    """NumPy's archives open as such under any name."""
    return is_matlab(path) and not zipfile.is_zipfile(path)


def read_arrays(path: FilePath) -> dict[str, np.ndarray]:
    """From a `.mat` file every array has two axes, as MATLAB has them."""
    try:
        with open(path, "rb") as stream:
            try:
                return _matlab_arrays(stream) if holds_matlab(path) else _numpy_arrays(stream)
            except Exception as error:  # damage surfaces as many kinds
                kind, how = (".mat", " with save -v7") if is_matlab(path) else (".npz", "")
                raise InputError(
                    f"{path} is not a whole {kind} file of plain arrays ({error}). "
                    f"Write it again{how}."
                ) from error
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from error


def _numpy_arrays(stream: Any) -> dict[str, np.ndarray]:
    with np.lib.npyio.NpzFile(stream, allow_pickle=False) as file:
        return {name: np.asarray(array) for name, array in file.items()}


def _matlab_arrays(stream: Any) -> dict[str, np.ndarray]:
    from scipy import io, sparse  # slow to import

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = io.loadmat(stream)
    return {
        name: array.toarray() if sparse.issparse(array) else np.asarray(array)
        for name, array in found.items()
        if not name.startswith("__")
    }


def write_arrays(path: FilePath, arrays: dict[str, Any]) -> None:
    with atomic_file(path) as stream:
        if not is_matlab(path):
            np.savez_compressed(stream, **arrays)
            return
        from scipy.io import savemat  # slow to import

        # Doubles throughout: in MATLAB, arithmetic with an integer rounds its result.
        doubles = {
            name: value if isinstance(value, str) else np.asarray(value, dtype=np.float64)
            for name, value in arrays.items()
        }
        savemat(stream, doubles, do_compression=True, oned_as="column")

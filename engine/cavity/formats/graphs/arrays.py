"""NumPy's `.npy` and `.npz`, and SciPy's sparse `.npz`. No pickle is loaded."""

import io
import math
import warnings
import zipfile
from collections.abc import Callable, Mapping
from typing import IO, Any

import numpy as np

from cavity.core.errors import InputError
from cavity.core.text import quoted
from cavity.formats import limits
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.graphs.numbered import Numbered
from cavity.formats.graphs.variables import Arrays, network_among
from cavity.formats.options import GraphOptions
from cavity.formats.packing import ZIP, check_entries


def is_numpy(name: str, content: bytes) -> bool:
    """An `.npz` is the one zip besides a workbook that is left packed."""
    archive = content.startswith(ZIP) and b".npy" in content[:300]
    return archive or content.startswith(b"\x93NUMPY")


def read_numpy(name: str, content: bytes, options: GraphOptions, notes: list[str]) -> EdgeRows:
    arrays = loaded(name, "NumPy", lambda: _numpy_arrays(name, content, notes))
    return network_among(arrays, Numbered(name, options, notes, first=0), options)


def loaded(name: str, program: str, load: Callable[[], Arrays]) -> Arrays:
    try:
        with warnings.catch_warnings(action="ignore"):
            return load()
    except InputError:
        raise
    except Exception:  # the libraries have no error class of their own for a damaged file
        raise InputError(
            f"{name} is a damaged or incomplete {program} file. Save it again."
        ) from None


def _numpy_arrays(name: str, content: bytes, notes: list[str]) -> Arrays:
    if not content.startswith(ZIP):
        arrays = {"": _array(name, io.BytesIO(content), len(content))}
    else:
        archive = zipfile.ZipFile(io.BytesIO(content))
        entries = archive.infolist()
        check_entries(name, entries, limits.most_inflated(len(content)))
        arrays = {x.filename[:-4]: _array(name, archive.open(x), x.file_size) for x in entries}
    if (pickled := [title for title, array in arrays.items() if array is None]) != list(arrays):
        notes += [f"{quoted(title)} is a pickle, and is not loaded." for title in pickled[:5]]
    if not (arrays := {title: array for title, array in arrays.items() if array is not None}):
        raise InputError(
            f"{name} holds pickled Python objects, and loading those can run any code. Save a "
            "plain array with numpy.save, or a sparse one with scipy.sparse.save_npz."
        )
    for stem in [title[:-5] for title in arrays if title.endswith("shape")]:
        parts = {x.removeprefix(stem): arrays[x] for x in arrays if x.startswith(stem)}
        if "data" in parts and not {"indptr", "row", "coords", "offsets"}.isdisjoint(parts):
            arrays = {x: array for x, array in arrays.items() if not x.startswith(stem)}
            arrays[stem.rstrip("_.")] = sparse_matrix(name, parts)
    return arrays


def _array(name: str, stream: IO[bytes], size: int) -> Any:
    """None for a pickle. The header's claim is checked before any memory is set aside."""
    form: Any = np.lib.format
    old = form.read_magic(stream) == (1, 0)
    shape, fortran, kind = (form.read_array_header_1_0 if old else form.read_array_header_2_0)(
        stream
    )
    if kind.hasobject:
        return None
    limits.within(name, math.prod(max(side, 1) for side in shape), limits.MOST_CELLS, "cells")
    if (
        min(shape, default=0) < 0
        or not kind.itemsize
        or (due := math.prod(shape) * kind.itemsize) > size
    ):
        raise EOFError
    return np.frombuffer(stream.read(due), kind).reshape(shape, order="F" if fortran else "C")


def sparse_matrix(name: str, parts: Mapping[str, Any]) -> Any:
    """From the parts that `scipy.sparse.save_npz` writes. SciPy trusts them, so check them."""
    from scipy import sparse

    shape = tuple(map(int, parts["shape"]))
    limits.within(name, max(shape), limits.MOST_NODES, "nodes")
    limits.within(name, parts["data"].size, limits.MOST_EDGES, "edges")
    form, data = (
        np.asarray(parts.get("format", "coo" if "row" in parts else "csr")).astype(str).item(),
        parts["data"],
    )
    data = data.astype(np.float64, casting="same_kind")
    if form == "coo":
        places = parts["coords"] if "coords" in parts else (parts["row"], parts["col"])
        return sparse.coo_array((data, tuple(places)), shape)
    if form == "dia":
        diagonal, column = np.nonzero(data[:, : shape[1]])
        row = column - parts["offsets"].astype(np.int64)[diagonal]
        kept = (row >= 0) & (row < shape[0])
        return sparse.coo_array((data[diagonal, column][kept], (row[kept], column[kept])), shape)
    build = {"csr": sparse.csr_array, "csc": sparse.csc_array, "bsr": sparse.bsr_array}[form]
    matrix = build((data, parts["indices"], parts["indptr"]), shape)
    if (np.diff(matrix.indptr.astype(np.int64)) < 0).any():
        raise ValueError
    matrix.check_format(full_check=True)
    return matrix.tocoo()

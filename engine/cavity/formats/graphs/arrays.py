"""NumPy's `.npy` and `.npz`, and the network among any file's named arrays. No pickle is loaded."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Callable, Mapping
from typing import IO, Any

import numpy as np
from scipy import sparse

from cavity.core.errors import InputError, SettingError
from cavity.core.text import listed, quoted
from cavity.formats import limits
from cavity.formats.cells import tidy
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.frames import node_objects
from cavity.formats.graphs.direction import is_two_sided
from cavity.formats.graphs.numbered import Numbered
from cavity.formats.options import GraphOptions
from cavity.formats.packing import ZIP, check_entries
from cavity.formats.tables import headings

Arrays = dict[str, Any]
"""Dense arrays and SciPy's COO arrays, by name."""

_USUAL_NAME = re.compile(r"(.*\.)?(a|w|adj\w*|net(work)?|graph|edges|edge_?(index|list))", re.I)


def is_numpy(name: str, content: bytes) -> bool:
    """An `.npz` is the one zip besides a workbook that is left packed."""
    archive = content.startswith(ZIP) and b".npy" in content[:300]
    return archive or content.startswith(b"\x93NUMPY")


def read_numpy(name: str, content: bytes, options: GraphOptions, notes: list[str]) -> EdgeRows:
    arrays = loaded(name, "NumPy", lambda: _numpy_arrays(name, content))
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


def _numpy_arrays(name: str, content: bytes) -> Arrays:
    if not content.startswith(ZIP):
        arrays = {"": _array(name, io.BytesIO(content), len(content))}
    else:
        archive = zipfile.ZipFile(io.BytesIO(content))
        entries = archive.infolist()
        check_entries(name, entries, limits.most_inflated(len(content)))
        arrays = {x.filename[:-4]: _array(name, archive.open(x), x.file_size) for x in entries}
    if not (arrays := {title: array for title, array in arrays.items() if array is not None}):
        raise InputError(
            f"{name} holds pickled Python objects, and loading those can run any code. Save a "
            "plain array with numpy.save, or a sparse one with scipy.sparse.save_npz."
        )
    for stem in [title[:-5] for title in arrays if title.endswith("shape")]:
        parts = {x.removeprefix(stem): arrays[x] for x in arrays if x.startswith(stem)}
        if "data" in parts:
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
    if min(shape, default=0) < 0 or (due := math.prod(shape) * kind.itemsize) > size:
        raise EOFError
    return np.frombuffer(stream.read(due), kind).reshape(shape, order="F" if fortran else "C")


def sparse_matrix(name: str, parts: Mapping[str, Any]) -> Any:
    """From the parts that `scipy.sparse.save_npz` writes. SciPy trusts them, so check them."""
    shape = tuple(map(int, parts["shape"]))
    limits.within(name, max(shape), limits.MOST_NODES, "nodes")
    limits.within(name, parts["data"].size, limits.MOST_EDGES, "edges")
    form, data = np.asarray(parts.get("format", "csr")).astype(str).item(), parts["data"]
    data = data.astype(np.float64, casting="same_kind")
    if form == "coo":
        places = parts["coords"] if "coords" in parts else (parts["row"], parts["col"])
        return sparse.coo_array((data, tuple(places)), shape)
    if form == "dia":
        return sparse.dia_array((data, parts["offsets"].clip(-shape[0], shape[1])), shape).tocoo()
    build = {"csr": sparse.csr_array, "csc": sparse.csc_array, "bsr": sparse.bsr_array}[form]
    matrix = build((data, parts["indices"], parts["indptr"]), shape)
    if (np.diff(matrix.indptr.astype(np.int64)) < 0).any():
        raise ValueError
    matrix.check_format(full_check=True)
    return matrix.tocoo()


def network_among(arrays: Arrays, graph: Numbered, options: GraphOptions) -> EdgeRows:
    """A square matrix, or else an array with a row or a column for each edge."""
    links = graph.links
    title = _chosen(links.name, arrays, options)
    array = arrays[title]
    if others := [quoted(other) for other in arrays if other != title]:
        links.notes.append(f"Variable: {quoted(title)} (others: {listed(others)}).")
    if not _is_square(array) or (options.layout == "edges" and _is_edge_list(array)):
        return _edge_list(array if array.shape[1] in (2, 3) else array.T, links, options)
    if sparse.issparse(array):
        array.sum_duplicates()
        ends, values = np.column_stack(array.coords), array.data
    else:
        ends = np.argwhere(array)
        values = array[ends[:, 0], ends[:, 1]].astype(np.float64)
    filled = (values != 0) & ~np.isnan(values)
    links.extend(ends[filled], values[filled])
    links.directed, graph.size = is_two_sided(links.ends), array.shape[0]
    links.notes.append("An adjacency matrix: zero or NaN means no edge.")
    for other, texts in arrays.items():
        if texts.dtype.kind in "US" and texts.size == graph.size and options.node_names != "id":
            names = list(map(_name, texts.ravel().tolist()))
            if len(set(names)) == graph.size and options.node_names in (None, other):
                links.notes.append(f"Names: the variable {quoted(other)}.")
                return graph.named(dict(enumerate(names)))
    links.notes.append(f"The nodes are numbered from {graph.first}.")
    return graph.named()


def _is_square(array: Any) -> bool:
    return bool(array.ndim == 2 and array.dtype.kind in "biuf" and len(set(array.shape)) == 1)


def _is_edge_list(array: Any) -> bool:
    if sparse.issparse(array) or array.ndim != 2 or array.dtype.kind not in "iufUS":
        return False
    if array.shape[1] not in (2, 3) and array.shape[0] != 2:
        return False
    ends = array[:, :2] if array.shape[1] in (2, 3) else array
    return array.dtype.kind != "f" or bool((np.isfinite(ends) & (ends == ends.round())).all())


def _chosen(name: str, arrays: Arrays, options: GraphOptions) -> str:
    squares = [title for title, array in arrays.items() if _is_square(array) and array.shape[0] > 1]
    usable = squares + [x for x in arrays if x not in squares and _is_edge_list(arrays[x])]
    if not usable:
        shapes = listed([f"{title} {array.shape}".strip() for title, array in arrays.items()])
        raise InputError(
            f"{name} holds no square matrix of real numbers, and no array of two nodes a row. It "
            f"holds: {shapes or 'no array'}. Save the network's adjacency matrix."
        )
    if options.sheet is None:
        for some in ([x for x in usable if _USUAL_NAME.fullmatch(x)], squares, usable):
            if len(some) == 1:
                return some[0]
    elif (at := headings.find(usable, options.sheet)) is not None:
        return usable[at]
    choices = listed(list(map(quoted, usable)), 20)
    raise SettingError(
        f"To choose a network in {name}, set the sheet option to one of {choices}.", "sheet"
    )


def _name(cell: Any) -> str:
    text = cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)
    return tidy(text.encode(errors="replace").decode())


def _edge_list(array: Any, links: EdgeRows, options: GraphOptions) -> EdgeRows:
    cells, ends = np.unique(array[:, :2], return_inverse=True)
    limits.within(links.name, len(cells), limits.MOST_NODES, "nodes")
    values = np.full(len(array), np.nan)
    try:
        names = list(map(_name, node_objects(cells)))
        if array.shape[1] == 3 and options.needs_weights:
            values = array[:, 2].astype(np.float64)
    except (ValueError, SystemError):
        raise InputError(f"{links.name} has a row that is not two names and a number.") from None
    links.extend(links.nodes(names)[ends], values)
    links.notes.append("An edge list: two nodes a row, and perhaps a weight.")
    return links

"""A lab's accession tables, sorted once so that each job finds its taxa in a moment.

An index is a folder of 256 pairs of arrays. Each accession is kept as a 64-bit hash, whose first
byte picks the pair; so a billion entries take 12 GB on disk and a few hundred MB to build.
"""

import os
import shutil
import tempfile
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cavity.core.errors import InputError
from cavity.formats.sequences.accessions import batches, checked_layout, taxa_in

VARIABLE = "CAVITY_TAXON_TABLE"
_MARK = "cavity-taxa-1"
_ENTRY = np.dtype([("key", "<u8"), ("taxon", "<u4")])
_PARTS = 256


def _keys(names: Any) -> NDArray[np.uint64]:
    """FNV-1a of each text in an Arrow array, then mixed so that the first byte is even."""
    _, offsets, data = names.buffers()
    ends = np.frombuffer(offsets, np.int32)[names.offset : names.offset + len(names) + 1]
    letters, lengths = np.frombuffer(data, np.uint8), np.diff(ends)
    keys = np.full(len(names), 0xCBF29CE484222325, np.uint64)
    for at in range(min(lengths.max(), 64)):
        mixed = (keys ^ letters.take(ends[:-1] + at, mode="clip")) * np.uint64(0x100000001B3)
        keys = np.where(at < lengths, mixed, keys)
    return (keys ^ keys >> np.uint64(32)) * np.uint64(0x9E3779B97F4A7C15)


def build_index(tables: Sequence[Path], folder: Path) -> int:
    """The number of accessions. An earlier index stays in use until the new one is whole."""
    layouts = [checked_layout(table) for table in tables]
    if folder.exists() and not (folder / _MARK).exists() and any(folder.iterdir()):
        raise InputError(f"{folder} holds other files. Name a new folder for the index.")
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        fresh = Path(scratch, "new")
        fresh.mkdir()
        for table, layout in zip(tables, layouts, strict=True):
            for names, taxa in batches(table.name, table, layout):
                _deal(names, taxa, fresh)
        count = sum(_sort(part) for part in list(fresh.iterdir()))
        if not count:
            raise InputError(f"{tables[0].name} gives no accession a taxon. Check the download.")
        (fresh / _MARK).touch()
        if folder.exists():
            shutil.move(folder, Path(scratch, "old"))
        fresh.rename(folder)
    return count


def _deal(names: Any, taxa: Any, folder: Path) -> None:
    if not len(names):
        return
    entries = np.empty(len(names), _ENTRY)
    entries["key"], entries["taxon"] = _keys(names), taxa.cast("uint32").to_numpy()
    parts = (entries["key"] >> np.uint64(56)).astype(np.uint8)
    ends = np.cumsum(np.bincount(parts, minlength=_PARTS))
    for part, own in enumerate(np.split(entries[np.argsort(parts, kind="stable")], ends[:-1])):
        if len(own):
            with (folder / str(part)).open("ab") as file:
                file.write(own.tobytes())


def _sort(part: Path) -> int:
    entries = np.fromfile(part, _ENTRY)
    entries = entries[np.lexsort((entries["taxon"], entries["key"]))]
    entries = entries[np.append(True, np.diff(entries["key"]) != 0)]
    np.save(f"{part}-keys.npy", entries["key"])
    np.save(f"{part}-taxa.npy", entries["taxon"])
    part.unlink()
    return len(entries)


def _indexed(folder: Path, wanted: list[str]) -> dict[str, str]:
    import pyarrow

    if not (folder / _MARK).exists():
        raise InputError(f"{VARIABLE} names a folder that `cavity index-taxa` did not make.")
    keys, found = _keys(pyarrow.array(wanted, "string")), dict[str, str]()
    parts = keys >> np.uint64(56)
    for part in np.unique(parts).tolist():
        if not (folder / f"{part}-keys.npy").exists():
            continue
        held, taxa = (np.load(folder / f"{part}-{x}.npy", mmap_mode="r") for x in ("keys", "taxa"))
        ours = np.flatnonzero(parts == part)
        places = np.searchsorted(held, keys[ours]).clip(max=len(held) - 1)
        hit = held[places] == keys[ours]
        found |= {wanted[n]: str(t) for n, t in zip(ours[hit], taxa[places[hit]], strict=True)}
    return found


def is_installed() -> bool:
    return bool(os.environ.get(VARIABLE))


def installed_taxa(wanted: Collection[str], stop: Callable[[], bool]) -> dict[str, str]:
    """From the index, or the plain table, that the environment names."""
    path = Path(os.environ[VARIABLE])
    if path.is_dir():
        return _indexed(path, list(wanted))
    if not path.exists():
        raise InputError(f"{VARIABLE} names nothing on this machine. Correct it, or unset it.")
    return taxa_in(path.name, path, checked_layout(path), wanted, stop)

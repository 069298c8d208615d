"""numpy's .npy and .npz files, and scipy's sparse .npz. Nothing is unpickled."""

import io
import tokenize
import warnings
import zipfile
from math import prod
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from ..errors import InputError
from .objects import from_ndarray, from_sparse
from .reading import Grid, Reading

NPY_MAGIC = b"\x93NUMPY"

Header = tuple[tuple[int, ...], bool, np.dtype]
"""The shape, whether the order is Fortran's, and the type."""


def read_npy(file: IO[bytes], reading: Reading) -> Grid:
    header = _header(file)
    reading.require_shape(header[0])
    return from_ndarray(_body(file, header, reading), reading)


def read_npz(archive: zipfile.ZipFile, reading: Reading) -> Grid:
    members = _members(archive)
    if {"format", "shape", "data"} <= members.keys() and reading.variable is None:
        reading.require_bytes(sum(member.file_size for member in members.values()))
        files = {name: archive.open(member) for name, member in members.items()}
        return _sparse({name: _body(f, _header(f), reading) for name, f in files.items()}, reading)
    name = reading.choose({name: _header(archive.open(m))[0] for name, m in members.items()})
    reading.require_bytes(members[name].file_size)
    return read_npy(archive.open(members[name]), reading)


def _members(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    listed = archive.infolist()
    members = {member.filename.removesuffix(".npy"): member for member in listed}
    if len(members) < len(listed):
        raise InputError("the .npz archive has two arrays of the same name")
    return members


def _header(file: IO[bytes]) -> Header:
    try:
        with warnings.catch_warnings(action="ignore"):
            old = npy.read_magic(file) == (1, 0)
            # The header states its own length, which is not to be trusted.
            length = file.read(2 if old else 4)
            text = io.BytesIO(length + file.read(min(int.from_bytes(length, "little"), 2**16)))
            header = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(text)
    except (
        ValueError,
        TypeError,
        SyntaxError,
        LookupError,
        RecursionError,
        MemoryError,
        tokenize.TokenError,
    ):
        raise InputError("the .npy header is damaged or cut short") from None
    if min(header[0], default=0) < 0:
        raise InputError("the .npy header has a negative size")
    return header


def _body(file: IO[bytes], header: Header, reading: Reading) -> np.ndarray:
    shape, fortran_order, dtype = header
    if dtype.hasobject:
        raise InputError("the array holds pickled objects, which are unsafe to load; save numbers or strings")
    if dtype.kind not in "biufcSU" or not dtype.itemsize:
        raise InputError(f"an array of type {dtype} does not hold numbers")
    size = prod(shape) * dtype.itemsize
    reading.require_bytes(size)
    data = file.read(size + 1)
    if len(data) != size:
        fault = "is cut short" if len(data) < size else "goes on after the array"
        raise InputError(f"the .npy data {fault}: its header calls for {size} bytes")
    if dtype.kind == "U" and np.frombuffer(data, dtype.byteorder + "u4").max(initial=0) > 0x10FFFF:
        raise InputError("the .npy data holds damaged text")
    return np.frombuffer(data, dtype).reshape(shape, order="F" if fortran_order else "C")


def _sparse(parts: dict[str, Any], reading: Reading) -> Grid:
    """Rebuild what scipy.sparse.save_npz wrote, with the checks of indices that load_npz leaves out."""
    from scipy import sparse

    try:
        shape = tuple(int(size) for size in parts["shape"])
        reading.require_shape(shape, is_sparse=True)
        layout = parts["format"].astype(str).item()
        if layout in ("csr", "csc", "bsr"):
            build = getattr(sparse, layout + "_array")
            matrix = build((parts["data"], parts["indices"], parts["indptr"]), shape=shape)
            matrix.check_format(full_check=True)
        elif layout == "dia":
            matrix = sparse.dia_array((parts["data"], parts["offsets"]), shape=shape)
        else:
            coords = parts["coords"] if "coords" in parts else (parts["row"], parts["col"])
            matrix = sparse.coo_array((parts["data"], coords), shape=shape)
    except (LookupError, TypeError, ZeroDivisionError) as error:
        raise InputError(f"the sparse matrix in the archive is damaged ({error})") from None
    return from_sparse(matrix, reading)

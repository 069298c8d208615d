"""Formats that are recognised but not read, each with the way out."""

import re

from ..errors import InputError

_FROM_PANDAS = "read it with pandas, and pass certeig the frame"
_FORMATS = (
    (rb"\xd0\xcf\x11\xe0", "an old (.xls) or encrypted Office file", "save it as .xlsx, without a password"),
    (rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis", "an OpenDocument file", "save it as .xlsx"),
    (
        rb"(?:RD[XAB][23]\n)?[XB]\n\0|RDA[23]\nA\n",
        "an R data file (.rds or .RData)",
        'in R, write dput(A, file, control = "exact")',
    ),
    (rb"Octave-1-[LB][\0-\4]", "in Octave's binary format", "in Octave, save it with -v7 or -text"),
    (
        rb"HDF5-based Julia Data Format|Julia data file \(HDF5\)",
        "a Julia data file",
        "in Julia, write it with writedlm",
    ),
    (rb"PAR1\x15", "a Parquet file", _FROM_PANDAS),
    (rb"ARROW1\0", "an Arrow or Feather file", _FROM_PANDAS),
    (rb"\x80[\2-\5]", "a pickle, which is unsafe to load", "save the matrix with numpy.save"),
    (
        rb"CDF[\1\2\5]",
        "a classic netCDF file",
        "read it with scipy.io.netcdf_file, and pass certeig the array",
    ),
    (rb"BZh\d1AY&SY", "packed with bzip2", "unpack it"),
    (rb"\xfd7zXZ\0", "packed with xz", "unpack it"),
    (rb"\x28\xb5\x2f\xfd", "packed with zstd", "unpack it"),
    (rb".{257}ustar(?:\0|  \0)", "a tar archive", "unpack it, and name the matrix's file"),
    (rb"%PDF-\d\.\d\s", "a PDF document", "copy the numbers into a text file"),
    (rb"(?i)\s{0,99}<(?:table|html|!doctype html)\b", "HTML", "save the table as CSV with all its digits"),
    ("⎡".encode(), "sympy's pretty print", "save repr(A) or latex(A)"),
)


def refuse_foreign(data: bytes) -> None:
    for signature, name, remedy in _FORMATS:
        if re.match(signature, data, re.DOTALL):
            raise InputError(f"this is {name}, and certeig does not read that; {remedy}")

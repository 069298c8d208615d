"""Zip archives, which are either numpy's .npz files or Excel's workbooks."""

import io
import zipfile
import zlib

from ..errors import InputError
from .excel import WORKBOOK, read_workbook
from .numpy_files import read_npz
from .reading import UNPACK_OR_EXPORT, Grid, Reading

ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)


def read_zip(data: bytes, reading: Reading) -> Grid:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = archive.namelist()
            # zipfile puts no bound on one step of the other methods.
            if any(
                m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in archive.infolist()
            ):
                raise InputError("the archive uses a compression method that numpy and Excel do not write")
            if WORKBOOK in names:
                return read_workbook(data, archive, reading)
            if "xl/workbook.bin" in names:
                raise InputError("this is a binary workbook (.xlsb); save it as .xlsx")
            if not all(name.endswith(".npy") for name in names):
                raise InputError(f"this zip archive is neither a .npz nor an .xlsx file; {UNPACK_OR_EXPORT}")
            return read_npz(archive, reading)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"the .npz or .xlsx archive is damaged or cut short ({error})") from None

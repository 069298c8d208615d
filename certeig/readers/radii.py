"""Widening a matrix by an array of radii."""

import numpy as np

from ..arith.balls import ZERO
from ..arith.listing import Listing, Part
from ..arith.matrix import Entry, Matrix
from ..arith.rationals import Rationals
from ..errors import InputError
from .reading import describe, place


def with_radii(mid: Matrix, radii: Matrix, is_complex: bool) -> Matrix:
    """Each entry's real part gains its radius, and so does the imaginary part if `is_complex`."""
    if radii.shape != mid.shape:
        raise InputError(f"expected one number or {describe(mid.shape)}, found {describe(radii.shape)}")
    if not radii.is_real:
        raise InputError("the radii must be real")
    if mid.symbols:
        raise InputError("a matrix with symbolic entries takes one radius for all, and no array")
    copies = 1 + is_complex
    if mid.array is not None and radii.array is not None and radii.is_exact and not mid.radii:
        if (radii.array < 0).any():
            raise _negative(tuple(np.argwhere(radii.array < 0)[0]))
        own = (radii.array,) * copies * bool(radii.array.any())
        return Matrix(mid.n, doubles=mid.array, margin=mid.margin, radii=own, norm=mid.norm)
    sizes = radii.listing
    if sizes.re and (sizes.re.signs < 0).any():
        raise _negative(divmod(int(sizes.places[sizes.re.signs.argmin()]), mid.shape[1]))
    if mid.has_own_radii or not radii.is_exact:
        listing = _added_entry_by_entry(mid.listing, radii, is_complex)
    else:
        places = np.union1d(mid.listing.places, sizes.places)
        centres = [_moved(part, mid.listing.places, places) for part in mid.listing.parts[:2]]
        listing = Listing(mid.shape, places, *centres, *[_moved(sizes.re, sizes.places, places)] * copies)
    return Matrix(mid.n, listing=listing, margin=mid.margin, norm=mid.norm)


def _negative(index: tuple[int, ...]) -> InputError:
    return InputError(f"{place(index)}: a radius must not be negative")


def _moved(part: Part, old: np.ndarray, new: np.ndarray) -> Part:
    """The same numbers on a sorted list of places that includes theirs, with zeros between."""
    if part is None:
        return None
    fields, slots = [], np.searchsorted(new, old)
    for field in (part.signs, part.sizes, part.codes):
        fields.append(np.zeros(len(new), field.dtype))
        fields[-1][slots] = field
    return Rationals(fields[0], fields[1], fields[2], part.scales)


def _added_entry_by_entry(mid: Listing, radii: Matrix, is_complex: bool) -> Listing:
    entries = {position: Entry(*parts) for position, parts in mid.items()}
    for position, size in radii.entries.items():
        old, radius = entries.get(position, Entry(ZERO)), size.re + size.re_radius
        entries[position] = Entry(old.re, old.im, old.re_radius + radius, old.im_radius + radius * is_complex)
    return Listing.from_entries(mid.shape, entries)

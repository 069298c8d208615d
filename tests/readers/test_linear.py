"""Reading takes linear time. A quadratic step on a long run would take minutes."""

import re
from pathlib import Path

import pytest

from certeig import readers
from certeig.errors import InputError
from certeig.readers.inputs import as_entry, load

LENGTH = 200_000
RUNS = [*"1 .,;%#([\"'a-+*=\t\n", "1 ", "1 ;", "1.", "a.", "1,", "( ", "1 ± ", "0x1", "e0", "# \n"]
FRAMES = [
    "{}",
    "{}x\n1 2\n3 4",
    "1 2\n3 1{}?",
    ",a,b\na{},1,2\nb,3,4",
    "[[1,2]{}x[3,4]]",
    "array([[1,2],[3,4]]{}x",
    '{{"A"{}x',
    "(1,2){}x",
    "%%MatrixMarket matrix array real general\n1 1\n1{}x",
    "# name: A\n# type: matrix\n# ndims: 99999999\n{}",
]


@pytest.mark.parametrize("run", RUNS)
def test_long_runs_end_in_a_matrix_or_a_refusal(read, run):
    for frame in FRAMES:
        # Runs that make many cells are shorter, since a cell costs microseconds.
        text = frame.format(run * (LENGTH if run in list("1 %\n") else LENGTH // 20))
        try:
            assert read(text, load).n <= 2
        except InputError as error:
            assert "matrix.mat" in str(error)


def test_long_numbers(read):
    digits = "142857" * 40_000
    assert read(f"{digits}e-200000 0\n0 1")[0, 0].re * 7 * 10**200_000 == 10**240_000 - 1
    assert as_entry(f"0.{digits}/0.{digits}e1").re * 10 == 1
    with pytest.raises(InputError, match="factor"):
        read(f"{digits} *\n1 2\n3 4")


def test_no_pattern_is_possessive():
    """Python 3.11.2 mismatches possessive repeats and atomic groups."""
    for path in Path(readers.__file__).parent.glob("*.py"):
        for line in path.read_text(encoding="utf-8").splitlines():
            assert not re.search(r"(?:[])]|\\[dsSw]|[ #%.])(?:[*+?]|\{[\d,]+\})\+|\(\?>", line), (path, line)

import pytest

from certeig.readers.inputs import load


@pytest.fixture
def read(tmp_path):
    def read(content, reader=load, **options):
        path = tmp_path / "matrix.mat"  # The name must not matter.
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        read.notes = []
        return reader(path, notify=read.notes.append, **options)

    return read

import pytest

from scatterbuf.inputs.tables.reader import read_table
from scatterbuf.support.errors import InputError


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as the content of a file."""

    def read(content, name="plan.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, **options)

    return read


@pytest.fixture
def refusal(read):
    """The message with which the content is refused."""

    def refusal(content, name="plan.csv", **options):
        with pytest.raises(InputError) as caught:
            read(content, name, **options)
        assert name in str(caught.value)
        return str(caught.value)

    return refusal

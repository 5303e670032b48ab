import pytest

import freightfront as ff


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "file.csv").write_text(text, encoding="utf-8")
        return ff.read(tmp_path / "file.csv", **options)

    return read

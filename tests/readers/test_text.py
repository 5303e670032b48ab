import pytest

import freightfront as ff
from freightfront.readers import text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_forms_need_no_notice(encoding):
    notices = []
    assert text.decode("Köln,東京,12\n".encode(encoding), "f", notices) == "Köln,東京,12\n"
    assert not notices


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Köln;Besançon;São Paulo;12 €"),
        ("cp1252", "Zürich"),
        ("cp1251", "Москва;Новосибирск;Екатеринбург;Нижний Новгород;Казань"),
    ],
)
def test_a_code_page_is_guessed_with_a_notice(encoding, names):
    notices = []
    assert text.decode(names.encode(encoding), "f", notices) == names
    assert encoding in notices[0]


def test_a_stray_byte_does_not_spoil_utf_8():
    notices = []
    assert text.decode("Köln,São Paulo\n".encode() + b"N\xeemes", "f", notices) == "Köln,São Paulo\nNîmes"
    assert "line 2" in notices[0]


def test_binary_content_is_refused():
    with pytest.raises(ff.InputError, match="not a text file"):
        text.decode(b"PK\3\4\0\0\x08\0\0\0abc\xff", "f")


def test_size_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MOST_BYTES", 4)
    (tmp_path / "a").write_text("12345")
    with pytest.raises(ff.InputError, match="larger than the limit"):
        text.read_text(tmp_path / "a")


def test_a_misspelt_path_gets_a_suggestion(tmp_path):
    (tmp_path / "network.json").touch()
    with pytest.raises(ff.InputError, match=r"Did you mean 'network\.json'"):
        ff.read(tmp_path / "netwrok.json")

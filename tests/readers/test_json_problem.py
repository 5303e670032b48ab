import pytest

import freightfront as ff

GOOD = '"supply": [3], "demand": [3], "unit_cost": [[2]]'
SMALL = ff.Problem(supply=[3], demand=[3], unit_cost=[[2]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("[1, 2]", "A problem is an object"),
        (f'{{{GOOD},\n"supply": [4]}}', "line 2, column 1: the key 'supply' is given twice"),
        ('{"routes": [{"mode": "a"}, {"mode": "{", "mode": 1}]}', "column 42: the key 'mode'"),
        ('{"note": "NaN",\n "supply": [NaN]}', "line 2, column 13: NaN is not a number"),
        ('{"supply": [-Infinity]}', "-Infinity is not a number"),
        (f'{{{GOOD}, "total_flow": 1e999}}', "total_flow is inf, past the limit"),
        (f'{{{GOOD}, "total_flow": {"9" * 400}}}', "past the limit"),
        (f'{{{GOOD}, "total_flow": {"9" * 5000}}}', "5,000 digits"),
        ("[" * 100_000, "nests brackets past the limit"),
        (f"{{{GOOD},}}", "Remove a comma"),
        (f"{{{GOOD}", "cut short"),
        (f"{{{GOOD}}} {{}}", "already ended"),
        (f"{{// costs\n{GOOD}}}", "no comments"),
        ("{'supply': [3]}", "straight double quotes"),
        ('{"supply": [None]}', "Write null"),
        (f'{{{GOOD}, "tme": [[1]]}}', "unknown key 'tme'. Did you mean 'time'"),
        ('{"format": "freightfront-front/1", "points": []}', "a result, not a problem"),
        ('{"shipments": []}', "a plan, not a problem"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, text, message):
    (tmp_path / "p.json").write_text(text)
    with pytest.raises(ff.InputError) as caught:
        ff.read(tmp_path / "p.json")
    assert message in str(caught.value)
    assert "p.json" in str(caught.value)


@pytest.mark.parametrize("name", ["p.json", "P.JSON", "p.txt", "p"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_json_is_known_by_suffix_or_content(tmp_path, name, encoding):
    (tmp_path / name).write_text(f'\r\n{{{GOOD}, "name": 1, "note": [], "expected": {{}}}}', encoding)
    assert ff.read(tmp_path / name) == SMALL


def test_brackets_in_text_are_not_nesting(tmp_path):
    (tmp_path / "p.json").write_text(f'{{{GOOD}, "name": "\\\\", "note": "\\"{"[" * 500}"}}')
    assert ff.read(tmp_path / "p.json") == SMALL


def test_spreadsheet_options_are_not_ignored(tmp_path):
    (tmp_path / "p.json").write_text(f"{{{GOOD}}}")
    with pytest.raises(ff.InputError, match="not a spreadsheet"):
        ff.read(tmp_path / "p.json", decimal="comma")

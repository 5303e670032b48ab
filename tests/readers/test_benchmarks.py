import pytest

import freightfront as ff

AMOUNTS = {"supply": [5, 7], "demand": [2, 4, 6]}
CHARGED = ff.Problem(**AMOUNTS, unit_cost=[[1, 2, 3], [4, 5, 6]], route_charge=[[10, 20, 30], [40, 50, 60]])
STEPPED = ff.Problem(
    **AMOUNTS, unit_cost=[[1, 2, 3], [4, 5, 6.5]], origin_steps=[[{"above": 0, "charge": 75}], []]
)
HEAD = "2 3\n5 7\n2 4 6\n"
FILES = {
    "sun": (HEAD + "1 2 3\n4 5 6\n10 20 30\n40 50 60\n", CHARGED),
    "agarwal": (HEAD + "10 20 30 40\t50 60 1 2 3\r\n4 5 6", CHARGED),
    "roberti": (HEAD + "1 2 6 60\n0 0 1 10\n0 1 2 20\n0 2 3 30\n1 0 4 40\n1 1 5 50\n", CHARGED),
    "orlib": ("2 3\n5 75.\n7 0.\n2\n2. 8.\n4\n8 20\n6\n18 39.000\n", STEPPED),
}


@pytest.fixture
def read(tmp_path):
    def read(text, format, name="p.txt"):
        (tmp_path / name).write_text(text)
        return ff.read(tmp_path / name, format=format)

    return read


@pytest.mark.parametrize("format", FILES)
def test_each_format(read, format):
    text, problem = FILES[format]
    assert read(text, format) == problem
    with pytest.raises(ff.InputError, match="the problem is complete, but"):
        read(text + " 1", format)
    words = text.split()
    for kept in range(len(words)):
        with pytest.raises(ff.InputError, match="cut short"):
            read(" ".join(words[:kept]), format)


def test_a_forgotten_format_is_suggested(read):
    with pytest.raises(ff.InputError, match="add --format"):
        read(FILES["orlib"][0], None)


def test_fctp_means_sun(read):
    assert read(FILES["sun"][0], None, "p.FCTP") == CHARGED


@pytest.mark.parametrize(
    ("format", "old", "new", "message"),
    [
        ("orlib", "7 0.", "capacity 0.", "line 3: 'capacity' is not a number. Write the capacity"),
        ("sun", "40", "nan", "line 7: 'nan' is not a number"),
        ("sun", "40", "4_0", "'4_0' is not a number"),
        ("sun", "2 3\n5", "2.5 3\n5", "the number of origins"),
        ("sun", "2 3\n5", "900000 900000\n5", "cut short"),
        ("roberti", "1 2 6", "2 2 6", "line 4: 2 is not an origin from 0 to 1"),
        ("roberti", "1 1 5", "0 1 5", "line 9: the route 0 1 is listed twice"),
    ],
)
def test_faults(read, format, old, new, message):
    with pytest.raises(ff.InputError, match=message):
        read(FILES[format][0].replace(old, new), format)

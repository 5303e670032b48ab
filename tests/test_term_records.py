"""All that follows from the record of a term or a setting."""

import json
import warnings
from pathlib import Path

import openpyxl
import pytest
from support.command import run
from support.products import BUILDERS, builders

import freightfront as ff
from freightfront.model.terms import SETTINGS, TERMS, Measure

PAGE = (Path(__file__).parents[1] / "docs/formats.md").read_text(encoding="utf-8")
NETWORK = {
    "origins": [{"name": "Mill", "supply": 30}],
    "depots": [{"name": "Hub"}],
    "destinations": [{"name": "Ayr", "demand": 10}],
    "routes": [
        {"origin": "Hub", "destination": "Ayr", "unit_cost": 3},
        {"origin": "Mill", "destination": "Hub", "unit_cost": 1},
    ],
}
USES = [pytest.param(term, table, id=f"{table} {term.key}") for term in TERMS for table in term.tables]
PRODUCT_USES = [use for use in USES if use.values[0].by_product]


def markdown(headings, rows):
    return "".join(f"| {' | '.join(row)} |\n" for row in (headings, ["---"] * len(headings), *rows))


def test_the_manual_describes_each_term_and_setting_as_its_record_does():
    terms = [
        (
            f"`{term.key}`",
            "all" if len(term.tables) == 4 else ", ".join(term.tables),
            "yes" * term.by_product,
            term.part or "",
            term.description,
        )
        for term in TERMS
    ]
    settings = [(f"`{setting.key}`", setting.description) for setting in SETTINGS]
    for table in (
        markdown(("Term", "On", "By product", "Part", "Meaning"), terms),
        markdown(("Setting", "Meaning"), settings),
    ):
        assert f"\n{table}\n" in PAGE, f"Put this table into docs/formats.md:\n\n{table}"


def test_the_template_explains_each_term_and_setting(tmp_path):
    path = tmp_path / "new.xlsx"
    assert run("template", path).status == 0
    lines = [line.strip() for (line,) in openpyxl.load_workbook(path)["Read me"].values]
    assert {line.partition(" – ")[0] for line in lines} >= {term.label for term in (*TERMS, *SETTINGS)}
    assert (
        "Route charge – Paid once if the route is used or, with a Load size, once for each started load."
        in lines
    )


def stating(table, **terms):
    return NETWORK | {table: [NETWORK[table][0] | terms, *NETWORK[table][1:]]}


def example_of(term, number=7):
    if term.measure is Measure.SCHEDULE:
        return {term.key: [dict(zip(term.words, (4, 0, 1, "Small"), strict=False))]}
    if term.measure is Measure.TEXT:
        return {term.key: "West"}
    if term.measure is Measure.DEGREES:
        return {"latitude": 7, "longitude": 8}
    if term.measure is Measure.CHOICE:
        return {term.key: term.words[-1], term.needs: [{"from": 4, "unit_cost": 0}]}
    return {term.key: True if term.measure is Measure.FLAG else number}


@pytest.mark.filterwarnings("ignore:.*change nothing", "ignore:No route has a load size")
@pytest.mark.parametrize(("term", "table"), USES)
def test_each_term_survives_every_way_in_and_out(term, table, tmp_path):
    problem = ff.Problem(**stating(table, **example_of(term)))
    assert problem != ff.Problem(**NETWORK)
    assert ff.Problem(**NETWORK | {table: problem.to_frame(table)}) == problem
    where = {"origin": "Hub"} if table == "routes" else None
    assert ff.Problem(**NETWORK).change(table, where=where, set=example_of(term)) == problem
    for name in ("problem.json", "problem.xlsx"):
        problem.save(tmp_path / name)
        assert ff.read(tmp_path / name) == problem


@pytest.mark.parametrize(("term", "table"), PRODUCT_USES)
def test_each_term_of_a_product_survives_every_way_in_and_out(term, table, tmp_path):
    problem = ff.Problem(**builders(table, 0, "Mortar", **example_of(term, 6)))
    assert problem != ff.Problem(**BUILDERS)
    assert ff.Problem(**BUILDERS | {table: problem.to_frame(table)}) == problem
    where = {"product": "Mortar"} | ({"origin": "Linz"} if table == "routes" else {})
    assert ff.Problem(**BUILDERS).change(table, where=where, set=example_of(term, 6)) == problem
    problem.save(tmp_path / "problem.json")
    assert ff.read(tmp_path / "problem.json") == problem


@pytest.mark.parametrize(("term", "table"), [use for use in USES if use not in PRODUCT_USES])
def test_a_term_that_products_share_is_kept_for_the_row_and_refused_for_a_product(term, table):
    problem = ff.Problem(**builders(table, **example_of(term)))
    assert ff.Problem(**BUILDERS | {table: problem.to_frame(table)}) == problem
    with pytest.raises(ff.InputError, match="which all products share"):
        ff.Problem(**builders(table, 0, "Mortar", **example_of(term)))


@pytest.mark.filterwarnings("ignore:.*changes nothing")
@pytest.mark.parametrize("setting", SETTINGS, ids=lambda setting: setting.key)
@pytest.mark.parametrize("name", ["problem.json", "problem.xlsx"])
def test_each_setting_survives_a_file(setting, name, tmp_path):
    ff.Problem(**NETWORK, **{setting.key: 1}).save(tmp_path / name)
    assert getattr(ff.read(tmp_path / name), setting.key) == 1


@pytest.mark.parametrize(
    ("table", "terms", "notice"),
    [
        ("destinations", {"deadline": 5}, "The deadlines change nothing, as no route has a time."),
        ("routes", {"load_size": 5}, "The load sizes change nothing, as no route has a route charge."),
        ("depots", {"discount": "bumped"}, "The discounts change nothing, as no depot has price breaks."),
    ],
)
@pytest.mark.parametrize("name", ["problem.json", "problem.xlsx"])
def test_a_term_with_nothing_to_act_on_is_announced_once(table, terms, notice, name, tmp_path):
    ff.Problem(**stating(table, **terms)).save(tmp_path / name)
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        notices = ff.read(tmp_path / name).notices
    assert [said for said in notices if "nothing" in said] == [notice]
    assert [str(each.message) for each in warned] == ([notice] if name.endswith("xlsx") else [])


def test_a_subclass_with_its_own_constructor_can_be_changed():
    class Study(ff.Problem):
        def __init__(self, text):
            super().__init__(**json.loads(text))

    changed = Study(json.dumps(NETWORK)).change("origins", set={"supply": 12})
    assert (type(changed), changed.supply) == (Study, (12,))

"""The example of docs/scenarios.md, with every plan costed again from the workbook's cells."""

import json
import math
import re
from collections import Counter
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook
from support.command import flat, load, run

import freightfront as ff

ROOT = Path(__file__).parents[2]
BOOK = ROOT / "examples" / "scenarios.xlsx"
PAGE = (ROOT / "docs" / "scenarios.md").read_text("utf-8")
# The closed plant, and the factors on demand and on rail rates.
MEANT = {
    "As it is": (None, 1, 1),
    "Close Lyon": ("Lyon", 1, 1),
    "Growth": (None, 1.1, 1),
    "Dearer rail": (None, 1, 1.08),
    "Bad year": ("Lille", 1.1, 1.08),
}


def cost_by_hand(shipments, closed, growth, rail):
    book = CalamineWorkbook.from_path(BOOK)
    plants, customers, routes = (
        book.get_sheet_by_name(name, load_merged_cells=False).to_python()[1:] for name in book.sheet_names[:3]
    )
    rates, sent, received, cost = {tuple(row[:3]): row[3:6] for row in routes}, Counter(), Counter(), 0
    for origin, destination, mode, amount in (shipment.values() for shipment in shipments):
        rate, charge, size = rates[origin, destination, mode]
        cost += amount * rate * rail if mode == "rail" else charge * math.ceil(amount / size)
        sent[origin] += amount
        received[destination] += amount
    supply = {name: most * (name != closed) for name, most, *_ in plants}
    demand = {name: wanted * growth for name, wanted in customers}
    assert all(
        amount <= most[name] + 1e-9
        for own, most in ((sent, supply), (received, demand))
        for name, amount in own.items()
    )
    assert sent.total() == pytest.approx(min(sum(supply.values()), sum(demand.values())))
    return cost + sum(sent[name] * rate + fixed for name, _, rate, fixed in plants if sent[name])


def test_one_command_answers_the_what_ifs(tmp_path):
    status, out, _ = run("compare", BOOK, "--workers", 1, "-o", path := tmp_path / "c.json")
    result, cheapest = load(path), {}
    assert (status, [own["name"] for own in result["scenarios"]]) == (0, list(MEANT))
    for own in result["scenarios"]:
        costs = [cost_by_hand(point["shipments"], *MEANT[own["name"]]) for point in own["front"]["points"]]
        assert [point["cost"] for point in own["front"]["points"]] == pytest.approx(costs, rel=1e-12)
        cheapest[own["name"]] = costs[0]
    for row in result["differences"][1:]:
        assert row["difference"] == pytest.approx(cheapest[row["scenario"]] - cheapest["As it is"])
    shown = re.search(r"```text\n(.*?)```", PAGE, re.DOTALL)[1]
    assert all(flat(part) in flat(out) for part in shown.split("..."))


def test_the_json_of_the_page_states_the_scenarios_of_the_workbook():
    stated = json.loads("{" + re.search(r"```json\n(.*?)```", PAGE, re.DOTALL)[1] + "}")["scenarios"]
    assert tuple(stated) == ff.read(BOOK).scenarios[:3]

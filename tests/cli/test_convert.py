import itertools
import random
from pathlib import Path

import pytest
from support.command import CASES, EXAMPLE, flat, load, run, save

import freightfront as ff
from freightfront.model.terms import TERMS
from freightfront.report.outputs import PROBLEM

DEPOTS = Path(__file__).parents[2] / "examples/depots.json"


def random_problem(rng):
    """Each term is stated in some problems, and there by some rows."""
    share, is_timed = rng.choice([0.05, 0.3, 0.9]), rng.random() < 0.7
    stated = {(table, term.key) for term in TERMS for table in term.tables if rng.random() < share}

    def amount(least=1, most=9):
        return rng.randint(4 * least, 4 * most) / 4

    def terms(table):
        values = {
            "capacity": amount(10, 30),
            "unit_cost": amount(5) / 3,
            "route_charge": rng.choice([0, amount()]),
            "load_size": amount(),
            "route_capacity": amount(10, 30),
            "price_breaks": [{"from": amount(), "unit_cost": 0}],
            "discount": rng.choice(["all_units", "bumped", "incremental"]),
            "steps": [{"above": above, "charge": amount()} for above in (amount(), 0)],
            **{
                key: amount(0)
                for key in ("minimum_charge", "minimum_lot", "at_least", "shortage_cost", "deadline")
            },
            "sizes": [{"name": name, "capacity": amount(10, 30), "charge": amount()} for name in ("S", None)],
            "deliveries": rng.randint(1, 9),
            "co2": amount(0),
            "co2_per_load": amount(0),
            "group": rng.choice(["West", "7"]),
            **{key: rng.random() < 0.7 for key in ("single_source", "keep_open", "closed")},
        }
        own = {key: value for key, value in values.items() if (table, key) in stated and rng.random() < 0.6}
        return own | ({"latitude": -amount(), "longitude": amount()} if (table, "latitude") in stated else {})

    origins, depots, destinations = ["Mill", "Zürich\x1b"], ["Hub", "7"][: rng.randint(0, 2)], ["Ayr", "Mill"]
    routes = [
        {"origin": start, "destination": end, "mode": mode, "unit_cost": amount()}
        | ({"time": amount()} if is_timed and end in destinations else {})
        | terms("routes")
        for start, end, mode in itertools.product(
            origins + depots, destinations + depots, rng.choice([[None], [None], [None, "rail"]])
        )
        if not start == end in depots and rng.random() < 0.8
    ]
    return ff.Problem(
        origins=[{"name": name, "supply": amount(10, 30), **terms("origins")} for name in origins],
        depots=[{"name": name, **terms("depots")} for name in depots],
        destinations=[
            {"name": name, "demand": amount(10, 30), **terms("destinations")} for name in destinations
        ],
        routes=routes,
        total_flow=rng.choice([None, "max", "free", amount()]),
        single_source=rng.random() < 0.1,
        most_origins=rng.choice([None, None, 0, 1]),
        most_depots=rng.choice([None, None, 1]),
    )


def test_every_term_is_written_and_reads_back_equal(tmp_path):
    rng, path, texts = random.Random(11), tmp_path / "problem.json", []
    for _ in range(150):
        PROBLEM.write(problem := random_problem(rng), path)
        texts.append(path.read_text(encoding="utf-8"))
        assert ff.read(path) == problem, texts[-1]
    assert all(any(f'"{term.key}"' in text for text in texts) for term in TERMS)


@pytest.mark.parametrize("source", [EXAMPLE, CASES / "example-route-charges.json"])
def test_a_problem_without_the_wider_terms_keeps_its_lists_and_matrices(source, tmp_path):
    run("convert", source, tmp_path / "out.json")
    written = load(tmp_path / "out.json")
    assert list(written)[:4] == ["origins", "destinations", "supply", "demand"]
    assert all(
        written[key] == value for key, value in load(source).items() if key not in ("note", "expected")
    )


def test_the_summary_covers_depots_and_terms(tmp_path):
    source = save(tmp_path / "in.json", load(DEPOTS) | {"most_depots": 2})
    status, out, _ = run("convert", source, tmp_path / "out.json")
    assert status == 0
    for said in (
        "2 origins, 3 depots, 7 destinations, 19 routes.",
        "Depots: Vienna DC (up to 200),",
        "Total flow: free",
        "Price breaks: 20 on 12 routes",
        "Discount: bumped, on 12 routes",
        "Origin unit cost: 176 to 182, at 2 origins",
        "Depot steps: 3 at 3 depots, charging 450 to 1,400",
        "Single source: 1 destination; Graz",
        "Most depots: 2 of 3",
        "Routes: 7 direct, 4 to depots, 7 from depots, 1 between depots",
    ):
        assert said in flat(out)

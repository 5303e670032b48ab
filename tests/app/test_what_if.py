"""The page's what-ifs against problems that are changed by hand."""

import pytest
from support.command import save

import freightfront as ff
from freightfront.app.what_if import WhatIf, as_what_if, controls_of
from freightfront.model.problem import with_scenario

KEYS = ("origin", "destination", "mode", "unit_cost", "route_charge", "time")
ROUTES = [
    ("Mill", "Ayr", "road", 5, None, 4),
    ("Mill", "Ayr", "barge", 0, 10, 9),
    ("Mill", "Hub", "rail", 1, None, 20),
    ("Hub", "Bath", "road", 1, None, 2),
    ("Mill", "Bath", "road", 7, None, 3),
    ("Mill", "Bath", "rail", 3, None, 6),
]
NETWORK = {
    "origins": [{"name": "Mill", "supply": 100}],
    "depots": [{"name": "Hub"}],
    "destinations": [{"name": "Ayr", "demand": 10}, {"name": "Bath", "demand": 10, "deadline": 5}],
    "routes": [dict(zip(KEYS, route, strict=True)) for route in ROUTES],
}
AS_IT_IS = [(10 + 20, 20), (10 + 70, 9), (50 + 70, 4)]


@pytest.mark.parametrize(
    ("asked", "front"),
    [
        (WhatIf(site="Hub"), AS_IT_IS[1:]),
        (WhatIf(demand=50), [(10 + 30, 20), (10 + 105, 9), (75 + 105, 4)]),
        (WhatIf(mode="barge", rates=100), [(20 + 20, 20), (20 + 70, 9), (50 + 70, 4)]),
        (WhatIf(rates=-50), [(15, 20), (40, 9), (60, 4)]),
        (WhatIf(deadline=10), AS_IT_IS[1:]),  # Bath keeps its 5, and the slow route to the depot closes
        (WhatIf(deadline=4, demand=-50), [(60, 4)]),
    ],
)
def test_a_what_if_changes_what_it_says(asked, front):
    scenario = {"name": "It", "changes": list(asked.changes(ff.Problem(**NETWORK)))}
    changed = with_scenario(ff.Problem(**NETWORK, scenarios=[scenario]), "It")
    assert [(point.cost, point.time) for point in ff.solve(changed).points] == front


@pytest.mark.parametrize(
    ("form", "said"),
    [
        ({"site": "", "demand": "0"}, "Nothing is changed"),
        ({"mode": "0", "demand": "5"}, "by how many per cent"),
        ({"demand": "-101"}, "from -100"),
        ({"deadline": "nan"}, "from 0"),
        ({"site": "2"}, "not on the list"),
        ([], "no what-if"),
    ],
)
def test_a_form_that_says_too_little_is_refused(form, said):
    with pytest.raises(ff.InputError, match=said):
        as_what_if(form, controls_of(ff.Problem(**NETWORK)))


def test_profits_are_not_scaled_as_if_they_were_rates():
    with pytest.raises(ff.InputError, match="holds profits"):
        as_what_if({"rates": "8"}, controls_of(ff.Problem(**NETWORK), holds_profits=True))


def test_what_ifs_join_the_files_scenarios_and_an_impossible_one_stops_nothing(app, tmp_path):
    own = {"name": "Close Hub", "changes": [{"in": "destinations", "multiply": {"demand": 2}}]}
    work = app.drop(save(tmp_path / "network.json", NETWORK | {"scenarios": [own]}))
    work.ended()

    def cheapest():
        fronts = {each["name"]: each["front"] for each in work.result("comparison")["scenarios"]}
        return {name: [point["cost"] for point in front["points"][:1]] for name, front in fronts.items()}

    app.ask(work.path, {"add": {"deadline": "1"}})
    app.ask(work.path, {"add": {"site": "1"}})
    expected = {"As it is": [30], "Close Hub": [50], "Close Hub (on the page)": [80]}
    assert cheapest() == expected | {"Within 1": []}
    app.ask(work.path, {"remove": "0"})
    assert cheapest() == expected


def changed_by(asked, **keywords):
    scenario = {"name": "It", "changes": list(asked.changes(ff.Problem(**NETWORK | keywords)))}
    return with_scenario(ff.Problem(**NETWORK | keywords, scenarios=[scenario]), "It")


def test_with_a_service_level_a_deadline_leaves_the_routes_into_depots_open():
    changed = changed_by(WhatIf(deadline=10), service_level=0.9)
    assert changed.to_frame("destinations")["deadline"].tolist() == [10, 5]
    assert "closed" not in changed.to_frame("routes")


def test_what_ifs_keep_sizes_and_limits():
    sized = [{"name": "Mill", "sizes": [{"capacity": 25, "charge": 5}, {"capacity": 99, "charge": 40}]}]
    grown = changed_by(WhatIf(demand=50, rates=100), origins=sized)
    assert ff.solve(grown).points[0].cost == 2 * (10 + 30) + 40
    limit = {"in": "depots", "of": "used", "at_most": 1}
    assert changed_by(WhatIf(site="Mill"), origins=sized, limits=[limit]).limits == (limit,)

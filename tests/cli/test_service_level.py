"""`--service-level` in each command, and results that have one, or CO2, when they are checked or resumed."""

import pytest
from support.command import flat, load, pairs, run, save
from support.study_fronts import CHEAP, TODAY, remote_problem, shipments, study_front, study_keywords

import freightfront as ff

# All by road and ferry, or else the 57 near shops by express.
REMOTE_FRONT = [(1230, 36), (2940, 12)]


@pytest.fixture
def study(tmp_path):
    return save(tmp_path / "study.json", study_keywords())


@pytest.fixture
def remote(tmp_path):
    remote_problem().save(path := tmp_path / "remote.json")
    return path


@pytest.fixture
def result(tmp_path):
    study_front().save(path := tmp_path / "front.json")
    return path


def plan_file(folder, amounts):
    keys = ("origin", "destination", "mode", "amount")
    return save(
        folder / "plan.json", {"shipments": [dict(zip(keys, s, strict=True)) for s in shipments(amounts)]}
    )


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        ("95", "Write 95% or 0.95"),
        ("0", "above 0 and at most 1"),
        ("120%", "above 0 and at most 1"),
        ("nan", "such as 0.95 or 95%"),
        ("0,95", "with a point before any decimals"),
    ],
)
def test_a_level_that_is_no_share_is_refused(study, given, advice):
    status, _, err = run("solve", study, "--service-level", given)
    assert (status, advice in flat(err)) == (2, True), err


@pytest.mark.parametrize(
    "call",
    [
        ff.solve,
        lambda p, **o: ff.sweep(p, [1], **o),
        lambda p, **o: ff.compare(p, {"Same": p}, **o),
        lambda p, **o: ff.check(p, [], **o),
    ],
)
def test_python_refuses_a_percentage(call):
    with pytest.raises(ff.InputError, match=r"For 95%, write 0\.95"):
        call(remote_problem(), service_level=95)


def test_a_result_is_checked_at_its_own_level(study, result, tmp_path):
    assert run("check", study, result).status == 0
    other = save(tmp_path / "other.json", study_keywords(service_level=None))
    status, out, _ = run("check", other, result)
    assert status == 0
    assert "how soon 90% is delivered (the problem has no service level)" in flat(out)
    status, out, _ = run("check", study, result, "--service-level", "99%")
    assert status == 1
    assert "The result is for a service level of 90%, but a service level of 99% is required." in flat(out)


@pytest.mark.parametrize(
    ("alter", "fault"),
    [
        (lambda r: r["points"][0].update(co2=300), "The CO2 is given as 300, but is 344."),
        (lambda r: r["points"][0]["cost_split"].update(co2=1), "The cost of CO2 is given as 1, but is 172."),
        (lambda r: r.update(service_level=0.99), "The time is given as 24, but is 48, for 99% of the goods."),
        (
            lambda r: r.update(bounds=[{"time": 24, "cost": 800}]),
            "Plan 1 costs 754, less than a bound of 800.",
        ),
    ],
)
def test_a_wrong_figure_is_a_fault(study, result, alter, fault):
    alter(content := load(result))
    status, out, _ = run("check", study, save(result, content))
    assert (status, fault in flat(out)) == (1, True), out


def test_a_damaged_level_in_a_result_is_bad_input(study, result):
    status, _, err = run("check", study, save(result, load(result) | {"service_level": 95}))
    assert (status, "front.json: service_level is 95" in flat(err)) == (2, True), err


def test_a_plan_is_checked_at_the_level_that_is_asked_for(study, tmp_path):
    plan = plan_file(tmp_path, CHEAP)
    assert run("check", study, plan, "--deadline", 24).status == 0
    status, out, _ = run("check", study, plan, "--deadline", 24, "--service-level", 0.95)
    assert (status, "takes time 48, for 95% of the goods, past the deadline" in flat(out)) == (1, True)
    assert "Trucks loads 5 4 broken" in flat(run("check", study, plan_file(tmp_path, TODAY)).out)


def test_solve_and_resume(remote, tmp_path):
    stored = tmp_path / "front.json"
    assert run("solve", remote, "--service-level", "95%", "-o", stored).status == 0
    assert (load(stored)["service_level"], pairs(load(stored))) == (0.95, REMOTE_FRONT)
    assert run("check", remote, stored).status == 0
    again = run("solve", remote, "--service-level", 0.95, "--resume", stored)
    assert "Resuming from the stored plans and bounds." in again.err
    assert "sliver" not in again.out
    without = run("solve", remote, "--resume", stored)
    assert "is for a service level of 95%, and this run has none. Its bounds are dropped." in flat(
        without.err
    )
    assert "Plan 1: cost 1,230, time 48 h" in without.out


def test_the_keyword_overrides_the_problem_and_the_deadline_limits_its_time():
    front = ff.solve(remote_problem(service_level=1), service_level=0.95, deadline=20)
    assert (front.service_level, [(p.cost, p.time) for p in front.points]) == (0.95, REMOTE_FRONT[1:])


def test_a_sweep_and_its_resumption(remote, tmp_path):
    stored, table = tmp_path / "sweep.json", tmp_path / "sweep.csv"
    command = ("sweep", remote, "--flow", "600:600:1", "--workers", 1)
    out = run(*command, "--service-level", 0.95, "-o", stored, "-o", table).out
    assert "A plan's time says how soon 95% of its goods are delivered." in flat(out)
    assert table.read_text().splitlines()[1] == "600,optimal,0,2940,1230,0.95"
    assert run("check", remote, stored).status == 0
    assert (
        "1 finished front kept, 0 to solve" in run(*command, "--service-level", 0.95, "--resume", stored).err
    )
    assert "have changed for 1 front" in run(*command, "--service-level", 0.9, "--resume", stored).err

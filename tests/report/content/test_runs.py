import numpy as np

from freightfront.report.content.runs import find_runs


def test_runs_give_every_plan_back_and_list_nothing_twice():
    rng = np.random.default_rng(0)
    for count in range(25):
        amounts = rng.integers(0, 3, (count, 6))
        runs = find_runs((np.flatnonzero(row), row[row > 0]) for row in amounts[::-1])
        rebuilt = np.zeros_like(amounts)
        for first, begun in enumerate(runs):
            for key, value, length in zip(*begun, strict=True):
                rebuilt[first : first + length, key] += value
        assert np.array_equal(rebuilt, amounts)
        new = (np.diff(amounts, axis=0, prepend=0) != 0) & (amounts > 0)
        assert sum(len(begun.keys) for begun in runs) == new.sum()

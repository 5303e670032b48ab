"""How much of the demand for several products the supplies could meet, if every route were open."""

from collections import deque

from .numbers import Ints


def most_supplied(supply: Ints, product_supply: Ints, demand: list[int]) -> tuple[list[int], list[int]]:
    """How much of each product a maximum flow from the origins to the products gives; and the products that
    go short, with those that compete with them for a supply.

    `product_supply` has a row for each origin, and `demand` is the total of each product.
    """
    spare: list[int] = supply.tolist()
    limit: list[list[int]] = product_supply.tolist()
    made = [[0] * len(demand) for _ in spare]
    supplied = [0] * len(demand)
    short: set[int] = set()
    for product, wanted in enumerate(demand):
        for origin, room in enumerate(spare):
            made[origin][product] = min(room, limit[origin][product], wanted - supplied[product])
            spare[origin] -= made[origin][product]
            supplied[product] += made[origin][product]
        while supplied[product] < wanted:
            path, reached = _path_to_spare_supply(product, spare, limit, made)
            if not path:
                short |= reached
                break
            raised, lowered = path[::2], path[1::2]
            rooms = [limit[i][k] - made[i][k] for i, k in raised] + [made[i][k] for i, k in lowered]
            amount = min(wanted - supplied[product], spare[path[-1][0]], *rooms)
            for position, (i, k) in enumerate(path):
                made[i][k] += -amount if position % 2 else amount
            spare[path[-1][0]] -= amount
            supplied[product] += amount
    return supplied, sorted(short)


def _path_to_spare_supply(
    start: int, spare: list[int], limit: list[list[int]], made: list[list[int]]
) -> tuple[list[tuple[int, int]], set[int]]:
    """Pairs of an origin and a product, of which it makes more and less in turn; and the products that the
    search reached. There are no pairs if it found no spare supply."""
    paths: dict[int, list[tuple[int, int]]] = {start: []}
    queue = deque([start])
    seen = set()
    while queue:
        product = queue.popleft()
        for origin, of_origin in enumerate(made):
            if origin in seen or of_origin[product] == limit[origin][product]:
                continue
            seen.add(origin)
            path = [*paths[product], (origin, product)]
            if spare[origin]:
                return path, set(paths)
            for other in (other for other, amount in enumerate(of_origin) if amount and other not in paths):
                paths[other] = [*path, (origin, other)]
                queue.append(other)
    return [], set(paths)

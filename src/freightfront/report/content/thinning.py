"""Which items of a long list to show."""


def spread(count: int, most: int) -> list[int]:
    """At most `most` of the positions below `count`, evenly spaced, with both ends."""
    if count <= most:
        return list(range(count))
    return sorted({round(k * (count - 1) / max(most - 1, 1)) for k in range(most)})

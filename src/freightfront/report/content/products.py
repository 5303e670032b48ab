"""Where a plan makes each product and where it leaves one short, for a report's lists of places."""

from collections.abc import Mapping

from ...model.result import Point

ByPlace = Mapping[str, float]


def production_lists(point: Point) -> dict[str, ByPlace]:
    """By label. There is none with one product."""
    return {f"Production of {product}": made for product, made in point.production_by_product.items()}


def unmet_lists(point: Point) -> dict[str, ByPlace]:
    """By label. There is none if all demand is met."""
    if not point.shipments.instance.products:
        return {"Unmet demand": unmet} if (unmet := point.unmet_demand) else {}
    return {f"Unmet demand for {product}": short for product, short in point.unmet_demand_by_product.items()}

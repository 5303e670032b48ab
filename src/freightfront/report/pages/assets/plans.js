// Plans from the page's data. Amounts are whole units of 1 / data.scale, so sums are exact.

// A plan stores only the shipments that are new in it, as triples: the step from the previous route
// number, the units, and the number of plans in a row that the shipment holds for.
function unitsByRoute(index) {
  const carried = new Map();
  for (let first = 0; first <= index; first++) {
    const runs = data.plans[first].runs;
    for (let k = 0, route = 0; k < runs.length; k += 3) {
      route += runs[k];
      if (first + runs[k + 2] > index) carried.set(route, runs[k + 1]);
    }
  }
  return carried;
}

function routeFacts(route) {
  const { origin, destination, mode, time, unitCost } = data.routes;
  return {
    route,
    origin: origin[route],
    destination: destination[route],
    mode: data.modes[mode[route]],
    time: time[route],
    unitCost: unitCost[route],
  };
}

function shipmentsOf(index) {
  const shipments = [...unitsByRoute(index)].map(([route, units]) => {
    const facts = routeFacts(route);
    const load = data.routes.load[route];
    const charges = data.routes.charge[route] * (load ? Math.ceil(units / load) : 1);
    const slowest = data.timed && facts.time === data.plans[index].time;
    return { ...facts, units, charges, slowest, cost: (units / data.scale) * facts.unitCost + charges };
  });
  return shipments.sort((a, b) => a.origin - b.origin || a.destination - b.destination || a.route - b.route);
}

// For each origin or destination: its limit, and what the shipments take of it.
function placesOf(shipments, side) {
  const [names, limits] = side === "origin" ? [data.origins, data.supply] : [data.destinations, data.demand];
  const places = names.map((name, k) => ({ name, limit: limits[k], used: 0 }));
  for (const shipment of shipments) places[shipment[side]].used += shipment.units;
  return places;
}

// The routes whose amount differs between two plans, largest change first.
function changesBetween(from, to) {
  const [before, after] = [unitsByRoute(from), unitsByRoute(to)];
  return [...new Set([...before.keys(), ...after.keys()])]
    .filter((route) => before.get(route) !== after.get(route))
    .map((route) => ({ ...routeFacts(route), before: before.get(route) ?? 0, after: after.get(route) ?? 0 }))
    .sort((a, b) => Math.abs(b.after - b.before) - Math.abs(a.after - a.before) || a.route - b.route);
}

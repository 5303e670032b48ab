// Plans from the page's data. Amounts are whole units of 1 / data.scale, so sums are exact.

const { names, firstDepot, firstDestination } = data.places;
const kindOf = (place) => (place < firstDepot ? "origin" : place < firstDestination ? "depot" : "destination");

const COLOURS = ["#2474a8", "#e08a1e", "#2f9468", "#9a5fb5", "#d1564a", "#3aa9bd", "#8a7a3a", "#d06ba0"];
const colourOf = (site) => COLOURS[site % COLOURS.length];

// A plan stores only the shipments that are new in it, as triples: the step from the previous route
// number, the units, and the number of plans in a row that the shipment holds for. Its `costs` has a
// pair for each, the variable cost and the charges, and with CO2 another: the CO2 and what it costs.
function carriedByRoute(index) {
  const carried = new Map();
  const stride = data.co2Parts ? 4 : 2;
  for (let first = 0; first <= index; first++) {
    const { runs, costs } = data.plans[first];
    for (let k = 0, route = 0; 3 * k < runs.length; k++) {
      route += runs[3 * k];
      if (first + runs[3 * k + 2] <= index) continue;
      const [variable, charges, co2 = 0, co2Cost = 0] = costs.slice(stride * k, stride * (k + 1));
      carried.set(route, { units: runs[3 * k + 1], variable, charges, co2, co2Cost, cost: variable + charges + co2Cost });
    }
  }
  return carried;
}

// A plan stores what it has for a site or a limit only where that differs from the plan before.
function listOf(index, key, length, absent) {
  const entries = new Array(length).fill(absent);
  for (const plan of data.plans.slice(0, index + 1)) for (const [k, entry] of plan[key]) entries[k] = entry;
  return entries;
}

// Under a service level, the shipments that stand out as slowest are the deliveries that miss the plan's time.
function isSlowest({ time, destination }, plan) {
  if (data.serviceLevel) return kindOf(destination) === "destination" && time > plan.time;
  return data.timed && time === plan.time;
}
const SLOWEST_MARK = `A dashed line marks ${data.serviceLevel ? "a delivery that takes longer than the plan's time" : "the slowest route"}.`;

function routeFacts(route) {
  const { origin, destination, mode, time, unitCost, loadSize, deliveries } = data.routes;
  return {
    route,
    origin: origin[route],
    destination: destination[route],
    mode: data.modes[mode[route]],
    time: time[route],
    unitCost: unitCost[route],
    loadSize: loadSize[route],
    deliveries: deliveries?.[route] ?? 1,
  };
}

function shipmentsOf(index) {
  const shipments = [...carriedByRoute(index)].map(([route, carried]) => {
    const facts = routeFacts(route);
    const slowest = isSlowest(facts, data.plans[index]);
    // Under a rate card, a unit pays the average.
    const unitCost = facts.unitCost ?? Number(((carried.variable * data.scale) / carried.units).toPrecision(5));
    return { ...facts, ...carried, unitCost, slowest };
  });
  return shipments.sort((a, b) => a.origin - b.origin || a.destination - b.destination || a.route - b.route);
}

// For each place of one kind: its limit, and what it sends or, for a destination, receives.
function placesOf(shipments, kind) {
  const places = names.map((name, k) => ({ place: k, name, limit: data.places.limits[k], used: 0 }));
  const side = kind === "destination" ? "destination" : "origin";
  for (const shipment of shipments) places[shipment[side]].used += shipment.units;
  return places.filter((_, k) => kindOf(k) === kind);
}

// The routes whose amount differs between two plans, largest change first.
function changesBetween(from, to) {
  const [before, after] = [carriedByRoute(from), carriedByRoute(to)];
  const change = (route) => {
    const [old, now] = [before, after].map((carried) => carried.get(route) ?? { units: 0, cost: 0 });
    return { ...routeFacts(route), before: old.units, after: now.units, extra: now.cost - old.cost };
  };
  return [...new Set([...before.keys(), ...after.keys()])]
    .filter((route) => before.get(route)?.units !== after.get(route)?.units)
    .map(change)
    .sort((a, b) => Math.abs(b.after - b.before) - Math.abs(a.after - a.before) || a.route - b.route);
}

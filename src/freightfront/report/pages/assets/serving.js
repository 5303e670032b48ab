// What a plan means for its customers and its trucks. These are the rules of content/customers.py and loads.py.

// The sites' costs as they reach each place. Each site in turn hands its cost on and drops out, and those
// that feed it then feed its receivers directly. That is exact even where goods go round a circle of depots.
function passedDown(shipments, siteCosts) {
  const borne = names.map((_, place) => siteCosts[place] ?? 0);
  const sends = new Map();
  const add = (onward, end, units) => onward.set(end, (onward.get(end) ?? 0) + units);
  for (const { origin, destination, units, cost } of shipments) {
    if (!sends.has(origin)) sends.set(origin, new Map());
    add(sends.get(origin), destination, units);
    if (kindOf(destination) === "depot") borne[destination] += cost;
  }
  const depots = [...sends].filter(([site]) => kindOf(site) === "depot").map(([, onward]) => onward);
  for (const site of [...sends.keys()].sort((a, b) => a - b)) {
    const onward = sends.get(site);
    onward.delete(site);
    const sent = total([...onward.values()], (units) => units);
    if (!sent) continue;
    const shares = [...onward].map(([end, units]) => [end, units / sent]);
    onward.clear();
    for (const [end, share] of shares) borne[end] += borne[site] * share;
    borne[site] = 0;
    for (const feeder of depots.filter((other) => other.has(site))) {
      for (const [end, share] of shares) add(feeder, end, feeder.get(site) * share);
      feeder.delete(site);
    }
  }
  return borne;
}

function customersOf(shipments, siteCosts) {
  const borne = passedDown(shipments, siteCosts);
  const stranded = total(borne.slice(0, firstDestination), (cost) => cost);
  const customers = placesOf(shipments, "destination").map((place) => ({ ...place, delivery: 0, time: null }));
  for (const { destination, cost, time } of shipments.filter((s) => kindOf(s.destination) === "destination")) {
    const customer = customers[destination - firstDestination];
    customer.delivery += cost;
    customer.time = Math.max(customer.time, time);
  }
  const weight = [(c) => c.used, (c) => c.limit, () => 1].find((weigh) => customers.some(weigh));
  const weights = total(customers, weight);
  return customers.map((customer, k) => {
    const upstream = borne[customer.place] + (stranded * weight(customer)) / weights;
    const shortage = ((data.places.shortageCosts[k] ?? 0) * Math.max(0, customer.limit - customer.used)) / data.scale;
    const goods = customer.delivery + upstream;
    return { ...customer, upstream, shortage, cost: goods + shortage, unitCost: customer.used ? (goods * data.scale) / customer.used : null };
  });
}

// One entry for each time of a route into a destination, soonest first.
function deliveredWithin(shipments) {
  const deliveries = shipments.filter((s) => kindOf(s.destination) === "destination").sort((a, b) => a.time - b.time);
  const whole = total(deliveries, (s) => s.units);
  let units = 0;
  return groupedBy(deliveries, (s) => s.time).map((together) => {
    units += total(together, (s) => s.units);
    return { time: together[0].time, units, share: units / whole };
  });
}

// Of those shipments that go by the load.
function loadsOf(shipments) {
  const loaded = shipments.filter((s) => s.loadSize);
  const perDelivery = (s) => Math.ceil(s.units / s.loadSize);
  const room = total(loaded, (s) => perDelivery(s) * s.loadSize);
  return { number: total(loaded, (s) => perDelivery(s) * s.deliveries), fill: total(loaded, (s) => s.units) / room };
}

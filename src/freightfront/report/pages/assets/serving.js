// What a plan means for its customers and its trucks. These are the rules of content/customers.py, sharing.py and loads.py.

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

// By which to divide a cost that no shipment bears.
const weightAmong = (served) => [(each) => each.used, (each) => each.limit, () => 1].find((weigh) => served.some(weigh));

function withTotals(served) {
  const goods = served.delivery + served.upstream;
  return { ...served, cost: goods + served.shortage, unitCost: served.used ? (goods * data.scale) / served.used : null };
}

// The shipments and the sites' costs are those of one `product`, which is null if there is no other.
function customersOf(shipments, siteCosts, product) {
  const borne = passedDown(shipments, siteCosts);
  const stranded = total(borne.slice(0, firstDestination), (cost) => cost);
  const customers = placesOf(shipments, "destination", product).map((place) => ({ ...place, delivery: 0, time: null }));
  for (const { destination, cost, time } of shipments.filter((s) => kindOf(s.destination) === "destination")) {
    const customer = customers[destination - firstDestination];
    customer.delivery += cost;
    customer.time = Math.max(customer.time, time);
  }
  const weight = weightAmong(customers);
  const weights = total(customers, weight);
  return customers.map((customer, k) => {
    const upstream = borne[customer.place] + (stranded * weight(customer)) / weights;
    const unmet = Math.max(0, customer.limit - customer.used);
    const shortage = ((data.places.shortageCosts[entryOf(k, product)] ?? 0) * unmet) / data.scale;
    return withTotals({ ...customer, unmet, upstream, shortage });
  });
}

// For each product: its shipments, its sites with its part of their costs, and its customers.
function productsOf(shipments, index) {
  const siteCosts = listOf(index, "sites", firstDestination, 0);
  if (!products.length) return [{ shipments, customers: customersOf(shipments, siteCosts, null) }];
  const unshared = listOf(index, "siteProducts", firstDestination * products.length, 0);
  const sitesOf = (own, product) => ["origin", "depot"].flatMap((kind) => placesOf(own, kind, product));
  const sent = sitesOf(shipments, null).map((site) => site.used);
  const shared = siteCosts.map((cost, site) => cost - total([...products.keys()], (product) => unshared[entryOf(site, product)]));
  const delivered = products.map((_, product) => {
    const own = shipments.filter((s) => s.product === product);
    const places = placesOf(own, "destination", product);
    return { own, used: total(places, (place) => place.used), limit: total(places, (place) => place.limit) };
  });
  const weight = weightAmong(delivered);
  const weights = total(delivered, weight);
  return delivered.map(({ own }, product) => {
    const share = ({ place, used }) => (sent[place] ? used / sent[place] : weight(delivered[product]) / weights);
    const cost = (site) => shared[site.place] * share(site) + unshared[entryOf(site.place, product)];
    const sites = sitesOf(own, product).map((site) => ({ ...site, cost: cost(site) }));
    return { shipments: own, sites, customers: customersOf(own, sites.map((site) => site.cost), product) };
  });
}

// As one: a customer's products, or a product's customers. It keeps the names of the first.
function together(served) {
  const sums = ["limit", "used", "unmet", "delivery", "upstream", "shortage"].map((key) => [key, total(served, (each) => each[key])]);
  const time = served.reduce((most, each) => (each.time === null ? most : Math.max(most, each.time)), null);
  return withTotals({ ...served[0], ...Object.fromEntries(sums), time });
}

function allCustomers(byProduct) {
  const [{ customers: first }] = byProduct;
  return products.length ? first.map((_, k) => together(byProduct.map(({ customers }) => customers[k]))) : first;
}

// One entry for each time of a route into a destination, soonest first.
function deliveredWithin(shipments) {
  const deliveries = shipments.filter((s) => kindOf(s.destination) === "destination").sort((a, b) => a.time - b.time);
  const whole = total(deliveries, (s) => s.units);
  let units = 0;
  return groupedBy(deliveries, (s) => s.time).map((alike) => {
    units += total(alike, (s) => s.units);
    return { time: alike[0].time, units, share: units / whole };
  });
}

// Of those routes whose goods go by the load.
function loadsOf(routes) {
  const loaded = routes.filter((s) => s.loadSize);
  const perDelivery = (s) => Math.ceil(s.units / s.loadSize);
  const room = total(loaded, (s) => perDelivery(s) * s.loadSize);
  return { number: total(loaded, (s) => perDelivery(s) * s.deliveries), fill: total(loaded, (s) => s.units) / room };
}

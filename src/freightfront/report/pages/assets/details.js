// The parts of the page that describe the chosen plan.

const PART_COLOURS = {
  production: "#2f9468",
  handling: "#3aa9bd",
  freight: "#2474a8",
  route_charges: "#e08a1e",
  origin_charges: "#9a5fb5",
  depot_charges: "#8a7a3a",
  shortage: "#d1564a",
  co2: "#55626e",
};
const hasModes = data.modes.some(Boolean);
const hasLoads = data.routes.loadSize.some(Boolean);
const hasSiteCosts = data.plans.some((plan) => plan.sites.length);
const hasSiteCo2 = data.plans.some((plan) => plan.siteCo2.length);
const hasRates = data.routes.unitCost.some((rate) => rate !== 0) || data.plans.some((plan) => plan.split.freight);
const hasCharges = data.plans.some((plan) => plan.split.route_charges);

// `name` is that of a column in content/schema.py.
function column(name, cell, look = "") {
  const { title, kind } = data.columns[name];
  return { title, kind: `${kind} ${look}`, cell: kind === "name" ? (row) => nameOf(cell(row)) : cell };
}
const planName = (index) => (index < data.count ? `plan ${asNumber(index + 1)}` : "the starting plan");

const shareMet = (look) => column("DEMAND_MET", ({ used, limit }) => (limit ? asShare(used / limit, data.leastShare) : "–"), look);

function routeName({ origin, destination, mode }) {
  const ends = [nameOf(names[origin]), " → ", nameOf(names[destination])];
  return mode ? [...ends, " by ", nameOf(mode)] : ends;
}

function tile(id, title, figure, tone, ...rest) {
  show(id, html("h3", {}, title), html("p", { class: `big ${tone}` }, figure), ...rest);
}

function showTitle(index) {
  const plan = data.plans[index];
  const title = data.count > 1 ? `Plan ${asNumber(index + 1)} of ${asNumber(data.count)} ` : "The plan";
  const time = data.serviceLevel ? asPromise(plan.time) : `time ${asDuration(plan.time)}`;
  const figures = data.count > 1 && `cost ${asMoney(plan.cost)}, ${time}`;
  show("plan-title", title, html("small", {}, figures));
}

// A bar and a line for each part of a whole. `titles` has pairs of a key and a title.
function splitInto(titles, figures, whole, asFigure) {
  const parts = titles.map(([key, title]) => ({ title, paint: `background:${PART_COLOURS[key]}`, figure: figures[key] }));
  const slice = (part) => part.figure && html("i", { style: `${part.paint};width:${(100 * part.figure) / whole}%` });
  const line = (part) =>
    html("p", { class: "part" }, html("i", { style: part.paint }), part.title, html("span", { class: "number" }, asFigure(part.figure)));
  // A bar cannot show a part that is negative.
  const bar = parts.every((part) => part.figure >= 0) && whole > 0 && html("div", { class: "split" }, parts.map(slice));
  return [bar, parts.map(line)];
}

function showCost(plan) {
  const titles = Object.entries(data.costParts).filter(([key]) => data.plans.some((other) => other.split[key]));
  tile("cost", "Total cost", asMoney(plan.cost), "", ...splitInto(titles, plan.split, plan.cost, asCost));
}

function showDemand(routes) {
  const places = placesOf(routes, "destination");
  const lack = (place) => place.limit - place.used;
  const short = places.filter(lack);
  const shipped = `${asQuantity(total(places, (place) => place.used))} shipped on ${counted(routes.length, "route")}.`;
  byId("unmet").parentElement.hidden = !short.length;
  if (!short.length) return tile("served", "Demand", "All met", "", html("p", {}, shipped));
  const who = short.length === 1 ? nameOf(short[0].name) : counted(short.length, "destination");
  const lowest = short.reduce((least, place) => Math.min(least, place.used / place.limit), 1);
  const fair = data.leastShare && ` Each gets at least ${asShare(lowest, data.leastShare)} of its demand.`;
  tile("served", "Demand", `${asQuantity(total(short, lack))} unmet`, "open", html("p", {}, shipped, " Short: ", who, ".", fair));
}

function showUnmet(customers) {
  const short = customers.filter((c) => c.unmet).sort((a, b) => b.unmet - a.unmet);
  const cost = data.places.shortageCosts.length && column("SHORTAGE_COST", (c) => asCost(c.shortage));
  const table = short.length ? placeListing(["CUSTOMER", "DEMAND", "RECEIVES", "UNMET"], short, [cost, shareMet()]) : "None.";
  show("unmet", productNote(), table);
}

function showLoads(routes) {
  const loaded = routes.filter((s) => s.loadSize);
  if (!loaded.length) return tile("loads", "Loads", "None", "", html("p", {}, "No route in this plan is charged by the load."));
  const line = (ofMode) => {
    const { number, fill } = loadsOf(ofMode);
    return html("p", {}, hasModes && [asNumber(number), ...(ofMode[0].mode ? [" by ", nameOf(ofMode[0].mode)] : []), ", "], `${asShare(fill)} full`);
  };
  const byMode = groupedBy(loaded, (s) => s.mode);
  const inAll = byMode.length > 1 && html("p", {}, `${asShare(loadsOf(loaded).fill)} full in all`);
  tile("loads", "Loads", asNumber(loadsOf(loaded).number), "", inAll, byMode.map(line));
}

// Of many candidates few may be used, so those come first.
function showSites(id, [kind, limit, used, left], places, index) {
  const [costs, co2] = ["sites", "siteCo2"].map((key) => listOf(index, key, firstDestination, 0));
  const sizes = listOf(index, "sizes", firstDestination, null);
  const sites = places.map((site) => {
    const [size, capacity] = sizes[site.place] ?? [];
    return size ? { ...site, size, limit: Math.round(capacity * data.scale) } : site;
  });
  const layout = sites.some((site) => site.size) ? [kind, "CAPACITY", used, "SPARE"] : [kind, limit, used, left];
  const state = ({ place, limit, used }) => (used ? (limit ? asShare(used / limit) : "runs") : data.places.idleStates[place]);
  const columns = [
    column("FULL", state),
    hasSiteCosts && column("SITE_COST", ({ place }) => asCost(costs[place]), "wide"),
    hasSiteCo2 && column("CO2", ({ place }) => asCo2(co2[place]), "wide"),
  ];
  const running = html("p", {}, `Running: ${asNumber(sites.filter((site) => site.used).length)} of ${asNumber(sites.length)}.`);
  show(id, running, placeListing(layout, sites.sort((a, b) => !a.used - !b.used), columns));
}

// For a table of customers or of products.
function costToServeColumns(served) {
  const [hasUpstream, hasShortage] = ["upstream", "shortage"].map((part) => served.some((c) => c[part]));
  return [
    (hasUpstream || hasShortage) && column("DELIVERY_COST", (c) => asCost(c.delivery), "wide"),
    hasUpstream && column("UPSTREAM_COST", (c) => asCost(c.upstream), "wide"),
    hasShortage && column("SHORTAGE_COST", (c) => asCost(c.shortage), "wide"),
    column("COST_TO_SERVE", (c) => asCost(c.cost)),
    column("PER_UNIT", (c) => (c.unitCost === null ? "–" : asAverage(c.unitCost))),
  ];
}

function showCustomers(plan, byProduct) {
  const product = chosenProduct();
  const customers = product === null ? allCustomers(byProduct) : byProduct[product].customers.filter((c) => c.limit || c.cost);
  const columns = [
    column("CUSTOMER", (c) => c.name),
    column("RECEIVES", (c) => asAmount(c.used)),
    data.showsShares && shareMet("wide"),
    data.timed && column("SLOWEST_ROUTE", (c) => (c.time === null ? "–" : asTime(c.time)), "wide"),
    ...costToServeColumns(customers),
  ];
  const part = product === null ? "" : `${asMoney(total(customers, (c) => c.cost))}, this product's part of `;
  const sum = html("p", {}, `The most expensive come first. Together they add up to ${part}the plan's cost of ${asMoney(plan.cost)}. “Terms” explains how costs are shared.`);
  const rule = products.length && hint(product === null ? "Choose a product to see each destination's cost for it alone." : data.products.servingRule);
  show("customers", productNote(), sum, listing("Customers", columns, customers.sort((a, b) => b.cost - a.cost), 15), rule);
}

// Only a depot may have no limit.
function placeListing([kind, limit, used, left], places, otherColumns) {
  const limited = (name, units, look) =>
    places.some((place) => place.limit !== null) &&
    column(name, (place) => (place.limit === null ? "–" : asAmount(units(place))), look);
  const columns = [
    { ...column(kind), cell: (place) => [nameOf(place.name), productLine(place)] },
    places.some((place) => place.size) && column("SIZE", (place) => place.size ?? "–"),
    limited(limit, (place) => place.limit),
    column(used, (place) => asAmount(place.used)),
    limited(left, (place) => place.limit - place.used, kind === "CUSTOMER" ? "" : "wide"),
    ...otherColumns,
  ];
  return listing(`${data.columns[kind].title}s`, columns, places, 15);
}

function showProof(plan) {
  const figure = plan.proved ? "Cost proved" : plan.gap.endsWith("%") ? `Gap ${plan.gap}` : "None";
  tile("proof", "Proof", figure, plan.proved ? "good" : "open", html("p", {}, plan.proof));
}

// A whole name finds that place alone, so "Depot 1" does not bring "Depot 10" with it.
function matching(shipments, wanted) {
  const namesOf = (s) => [names[s.origin], names[s.destination], s.mode];
  const having = (test) => shipments.filter((s) => namesOf(s).some((name) => test(name.toLowerCase())));
  const exact = having((name) => name === wanted);
  return exact.length ? exact : having((name) => name.includes(wanted));
}

// The map, the flows, the loads and the shipments, for the chosen product and the place that is searched for.
function showShipments(routes) {
  const [product, wanted] = [chosenProduct(), byId("search").value.trim()];
  const ofProduct = (some) => shipmentsOn(some).filter((s) => isChosen(s.product));
  const carrying = routes.filter((route) => route.lines.some((line) => isChosen(line.product)));
  const found = wanted ? matching(carrying, wanted.toLowerCase()) : carrying;
  const all = ofProduct(carrying);
  const shipments = wanted ? ofProduct(found) : all;
  const note = () =>
    wanted && hint(`Matching “${wanted}”: ${asNumber(shipments.length)} of ${counted(all.length, "shipment")}. Only these are counted here.`);
  const hasOwnLoads = hasLoads && !products.length;
  const slowWord = data.serviceLevel ? "later " : "slowest ";
  const columns = [
    { title: "Route", kind: "narrow", cell: (s) => [...routeName(s), productLine(s)] },
    column("ORIGIN", (s) => names[s.origin], "wide"),
    column("DESTINATION", (s) => names[s.destination], "wide"),
    hasModes && column("MODE", (s) => s.mode, "wide"),
    products.length && productColumn("wide"),
    column("AMOUNT", (s) => asAmount(s.units)),
    data.timed && column("ROUTE_TIME", (s) => [s.slowest && html("small", { class: "open" }, slowWord), asTime(s.time)]),
    data.routes.deliveries && column("DELIVERIES", (s) => asNumber(s.deliveries), hasLoads ? "wide" : ""),
    hasOwnLoads && column("LOADS", (s) => (s.loadSize ? asNumber(loadsOf([s]).number) : "–")),
    hasOwnLoads && column("FILL", (s) => (s.loadSize ? asShare(loadsOf([s]).fill) : "–")),
    hasRates && column("UNIT_COST", (s) => asPrice(s.unitCost), "wide"),
    hasRates && hasCharges && column("ROUTE_CHARGES", (s) => asCost(s.charges), "wide"),
    data.costParts.co2 && column("CO2_COST", (s) => asCost(s.co2Cost), "wide"),
    column("LINE_TOTAL", (s) => asCost(s.cost)),
    data.co2Parts?.includes("freight") && column("CO2", (s) => asCo2(s.co2), "wide"),
  ];
  const nothing = !all.length && "Nothing is shipped.";
  const [whole, drawn] = product === null ? [routes, found] : [all, shipments];
  show("flow", productNote(), nothing || (drawn.length && flowPicture(drawn)), note());
  if (data.map) show("map", productNote(), mapPicture(whole, drawn, product), note());
  if (hasLoads && products.length) show("mixes", mixListing(found), note());
  const rule = products.length && all.length && hint(data.products.sharingRule);
  show("shipments", productNote(), nothing || listing("Shipments", columns, shipments, 100), note(), rule);
}

// The plan to compare with: the one asked for where there is one, or else the first there is.
function rivalOf(index) {
  const rivals = { cheaper: index - 1, faster: index + 1 < data.count ? index + 1 : -1, start: data.count };
  const select = byId("rival");
  for (const option of select.options) option.disabled = rivals[option.value] < 0;
  const open = [...select.options].filter((option) => !option.disabled);
  select.value = (open.find((option) => option.value === select.dataset.wanted) ?? open[0]).value;
  return rivals[select.value];
}

function tradeSentence(plan, rival) {
  const [extra, delay] = [plan.cost - rival.cost, plan.time - rival.time];
  const cost = extra ? `${asMoney(Math.abs(extra))} ${extra > 0 ? "more" : "less"}` : "the same";
  const time = delay ? `${asDuration(Math.abs(delay))} ${delay > 0 ? "longer" : "shorter"}` : "the same";
  const more = plan.delivered - rival.delivered;
  const unlike = more ? `; it delivers ${asQuantity(Math.abs(more))} ${more > 0 ? "more" : "less"}` : "";
  return `This plan costs ${cost}${data.timed ? `, and its time is ${time}` : ""}${unlike}.${co2Sentence(plan, rival)}`;
}

function showChanges(index) {
  const rival = rivalOf(index);
  const all = changesBetween(rival, index);
  const changes = all.filter((change) => isChosen(change.product));
  const [added, dropped] = ["before", "after"].map((side) => changes.filter((change) => !change[side]).length);
  const altered = changes.filter((change) => change.before !== change.after).length - added - dropped;
  const tally = `${products.length ? "Shipments" : "Routes"}: ${asNumber(added)} added, ${asNumber(dropped)} dropped, ${asNumber(altered)} with a new amount.`;
  const amounts = (title, side) => ({ title, kind: "number", cell: (c) => (c[side] ? asAmount(c[side]) : "–") });
  const columns = [
    { title: "Route", kind: "name", cell: (c) => [...routeName(c), productLine(c)] },
    amounts(rival < data.count ? `Plan ${asNumber(rival + 1)}` : "Start", "before"),
    amounts("This plan", "after"),
    column("CHANGE_IN_COST", (c) => signed(asCost(c.extra))),
  ];
  show("changes-title", `Changes from ${planName(rival)}`);
  const trade = html("strong", {}, tradeSentence(data.plans[index], data.plans[rival]));
  // The trade is that of the whole plan, so the note comes after it.
  const sentences = chosenProduct() === null ? [html("p", {}, trade, " ", tally)] : [html("p", {}, trade), productNote(), html("p", {}, tally)];
  const rule = products.length && hint(data.products.sharingRule);
  const table = changes.length ? [...listing("Changes", columns, changes, products.length ? 8 : 12), rule] : [];
  show("changes", all.length ? [...sentences, ...table] : "None: it is the same plan.");
}

// The parts that depend on the chosen product.
function showProduct(index, routes) {
  const byProduct = productsOf(shipmentsOn(routes), index);
  const chosenOnes = byProduct.filter((_, product) => isChosen(product));
  showShipments(routes);
  showUnmet(chosenOnes.flatMap(({ customers }) => customers));
  showCustomers(data.plans[index], byProduct);
  if (data.plans.length > 1) showChanges(index);
  if (!products.length) return;
  showProducts(data.plans[index], byProduct);
  showSitesByProduct(chosenOnes.flatMap(({ sites }) => sites));
}

function showPlan(index) {
  const [plan, routes] = [data.plans[index], routesOf(index)];
  showTitle(index);
  showCost(plan);
  if (data.timed) showTime(plan, routes);
  showDemand(routes);
  showProof(plan);
  if (hasLoads) showLoads(routes);
  if (data.co2Parts) showCo2(plan);
  if (data.limits.length) showLimits(index);
  showSites("supply", ["ORIGIN_SITE", "SUPPLY", "SENDS", "KEEPS"], placesOf(routes, "origin"), index);
  if (firstDepot < firstDestination) {
    showSites("depots", ["DEPOT", "CAPACITY", "THROUGHPUT", "SPARE"], placesOf(routes, "depot"), index);
  }
  if (data.timed) showDeliveryTimes(plan, routes);
  showProduct(index, routes);
}

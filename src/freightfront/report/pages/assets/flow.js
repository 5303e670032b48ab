// The flow picture: origins on the left, destinations on the right, bands as wide as the amounts.
// It is 100 units across and stretched to fit, and its labels are HTML, so it suits any width.

const COLOURS = ["#2474a8", "#e08a1e", "#2f9468", "#9a5fb5", "#d1564a", "#3aa9bd", "#8a7a3a", "#d06ba0"];
const MOST_PLACES = 30;
const MOST_BANDS = 80;
const ROOMY_PLACES = 14;
const BAR = 2.5;

// As many shipments as stay legible: a slowest one, then the largest.
function legible(shipments) {
  const bySize = [...shipments].sort((a, b) => b.units - a.units);
  const [origins, destinations, kept] = [new Set(), new Set(), new Set()];
  const fits = (places, place) => places.has(place) || places.size < MOST_PLACES;
  for (const shipment of [bySize.find((s) => s.slowest) ?? bySize[0], ...bySize]) {
    if (kept.size === MOST_BANDS || !fits(origins, shipment.origin) || !fits(destinations, shipment.destination)) break;
    origins.add(shipment.origin);
    destinations.add(shipment.destination);
    kept.add(shipment);
  }
  return [...kept];
}

function nodesOf(bands, side) {
  const nodes = new Map();
  for (const band of bands) {
    if (!nodes.has(band[side])) nodes.set(band[side], { place: band[side], bands: [] });
    nodes.get(band[side]).bands.push(band);
  }
  return [...nodes.values()];
}

// Destinations go beside the origins that serve them, so that few bands cross.
function orderedNodes(bands) {
  const left = nodesOf(bands, "origin").sort((a, b) => a.place - b.place);
  const row = new Map(left.map((node, k) => [node.place, k]));
  const pull = (node) => total(node.bands, (b) => b.units * row.get(b.origin)) / total(node.bands, (b) => b.units);
  const right = nodesOf(bands, "destination").sort((a, b) => pull(a) - pull(b) || a.place - b.place);
  const rank = new Map(right.map((node, k) => [node.place, k]));
  for (const node of left) node.bands.sort((a, b) => rank.get(a.destination) - rank.get(b.destination));
  for (const node of right) node.bands.sort((a, b) => a.origin - b.origin);
  return [left, right];
}

const roomFor = (node, label) => Math.max(label, total(node.bands, (band) => band.width) + label / 3);

// Spreads the nodes over the height, and notes on each band where it meets this side.
function stack(nodes, end, height, label) {
  const spare = (height - total(nodes, (node) => roomFor(node, label))) / nodes.length;
  let y = 0;
  for (const node of nodes) {
    const room = roomFor(node, label) + spare;
    node.size = total(node.bands, (band) => band.width);
    node.middle = y + room / 2;
    let edge = node.middle - node.size / 2;
    for (const band of node.bands) {
      band[end] = edge + band.width / 2;
      edge += band.width;
    }
    y += room;
  }
}

const colourOf = (origin) => COLOURS[origin % COLOURS.length];

function bandShape(band) {
  const [a, b, half, right] = [band.from, band.to, band.width / 2, 100 - BAR];
  const d = `M${BAR} ${a - half}C50 ${a - half} 50 ${b - half} ${right} ${b - half}
    V${b + half}C50 ${b + half} 50 ${a + half} ${BAR} ${a + half}z`;
  const route = `${data.origins[band.origin]} → ${data.destinations[band.destination]}`;
  const title = svg("title", {}, `${route}${band.mode && ` by ${band.mode}`}: ${asAmount(band.units)}`);
  return svg("path", { class: "band", d, fill: colourOf(band.origin) }, title);
}

function slowMark({ from, to }) {
  const d = `M${BAR} ${from}C50 ${from} 50 ${to} ${100 - BAR} ${to}`;
  return svg("path", { class: "slowest", d, "vector-effect": "non-scaling-stroke" });
}

const bar = (node, x, fill) => svg("rect", { x, y: node.middle - node.size / 2, width: BAR, height: node.size, fill });

function labels(side, nodes, names) {
  const label = (node) => {
    const amount = html("span", {}, asAmount(total(node.bands, (band) => band.units)));
    return html("div", { class: "place", style: `top:${node.middle}px` }, nameOf(names[node.place]), amount);
  };
  return html("div", { class: side }, nodes.map(label));
}

function flowPicture(shipments) {
  const shown = legible(shipments);
  const units = total(shown, (shipment) => shipment.units);
  const ink = Math.min(210, 45 * shown.length);
  const bands = shown.map((shipment) => ({ ...shipment, width: Math.max(1.5, (ink * shipment.units) / units) }));
  const [left, right] = orderedNodes(bands);
  const dense = Math.max(left.length, right.length) > ROOMY_PLACES;
  const label = dense ? 18 : 34;
  const height = Math.max(...[left, right].map((nodes) => total(nodes, (node) => roomFor(node, label))));
  stack(left, "from", height, label);
  stack(right, "to", height, label);
  const drawing = svg(
    "svg",
    { viewBox: `0 0 100 ${height}`, preserveAspectRatio: "none" },
    bands.map(bandShape),
    bands.filter((band) => band.slowest).map(slowMark),
    left.map((node) => bar(node, 0, colourOf(node.place))),
    right.map((node) => bar(node, 100 - BAR, "#55626e")),
  );
  const picture = html(
    "div",
    { class: dense ? "flow dense" : "flow", role: "img", "aria-label": "The shipments as bands; a table follows" },
    labels("origins", left, data.origins),
    html("div", { style: `height:${height}px` }, drawing),
    labels("destinations", right, data.destinations),
  );
  return [picture, html("p", { class: "hint" }, flowCaption(shown, shipments.length))];
}

function flowCaption(shown, count) {
  const slow = shown.some((shipment) => shipment.slowest);
  const key = `A wider band carries more.${slow ? " A dashed line marks the slowest route." : ""}`;
  if (shown.length === count) return key;
  const which = slow ? "the largest, and a slowest" : "the largest";
  return `${key} Only ${shown.length} of ${asNumber(count)} shipments are drawn and added up here: ${which}.`;
}

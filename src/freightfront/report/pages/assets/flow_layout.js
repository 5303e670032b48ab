// Where the flow picture puts things. Places stand in columns: origins, then depots, then destinations.
// A band crosses each column between its ends at a waypoint of its own, so it never runs through a depot.

const ROOMY_PLACES = 14;
const DEPOT_LABEL = 19;
const WAYPOINT_GAP = 3;

// Each depot's column, from 1: to the right of those that feed it, unless goods go in a circle.
function depotColumns(bands) {
  const depots = new Set([...endsOf(bands)].filter((place) => place.kind === "depot"));
  const columns = new Map();
  const visit = (depot) => {
    if (!columns.has(depot)) {
      columns.set(depot, 0);
      const feeders = bands.filter((band) => band.destination === depot && depots.has(band.origin));
      columns.set(depot, 1 + Math.max(0, ...feeders.map((band) => visit(band.origin))));
    }
    return columns.get(depot);
  };
  // A circle is cut where the visit began, so begin at the depots that no origin feeds.
  const fed = (depot) => total(bands, (b) => (b.destination === depot && !depots.has(b.origin) ? b.units : 0));
  [...depots].sort((a, b) => fed(a) - fed(b)).forEach(visit);
  return columns;
}

// The columns of nodes. Each band gets its `links`, left to right, each across one gap.
function linkUp(bands) {
  const ofDepots = depotColumns(bands);
  const lastColumn = 1 + Math.max(0, ...ofDepots.values());
  const columns = Array.from({ length: lastColumn + 1 }, () => []);
  const add = (column, place) => {
    columns[column].push({ column, place, left: [], right: [] });
    return columns[column].at(-1);
  };
  const nodeOf = (place) => {
    const column = place.kind === "origin" ? 0 : (ofDepots.get(place) ?? lastColumn);
    return columns[column].find((node) => node.place === place) ?? add(column, place);
  };
  for (const band of bands) {
    const ends = [nodeOf(band.origin), nodeOf(band.destination)];
    band.backward = ends[0].column > ends[1].column;
    const [first, end] = band.backward ? ends.reverse() : ends;
    band.links = [];
    for (let start = first; start !== end; start = band.links.at(-1).end) {
      const link = { band, start, end: start.column + 1 === end.column ? end : add(start.column + 1, null) };
      for (const list of [band.links, start.right, link.end.left]) list.push(link);
    }
  }
  return columns;
}

// A node goes beside those that serve it, so that few bands cross.
function order(columns) {
  const unitsOf = (link) => link.band.units;
  const pull = (node) =>
    node.left.length ? total(node.left, (link) => unitsOf(link) * link.start.row) / total(node.left, unitsOf) : 0;
  for (const nodes of columns) {
    nodes.sort((a, b) => pull(a) - pull(b) || a.place?.order - b.place?.order || 0);
    nodes.forEach((node, row) => (node.row = row));
  }
  for (const node of columns.flat()) {
    node.left.sort((a, b) => a.start.row - b.start.row);
    node.right.sort((a, b) => a.end.row - b.end.row);
  }
}

const widthOf = (links) => total(links, (link) => link.band.width);
const isDepot = (node) => node.place?.kind === "depot";

// A depot's label stands above it, and another place's beside it.
function roomFor(node, label) {
  if (node.place === null) return node.size + WAYPOINT_GAP;
  return isDepot(node) ? node.size + DEPOT_LABEL + 6 : Math.max(label, node.size + label / 3);
}

// Spreads the nodes over the height, and notes on each link where it meets them.
function stack(nodes, height, label) {
  const spare = (height - total(nodes, (node) => roomFor(node, label))) / nodes.length;
  let y = 0;
  for (const node of nodes) {
    const room = roomFor(node, label) + spare;
    node.middle = y + room / 2 + (isDepot(node) ? DEPOT_LABEL / 2 : 0);
    for (const [links, end] of [[node.left, "to"], [node.right, "from"]]) {
      let edge = node.middle - widthOf(links) / 2;
      for (const link of links) {
        link[end] = edge + link.band.width / 2;
        edge += link.band.width;
      }
    }
    y += room;
  }
}

function layOut(bands) {
  const columns = linkUp(bands);
  order(columns);
  const fullest = Math.max(...columns.map((nodes) => total(nodes, (node) => total(node.right, (link) => link.band.units))));
  const ink = Math.min(210, 45 * bands.length);
  for (const band of bands) band.width = Math.max(1.5, (ink * band.units) / fullest);
  for (const node of columns.flat()) node.size = Math.max(widthOf(node.left), widthOf(node.right));
  const dense = Math.max(columns[0].length, columns.at(-1).length) > ROOMY_PLACES;
  const label = dense ? 18 : 34;
  const height = Math.max(...columns.map((nodes) => total(nodes, (node) => roomFor(node, label))));
  for (const nodes of columns) stack(nodes, height, label);
  return { columns, height, dense };
}

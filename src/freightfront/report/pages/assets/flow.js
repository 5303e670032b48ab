// The flow picture: origins on the left, destinations on the right, bands as wide as the amounts.
// It is 100 units across and stretched to fit, and its labels are HTML, so it suits any width.

const COLOURS = ["#2474a8", "#e08a1e", "#2f9468", "#9a5fb5", "#d1564a", "#3aa9bd", "#8a7a3a", "#d06ba0"];
const MOST_PLACES = 30;
const MOST_BANDS = 80;
const BAR = 2.5;
const THE_REST = names.length; // a destination that stands for the shipments that are not drawn

const placeName = (place) => names[place] ?? "Rest";
const colourOf = (place) => (kindOf(place) === "destination" ? "#55626e" : COLOURS[place % COLOURS.length]);

// As many shipments as stay legible: a slowest one, then the largest.
function legible(shipments) {
  const bySize = [...shipments].sort((a, b) => b.units - a.units);
  const [drawn, kept] = [{ origin: new Set(), depot: new Set(), destination: new Set() }, new Set()];
  for (const shipment of [bySize.find((s) => s.slowest) ?? bySize[0], ...bySize]) {
    const ends = [shipment.origin, shipment.destination];
    for (const place of ends) drawn[kindOf(place)].add(place);
    if (kept.size === MOST_BANDS || ends.some((place) => drawn[kindOf(place)].size > MOST_PLACES)) break;
    kept.add(shipment);
  }
  // A depot that is drawn shows all that it gets from the places that are drawn.
  const places = endsOf([...kept]);
  const feeds = (s) => kindOf(s.destination) === "depot" && places.has(s.origin) && places.has(s.destination);
  return [...new Set([...kept, ...bySize.filter(feeds)])];
}

// Depots are filled in bulk and emptied in small lots. Without these bands, they would seem to keep the goods.
function restBands(shipments, shown) {
  const [drawn, places] = [new Set(shown), endsOf(shown)];
  if (![...places].some((place) => kindOf(place) === "depot")) return [];
  const rest = new Map();
  for (const { origin, units } of shipments.filter((s) => !drawn.has(s) && places.has(s.origin))) {
    rest.set(origin, (rest.get(origin) ?? 0) + units);
  }
  return [...rest].map(([origin, units]) => ({ origin, destination: THE_REST, mode: "", units }));
}

// The line through a band's links, moved down by `shift`: its corners, and then the path through them.
function course(band, left, shift) {
  return band.links.flatMap(({ start, end, from, to }) => [[left(start) + BAR, from + shift], [left(end), to + shift]]);
}

function curveThrough([first, ...others]) {
  const bend = ([x, y], k) => {
    const [before, level] = k ? others[k - 1] : first;
    return `C${(before + x) / 2} ${level} ${(before + x) / 2} ${y} ${x} ${y}`;
  };
  return `${first.join(" ")}${others.map(bend).join("")}`;
}

function bandShape(band, left) {
  const [upper, lower] = [course(band, left, -band.width / 2), course(band, left, band.width / 2).reverse()];
  const route = `${placeName(band.origin)} → ${placeName(band.destination)}`;
  const title = svg("title", {}, `${route}${band.mode && ` by ${band.mode}`}: ${asAmount(band.units)}`);
  const kind = band.backward ? "band backward" : band.destination === THE_REST ? "band rest" : "band";
  const d = `M${curveThrough(upper)}L${curveThrough(lower)}z`;
  return svg("path", { class: kind, d, fill: colourOf(band.origin), "vector-effect": "non-scaling-stroke" }, title);
}

function slowMark(band, left) {
  const d = `M${curveThrough(course(band, left, 0))}`;
  return svg("path", { class: "slowest", d, "vector-effect": "non-scaling-stroke" });
}

function placeLabel({ place }, bands, kind, style) {
  const sum = (side) => total(bands, (band) => (band[side] === place ? band.units : 0));
  const amount = html("span", {}, asAmount(Math.max(sum("origin"), sum("destination"))));
  return html("div", { class: `place ${kind}`, style }, nameOf(placeName(place)), amount);
}

function flowPicture(shipments) {
  const shown = legible(shipments);
  const bands = [...shown, ...restBands(shipments, shown)].map((shipment) => ({ ...shipment }));
  const { columns, height, dense } = layOut(bands);
  const pitch = (100 - BAR) / (columns.length - 1);
  const [left, top] = [(node) => node.column * pitch, (node) => node.middle - node.size / 2];
  const places = columns.flat().filter((node) => node.place !== null);
  const drawing = svg(
    "svg",
    { viewBox: `0 0 100 ${height}`, preserveAspectRatio: "none" },
    bands.map((band) => bandShape(band, left)),
    bands.filter((band) => band.slowest).map((band) => slowMark(band, left)),
    places.map((node) => svg("rect", { x: left(node), y: top(node), width: BAR, height: node.size, fill: colourOf(node.place) })),
  );
  const beside = (side, nodes) =>
    html("div", { class: side }, nodes.map((node) => placeLabel(node, bands, "", `top:${node.middle}px`)));
  const depots = places.filter(isDepot);
  const above = (node) => {
    const crowded = depots.some((other) => other !== node && Math.abs(top(other) - top(node)) < DEPOT_LABEL);
    const style = `top:${top(node) - 1}px;left:${left(node) + BAR / 2}%;max-width:${crowded ? pitch : 2 * pitch}%`;
    return placeLabel(node, bands, "depot", style);
  };
  const look = ["flow", dense && "dense", columns.length > 2 && "staged"].filter(Boolean).join(" ");
  const picture = html(
    "div",
    { class: look, role: "img", "aria-label": "The shipments as bands; a table follows" },
    beside("origins", columns[0]),
    html("div", { style: `height:${height}px` }, drawing, depots.map(above)),
    beside("destinations", columns.at(-1)),
  );
  return [picture, html("p", { class: "hint" }, flowCaption(bands, shown.length, shipments.length))];
}

function flowCaption(bands, drawn, count) {
  const slow = bands.some((band) => band.slowest);
  const which = slow ? "the largest, and a slowest" : "the largest";
  const share = `Only ${drawn} of ${asNumber(count)} shipments are drawn`;
  const sentences = [
    "A wider band carries more.",
    slow && "A dashed line marks the slowest route.",
    bands.some((band) => band.backward) && "A band outlined in red runs from right to left.",
    drawn < count &&
      (drawn < bands.length
        ? `${share} one by one: ${which}. “Rest” is all else that these places send.`
        : `${share} and added up here: ${which}.`),
  ];
  return sentences.filter(Boolean).join(" ");
}

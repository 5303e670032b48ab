// The flow picture: origins on the left, destinations on the right, bands as wide as the amounts.
// It is 100 units across and stretched to fit, and its labels are HTML, so it suits any width.

const BAR = 2.5;

const paintOf = (place) => (place.kind === "destination" || place.size ? "#55626e" : colourOf(place.order));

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
  const route = `${band.origin.name} → ${band.destination.name}`;
  const title = svg("title", {}, `${route}${band.mode && ` by ${band.mode}`}: ${asQuantity(band.units)}`);
  const kind = band.backward ? "band backward" : "band";
  const d = `M${curveThrough(upper)}L${curveThrough(lower)}z`;
  return svg("path", { class: kind, d, fill: paintOf(band.origin), "vector-effect": "non-scaling-stroke" }, title);
}

function slowMark(band, left) {
  const d = `M${curveThrough(course(band, left, 0))}`;
  return svg("path", { class: "slowest", d, "vector-effect": "non-scaling-stroke" });
}

// "Plant 12" gives way in its middle, as its number is what tells it from the others.
function shrinkingName(name) {
  const [, start, end] = /^(.*?)(\s?\d{1,6})?$/s.exec(shortened(name, 70));
  return html("bdi", { title: name }, html("b", {}, start), end);
}

function placeLabel({ place }, bands, kind, style) {
  const sum = (side) => total(bands, (band) => (band[side] === place ? band.units : 0));
  const amount = html("span", {}, asAmount(Math.max(sum("origin"), sum("destination"))));
  return html("div", { class: `place ${kind}`, style }, place.size ? html("i", {}, place.name) : shrinkingName(place.name), amount);
}

function flowPicture(shipments) {
  const bands = bandsOf(shipments);
  if (!bands.length) return [];
  const { columns, height, dense } = layOut(bands);
  const pitch = (100 - BAR) / (columns.length - 1);
  const [left, top] = [(node) => node.column * pitch, (node) => node.middle - node.size / 2];
  const places = columns.flat().filter((node) => node.place !== null);
  const drawing = svg(
    "svg",
    { viewBox: `0 0 100 ${height}`, preserveAspectRatio: "none" },
    bands.map((band) => bandShape(band, left)),
    bands.filter((band) => band.slowest).map((band) => slowMark(band, left)),
    places.map((node) => svg("rect", { x: left(node), y: top(node), width: BAR, height: node.size, fill: paintOf(node.place) })),
  );
  // Names give way on a narrow screen, and figures do not: the longest sets the column's least width.
  const beside = (side, nodes) => {
    const labels = nodes.map((node) => placeLabel(node, bands, "", `top:${node.middle}px`));
    const needs = labels.map(({ firstChild: name, lastChild: amount }, k) => {
      const [letters, figure] = [nodes[k].place.size ? name.textContent.length : Math.min(8, name.textContent.length), amount.textContent.length];
      return dense ? 0.85 * letters + figure + 2 : Math.max(letters, figure);
    });
    return html("div", { class: side, style: `min-width:${Math.max(...needs) + 1}ch` }, labels);
  };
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
  return [picture, hint(flowCaption(bands))];
}

function flowCaption(bands) {
  const groups = [...endsOf(bands)].filter((place) => place.size);
  const sentences = [
    `A wider band carries more${data.labels.amount && `; amounts are in ${data.labels.amount}`}.`,
    bands.some((band) => band.slowest) && SLOWEST_MARK,
    bands.some((band) => band.backward) && "A band outlined in red runs from right to left.",
    groups.length && "Smaller places are added up as “others”, so no shipment is left out.",
    groups.some((place) => place.kind === "destination") && "Destinations are grouped by the place that mainly serves them.",
  ];
  return sentences.filter(Boolean).join(" ");
}

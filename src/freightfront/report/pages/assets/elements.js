// Building blocks. Text only ever enters the page as a text node, so a name cannot become markup.

const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  for (const child of children.flat()) if (child) node.append(child);
  return node;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function show(id, ...children) {
  byId(id).replaceChildren();
  fill(byId(id), {}, children);
}

function numberFormat(fewest, most) {
  const format = new Intl.NumberFormat("en-US", { minimumFractionDigits: fewest, maximumFractionDigits: most });
  return (value) => format.format(value).replace(/^-(?=[0.]*$)/, "").replace("-", "−");
}
const asCost = numberFormat(data.costDecimals, data.costDecimals);
const asTime = numberFormat(data.timeDecimals, Math.max(data.timeDecimals, 4));
const asPlanTime = numberFormat(data.timeDecimals, data.timeDecimals);
const asPrice = numberFormat(Math.min(data.costDecimals, 2), Math.max(data.costDecimals, 6));
const asNumber = numberFormat(0, 6);
const asAmount = (units) => asNumber(units / data.scale);
const counted = (count, noun) => `${asNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
const total = (items, value) => items.reduce((sum, item) => sum + value(item), 0);

// A very long name keeps both its ends, where names tend to differ.
function nameOf(text) {
  const letters = [...text];
  const short = letters.length > 70 ? `${letters.slice(0, 44).join("")}…${letters.slice(-22).join("")}` : text;
  return html("bdi", { title: text }, short);
}

// A column is {title, kind, cell}. A long list shows its first rows and a button for the rest.
function listing(label, columns, rows, most) {
  const kept = columns.filter(Boolean);
  const line = (row) =>
    html("tr", row.slowest ? { class: "slowest" } : {}, kept.map((c) => html("td", { class: c.kind }, c.cell(row))));
  const head = html("tr", {}, kept.map((c) => html("th", { class: c.kind, scope: "col" }, c.title)));
  const body = html("tbody", {}, rows.slice(0, most).map(line));
  const table = html("table", {}, html("thead", {}, head), body);
  const box = html("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": label }, table);
  if (rows.length <= most) return [box];
  const button = html("button", { type: "button", class: "screen" }, "Show all");
  const more = html("p", { class: "hint more" }, `The first ${most} of ${asNumber(rows.length)} rows.`, button);
  button.addEventListener("click", () => {
    fill(body, {}, rows.slice(most).map(line));
    more.remove();
    box.focus();
  });
  return [box, more];
}

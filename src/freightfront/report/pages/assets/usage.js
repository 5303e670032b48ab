// What the chosen plan uses besides money: CO2, and the room that its limits give.

function showCo2(plan) {
  const titles = data.co2Parts.map((part) => [part, part[0].toUpperCase() + part.slice(1)]);
  tile("co2", "CO2", withUnit(asCo2(plan.co2), data.labels.co2), "", ...splitInto(titles, plan.co2Split, plan.co2, asCo2));
}

function co2Sentence(plan, rival) {
  if (!data.co2Parts) return "";
  const more = plan.co2 - rival.co2;
  return more ? ` It emits ${asCo2(Math.abs(more))} ${data.co2Unit} ${more > 0 ? "more" : "less"}.` : " It emits as much CO2.";
}

function showLimits(index) {
  const uses = listOf(index, "limits", data.limits.length, null);
  const limits = data.limits.map((limit, k) => ({ ...limit, use: uses[k][0], binding: uses[k][1] }));
  const bound = (name, key) =>
    limits.some((limit) => limit[key] !== null) && column(name, (limit) => (limit[key] === null ? "–" : asNumber(limit[key])));
  const columns = [
    column("LIMIT_NAME", (limit) => limit.name),
    column("COUNTED_IN", (limit) => limit.unit, "wide"),
    column("USE", (limit) => (limit.isCo2 ? asCo2 : asNumber)(limit.use)),
    bound("LEAST_USE", "least"),
    bound("MOST_USE", "most"),
    column("LIMIT_STATE", (limit) => limit.binding),
  ];
  const count = limits.filter((limit) => limit.binding).length;
  const tally = html("p", {}, `Binding: ${asNumber(count)} of ${asNumber(limits.length)}.`);
  show("limits", tally, listing("Limits", columns, limits.sort((a, b) => !a.binding - !b.binding), 10));
}

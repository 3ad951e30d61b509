// One row of the chart: its cells and its bars.
function drawRow(item, position, { share, flat }) {
  const depth = flat ? 0 : item.depth;
  const cell = (kind, ...content) => element("span", { class: kind, role: "gridcell" }, ...content);
  const name = cell("name", element("bdi", {}, item.title));
  name.style.setProperty("--depth", depth);
  const cells = [
    name,
    cell("was", ...momentCell(item, "planned_start")),
    cell(null, ...momentCell(item, "start")),
    cell(null, ...momentCell(item, "finish")),
    cell(KINDS.risky(item) ? "odds risky" : "odds", item.status === "planned" && chance(item.p_on_time)),
  ];
  return element(
    "div",
    {
      id: `row-${position}`,
      class: item.children ? "row section" : "row",
      role: "row",
      "data-row": position,
      "aria-rowindex": position + 2,
      "aria-level": depth + 1,
      "aria-expanded": item.open,
    },
    element("div", { class: "cells" }, ...cells),
    element("div", { class: "lane", "aria-hidden": true }, ...drawBars(item, share)),
  );
}

// The room that the longest name needs, in widths of a digit. East Asian signs take two.
function longestName({ tasks, sections }) {
  const room = ({ title, depth }) => title.replace(/[\u2e80-\uffff]/g, "00").length + 1.5 * depth + 4;
  return [...tasks, ...sections].reduce((most, item) => Math.max(most, room(item)), 0);
}

function momentCell(item, key) {
  if (!item[`${key}_date`]) return [item[key] != null && amount(item[key])];
  const { weekday, day, year } = dayParts(item[`${key}_date`]);
  return [element("span", { class: "weekday" }, `${weekday} `), `${day} ${year.slice(2)}`];
}

function drawBars(item, share) {
  const bar = (kind, from, to) =>
    element("i", { class: kind, style: `left:${100 * share(from)}%;width:${100 * (share(to) - share(from))}%` });
  return [
    item.planned_start != null && bar("original", item.planned_start, item.planned_finish ?? item.planned_start),
    item.buffer > 0 && bar("buffer", item.start - item.buffer, item.start),
    bar(`bar ${lookOf(item)}`, item.start, item.finish),
  ];
}

function lookOf(item) {
  if (item.children) return "section";
  if (item.status === "level of effort") return "effort";
  return ["milestone", "begun", "critical"].find((kind) => KINDS[kind](item)) ?? "";
}

// The plan as linked objects, and the rows that a filter leaves of it.
const KINDS = {
  all: () => true,
  risky: (task) => task.status === "planned" && task.p_on_time < 0.5,
  critical: (task) => task.criticality >= 0.5,
  milestone: (task) => task.duration === 0,
  begun: (task) => task.status === "under way",
  moved: (task) => task.moved,
};

function readSchedule(data) {
  const columns = Object.entries(data.tasks);
  const tasks = data.tasks.title.map((_, position) => {
    const task = { ties: [] };
    for (const [key, values] of columns) task[key] = values[position];
    return task;
  });
  const sections = data.sections.map((section) => ({ ...section, children: [], open: true }));
  const root = { children: [] };
  for (const item of [...sections, ...tasks]) {
    item.parent = sections[item.parent] ?? null;
    (item.parent ?? root).children.push(item);
  }
  arrange(root, 0, "");

  const tie = (from, to, rest) => ({ from: tasks[from], to: tasks[to], ...rest });
  const linked = new Set(data.links.map(([from, to, type]) => `${from} ${to} ${type}`));
  const ties = [
    ...data.links.map(([from, to, type, lag]) => tie(from, to, { type, lag })),
    ...data.handOvers.map(([from, to, resources]) =>
      tie(from, to, { type: "FS", resources, alongLink: linked.has(`${from} ${to} FS`) }),
    ),
  ];
  for (const each of ties) {
    each.from.ties.push(each);
    each.to.ties.push(each);
  }
  for (const position of data.moved) tasks[position].moved = true;
  return { ...data, tasks: tasks.sort(byStart), sections, root, ties };
}

const byStart = (a, b) => a.start - b.start || a.finish - b.finish;

// Orders a section's rows by start, drops sections without work, and spans the section over the rest.
function arrange(section, depth, path) {
  for (const item of section.children) {
    item.depth = depth;
    item.text = `${path} ${folded(item.title)}`;
    if (item.children) arrange(item, depth + 1, item.text);
  }
  section.children = section.children.filter((item) => item.children?.length !== 0).sort(byStart);
  if (!section.children.length) return;
  const [first] = section.children;
  const last = section.children.reduce((a, b) => (b.finish >= a.finish ? b : a));
  Object.assign(section, { start: first.start, start_date: first.start_date });
  Object.assign(section, { finish: last.finish, finish_date: last.finish_date });
}

function filterOf({ text, kind, resource, from, to }) {
  const matches = searchFor(text);
  return (task) =>
    KINDS[kind](task) &&
    matches(task.text) &&
    (!resource || task.resources?.some(([name]) => name === resource)) &&
    (!from || task.finish_date >= from) &&
    (!to || task.start_date <= to);
}

// The times that enclose a period of days, as closely as the tasks' own dates tell.
function periodOf({ tasks, span }, { from, to }) {
  let [low, high] = [0, span];
  for (const task of tasks) {
    for (const event of ["start", "finish"]) {
      if (from && task[`${event}_date`] < from) low = Math.max(low, task[event]);
      if (to && task[`${event}_date`] > to) high = Math.min(high, task[event]);
    }
  }
  return low < high ? [low, high] : [0, span];
}

// The wanted tasks under their sections, but for those in a closed section.
function outlineRows(root, tasks) {
  const wanted = new Set(tasks);
  for (const item of wanted) if (item.parent) wanted.add(item.parent);
  const rows = [];
  (function visit(section) {
    for (const item of section.children.filter((child) => wanted.has(child))) {
      rows.push(item);
      if (item.open) visit(item);
    }
  })(root);
  return rows;
}

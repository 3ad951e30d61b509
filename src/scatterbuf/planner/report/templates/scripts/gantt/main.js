// Ties the filters, the chart and the details together.
function setUpGantt() {
  const schedule = readSchedule(JSON.parse(document.getElementById("plan").textContent));
  const chart = new Chart(document.getElementById("gantt"), schedule);
  const form = document.getElementById("filters");
  const fields = form.elements;

  function update() {
    const choices = Object.fromEntries(new FormData(form));
    const [tasks, flat] = [schedule.tasks.filter(filterOf(choices)), choices.depth === "flat"];
    chart.show(flat ? tasks : outlineRows(schedule.root, tasks), { ...choices, flat, period: periodOf(schedule, choices) });
    document.getElementById("far").hidden = !schedule.ties.some((tie) => chart.isLong(tie));
    const all = `${grouped(schedule.tasks.length)} task${schedule.tasks.length === 1 ? "" : "s"}`;
    document.getElementById("shown").value =
      tasks.length === schedule.tasks.length ? all : `${grouped(tasks.length)} of ${all}: ${filtersInWords(choices)}`;
  }

  // A printed page must say what it leaves out.
  function filtersInWords({ text, kind, resource, from, to }) {
    const words = [text && `“${text}”`, kind !== "all" && fields.kind.selectedOptions[0].text.toLowerCase(), resource];
    return [...words, from && `from ${longDay(from)}`, to && `to ${longDay(to)}`].filter(Boolean).join(", ");
  }

  function openTo(depth) {
    for (const section of schedule.sections) section.open = !(section.depth + 1 >= depth);
  }

  function toggle(section) {
    section.open = !section.open;
    update();
  }

  function uncover(task) {
    if (!filterOf(Object.fromEntries(new FormData(form)))(task)) {
      for (const name of ["text", "resource", "from", "to"]) fields[name].value = "";
      fields.kind.value = "all";
    }
    for (let section = task.parent; section; section = section.parent) section.open = true;
    update();
  }

  function zoomBy(factor) {
    chart.zoomBy(factor);
    fields.out.disabled = chart.zoom === 1;
    fields.in.disabled = !chart.canZoomIn;
  }

  const resources = new Set(schedule.tasks.flatMap((task) => task.resources ?? []).map(([name]) => name));
  for (const name of [...resources].sort()) fields.resource.add(new Option(name, name));
  fields.resource.hidden = !resources.size;
  const deepest = schedule.tasks.reduce((depth, task) => Math.max(depth, task.depth), 0);
  for (let level = 1; level <= deepest; level++) fields.depth.add(new Option(`Outline to level ${level}`, level));
  fields.depth.hidden = !deepest;

  const closeDetails = setUpSelection(chart, document.getElementById("details"), { toggle, uncover });
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", ({ target }) => {
    closeDetails();
    if (target.type !== "checkbox") {
      // What a filter finds must not lie in a closed section.
      if (target !== fields.depth && fields.depth.value !== "flat") fields.depth.selectedIndex = 0;
      openTo(Number(fields.depth.value));
      chart.frame.scrollTop = 0;
    }
    update();
  });
  fields.in.addEventListener("click", () => zoomBy(2));
  fields.out.addEventListener("click", () => zoomBy(0.5));
  fields.out.disabled = true;
  update();
}

setUpGantt();

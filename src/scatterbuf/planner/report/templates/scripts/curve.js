// Reads the chance of a date off the S-curve, by pointer or slider.
function setUpReader(slider) {
  const chart = slider.closest(".chart");
  const [plot, cursor, output] = [".plot", ".cursor", "output"].map((s) => chart.querySelector(s));
  const readings = JSON.parse(slider.dataset.readings);

  function show(position) {
    const [x, y, text] = readings[position];
    slider.value = position;
    slider.setAttribute("aria-valuetext", text);
    output.value = text;
    cursor.hidden = false;
    Object.assign(cursor.style, { left: `${x}%`, bottom: `${y}%` });
  }

  function follow(event) {
    const { left, width } = plot.getBoundingClientRect();
    const distances = readings.map(([x]) => Math.abs(x - (100 * (event.clientX - left)) / width));
    show(distances.indexOf(Math.min(...distances)));
  }

  slider.addEventListener("input", () => show(slider.value));
  plot.addEventListener("pointermove", follow);
  plot.addEventListener("pointerdown", follow);
  show(readings.findIndex(([, y]) => y >= 80));
}

document.querySelectorAll("[data-readings]").forEach(setUpReader);

// The chart, in blocks of rows. Only those in sight are drawn, or all of them for printing.
const BLOCK_ROWS = 32; // fills a sheet of A4 or Letter
const PAPER = { width: 440, rowHeight: 19, middle: 9 }; // pixels; the arrows stretch to the true size
const MARGIN = 9; // room for a milestone at the very start
const DIGIT = 0.48; // rem; a `ch` would be wider in the bold head than in the rows
const WIDEST = 40000;

class Chart {
  #drawn = new Map();
  #printing = false;
  rows = [];
  zoom = 1;
  current = null;

  constructor(frame, schedule) {
    Object.assign(this, { frame, schedule });
    [this.head, this.body] = frame.children;
    frame.style.setProperty("--longest", `${DIGIT * longestName(schedule)}rem`);
    frame.addEventListener("scroll", () => this.#drawVisible());
    addEventListener("resize", () => this.#redraw());
    for (const [event, printing] of [["beforeprint", true], ["afterprint", false]]) {
      addEventListener(event, () => {
        this.#printing = printing;
        this.#redraw();
      });
    }
  }

  show(rows, { flat, links, handOvers, period }) {
    Object.assign(this, { rows, flat, links, handOvers, period });
    this.positions = new Map(rows.map((item, position) => [item, position]));
    this.frame.setAttribute("aria-rowcount", rows.length + 1);
    const blocks = Array.from({ length: Math.ceil(rows.length / BLOCK_ROWS) }, (_, block) =>
      element("div", { class: "block", role: "rowgroup", style: `--rows:${this.#rowsOf(block).length}` }),
    );
    fill(this.body, blocks);
    this.#redraw();
  }

  get canZoomIn() {
    return 2 * this.view.width <= WIDEST;
  }

  // Keeps the current task, or else the time at the left edge, in sight.
  zoomBy(factor) {
    const left = this.frame.scrollLeft * factor;
    this.zoom *= factor;
    this.frame.style.setProperty("--zoom", this.zoom);
    this.#redraw();
    this.frame.scrollLeft = left;
    if (this.positions.has(this.current)) this.reveal(this.current);
  }

  reveal(item) {
    const { frame, view } = this;
    const top = this.positions.get(item) * view.rowHeight;
    frame.scrollTop = Math.min(top, Math.max(frame.scrollTop, top + 2 * view.rowHeight - frame.clientHeight));
    const [start, inSight] = [view.width * view.share(item.start), view.width / this.zoom];
    if (start < frame.scrollLeft || start > frame.scrollLeft + inSight) frame.scrollLeft = start - inSight / 4;
    this.#drawVisible();
  }

  rowOf(item) {
    return document.getElementById(`row-${this.positions.get(item)}`);
  }

  // Marks an item's row, and all its links.
  highlight(item) {
    this.current = item;
    this.frame.querySelector(".current")?.classList.remove("current");
    const shown = this.#printing ? null : item;
    this.rowOf(shown)?.classList.add("current");
    const ties = (shown?.ties ?? []).filter((tie) => this.#isDrawable(tie));
    for (const block of this.#drawn.values()) {
      block.querySelector(".picked").replaceChildren(...drawTies(ties, this.view));
    }
  }

  // Arrows longer than a block would bury the chart, so they show only for the current task.
  isLong(tie) {
    return Math.abs(this.positions.get(tie.from) - this.positions.get(tie.to)) > BLOCK_ROWS;
  }

  #rowsOf(block) {
    return this.rows.slice(block * BLOCK_ROWS, (block + 1) * BLOCK_ROWS);
  }

  #isDrawable(tie) {
    return this.positions.has(tie.from) && this.positions.has(tie.to) && !(tie.alongLink && this.links);
  }

  #redraw() {
    const lane = this.head.querySelector(".lane");
    const pixels = (name) => parseFloat(getComputedStyle(this.frame).getPropertyValue(name));
    const size = this.#printing ? PAPER : { width: lane.offsetWidth, rowHeight: pixels("--row"), middle: pixels("--middle") };
    const [first, high] = this.period;
    const low = first - ((high - first) * MARGIN) / size.width;
    this.view = { ...size, share: (time) => (time - low) / (high - low), flat: this.flat, positions: this.positions };
    this.ticks = ticksThatFit(this.schedule, this.view);
    fill(lane, drawTickLabels(this.ticks, size.width));
    for (const block of this.#drawn.values()) block.replaceChildren();
    this.#drawn.clear();
    this.#drawVisible();
  }

  #drawVisible() {
    const { scrollTop, clientHeight } = this.frame;
    const blockAt = (y) => Math.floor(y / (BLOCK_ROWS * this.view.rowHeight));
    const [first, last] = this.#printing ? [0, Infinity] : [blockAt(scrollTop - 300), blockAt(scrollTop + clientHeight + 300)];
    for (const [number, block] of this.#drawn) {
      if (number < first || number > last) {
        block.replaceChildren();
        this.#drawn.delete(number);
      }
    }
    for (let number = Math.max(0, first); number <= last && this.body.children[number]; number++) {
      if (!this.#drawn.has(number)) this.#drawn.set(number, this.#drawBlock(number));
    }
    this.highlight(this.current);
  }

  #drawBlock(number) {
    const { width, rowHeight, share } = this.view;
    const [rows, first] = [this.#rowsOf(number), number * BLOCK_ROWS];
    const [top, height] = [first * rowHeight, rows.length * rowHeight];
    const layer = (...parts) =>
      element("svg", { viewBox: `0 ${top} ${width} ${height}`, preserveAspectRatio: "none", "aria-hidden": true }, ...parts);
    const upright = (x) => `M${Math.round(x * width) + 0.5} ${top}v${height}`;
    const block = this.body.children[number];
    block.append(
      ...(this.#printing ? [this.head.cloneNode(true)] : []),
      layer(element("path", { class: "grid", d: this.ticks.map(([x]) => upright(x)).join("") })),
      ...rows.map((item, k) => drawRow(item, first + k, this.view)),
      layer(
        element("path", { class: "due", d: upright(share(this.schedule.due)) }),
        ...drawTies(this.#tiesNear(first), this.view),
        element("g", { class: "picked" }),
      ),
    );
    return block;
  }

  #tiesNear(first) {
    const near = this.rows.slice(Math.max(0, first - BLOCK_ROWS), first + BLOCK_ROWS);
    return [...new Set(near.flatMap((item) => item.ties ?? []))].filter(
      (tie) => (tie.resources ? this.handOvers : this.links) && this.#isDrawable(tie) && !this.isLong(tie),
    );
  }
}

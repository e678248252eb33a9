/** A study's Plotly figure, drawn in the page's theme. It reports clicks, and saves itself as SVG or PNG. */

import { make } from "../draw/format.js";
import { loadPlotly } from "../draw/plotly.js";

/**
 * @typedef {{text: string, background: string, font: string}} Theme
 * @typedef {{figure: string, name: string, description: string}} FigureData  `figure` is JSON; `name` is a saved file's
 * @typedef {{point: (point: any) => void, legend: (trace: number) => void}} Clicks
 */

const PAPER = { text: "#000000", background: "#ffffff", font: "Helvetica, Arial, sans-serif" };
const GRID = "rgba(128, 128, 128, 0.22)";

/**
 * A curve marks a few of its points by giving the rest size 0, and Plotly would make an element of each. It also spends
 * as long on a short trace as on a long one.
 * @param {any[]} traces @returns {any[]} one trace of those few points of all the curves, if there are any
 */
function takeMarkers(traces) {
  const curves = traces.filter(({ mode, visible }) => mode === "lines+markers" && visible === true);
  const points = curves.flatMap(({ x, y, marker }) =>
    marker.size.flatMap((/** @type {number} */ size, /** @type {number} */ k) =>
      size ? { ...marker, size, x: x[k], y: y[k] } : [],
    ),
  );
  if (!points.length) return [];
  for (const curve of curves) curve.marker.maxdisplayed = 1; // 0 would mean all
  const [x, y, color, symbol] = ["x", "y", "color", "symbol"].map((key) => points.map((point) => point[key]));
  const marker = { color, symbol, size: points[0].size, line: { width: 0 } };
  return [{ mode: "markers", x, y, marker, showlegend: false, hoverinfo: "skip" }];
}

/** @param {string} json @param {Theme} theme @returns {{data: any[], layout: any}} */
function themed(json, theme) {
  const figure = JSON.parse(json);
  figure.data.push(...takeMarkers(figure.data));
  const axis = {
    gridcolor: GRID,
    linecolor: "#888",
    showline: true,
    automargin: true,
    ticklabeloverflow: "allow", // or each label is measured again
    title: { standoff: 8, font: { size: 15 } },
  };
  figure.layout.template = {
    layout: {
      font: { color: theme.text, family: theme.font, size: 14 },
      title: { x: 0, xref: "paper", y: 1, yanchor: "top", pad: { t: 8 }, font: { size: 17, weight: 600 } },
      margin: { l: 50, r: 10, t: 34, b: 45 },
      paper_bgcolor: theme.background,
      plot_bgcolor: theme.background,
      legend: { itemdoubleclick: false },
      hoverlabel: { namelength: -1 },
      xaxis: axis,
      yaxis: axis,
    },
  };
  return figure;
}

export class Figure {
  /** @param {HTMLElement} element its height is the figure's @param {Clicks} [clicks] */
  constructor(element, clicks) {
    this.element = element;
    this.clicks = clicks;
    /** @type {FigureData | null} */
    this.data = null;
    this.drawn = "";
    /** Plotly must do one thing at a time. @type {Promise<unknown>} */
    this.queue = Promise.resolve();
    /** @type {any} Plotly adds its events to this element */
    this.plot = make("div", "", "study-plot-area");
    this.plot.setAttribute("role", "img");
    this.buttons = ["svg", "png"].map((format) => {
      const button = make("button", format.toUpperCase());
      button.onclick = () => this.save(format);
      return button;
    });
    const save = make("div", "", "study-plot-save");
    save.append(...this.buttons);
    element.classList.add("study-plot");
    element.replaceChildren(this.plot, save);
    this.resizing = new ResizeObserver(() => this.redraw());
    this.resizing.observe(this.plot);
  }

  /** @param {FigureData} data @returns {Promise<unknown>} once it is drawn, or a newer one is */
  show(data) {
    this.data = data;
    this.element.dataset.name = data.name;
    this.plot.setAttribute("aria-label", data.description);
    for (const each of this.buttons) each.setAttribute("aria-label", `Download ${data.name} as ${each.textContent}`);
    return this.redraw();
  }

  redraw() {
    this.queue = this.queue.then(() => this.draw()).catch(reportError);
    return this.queue;
  }

  async draw() {
    const Plotly = await loadPlotly();
    const { plot } = this;
    if (!this.data || !plot.offsetWidth) return;
    const style = getComputedStyle(plot);
    const [text, background, font] = ["text-color", "background-color", "font"].map((name) =>
      style.getPropertyValue(`--st-${name}`),
    );
    const size = { width: plot.offsetWidth, height: plot.offsetHeight };
    const wanted = [this.data.figure, text, background, size.width, size.height].join();
    if (wanted === this.drawn) return;
    const { data, layout } = themed(this.data.figure, { text, background, font });
    const config = { displayModeBar: false, showTips: false };
    await Plotly.react(plot, { data, layout: { ...layout, ...size }, config });
    if (!this.drawn && this.clicks) this.listen(this.clicks);
    this.drawn = wanted;
  }

  /** @param {Clicks} clicks */
  listen(clicks) {
    this.plot.on("plotly_click", (/** @type {any} */ { points }) => clicks.point(points[0]));
    this.plot.on("plotly_legendclick", (/** @type {any} */ { curveNumber }) => {
      clicks.legend(curveNumber);
      return false; // the server redraws, since hiding a solver changes the others' ratios
    });
  }

  /** In black on white, without the solvers that are hidden. @param {string} format */
  async save(format) {
    if (!this.data) return;
    const filename = this.data.name;
    const figure = themed(this.data.figure, PAPER);
    figure.data = figure.data.filter((trace) => trace.visible !== "legendonly");
    const size = { width: Math.max(640, this.plot.offsetWidth), height: Math.max(440, this.plot.offsetHeight) };
    (await loadPlotly()).downloadImage(figure, { format, filename, scale: format === "png" ? 3 : 1, ...size });
  }

  remove() {
    this.data = null;
    this.resizing.disconnect();
    this.queue.then(async () => this.drawn && (await loadPlotly()).purge(this.plot));
  }
}

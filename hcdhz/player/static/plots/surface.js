/** The rotatable surface. Plotly draws it. */

import { loadPlotly } from "../draw/plotly.js";

/** @import { View } from "../types.js" */

export class Surface {
  /** @param {HTMLElement} element */
  constructor(element) {
    this.element = element;
    this.wanted = null;
    this.drawn = {};
    this.busy = false;
    this.failed = false;
  }

  /**
   * Plotly is slower than the cursor, so steps that it has no time for are skipped.
   * @param {View} view
   * @param {number[]} size
   */
  async draw({ data, step, ink }, size) {
    if (this.failed && data.surface === this.wanted.figure) return;
    this.wanted = { figure: data.surface, step, ink, size: String(size) };
    if (this.busy) return;
    this.busy = true;
    try {
      this.hasWebGl ||= Boolean(document.createElement("canvas").getContext("webgl"));
      if (!this.hasWebGl) throw new Error("this browser has no WebGL");
      (await loadPlotly()).registerAll?.();
      if (this.failed) this.element.replaceChildren();
      this.failed = false;
      while (Object.keys(this.wanted).some((key) => this.wanted[key] !== this.drawn[key])) {
        const began = performance.now();
        await this.update(this.wanted);
        await new Promise((resolve) => setTimeout(resolve, performance.now() - began));
      }
    } catch (error) {
      this.dispose();
      this.failed = true;
      this.element.textContent = `The surface could not be drawn: ${error.message}. The contours still work.`;
    } finally {
      this.busy = false;
    }
  }

  /** @param {{figure: any, step: number, ink: string, size: string}} wanted */
  async update(wanted) {
    const { figure, step, ink } = wanted;
    const [surface, ...paths] = figure.data;
    const played = paths.map((path) => ({
      ...path,
      x: path.x.slice(0, step * path.meta + 1),
      y: path.y.slice(0, step * path.meta + 1),
      z: path.z.slice(0, step * path.meta + 1),
    }));
    const axis = { gridcolor: "#999", nticks: 6, tickangle: 0, zeroline: false, showspikes: false };
    const template = { layout: { font: { color: ink }, scene: { xaxis: axis, yaxis: axis, zaxis: axis } } };
    const layout = { ...figure.layout, template, width: this.element.clientWidth, height: this.element.clientHeight };
    await window.Plotly.react(this.element, [surface, ...played], layout, { displayModeBar: false });
    this.element.dataset.step = step;
    this.drawn = wanted;
  }

  /** @returns {Promise<string>} the surface as it stands, as a PNG's URL */
  picture(width, height) {
    return window.Plotly.toImage(this.element, { format: "png", width, height, scale: 2 });
  }

  dispose() {
    window.Plotly?.purge(this.element);
    this.drawn = {};
  }
}

/** Over each slider, every method's iterations across the slider's whole range. */

import { make } from "../draw/format.js";
import { SvgPen } from "../draw/pens.js";
import { Slider } from "./sliders.js";

/** @import { Sliders } from "./sliders.js" */
/** @import { Route } from "../server.js" */
/** @import { Counts, Data, Keys, Run } from "../types.js" */

// They cost hundreds of runs, so they wait until the hand has rested for this many milliseconds.
const REST = 120;

export class SliderCurves {
  /** @param {Sliders} sliders @param {Route} route */
  constructor(sliders, route) {
    this.sliders = sliders;
    this.route = route;
    this.timer = 0;
  }

  /** A change outdates every curve but that of the slider that moved. @param {string[]} changed */
  fade(changed) {
    clearTimeout(this.timer);
    this.route.cancel();
    for (const [key, slider] of this.sliders.controls) {
      if (slider instanceof Slider && String(changed) !== key) slider.above.classList.add("hc-stale");
    }
  }

  /** @param {Data} data @param {Keys} keys how it differs from its link */
  update({ link, runs }, keys) {
    clearTimeout(this.timer);
    this.route.cancel();
    this.timer = window.setTimeout(() => {
      /** @type {Keys} */
      const stops = {};
      for (const [key, slider] of this.sliders.controls)
        if (slider instanceof Slider && slider.spec.paper) stops[key] = slider.stops.join(" ");
      this.route.ask({ link, keys, stops }, (counts) => drawCurves(this.sliders, counts, runs));
    }, REST);
  }
}

/**
 * On a logarithmic scale, since one jammed run would flatten all others. A run that did not converge leaves a gap.
 * @param {Sliders} sliders
 * @param {Counts} counts
 * @param {Run[]} runs
 */
function drawCurves(sliders, counts, runs) {
  for (const [key, slider] of sliders.controls) {
    if (!(slider instanceof Slider)) continue;
    const curves = runs.map((_, row) => Array.from(counts[key]?.[row] ?? []));
    const known = curves.flat().filter(Number.isFinite);
    slider.above.classList.remove("hc-stale");
    slider.above.replaceChildren();
    if (!known.length) continue;
    const [least, most] = [Math.min(...known), Math.max(...known)];
    const span = Math.max(0.3, Math.log((most + 1) / (least + 1)));
    const pen = new SvgPen(100, 100);
    curves.forEach((curve, order) => {
      const points = curve.flatMap((count, i) => {
        const [x, y] = [(100 * i) / (curve.length - 1 || 1), 92 - (78 * Math.log((count + 1) / (least + 1))) / span];
        // Each stop gets a short level stretch, so that one between two gaps still shows.
        return [x - 0.3, y, x + 0.3, y];
      });
      pen.path(points, { stroke: runs[order].style.colour, width: Math.max(1, 2.2 - 0.5 * order) });
    });
    pen.root.setAttribute("preserveAspectRatio", "none");
    pen.root.setAttribute("aria-hidden", "true");
    const range = least === most ? most : `${least}–${most}`;
    slider.above.append(pen.root, make("small", `${range} ${most === 1 ? "step" : "steps"}`));
  }
}

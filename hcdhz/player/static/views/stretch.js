/** A convex quadratic's plane, stretched until its contours are circles: conjugate then means perpendicular. */

import { frameOf, plotBox, rangeOf } from "../draw/axes.js";
import { drawContours, fillBox, mapPlot } from "../plots/map.js";
import { ofStayingRuns } from "../record.js";
import { dataOf, pixelsOf, selectedOf, TOOLS } from "./common.js";
import { cornerAt, stretching } from "./stretching.js";

/**
 * @import { Frame, Pen, Run, View } from "../types.js"
 * @import { Picture } from "./common.js"
 */

const [RINGS, RINGS_TO_START, CORNERS] = [14, 6, 180];
const ARM = 17; // of the mark on a corner, in pixels

/** @param {View} view @param {Run} run @param {number} amount @returns {Run} with the minimum at the origin */
function stretchedRun(view, run, amount) {
  const { matrix, centre } = dataOf(view);
  const map = stretching(matrix, amount);
  const moved = (/** @type {ArrayLike<number>} */ pairs, k = 0) =>
    map(pairs[2 * k] - centre[0], pairs[2 * k + 1] - centre[1]);
  return { ...run, best: moved(run.best), path: run.path.map((_, i) => moved(run.path, i >> 1)[i % 2]) };
}

/** @param {View} view @returns {number} the iterate between the last two steps that were played; below 1 if none */
const cornerOf = (view) => Math.min(view.step, view.run.steps) - 1;

/** @param {Pen} pen @param {View} view @param {Frame} frame @param {Float64Array} path @param {number} k */
function markCorner(pen, { ink, paper }, frame, path, k) {
  const [x0, y0, x, y, x1, y1] = pixelsOf(path.subarray(2 * k - 2, 2 * k + 4), frame);
  const arms = [Math.hypot(x0 - x, y0 - y), Math.hypot(x1 - x, y1 - y)];
  if (!(Math.min(...arms) > ARM)) return;
  const [a, b, c, d] = [x0 - x, y0 - y, x1 - x, y1 - y].map((part, i) => (ARM * part) / arms[i >> 1]);
  const angle = cornerAt(path, k);
  const toward = (/** @type {number} */ part, length = ARM) => {
    const [u, v] = [a + part * (c - a), b + part * (d - b)];
    return [x + (length * u) / Math.hypot(u, v), y + (length * v) / Math.hypot(u, v)];
  };
  const arc = Array.from({ length: 33 }, (_, i) => toward(i / 32)).flat();
  const square = [x + a, y + b, x + a + c, y + b + d, x + c, y + d];
  pen.path(Math.abs(angle - 90) < 0.05 ? square : arc, { stroke: ink, width: 2 });
  const [{ box }, outside] = [frame, toward(0.5, -1.8 * ARM)];
  const u = Math.min(Math.max(outside[0], box.x + 28), box.x + box.width - 28);
  const v = Math.min(Math.max(outside[1], box.y + 12), box.y + box.height - 12);
  pen.text(`${angle.toFixed(1)}°`, u, v, { fill: ink, halo: paper, size: 15, bold: true, align: "center" });
}

/** @type {Picture} */
export const stretchView = {
  knob: "Stretch",

  describe(view) {
    const meaning = view.conceal
      ? "The plane, stretched toward circular contours."
      : "Once the contours are circles, conjugate directions are at right angles.";
    const k = cornerOf(view);
    const angle = k < 1 ? Number.NaN : cornerAt(stretchedRun(view, view.run, view.knob).path, k);
    const corner = ` Here ${view.run.method}'s steps ${k} and ${k + 1} meet at ${angle.toFixed(1)}°.`;
    return meaning + (angle > 0 ? corner : "");
  },

  plot: {
    smooth: true,

    still(pen, view) {
      const runs = view.data.runs.map((run) => stretchedRun(view, run, view.knob));
      const radius = Math.hypot(...stretchedRun(view, view.run, 1).path.subarray(0, 2)) || 1;
      // A contour is a circle of the fully stretched plane, taken some of the way back.
      const back = stretching(dataOf(view).matrix, view.knob - 1);
      const ring = (/** @type {number} */ size) =>
        Array.from({ length: CORNERS }, (_, i) => (2 * Math.PI * i) / CORNERS).flatMap((angle) =>
          back(size * Math.cos(angle), size * Math.sin(angle)),
        );
      const shown = [ring(0.5 * radius), ...ofStayingRuns(view.data, runs).map(({ path }) => Array.from(path))];
      const [across, up] = [0, 1].map((axis) => rangeOf(shown.map((pairs) => pairs.filter((_, i) => i % 2 === axis))));
      const box = plotBox(pen, { left: 8, top: TOOLS, bottom: 4 });
      const window = fillBox([across[0], across[1], up[0], up[1]], box);
      const frame = frameOf(box, window.slice(0, 2), window.slice(2));
      const rings = Array.from({ length: RINGS }, (_, i) => pixelsOf(ring((radius * (i + 1)) / RINGS_TO_START), frame));
      pen.within(box, () => drawContours(pen, rings, view.paper));
      pen.rect(box, { stroke: view.ink, alpha: 0.3 });
      return { ...frame, runs };
    },

    moving(pen, view, frame) {
      const run = frame.runs[selectedOf(view)];
      mapPlot.moving(pen, { ...view, run, arrows: false, data: { ...view.data, runs: frame.runs } }, frame);
      if (cornerOf(view) > 0) pen.within(frame.box, () => markCorner(pen, view, frame, run.path, cornerOf(view)));
    },
  },
};

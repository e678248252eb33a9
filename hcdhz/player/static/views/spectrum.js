/** Why CG works: the error under its two bounds, and the residual polynomial over the eigenvalues. */

import { drawAxes, frameOf, rangeOf, Scale } from "../draw/axes.js";
import { formatNumber } from "../draw/format.js";
import { visiblePath } from "../draw/lines.js";
import { dataOf, drawRunLine, keptAt, lagNote, rowAt, selectedOf, TOOLS } from "./common.js";
import { residualAt } from "./polynomial.js";

/**
 * @import { Frame, Pen, View } from "../types.js"
 * @import { Kept, Picture } from "./common.js"
 * @typedef {Kept & {errors: Float64Array, remaining: Float32Array, alpha: ?Float64Array, beta: Float64Array}} Descent
 * @typedef {object} Spectrum
 * @property {Float64Array} eigenvalues  the distinct ones
 * @property {string} heading
 * @property {number} steepestRate
 * @property {number} conjugateRate
 * @property {Descent[]} runs
 */

const BESIDE_THE_TOOLS = 760; // the least width at which the heading fits there
const HIGHEST_DEGREE = 500;
const PINNED = 1e-3; // of the first error along an eigenvalue

/** @param {Float64Array} eigenvalues @returns {boolean} whether a linear axis would crowd half of them at its foot */
const isWide = (eigenvalues) => eigenvalues[eigenvalues.length - 1] > 20 * eigenvalues[(eigenvalues.length - 1) >> 1];

/** @param {Pen} pen @param {View} view @param {string} text @param {number} y @param {number} [room] */
function drawTitle(pen, view, text, y, room = pen.width - 4) {
  const type = { fill: view.ink, size: 14, bold: true };
  return pen.text(text, 2, y, { ...type, size: Math.min(14, (14 * room) / pen.measure(text, type)) });
}

/** @param {Pen} pen @param {View} view @param {number} top @param {number} foot @returns {Frame} */
function drawBounds(pen, view, top, foot) {
  /** @type {Spectrum} */
  const { steepestRate, conjugateRate, runs } = dataOf(view);
  const last = Math.max(1, view.last);
  // A last step down to rounding would flatten all before it. Its marker stays on the floor, and the title has its number.
  const least = rangeOf([[1e-3], ...runs.map(({ errors }) => errors.subarray(0, -1))], true)[0] / 3;
  const box = { x: 52, y: top + 22, width: pen.width - 64, height: Math.max(1, foot - top - 44) };
  const frame = frameOf(box, [0, 1.02 * last], [Math.max(least, 1e-17), 5], true);
  drawAxes(pen, view.ink, frame, { across: "step", whole: true, unnumbered: view.conceal });
  const narrow = pen.width < 620;
  let right = box.x + box.width;
  for (const { name, factor, rate, dash } of [
    { name: narrow ? "CG" : "CG's bound", factor: 2, rate: conjugateRate, dash: "solid" },
    { name: narrow ? "SD" : "steepest descent's bound", factor: 1, rate: steepestRate, dash: "dash" },
  ]) {
    // On a logarithmic axis a bound is a line. Its logarithm is taken first, as the bound itself may underflow.
    const [from, fall] = [frame.y.pixel(factor), frame.y.pixel(Math.max(rate, 1e-300)) - frame.y.pixel(1)];
    const paint = { stroke: view.ink, dash, width: 1.5, alpha: 0.75 };
    pen.within(box, () => pen.path(visiblePath([box.x, from, frame.x.pixel(last), from + last * fall], box), paint));
    right -= pen.text(name, right, top + 11, { fill: view.ink, align: "right" });
    pen.path([right - 29, top + 11, right - 4, top + 11], paint);
    right -= 40;
  }
  return frame;
}

/** @param {Pen} pen @param {View} view @param {number} top @param {number} unit @returns {Frame} */
function drawEigenvalues(pen, view, top, unit) {
  /** @type {Spectrum} */
  const { eigenvalues } = dataOf(view);
  const [least, greatest] = [eigenvalues[0], eigenvalues[eigenvalues.length - 1]];
  const box = { x: 52, y: top + 22, width: pen.width - 64, height: Math.max(1, pen.height - top - 44) };
  const frame = frameOf(box, [0, 1.06 * greatest], [-1.25 * unit, 1.25 * unit]);
  if (isWide(eigenvalues)) frame.x = new Scale(least / 3, 1.5 * greatest, box.x, box.x + box.width, true);
  drawAxes(pen, view.ink, frame, {
    across: "λ",
    grid: false,
    upTicks: [-unit, 0, unit].map((y) => [y, formatNumber(y)]),
  });
  const zero = frame.y.pixel(0);
  pen.path([box.x, zero, box.x + box.width, zero], { stroke: view.ink, alpha: 0.6 });
  const places = Array.from(eigenvalues, (eigenvalue) => frame.x.pixel(eigenvalue));
  const lines = (/** @type {number} */ reach) => places.flatMap((x) => [x, zero - reach, x, zero + reach, NaN, NaN]);
  if (places.length < 60) pen.path(lines(box.height / 2), { stroke: view.ink, alpha: 0.15 });
  pen.path(lines(6), { stroke: view.ink, width: places.length < 60 ? 2 : 1, alpha: 0.8 });
  return frame;
}

/** @param {Pen} pen @param {View} view @param {Frame} frame */
function drawErrors(pen, view, frame) {
  /** @type {Spectrum} */
  const { runs } = dataOf(view);
  const [selected, kept] = [runs[selectedOf(view)], keptAt(runs[selectedOf(view)], view.step)];
  const error = `‖e_{${selected.steps[kept]}}‖_{H} / ‖e_{0}‖_{H} = ${formatNumber(selected.errors[kept])}`;
  drawTitle(pen, view, pen.width < 460 ? error : `${view.run.method}'s error: ${error}`, frame.box.y - 12);
  runs.forEach((run, order) => {
    const { colour, marker } = view.data.runs[order].style;
    const { box, x, y } = frame;
    const pixels = Array.from(run.steps, (step, i) => [x.pixel(step), y.pixel(Math.max(run.errors[i], 1e-17))]);
    const played = pixels.slice(0, keptAt(run, view.step) + 1);
    if (!view.conceal) pen.within(box, () => pen.path(visiblePath(pixels.flat(), box), { stroke: colour, alpha: 0.6 }));
    drawRunLine(pen, view, frame, order, played.flat());
    const [across, up] = played[played.length - 1];
    const head = [across, Math.min(Math.max(up, box.y), box.y + box.height)];
    pen.markers(marker, head, Math.max(3.5, 7 - 1.5 * order), { fill: colour, stroke: view.paper });
  });
}

/** @param {Pen} pen @param {View} view @param {number} top */
function drawPolynomial(pen, view, top) {
  /** @type {Spectrum} */
  const { eigenvalues, runs } = dataOf(view);
  const [run, { method, style }] = [runs[selectedOf(view)], view.run];
  const { alpha, beta } = run;
  const step = run.steps[keptAt(run, view.step)];
  const drawn = alpha && step <= HIGHEST_DEGREE;
  const parts = rowAt(run.remaining, run, step);
  const sizes = parts.filter(Number.isFinite).map(Math.abs).sort();
  // CG lets the polynomial grow where the start has little error, so the axis grows to hold most of the dots.
  const usual = Math.max(1, (sizes[Math.floor(0.8 * sizes.length)] || 0) / 1.2);
  const decade = 10 ** Math.floor(Math.log10(usual));
  const unit = decade * ([1, 2, 5].find((multiple) => multiple * decade >= usual) ?? 10);
  const { box, x, y } = drawEigenvalues(pen, view, top, unit);
  const unused = parts.length > sizes.length ? `; ${parts.length - sizes.length} more had no error` : "";
  const pinned = `${sizes.filter((size) => size < PINNED).length} of ${sizes.length} pinned down${unused}`;
  const title = drawn ? `Residual polynomial r_{${step}}(λ)` : `${method}'s error along each eigenvalue`;
  drawTitle(pen, view, `${title}: ${pinned}`, box.y - 12);
  const held = (/** @type {number} */ value, limit = 1e3 * unit) => y.pixel(Math.min(Math.max(value, -limit), limit));
  if (drawn) {
    const even = Array.from({ length: 801 }, (_, i) => x.value(box.x + (box.width * i) / 800));
    const curve = Float64Array.of(...even.map((at) => (isWide(eigenvalues) ? 10 ** at : at)), ...eigenvalues).sort();
    const pixels = Array.from(curve, (at) => [x.pixel(at), held(residualAt({ alpha, beta }, step, at))]).flat();
    pen.within(box, () => pen.path(visiblePath(pixels, box), { stroke: style.colour, width: step > 30 ? 1 : 2.5 }));
  }
  const radius = eigenvalues.length > 40 ? 2.6 : 5;
  parts.forEach((part, i) => {
    const edge = 1.17 * unit;
    const shape = part > edge ? "triangle-up" : part < -edge ? "triangle-down" : "circle";
    const paint = { fill: Math.abs(part) < PINNED ? view.ink : view.paper, stroke: view.ink, width: 1.4 };
    pen.markers(shape, [x.pixel(eigenvalues[i]), held(part, edge)], radius, paint);
  });
}

/** @type {Picture} */
export const spectrumView = {
  describe(view) {
    const dots = `A dot is the part of the error that is left along an eigenvalue; it fills in below ${PINNED}.`;
    const hessian = "H is the Hessian: for a symmetric A, that of ½xᵀAx is A, and that of xᵀAx is 2A.";
    return `${hessian} ${view.conceal ? "" : dataOf(view).runs[selectedOf(view)].note} ${dots}${lagNote(view)}`;
  },

  plot: {
    still(pen, view) {
      const top = pen.width < BESIDE_THE_TOOLS ? TOOLS - 6 : 0;
      drawTitle(pen, view, dataOf(view).heading, top + 10);
      const middle = 12 + (top + pen.height) / 2;
      return { ...drawBounds(pen, view, Math.max(top + 20, TOOLS - 4), middle), middle };
    },

    moving(pen, view, frame) {
      drawErrors(pen, view, frame);
      drawPolynomial(pen, view, frame.middle + 4);
    },
  },
};

/** The main picture: contours, and the paths over them. */

import { drawAxes, frameOf, plotBox } from "../draw/axes.js";
import { drawDirections } from "./directions.js";
import { drawLabels, levelLabels } from "./labels.js";
import { distinctPlaces, visiblePath, withoutFarLeaps } from "../draw/lines.js";
import { placeOf } from "../record.js";

/** @import { Box, Field, Frame, Pen, Plot, Run, View, Window } from "../types.js" */

const CONTOUR_RGB = [91, 132, 177];
const CONTOUR_TINT = `rgb(${CONTOUR_RGB})`;

/** @type {Plot} */
export const mapPlot = {
  smooth: true,

  still(pen, view) {
    const { data, ink } = view;
    const upright = data.labels[1].length > 8;
    const box = plotBox(pen, { left: upright ? 64 : 52, top: 30 });
    const shown = data.equalScales ? fillBox(view.window, box) : view.window;
    const frame = frameOf(box, shown.slice(0, 2), shown.slice(2));
    const field = bestField(view.fields, shown) ?? view.fields.at(-1);
    let levels = [];
    pen.within(box, () => {
      levels = levelLabels(drawField(pen, view, frame, field), field.levels, box, pathsShown(view, frame));
    });
    drawAxes(pen, ink, frame, { across: data.labels[0], grid: false });
    const name = { fill: ink, bold: true };
    if (upright) pen.text(data.labels[1], 8, box.y, { ...name, upright, align: "right" });
    else pen.text(data.labels[1], box.x - 6, box.y - 12, { ...name, align: "center" });
    return { ...frame, levels };
  },

  moving(pen, view, frame) {
    const { runs } = view.data;
    pen.within(frame.box, () => {
      for (const run of runs.filter((run) => !view.conceal && view.time < run.steps)) {
        const toCome = pathPixels(run, run.steps, frame).slice(2 * view.step);
        pen.path(visiblePath(toCome, frame.box), { stroke: run.style.colour, alpha: 0.45 });
      }
      const lines = runs.map((run) => visiblePath(pathPixels(run, view.time, frame), frame.box));
      // A run that diverges would bury the others, so it lies under them, thin and faint.
      runs.forEach(({ runsAway, style }, order) => {
        if (runsAway && runs.some((run) => !run.runsAway))
          pen.path(lines.splice(order, 1, [])[0], { stroke: style.colour, dash: style.dash, width: 1.5, alpha: 0.55 });
      });
      // A pale edge lifts the paths off the valley's tint.
      for (const line of lines.filter((line) => line.length < 400))
        pen.path(line, { stroke: view.paper, alpha: 0.5, width: lineWidth(0, runs.length) + 2.2 });
      // Later paths are thinner and their markers smaller, so that paths which coincide all stay visible.
      runs.forEach((run, order) => {
        const { colour, dash, marker } = run.style;
        const pixels = pathPixels(run, view.time, frame);
        const line = lines[order];
        pen.path(line, { stroke: colour, dash, width: line.length > 2000 ? 1 : lineWidth(order, runs.length) });
        const iterates = distinctPlaces(pixels.slice(0, -2), 3);
        if (iterates.length < 400)
          pen.markers(marker, iterates, lineWidth(order, runs.length) / 2 + 1.5, { fill: colour });
      });
      const iterate = toPixels(placeOf(view.run, view.step), frame);
      const written = view.arrows && view.data.n === 2 ? drawDirections(pen, view, frame, iterate) : [];
      runs.forEach((run, order) => {
        const head = toPixels(placeOf(run, view.time), frame);
        const radius = runs.length === 1 ? 6.5 : 4 + (5.5 * (runs.length - 1 - order)) / Math.max(2, runs.length - 1);
        pen.markers(run.style.marker, head, radius, { fill: run.style.colour, stroke: view.paper, width: 1.2 });
      });
      drawLabels(pen, view, frame, pathsShown(view, frame), written);
    });
  },
};

/** @param {number} order @param {number} count @returns {number} */
export function lineWidth(order, count) {
  return count === 1 ? 3 : 2.4 + (2.8 * (count - 1 - order)) / (count - 1);
}

/** @param {number[]} place @param {Frame} frame @returns {[number, number]} */
export function toPixels([u, v], { x, y }) {
  return [x.pixel(u), y.pixel(v)];
}

/**
 * The smallest field that covers a window.
 * @param {Field[]} fields
 * @param {Window} window
 * @returns {Field | undefined}
 */
export function bestField(fields, window) {
  const width = (field) => field.window[1] - field.window[0];
  return fields.filter((field) => covers(field.window, window)).sort((a, b) => width(a) - width(b))[0];
}

/** @param {Window} outer @param {Window} inner @returns {boolean} */
export function covers(outer, inner) {
  return outer[0] <= inner[0] && inner[1] <= outer[1] && outer[2] <= inner[2] && inner[3] <= outer[3];
}

/**
 * A window widened one way until a unit is as long across as up.
 * @param {Window} window
 * @param {Box} box
 * @returns {Window}
 */
export function fillBox([left, right, bottom, top], box) {
  const unit = Math.max((right - left) / box.width, (top - bottom) / box.height) / 2;
  const [u, v] = [(left + right) / 2, (bottom + top) / 2];
  return [u - unit * box.width, u + unit * box.width, v - unit * box.height, v + unit * box.height];
}

/**
 * The iterates up to a time, then the place at that time.
 * @param {Run} run
 * @param {number} time
 * @param {Frame} frame
 * @returns {number[]}
 */
function pathPixels(run, time, frame) {
  const pixels = [];
  for (let k = 0; k <= Math.min(time, run.steps); k++)
    pixels.push(frame.x.pixel(run.path[2 * k]), frame.y.pixel(run.path[2 * k + 1]));
  pixels.push(...toPixels(placeOf(run, time), frame));
  return run.runsAway ? withoutFarLeaps(pixels, frame.box) : pixels;
}

/** @param {View} view @param {Frame} frame @returns {number[][]} the first steps of each path, in pixels */
function pathsShown({ data, conceal, step }, frame) {
  return data.runs.map((run) => pathPixels(run, Math.min(60, conceal ? step : run.searches), frame));
}

/** @param {Pen} pen @param {View} view @param {Frame} frame @param {Field} field @returns {Float32Array[]} in pixels */
function drawField(pen, view, frame, { window, outlines }) {
  const [left, foot] = toPixels([window[0], window[2]], frame);
  const [right, top] = toPixels([window[1], window[3]], frame);
  // Magnified this far, a field shows its grid and not the function.
  if (right - left > 40 * frame.box.width) return [];
  const shapes = outlines.map((outline) =>
    outline.map((part, i) => (i % 2 ? foot + part * (top - foot) : left + part * (right - left))),
  );
  if (view.data.n > 1) drawContours(pen, shapes, view.paper);
  else if (shapes.length) pen.path(shapes[0], { stroke: CONTOUR_TINT, width: 3 });
  return shapes;
}

/**
 * @param {Pen} pen
 * @param {ArrayLike<number>[]} shapes each level's outline from the lowest up, then the domain's
 * @param {string} paper as rgb(…)
 */
export function drawContours(pen, shapes, paper) {
  // Each level's region lies inside the next one's. The tints are opaque: faint ones, piled up, round to other hues.
  const ground = paper.match(/[\d.]+/g).slice(0, 3);
  for (let level = shapes.length - 1; level >= 0; level--) {
    const depth = 1 - level / shapes.length;
    const share = 0.04 + 0.3 * depth + 0.2 * depth ** 5;
    const fill = `rgb(${ground.map((part, i) => Math.round((1 - share) * part + share * CONTOUR_RGB[i]))})`;
    pen.path(shapes[level], { fill, closed: true });
  }
  // A weak projector loses the tints, so the lines carry the picture, and the lowest are the strongest.
  shapes.slice(0, -1).forEach((shape, level) => {
    pen.path(shape, { stroke: CONTOUR_TINT, alpha: level < 4 ? 1 : 0.7, width: level < 2 ? 1.5 : 1, closed: true });
  });
}

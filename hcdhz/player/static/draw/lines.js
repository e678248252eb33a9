/** Long lines cut down to what the screen can show, with no spike lost. */

/** @import { Box, Frame } from "../types.js" */

/**
 * A series against its steps. Of the points in one pixel column it keeps the first, lowest, highest and last.
 * @param {ArrayLike<number>} values
 * @param {number} firstStep
 * @param {Frame} frame
 * @returns {number[]}
 */
export function seriesPoints(values, firstStep, { x, y }) {
  const points = [];
  for (let first = 0, next; first < values.length; first = next) {
    const column = Math.floor(x.pixel(first + firstStep));
    let [lowest, highest] = [first, first];
    for (next = first + 1; next < values.length && Math.floor(x.pixel(next + firstStep)) === column; next++) {
      if (values[next] < values[lowest] || Number.isNaN(values[lowest])) lowest = next;
      if (values[next] > values[highest] || Number.isNaN(values[highest])) highest = next;
    }
    for (const k of new Set([first, Math.min(lowest, highest), Math.max(lowest, highest), next - 1])) {
      points.push(x.pixel(k + firstStep), y.pixel(values[k]));
    }
  }
  return points;
}

/**
 * The places x, y, … with those that share a cell of the screen drawn once.
 * @param {number[]} places
 * @param {number} cell
 * @returns {number[]}
 */
export function distinctPlaces(places, cell) {
  const seen = new Set();
  const kept = [];
  for (let i = 0; i < places.length; i += 2) {
    const key = Math.round(places[i] / cell) * 1e5 + Math.round(places[i + 1] / cell);
    if (Number.isFinite(key) && !seen.has(key)) kept.push(places[i], places[i + 1]);
    seen.add(key);
  }
  return kept;
}

/**
 * A path cut to a box, without its moves of under a pixel. A canvas dashes the whole of a line, seen or not, so a
 * segment that runs a billion pixels off the plot would freeze it.
 * @param {number[]} points
 * @param {Box} box
 * @returns {number[]}
 */
export function visiblePath(points, box) {
  const kept = [];
  let [x0, y0] = points;
  let joined = false;
  for (let i = 2; i < points.length; i += 2) {
    const [dx, dy] = [points[i] - x0, points[i + 1] - y0];
    if (Math.abs(dx) + Math.abs(dy) < 1 && i < points.length - 2) continue;
    const [enterX, leaveX] = crossing(x0 - box.x, dx, box.width);
    const [enterY, leaveY] = crossing(y0 - box.y, dy, box.height);
    const [enter, leave] = [Math.max(0, enterX, enterY), Math.min(1, leaveX, leaveY)];
    if (enter < leave) {
      if (!joined) kept.push(NaN, NaN, x0 + enter * dx, y0 + enter * dy);
      kept.push(x0 + leave * dx, y0 + leave * dy);
    }
    joined = enter < leave && leave === 1;
    [x0, y0] = [points[i], points[i + 1]];
  }
  return kept;
}

/**
 * A path without its leaps from far off a box to far off it. A run that diverges makes dozens, which all cross the box.
 * @param {number[]} points
 * @param {Box} box
 * @returns {number[]}
 */
export function withoutFarLeaps(points, { x, y, width, height }) {
  const isNear = (i) => Math.hypot(points[i] - x - width / 2, points[i + 1] - y - height / 2) < 5 * (width + height);
  return points.map((part, i) => ([-2, 0, 2].some((offset) => isNear(i - (i % 2) + offset)) ? part : NaN));
}

/**
 * The fractions of a move at which it enters and leaves 0…size, with a margin.
 * @param {number} from
 * @param {number} move
 * @param {number} size
 * @returns {number[]}
 */
function crossing(from, move, size) {
  const [near, far] = [(-10 - from) / move, (size + 10 - from) / move];
  return near < far ? [near, far] : [far, near];
}

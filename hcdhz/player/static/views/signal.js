/** x as a signal: each method's entries in order, over the data that they are compared with. */

import { rangeOf } from "../draw/axes.js";
import { distinctPlaces, seriesPoints } from "../draw/lines.js";
import { ofStayingRuns } from "../record.js";
import { dataOf, drawDots, drawRunLine, lagNote, namedAxes, rowAt, selectedOf } from "./common.js";

/**
 * @import { Kept, Picture } from "./common.js"
 * @typedef {{target: ?Float64Array, runs: (Kept & {x: Float32Array})[]}} Signal
 */

const MOST_BEADS = 60;

/** @type {Picture} */
export const signalView = {
  describe: (view) => dataOf(view).note + lagNote(view),
  plot: {
    still(pen, view) {
      /** @type {Signal} */
      const { target, runs } = dataOf(view);
      const up = rangeOf([target ?? [], ...ofStayingRuns(view.data, runs).map(({ x }) => x)]);
      const frame = namedAxes(pen, view, [0, view.data.n + 1, ...up], ["entry", "x"], true);
      const dots = Array.from(target ?? [], (value, i) => [frame.x.pixel(i + 1), frame.y.pixel(value)]);
      drawDots(pen, view, distinctPlaces(dots.flat(), 2));
      return frame;
    },

    moving(pen, view, frame) {
      /** @type {Signal} */
      const { runs } = dataOf(view);
      const lines = runs.map((run) => seriesPoints(rowAt(run.x, run, view.step), 1, frame));
      for (const [order, line] of lines.entries()) drawRunLine(pen, view, frame, order, line);
      const { marker, colour } = view.run.style;
      if (view.data.n <= MOST_BEADS)
        pen.markers(marker, lines[selectedOf(view)], 5, { fill: colour, stroke: view.paper });
    },
  },
};

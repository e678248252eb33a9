/** The plots against the step number, which all share the cursor, and x_k against i. */

import { drawAxes, drawLevel, frameOf, plotBox, rangeOf } from "../draw/axes.js";
import { formatNumber } from "../draw/format.js";
import { distinctPlaces, seriesPoints, visiblePath } from "../draw/lines.js";
import { lineWidth } from "./map.js";
import { RESTART, THETA, firstHybrid, ofStayingRuns } from "../record.js";

/** @import { Box, Frame, Pen, Plot, Run, View } from "../types.js" */

const UNDETERMINED_ROW = -0.33;

/** @type {Plot} */
export const thetaPlot = {
  still(pen, view) {
    const { ink, data } = view;
    const run = view.run.hasTheta ? view.run : firstHybrid(data);
    if (!run) return null;
    const [low, high] = run.hybrid ? ["HZ", "CD"] : ["", ""];
    const kinds = {
      interior: { label: "interior", shape: "circle", fill: run.style.colour },
      low: { label: "clipped to 0", shape: "triangle-down", fill: data.colours[low] ?? ink },
      high: { label: "clipped to 1", shape: "triangle-up", fill: data.colours[high] ?? ink },
      undetermined: { label: "0/0", shape: "diamond", fill: ink },
      unused: { label: "unused (restart)", shape: "circle", stroke: ink, alpha: 0.55, width: 1.2 },
      afresh: { label: "begun afresh", shape: "square", stroke: ink, width: 1.5 },
    };
    const names = Array.from({ length: Math.min(run.steps, view.last) }, (_, k) => thetaKind(run, k + 1));
    const title = run.hybrid && data.runs.filter((each) => each.hasTheta).length === 1 ? "θ_{k}" : `θ_{k} of ${run.title.slice(0, 16)}`;
    const listed = Object.keys(kinds).filter((name) => name !== "afresh" || names.includes(name));
    const key = listed.map((name) => kinds[name]);
    const top = drawKey(pen, ink, key, Math.max(52, pen.measure(title, { size: 14, bold: true }) + 14));
    // Beside a far longer run, θ would be squeezed into one column, so it then gets an axis of its own.
    const span = view.last > 3 * run.searches ? { last: run.searches } : view;
    const frame = stepFrame(plotBox(pen, { top }), span, [UNDETERMINED_ROW - 0.14, 1.14]);
    const upTicks = [
      [UNDETERMINED_ROW, "none"],
      [0, `${low}  0`],
      ...(frame.box.height > 70 ? [[0.5, "0.5"]] : []),
      [1, `${high}  1`],
    ];
    drawAxes(pen, ink, frame, { title, ...stepAxis(view), upTicks });
    const radius = run.steps > 150 ? 2.2 : 3.6;
    for (const name of listed.reverse()) {
      const places = names.flatMap((kind, k) =>
        kind === name ? [frame.x.pixel(k + 1), frame.y.pixel(thetaHeight(run, k + 1))] : [],
      );
      pen.markers(kinds[name].shape, distinctPlaces(places, radius), radius, kinds[name]);
    }
    return { ...frame, run };
  },

  moving(pen, view, frame) {
    drawCursor(pen, view, frame);
    const { run } = frame;
    if (view.step < 1 || view.step > run.steps) return;
    pen.markers("circle", [frame.x.pixel(view.step), frame.y.pixel(thetaHeight(run, view.step))], 7.5, {
      stroke: view.ink,
      width: 1.5,
    });
  },
};

/** @param {Run} run @param {number} step @returns {string} */
function thetaKind({ columns }, step) {
  const [restart, thetaCase] = [columns.restart[step - 1], columns.theta_case[step - 1]];
  if (restart !== RESTART.NONE) return restart === RESTART.AFRESH ? "afresh" : "unused";
  const kinds = { [THETA.INTERIOR]: "interior", [THETA.CLIPPED_TO_0]: "low", [THETA.CLIPPED_TO_1]: "high" };
  return kinds[thetaCase] ?? "undetermined";
}

/** @param {Run} run @param {number} step @returns {number} */
function thetaHeight({ columns }, step) {
  const theta = columns.theta[step - 1];
  const none = columns.theta_case[step - 1] === THETA.UNDETERMINED || columns.restart[step - 1] === RESTART.AFRESH;
  return none || Number.isNaN(theta) ? UNDETERMINED_ROW : theta;
}

/**
 * A key that wraps.
 * @param {Pen} pen
 * @param {string} ink
 * @param {object[]} kinds
 * @param {number} left
 * @returns {number} the height that it took
 */
function drawKey(pen, ink, kinds, left) {
  let [x, y] = [left, 10];
  for (const kind of kinds) {
    if (x + 13 + pen.measure(kind.label) > pen.width) [x, y] = [left, y + 15];
    pen.markers(kind.shape, [x + 4, y], 3.6, kind);
    x += 25 + pen.text(kind.label, x + 13, y, { fill: ink });
  }
  return y + 13;
}

/** @type {Plot} */
export const progressPlot = {
  still(pen, view) {
    const { ink, data, showValues } = view;
    const all = data.runs.map((run) => (showValues ? run.f : run.gradNorm));
    const log = !showValues || all.every((values) => values.every((value) => value >= 0));
    const frame = stepFrame(plotBox(pen), view, rangeOf(showValues ? all : [...all, [data.gtol]], log), log);
    drawAxes(pen, ink, frame, { title: showValues ? "f_{k}" : "‖g_{k}‖", ...stepAxis(view) });
    pen.within(frame.box, () => {
      data.runs.forEach(({ style, steps }, order) => {
        const width = steps > 300 ? 1 : 0.75 * lineWidth(order, data.runs.length);
        pen.path(seriesPoints(all[order], 0, frame), { stroke: style.colour, dash: style.dash, width });
      });
    });
    return frame;
  },

  moving(pen, view, frame) {
    drawCursor(pen, view, frame);
    const { gtol, norm } = view.data;
    if (!view.showValues && gtol > 0) drawLevel(pen, view, frame, gtol, `tolerance on ‖g‖_{${norm}}`, 72);
    for (const run of view.data.runs) drawHead(pen, view, frame, run, view.showValues ? run.f : run.gradNorm, 0);
  },
};

/**
 * One column of the selected run.
 * @param {string} column
 * @param {string} title
 * @param {(view: View) => ?[number, string]} level the line to compare it with, and its label
 * @param {{log?: boolean, limits?: number[], marked?: (run: Run, k: number) => boolean}} options values beyond the
 *   limits are drawn there, in a triangle that points their way; marked steps get a filled dot
 * @returns {Plot}
 */
export function columnPlot(column, title, level, { log = false, limits = [-Infinity, Infinity], marked }) {
  const valuesOf = (run) => run.columns[column].map((value) => Math.min(Math.max(value, limits[0]), limits[1]));
  return {
    still(pen, view) {
      const { run } = view;
      if (!run.recorded) return null;
      const values = valuesOf(run).slice(0, view.last);
      const frame = stepFrame(plotBox(pen), view, rangeOf([values, [level(view)?.[0]]], log), log);
      drawAxes(pen, view.ink, frame, { title, ...stepAxis(view) });
      pen.path(seriesPoints(values, 1, frame), {
        stroke: run.style.colour,
        width: marked || run.steps > 300 ? 1 : 2,
        alpha: marked ? 0.5 : 1,
      });
      if (marked) {
        const places = Array.from(values).flatMap((value, k) =>
          marked(run, k) ? [frame.x.pixel(k + 1), frame.y.pixel(value)] : [],
        );
        pen.markers("circle", distinctPlaces(places, 2), run.steps > 150 ? 1.6 : 2.8, { fill: run.style.colour });
      }
      for (const [shape, limit] of [["triangle-down", limits[0]], ["triangle-up", limits[1]]]) {
        const beyond = Array.from(values).flatMap((value, k) =>
          value === limit && run.columns[column][k] !== limit ? [frame.x.pixel(k + 1), frame.y.pixel(value)] : [],
        );
        pen.markers(shape, distinctPlaces(beyond, 4), 4, { stroke: view.ink, width: 1.2 });
      }
      // A step that began afresh is no Wolfe step, so whatever its column says is set apart.
      const afresh = Array.from(run.columns.restart).flatMap((restart, k) =>
        restart === RESTART.AFRESH ? [frame.x.pixel(k + 1), frame.box.y + frame.box.height] : [],
      );
      pen.markers("square", afresh, 3.6, { stroke: view.ink, fill: view.paper, width: 1.5 });
      return { ...frame, values };
    },

    moving(pen, view, frame) {
      drawCursor(pen, view, frame);
      const line = level(view);
      if (line) drawLevel(pen, view, frame, ...line);
      if (!marked) return drawHead(pen, view, frame, view.run, frame.values, 1);
      // Here a filled marker has a meaning of its own.
      const place = [frame.x.pixel(view.step), frame.y.pixel(frame.values[view.step - 1])];
      pen.markers("circle", place, 6.5, { stroke: view.ink, width: 1.5 });
    },
  };
}

export const restartPlot = columnPlot(
  "overlap",
  "Restart",
  ({ run }) =>
    typeof run.settings.restart === "number" ? [run.settings.restart, `threshold ${formatNumber(run.settings.restart)}`] : null,
  { log: true, limits: [1e-4, 1e2], marked: (run, k) => run.columns.restart[k] === RESTART.POWELL },
);

/** @param {number} index @param {string} label @returns {(view: View) => ?[number, string]} */
const boundOf =
  (index, label) =>
  ({ run }) => {
    const bound = run.checks[index]?.bound ?? null;
    return bound === null ? null : [bound, `${label} ${formatNumber(bound)}`];
  };

/** In the order of a run's checks. */
export const theoryPlots = [
  columnPlot("descent", "−gᵀd / ‖g‖²", boundOf(0, "bound"), { limits: [-3, 5] }),
  columnPlot("conjugacy", "|cos(d₊, y)|", boundOf(1, "rounding"), {
    log: true,
    limits: [1e-17, 1],
    marked: ({ columns, hybrid }, k) =>
      columns.restart[k] === RESTART.NONE && (!hybrid || columns.theta_case[k] === THETA.INTERIOR),
  }),
  columnPlot("alpha", "α_{k}", () => null, { log: true }),
  columnPlot("zoutendijk", "Σ (gᵀd)² / ‖d‖²", () => null, {}),
  columnPlot("shrinking", "‖g₊‖ / ‖g‖", () => null, { log: true, limits: [1e-17, 1e17] }),
];

/** @type {Plot} */
export const coordinatesPlot = {
  still(pen, { data, ink }) {
    const frame = frameOf(plotBox(pen), [0.5, data.n + 0.5], rangeOf(ofStayingRuns(data, data.runs).map((run) => run.frames)));
    drawAxes(pen, ink, frame, { title: "x_{k} against i", across: "i", whole: true });
    return frame;
  },

  moving(pen, { data, step, ink, run: selected }, { box, x, y }) {
    data.runs.forEach((run, order) => {
      const kept = run.frameSteps.findLastIndex((frameStep) => frameStep <= step);
      const bins = run.frames.length / run.frameSteps.length / 2;
      const edge = (side) =>
        Array.from({ length: bins }, (_, bin) => [
          x.pixel(0.5 + ((bin + 0.5) * data.n) / bins),
          y.pixel(run.frames[(2 * kept + side) * bins + bin]),
        ]);
      const [least, greatest] = [edge(0), edge(1)];
      const paint = { stroke: run.style.colour, dash: run.style.dash, width: 0.6 * lineWidth(order, data.runs.length) };
      pen.within(box, () => {
        pen.path(visiblePath(least.flat(), box), paint);
        if (bins === data.n) return;
        pen.path(visiblePath(greatest.flat(), box), paint);
        pen.path([...least, ...[...greatest].reverse()].flat(), { fill: run.style.colour, alpha: 0.12, closed: true });
      });
      if (run !== selected) return;
      const stale = run.frameSteps[kept] < Math.min(step, run.steps);
      const notes = [bins < data.n && "least and greatest nearby", stale && `at step ${run.frameSteps[kept]}`];
      pen.text(notes.filter(Boolean).join(", "), box.x + box.width, 11, { fill: ink, alpha: 0.8, align: "right" });
    });
  },
};

/**
 * Its numbers would give away how many steps a concealed run takes.
 * @param {View} view
 * @returns {object}
 */
function stepAxis({ conceal }) {
  return { across: "step", whole: true, unnumbered: conceal };
}

/**
 * @param {Box} box
 * @param {Pick<View, "last">} view
 * @param {number[]} range
 * @param {boolean} [log]
 * @returns {Frame}
 */
function stepFrame(box, { last }, range, log) {
  const steps = Math.max(1, last);
  return { ...frameOf(box, [-0.02 * steps, 1.02 * steps], range, log), countsSteps: true };
}

/**
 * A line at the current step, and a veil over the steps still to come.
 * @param {Pen} pen
 * @param {View} view
 * @param {Frame} frame
 */
function drawCursor(pen, { step, last, ink, paper, conceal }, { box, x }) {
  const place = Math.min(x.pixel(step), x.to);
  const edge = place + Math.min(5, x.factor / 2);
  const veil = { x: edge, y: box.y + 1, width: box.x + box.width - edge - 1, height: box.height - 2 };
  if (step < last && veil.width > 0) pen.rect(veil, { fill: paper, alpha: conceal ? 1 : 0.5 });
  pen.path([place, box.y, place, box.y + box.height], { stroke: ink, alpha: 0.6 });
}

/**
 * @param {Pen} pen
 * @param {View} view
 * @param {Frame} frame
 * @param {Run} run
 * @param {ArrayLike<number>} values
 * @param {number} firstStep
 */
function drawHead(pen, view, { x, y }, run, values, firstStep) {
  const step = Math.min(view.step, run.steps);
  const radius = 6 - Math.min(2, view.data.runs.indexOf(run));
  pen.markers(run.style.marker, [x.pixel(step), y.pixel(values[step - firstStep])], radius, {
    fill: run.style.colour,
    stroke: view.paper,
  });
}

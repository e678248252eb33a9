/** Reading a run's record: unpacking it, and the meaning of its codes. */

/** @import { Data, Run } from "./types.js" */
/** @typedef {{alpha: number, value: number, slope: number, verdict: number}} Trial */

// The solver's enums, under its own names. They are empty until `learnCodes` has been given a scene's.
/** @type {Record<string, number>} */
export const VERDICT = {};
/** @type {Record<string, number>} */
export const THETA = {};
/** @type {Record<string, number>} */
export const RESTART = {};

const ARRAYS = { f8: Float64Array, f4: Float32Array, u1: Uint8Array };
const KINDS = /** @type {(keyof typeof ARRAYS)[]} */ (Object.keys(ARRAYS));

/** @param {Data["codes"]} codes */
export function learnCodes(codes) {
  Object.assign(VERDICT, codes.Verdict);
  Object.assign(THETA, codes.ThetaCase);
  Object.assign(RESTART, codes.Restart);
}

/** @param {any} value @returns {any} a typed array if it is a packed one, and otherwise the value */
export function unpacked(value) {
  const kind = value && typeof value === "object" && KINDS.find((kind) => typeof value[kind] === "string");
  if (!kind) return value;
  const characters = atob(value[kind]);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return new ARRAYS[/** @type {keyof typeof ARRAYS} */ (kind)](bytes.buffer);
}

/** @param {string} text @returns {any} the JSON, with every packed array turned into a typed one */
export function unpack(text) {
  return JSON.parse(text, (_, value) => unpacked(value));
}

/** @param {Trial} trial @returns {boolean} */
export function isAccepted({ verdict }) {
  return verdict === VERDICT.ACCEPTED || verdict === VERDICT.ACCEPTED_BY_ALLOWANCE;
}

/** @param {Run} run @param {number} step @returns {number[][]} the ends of each interval of acceptable α */
export function wolfeIntervals({ wolfe }, step) {
  const intervals = [];
  for (let i = 0; i < wolfe.length; i += 3) if (wolfe[i] === step - 1) intervals.push([wolfe[i + 1], wolfe[i + 2]]);
  return intervals;
}

/** @param {Run} run @returns {boolean} whether its search knows no σ, and only ever shortens a step */
export function backtracks({ settings }) {
  return settings.search === "armijo" || settings.search === "nonmonotone";
}

/** @param {Data} data @returns {Run | undefined} the run whose θ is plotted, unless another with a θ is selected */
export function firstHybrid({ runs }) {
  return runs.find((run) => run.hasTheta);
}

/**
 * Beside a run that diverges the others would shrink to a dot, so a plot's scale is taken without it.
 * @template Part
 * @param {Data} data
 * @param {Part[]} parts one for each run
 * @returns {Part[]}
 */
export function ofStayingRuns({ runs }, parts) {
  const staying = parts.filter((_, order) => !runs[order].runsAway);
  return staying.length ? staying : parts;
}

/**
 * The trials of a step's line search; none where the run has no such step.
 * @param {Run} run
 * @param {number} step
 * @returns {Trial[]}
 */
export function trialsOf(run, step) {
  const trials = [];
  for (let i = run.firstTrials[step - 1]; i < run.firstTrials[step]; i++) {
    const [alpha, value, slope, verdict] = run.trials.subarray(4 * i, 4 * i + 4);
    trials.push({ alpha, value, slope, verdict });
  }
  return trials;
}

/**
 * Every column's entry for a step, or null where the run has no such step.
 * @param {Run} run
 * @param {number} step
 * @returns {?Object<string, number>}
 */
export function numbersOf(run, step) {
  if (step < 1 || step > run.steps || !run.recorded) return null;
  return Object.fromEntries(Object.entries(run.columns).map(([name, column]) => [name, column[step - 1]]));
}

/**
 * Where a run is at a time, in the plane. A search that accepted nothing leads to the best point seen.
 * @param {Run} run
 * @param {number} time
 * @returns {[number, number]}
 */
export function placeOf(run, time) {
  /** @type {(k: number) => [number, number]} */
  const at = (k) => (k > run.steps ? run.best : [run.path[2 * k], run.path[2 * k + 1]]);
  const clamped = Math.min(time, run.searches);
  const [from, to, part] = [at(Math.floor(clamped)), at(Math.ceil(clamped)), clamped % 1];
  return part ? [from[0] + part * (to[0] - from[0]), from[1] + part * (to[1] - from[1])] : from;
}

/**
 * Whether the run converged at this step. The direction that the solver then made is rounding, and is never taken.
 * @param {Run} run
 * @param {number} step
 * @returns {boolean}
 */
export function isFinished(run, step) {
  return run.converged && step === run.steps;
}

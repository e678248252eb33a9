/** In words, how a direction other than −g₊ + βd was made, and a step that no Wolfe search found. */

import { formatNumber } from "../draw/format.js";
import { backtracks, RESTART } from "../record.js";

/** @import { Run } from "../types.js" */

/** @type {Record<string, string>} */
const LETTERS = { tau: "τ", beta: "β", gamma: "γ" };

/** @param {Run} run @returns {string} the right side of d₊ = … */
export function directionFormula({ coefficients, model }) {
  const [tau, beta, gamma] = Object.keys(LETTERS).map((name) => coefficients.includes(name));
  return `−${tau ? "τ" : ""}${model}g₊${beta ? " + βd" : ""}${gamma ? ` + γ${model}y` : ""}`;
}

/** @param {Run} run @returns {string} what Powell's test, or a direction that does not descend, leaves */
export function fallback({ coefficients, model }) {
  return coefficients.length && model ? "−Hg" : "−g";
}

/** @param {Run} run @returns {string} what Powell's test compares with its threshold */
export function ratioFormula({ model }) {
  return model ? "|g₊ᵀHg|/g₊ᵀHg₊" : "|g₊ᵀg|/‖g₊‖²";
}

/** @param {Run} run @returns {string} */
export function startWords(run) {
  const first = formatNumber(run.trials[0]);
  const isNewtons = run.model.length > 1 && run.firstRestart === RESTART.NONE;
  const why = run.firstRestart === RESTART.NONE ? "" : "Newton's direction is undefined or does not descend here. ";
  const direction = `${why}The first direction is ${isNewtons ? `−${run.model}g` : "−g"}`;
  if (run.settings.search === "fixed") return `${direction}, and every step has α = ${first}.`;
  const isPapers = !run.model && !backtracks(run) && run.settings.search !== "approximate";
  return `${direction}, and the first trial step is ${isPapers ? "1/‖g‖² = " : ""}${first}.`;
}

/** @param {Run} run @param {number} step @returns {string} */
export function fixedStepWords(run, step) {
  const change = run.f[step] - run.f[step - 1];
  const moves = change
    ? `${change > 0 ? "raises" : "lowers"} f by ${formatNumber(Math.abs(change))}`
    : "leaves f as it is";
  return `Step ${step}: the fixed α = ${formatNumber(run.columns.alpha[step - 1])} ${moves}.`;
}

/** @param {Run} run @param {Record<string, number>} numbers @param {number} step @returns {string} */
export function turnWords(run, numbers, step) {
  const values = run.coefficients.map((name) => `${LETTERS[name]} = ${formatNumber(numbers[name])}`);
  if (run.hasTheta) values.unshift(`θ = ${formatNumber(numbers.theta)}`);
  const listed = [values.slice(0, -1).join(", "), values.at(-1)].filter(Boolean).join(" and ");
  if (directionFormula(run) === "−g₊ + βd") return `${run.method} gives ${listed}.`;
  if (listed) return `${run.method} gives ${listed}, for d₊ = ${directionFormula(run)}.`;
  if (numbers.restart === RESTART.PERIODIC) return "";
  const update = numbers.curvature > 0 ? "H is updated so that Hy = s" : "sᵀy ≤ 0, so H stays as it is";
  const isEllipse = Number.isFinite(run.models[6 * step + 2]);
  const model = isEllipse ? ", the centre of the dashed ellipse" : "";
  return run.model === "H"
    ? `${update}, and d₊ = −Hg₊ leads to the model's minimum${model}.`
    : `d₊ = ${directionFormula(run)} leads to where the model's gradient vanishes${model}.`;
}

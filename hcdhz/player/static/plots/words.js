/** A step in words, from the recorded numbers. */

import { formatApart, formatNumber } from "../draw/format.js";
import { RESTART, THETA, VERDICT, isFinished, numbersOf, trialsOf } from "../record.js";
import { fallback, fixedStepWords, ratioFormula, startWords, turnWords } from "./turn-words.js";

/** @import { Run } from "../types.js" */

const ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"];

/** @param {number} verdict @param {string} search @returns {string} */
export function verdictWords(verdict, search) {
  const [decrease, slope] = search === "exact" ? ["", ""] : [" (δ)", " (σ)"];
  if (search === "approximate" && verdict === VERDICT.ACCEPTED_BY_ALLOWANCE) return "accepted by its slope";
  if (search === "approximate" && verdict === VERDICT.STILL_FALLING) return "still falling";
  if (search === "approximate" && verdict === VERDICT.ALREADY_RISING) return "past the bottom";
  if (search === "fixed" && verdict <= VERDICT.TOO_LITTLE_DECREASE) return verdict ? "too far out" : "taken, whatever f does";
  return {
    [VERDICT.ACCEPTED]: "accepted",
    [VERDICT.ACCEPTED_BY_ALLOWANCE]: "accepted under the allowance for rounding",
    [VERDICT.TOO_LITTLE_DECREASE]: `too little decrease${decrease}`,
    [VERDICT.STILL_FALLING]: `still falling too steeply${slope}`,
    [VERDICT.ALREADY_RISING]: `rising too steeply${slope}`,
    [VERDICT.UNDEFINED]: "f is undefined or overflows",
    [VERDICT.BOTTOMLESS]: "no bottom in sight",
  }[verdict];
}

/** @param {Run} run @param {number} step @returns {string} */
export function stepSentence(run, step) {
  if (step === 0) {
    const start = `Start: f = ${formatNumber(run.f[0])} and ‖g‖ = ${formatNumber(run.gradNorm[0])}.`;
    if (!run.searches) return `${start} No step is made: ${run.outcome}.`;
    if (!run.recorded) return start;
    return `${start} ${startWords(run)}`;
  }
  if (!run.recorded && step <= run.steps) {
    const place = `f = ${formatNumber(run.f[step])} and ‖g‖ = ${formatNumber(run.gradNorm[step])}`;
    return `Step ${step}: ${place}. There is no record of ${run.method}'s searches.`;
  }
  if (run.cut && step > run.steps) return `${run.method} goes on, but this page holds only its first ${run.steps} steps.`;
  const trials = trialsOf(run, step);
  const numbers = numbersOf(run, step);
  if (!trials.length) return `${run.method} ended at step ${run.steps}: ${run.outcome}.`;
  const kind = run.settings.search;
  if (!numbers && kind === "fixed") return `Step ${step} would leave the range of f, and the run ends: ${run.outcome}.`;
  if (!numbers) return `Step ${step}: none of ${trials.length} trials was accepted, and the run ends: ${run.outcome}.`;

  if (numbers.restart === RESTART.AFRESH) {
    const move = numbers.alpha > 0 ? "moves to the lowest of them, which is no Wolfe step," : "stays where it is,";
    const next = isFinished(run, step) ? "has converged there" : "begins afresh along −g";
    return `Step ${step}: none of ${trials.length} trials was accepted. ${run.method} ${move} and ${next}.`;
  }

  const which = ORDINALS[trials.length - 1] ? `the ${ORDINALS[trials.length - 1]} trial` : `trial ${trials.length}`;
  const search = kind === "fixed" ? fixedStepWords(run, step) : `Step ${step}: ${which} was ${verdictWords(trials.at(-1).verdict, kind)}.`;
  if (isFinished(run, step))
    return `${search} Now ‖g‖ = ${formatNumber(run.gradNorm[step])}, and ${run.method} has converged.`;
  const rule = run.hybrid ? hybridWords(numbers) : turnWords(run, numbers, step);
  return `${search} ${rule} ${restartWords(run, numbers)}`;
}

/** @param {Object<string, number>} numbers @returns {string} */
function hybridWords({ beta_hs, beta_hz, beta_cd, theta, theta_raw, theta_case, restart }) {
  if (theta_case === THETA.UNDETERMINED)
    return `β_{HZ} and β_{CD} agree at ${formatNumber(beta_hz)}, so θ is undetermined and does not matter.`;
  if (theta_raw === 0)
    return `The step ended on level ground, so β_{HS} and β_{HZ} agree at ${formatNumber(beta_hz)} and θ = 0.`;
  const [hs, hz, cd] = formatApart([beta_hs, beta_hz, beta_cd]).map(
    (text, i) => `β_{${["HS", "HZ", "CD"][i]}} = ${text}`,
  );
  if (theta_case === THETA.INTERIOR) {
    const conjugate = restart === RESTART.NONE ? " and the new direction is conjugate" : "";
    return `${hs} lies between ${hz} and ${cd}, so θ = ${formatApart([theta, 1])[0]}${conjugate}.`;
  }
  const [near, far, name] = theta_case === THETA.CLIPPED_TO_0 ? [hz, cd, "HZ"] : [cd, hz, "CD"];
  const clipping =
    theta_raw === theta ? `θ = ${theta}` : `θ = ${formatApart([theta_raw, theta])[0]} is clipped to ${theta}`;
  return `${hs} lies ${theta_raw === theta ? "at" : "beyond"} ${near}, away from ${far}, so ${clipping} and β = β_{${name}}.`;
}

/** @param {Run} run @param {Object<string, number>} numbers @returns {string} */
function restartWords(run, { restart, overlap }) {
  const threshold = run.settings.restart;
  if (restart === RESTART.PERIODIC) return "A periodic restart is due, so the new direction is −g.";
  if (restart === RESTART.UPHILL) return `That direction would not descend, so ${fallback(run)} is taken instead.`;
  if (restart === RESTART.NONE || threshold === undefined) return run.coefficients.includes("beta") ? "No restart." : "";
  const [ratio, limit] = formatApart([overlap, threshold]);
  return `Restart: ${ratioFormula(run)} = ${ratio} ≥ ${limit}, so β goes unused and the new direction is ${fallback(run)}.`;
}

/** The written parts of the step view and of the theory checks. */

import { find } from "../draw/dom.js";
import { formatApart, formatNumber, make, writeText } from "../draw/format.js";
import { isFinished, numbersOf, RESTART, THETA, trialsOf, wolfeIntervals } from "../record.js";
import { curveOf } from "./step-plots.js";
import { directionFormula, fallback, ratioFormula } from "./turn-words.js";
import { verdictWords } from "./words.js";

/** @import { Run, View } from "../types.js" */

/** @param {HTMLElement} section @param {View} view */
export function writeStepView(section, { run, step }) {
  const { search, restart: threshold } = run.settings;
  const items = trialsOf(run, step).map(({ alpha, verdict }, _, trials) =>
    make("li", `α = ${formatApart([alpha, trials[trials.length - 1].alpha])[0]}: ${verdictWords(verdict, search)}`),
  );
  find(section, ".hc-trials").replaceChildren(...items);
  writeText(find(section, ".hc-shaded"), items.length ? acceptableWords(run, step, search) : "");

  const numbers = isFinished(run, step) ? null : numbersOf(run, step);
  const hasTheta = run.hybrid && numbers?.restart !== RESTART.AFRESH;
  for (const item of section.querySelectorAll("li")) {
    const { theta, restart } = item.dataset;
    if (!theta && !restart) continue;
    const applies = theta
      ? hasTheta && numbers?.theta_case === THETA[theta]
      : numbers?.restart === RESTART[restart ?? ""];
    if (restart === "NONE") item.textContent = `d₊ = ${directionFormula(run)}`;
    if (restart === "POWELL") item.textContent = `restart: d₊ = ${fallback(run)}₊`;
    if (restart === "UPHILL") item.textContent = `uphill: d₊ = ${fallback(run)}₊`;
    item.setAttribute("aria-current", String(applies));
    item.hidden = (Boolean(theta) && !run.hybrid) || (item.classList.contains("hc-rare") && !applies);
  }
  const ratio = numbers && numbers.restart !== RESTART.AFRESH ? ` = ${formatNumber(numbers.overlap)}` : " at each step";
  const use = threshold === null ? `${run.method} ignores it.` : "Dots: restarts.";
  writeText(find(section, ".hc-ratio"), `${ratioFormula(run)}${ratio}. ${use}`);
}

/** @param {Run} run @param {number} step @param {string} search @returns {string} */
export function acceptableWords(run, step, search) {
  if (run.columns.restart[step - 1] === RESTART.AFRESH) return "No trial met the conditions: this is no Wolfe step.";
  if (!curveOf(run, step).length) return "Only the trials and their slopes are kept for this step.";
  if (search === "fixed") return "";
  if (search === "exact") return "The exact search accepts only the bottom.";
  const ranges = wolfeIntervals(run, step).map(([low, high]) =>
    high === Infinity ? `${formatNumber(low)} and beyond` : formatApart([low, high]).join(" to "),
  );
  return ranges.length ? `Shaded: acceptable α, ${ranges.slice(0, 2).join(" and ")}${ranges[2] ? ", …" : ""}` : "";
}

/** @param {HTMLElement} section @param {Run} run */
export function writeChecks(section, run) {
  /** @type {NodeListOf<HTMLElement>} */ (section.querySelectorAll(".hc-check")).forEach((card) => {
    const check = run.checks.find(({ column }) => column === card.dataset.column);
    card.hidden = !check;
    const [first, second] = card.querySelectorAll("p");
    writeFinding(first, check?.premise, check?.hypotheses);
    writeFinding(second, check?.verdict, check?.conclusion);
  });
}

/** @param {HTMLElement} paragraph */
function writeFinding(paragraph, heading = "", words = "") {
  paragraph.replaceChildren(make("strong", heading && `${heading} `));
  writeText(paragraph.appendChild(make("span")), words);
}

/** A lesson's stage in words, and the buttons that turn its pages. */

import { find } from "../draw/dom.js";
import { make, writeText } from "../draw/format.js";

/** @import { Cue, Host } from "../types.js" */

/** @param {HTMLElement} element @param {?Cue} cue @param {Host["turn"]} turn */
export function writeLesson(element, cue, turn) {
  element.hidden = !cue;
  if (!cue) return;
  find(element, "h2").textContent = cue.title;
  find(element, ".hc-place").textContent = `${cue.number + 1} of ${cue.count}`;
  for (const part of /** @type {const} */ (["text", "question", "answer"])) {
    const holder = find(element, `.hc-lesson-${part}`);
    holder.hidden = !cue[part];
    writeText(
      find(holder, "span"),
      cue[part].replace(/\s*\n\s*/g, (gap) => (/\n\s*\n/.test(gap) ? "\n" : " ")),
    );
  }
  find(element, "details").removeAttribute("open");
  element.querySelectorAll("button").forEach((button, i) => {
    const number = cue.number + (i ? 1 : -1);
    button.disabled = number < 0 || number >= cue.count;
    button.onclick = () => turn(number);
  });
}

/**
 * A stored picture in place of a stage's study.
 * @param {{heading: string, svg: string, sentences: string[]}} shown
 * @param {number} place
 */
export function still({ heading, svg, sentences }, place) {
  const picture = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt: heading });
  const folder = Object.assign(make("details"), { open: place === 0 });
  folder.append(make("summary", heading), picture, ...sentences.map((sentence) => make("p", sentence)));
  return folder;
}

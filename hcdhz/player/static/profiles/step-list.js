/** The problems behind a step of a curve, over the figures. */

import { find } from "../draw/dom.js";
import { make } from "../draw/format.js";

/**
 * @typedef {object} StepData
 * @property {string} event  the click that asked for it
 * @property {string} title
 * @property {string} solver
 * @property {boolean} opens  whether its problems can be opened on Explore
 * @property {{name: string, costs: string}[]} problems
 */

export class StepList {
  /** @param {HTMLElement} element @param {(problem: string, solver: string) => void} open */
  constructor(element, open) {
    this.element = element;
    this.open = open;
    this.asked = "";
    this.closer = find(element, "header button");
    this.closer.onclick = () => this.close();
    element.onkeydown = ({ key }) => key === "Escape" && this.close();
  }

  /** @param {string} event @param {string} side of the figures, away from the click */
  expect(event, side) {
    this.asked = event;
    this.side = side;
  }

  /** @param {StepData | null} step shown only if it answers the last click */
  show(step) {
    if (step?.event !== this.asked) return;
    const { element } = this;
    this.asked = "";
    element.dataset.side = this.side;
    find(element, "b").replaceChildren(step.title, step.opens ? " Click one to open it on Explore." : "");
    const lines = step.problems.map(({ name, costs }) => {
      const line = make(step.opens ? "button" : "div");
      line.append(make("span", name), make("small", costs));
      if (step.opens) line.onclick = () => this.open(name, step.solver);
      const item = make("li");
      item.append(line);
      return item;
    });
    find(element, "ul").replaceChildren(...lines);
    element.hidden = false;
    this.closer.focus({ preventScroll: true });
  }

  close() {
    this.asked = "";
    this.element.hidden = true;
  }
}

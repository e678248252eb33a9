/** A study's profiles and verdict, which follow its sliders. What is drawn is always of one setting. */

import { find } from "../draw/dom.js";
import { make } from "../draw/format.js";
import { askServer, Route } from "../server.js";
import { Sliders } from "../sliders/sliders.js";
import { Figure } from "./figure.js";
import { StepList } from "./step-list.js";

/**
 * @typedef {Record<string, string>} Keys
 * @typedef {import("./figure.js").FigureData & {measure: string, note: string}} Panel
 * @typedef {{panels: Panel[], headline: string, heading: string, sentences: string[], settings: Keys, whole: boolean}} Picture
 *
 * @typedef {object} ProfileData  as ui/profiles/view.py sends it
 * @property {Picture} picture
 * @property {import("../sliders/sliders.js").SlidersData} [sliders]
 * @property {{token: string, link: string}} [question]  names the study to the live route
 * @property {?number} height
 * @property {?import("./step-list.js").StepData} step
 */

export class Profile {
  /** @param {HTMLElement} root @param {import("../session.js").Session} session */
  constructor(root, session) {
    const part = (/** @type {string} */ name) => find(root, `.hc-profile-${name}`);
    this.root = root;
    this.session = session;
    this.route = new Route(askServer, "profiles/profile");
    this.parts = { panels: part("panels"), verdict: part("verdict"), message: part("message") };
    this.sliders = new Sliders(part("sliders"), {
      move: (keys) => this.follow(keys),
      release: (keys) => this.letGo(keys),
    });
    this.steps = new StepList(part("step"), (problem, solver) => session.tell("open", { problem, solver }));
    /** @type {{figure: Figure, note: HTMLElement}[]} */
    this.panels = [];
    /** @type {ProfileData | null} */
    this.data = null;
    /** @type {Picture | null} */
    this.picture = null;
    /** How the sliders differ from the data. @type {Keys} */
    this.changes = {};
    this.timer = 0;
  }

  /** What the server sends is out of date while the hand moves. @param {ProfileData} data */
  load(data) {
    if (this.sliders.busy) return;
    this.data = data;
    this.changes = {};
    this.stopAsking();
    if (data.height) this.root.style.setProperty("--given", `${data.height}px`);
    this.sliders.element.hidden = !data.sliders?.sliders.length;
    if (data.sliders) this.sliders.load(data.sliders);
    if (data.picture.heading !== this.picture?.heading && this.picture?.whole) this.steps.close();
    this.steps.show(data.step);
    this.draw(data.picture);
  }

  /** @param {Keys} keys */
  follow(keys) {
    this.steps.close();
    this.changes = { ...this.changes, ...keys };
    this.route.ask(
      { ...this.data?.question, keys: this.changes },
      (picture) => {
        // Drawn in a task of its own, so that the server is at work on the next question meanwhile.
        this.timer = window.setTimeout(() => this.draw(picture, true));
      },
      (refusal) => this.say(refusal || "Let go to run the study."),
    );
  }

  stopAsking() {
    clearTimeout(this.timer);
    this.route.cancel();
  }

  /** @param {Keys} keys */
  letGo(keys) {
    this.session.tell("edit", keys);
    if (this.parts.message.textContent) this.say("Starting the study…");
  }

  /** @param {string} text why the picture does not follow the sliders; empty if it does */
  say(text) {
    this.parts.message.textContent = text;
    this.root.toggleAttribute("data-behind", Boolean(text));
  }

  /** @param {Picture} picture @param {boolean} [moving] whether it is the answer to a hand on a slider */
  async draw(picture, moving = false) {
    this.picture = picture;
    this.root.dataset.complete = "false";
    for (const { figure } of this.panels.splice(picture.panels.length)) {
      figure.remove();
      figure.element.remove();
    }
    const drawings = picture.panels.map((panel, k) => {
      this.panels[k] ??= this.newPanel(k);
      const { figure, note } = this.panels[k];
      note.textContent = panel.note;
      figure.element.toggleAttribute("data-noted", Boolean(panel.note));
      // A note hides its panel's curves, and to draw the empty panel would take as long as to draw a full one.
      return moving && panel.note ? null : figure.show(panel);
    });
    const [headline, heading, sentences] = this.parts.verdict.children;
    headline.textContent = picture.headline;
    heading.textContent = picture.heading;
    sentences.replaceChildren(...picture.sentences.map((sentence) => make("li", sentence)));
    this.say("");
    await Promise.all(drawings);
    if (this.picture !== picture) return;
    if (picture.whole && picture.settings.sigma) this.root.dataset.sigma = picture.settings.sigma;
    this.root.dataset.complete = String(picture.whole && picture.panels.every(({ note }) => !note));
  }

  /** @param {number} k */
  newPanel(k) {
    const element = this.parts.panels.appendChild(make("div"));
    const figure = new Figure(element, {
      legend: (trace) => {
        this.steps.close();
        this.session.tell("legend", { trace });
      },
      point: ({ curveNumber, x }) => {
        const { heading, panels } = /** @type {Picture} */ (this.picture);
        if (panels[k].note) return;
        const number = String(Math.random());
        this.session.tell("step", { number, measure: panels[k].measure, trace: curveNumber, x, heading });
        this.steps.expect(number, k && k === panels.length - 1 ? "left" : "right");
      },
    });
    return { figure, note: element.appendChild(make("p", "", "hc-profile-note")) };
  }

  dispose() {
    this.stopAsking();
    for (const { figure } of this.panels) figure.remove();
  }
}

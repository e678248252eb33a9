/** The formula's row: the preset, the boxes, and how the formula was read, which follows every keystroke. */

import { find } from "../draw/dom.js";
import { make } from "../draw/format.js";
import { NO_ANSWER, Route } from "../server.js";

/** @import { Host, Keys } from "../types.js" */

/**
 * @typedef {object} Reading  as reading.py describes it
 * @property {string} latex  empty if the formula was refused
 * @property {string} text  what stands in for the echo where there is no KaTeX
 * @property {string} notes
 * @property {boolean} needsN
 * @property {?{message: string, pointer: string}} refusal
 *
 * @typedef {object} BarData
 * @property {Reading} reading
 * @property {string} [katex]  its address
 * @property {Boxes} [boxes]
 *
 * @typedef {object} Boxes  as formula_bar.py describes them
 * @property {string} link
 * @property {Keys} texts
 * @property {string} usualStart  what an empty start stands for
 * @property {string} preset
 * @property {string[]} presets
 * @property {string[][]} examples
 * @property {boolean} fixed  whether f is a Python function
 */

// The picture waits for a pause in the typing, since much of a half-typed formula is a formula too.
const TYPING_PAUSE = 450;
const MOST_ROWS = { resting: 3, typing: 14 };
const ECHO_SCALES = [1, 0.9, 0.8];
const LAST_SCALES = [0.7, 0.6, 0.5];

export class FormulaBar {
  /** @param {HTMLElement} root holding formula-bar.html @param {Pick<Host, "answer" | "commit">} host */
  constructor(root, host) {
    this.root = root;
    this.host = host;
    this.reads = new Route(host.answer, "read");
    /** @type {?BarData} */
    this.data = null;
    /** @type {?Reading} */
    this.reading = null;
    /** What has been typed and not yet handed over. @type {Keys} */
    this.draft = {};
    /** Stands for the typing in one box, from its first keystroke until it is left. @type {?object} */
    this.burst = null;
    /** The burst whose text was last handed over, so that undo can take it back in one go. @type {?object} */
    this.handedOver = null;
    this.timer = 0;
    /** @type {any} */
    this.katex = null;
    /** @type {HTMLTextAreaElement} */
    this.formula = find(root, "textarea");
    /** @type {HTMLSelectElement} */
    this.preset = find(root, "select");
    this.boxes = /** @type {HTMLInputElement[]} */ ([...root.querySelectorAll("[name]")]);
    for (const box of this.boxes) this.listenTo(box);
    this.preset.onchange = () => this.replace({ preset: this.preset.value });
    /** @type {HTMLDetailsElement} */
    this.gradient = find(root, ".hc-gradient");
    this.gradient.ontoggle = () => this.writeGradient();
  }

  /** @param {HTMLInputElement} box */
  listenTo(box) {
    box.oninput = () => {
      this.draft[box.name] = box.value;
      this.burst ??= {};
      this.fitRows();
      const keys = Object.fromEntries(this.boxes.map(({ name, value }) => [name, value]));
      this.reads.ask({ link: this.data?.boxes?.link, keys, typed: box.name }, (reading) => this.write(reading));
      clearTimeout(this.timer);
      this.timer = window.setTimeout(() => this.handOver(), TYPING_PAUSE);
    };
    box.onfocus = () => this.fitRows();
    box.onblur = () => this.finish();
    box.onkeydown = (event) => {
      if (event.key === "Enter" && (box.name !== "f" || event.ctrlKey || event.metaKey)) this.finish();
    };
  }

  handOver() {
    clearTimeout(this.timer);
    const { draft } = this;
    this.draft = {};
    if (!Object.keys(draft).length) return;
    this.handedOver = this.burst;
    this.host.commit(draft);
  }

  /** The user has done, so a refusal may now speak up. */
  finish() {
    this.handOver();
    this.burst = null;
    this.fitRows();
    if (this.reading) this.write(this.reading);
  }

  /** @param {Keys} keys that take the place of whatever was being typed */
  replace(keys) {
    this.draft = {};
    this.burst = null;
    this.host.commit(keys);
  }

  /** @param {BarData} data */
  load(data) {
    const first = !this.data;
    this.data = data;
    this.root.classList.toggle("hc-read-only", !data.boxes);
    if (first) this.prepare(data);
    // What comes back is the answer to older text, and must not move the caret or replace a letter.
    if (Object.keys(this.draft).length) return;
    this.reads.cancel();
    if (data.boxes) {
      for (const box of this.boxes) {
        const text = data.boxes.texts[box.name];
        if (box.value !== text && !(this.burst && box === document.activeElement)) box.value = text;
      }
      find(this.root, "[name=x0]").setAttribute("placeholder", data.boxes.usualStart);
      this.preset.value = data.boxes.preset;
      this.formula.readOnly = data.boxes.fixed;
    }
    this.fitRows();
    this.write(data.reading);
    this.writeGradient();
  }

  /** @param {BarData} data */
  async prepare({ boxes, katex }) {
    this.preset.append(...(boxes?.presets ?? []).map((name) => new Option(name)));
    for (const [label, formula] of boxes?.examples ?? []) {
      const button = find(this.root, ".hc-examples").appendChild(make("button", `${label}: `));
      button.append(make("code", formula.replaceAll("\n", "; ")));
      button.onclick = () => {
        button.closest("details")?.removeAttribute("open");
        this.replace({ example: label });
      };
    }
    if (!katex) return;
    const module = await import(new URL(katex, location.href).href).catch(() => null);
    this.useKatex(module?.default);
  }

  /** @param {any} katex */
  useKatex(katex) {
    this.katex = katex;
    if (this.reading) this.write(this.reading);
  }

  fitRows() {
    const { formula } = this;
    const most = formula === document.activeElement ? MOST_ROWS.typing : MOST_ROWS.resting;
    formula.rows = 1;
    while (formula.rows < most && formula.scrollHeight > formula.clientHeight + 2) formula.rows++;
    this.root.style.setProperty("--rows", String(Math.min(formula.rows, MOST_ROWS.resting)));
    // The objective is the last line.
    if (most === MOST_ROWS.resting) formula.scrollTop = formula.scrollHeight;
  }

  /** @param {HTMLElement} holder whose width decides the echo's @param {AbortSignal} signal */
  fitWithin(holder, signal) {
    const observer = new ResizeObserver(() => requestAnimationFrame(() => this.fitEcho()));
    observer.observe(holder);
    signal.addEventListener("abort", () => observer.disconnect());
  }

  /**
   * An echo that is too large gets smaller type. If that will not do, it opens over the picture when it is wanted; or,
   * where there is no box to edit, it gets more room.
   */
  fitEcho() {
    const echo = find(this.root, ".hc-echo");
    const fitsAt = (/** @type {number} */ scale) => {
      echo.style.setProperty("--scale", String(scale));
      return echo.scrollHeight <= echo.clientHeight + 2 && echo.scrollWidth <= echo.clientWidth + 2;
    };
    this.root.classList.remove("hc-long");
    if (ECHO_SCALES.some(fitsAt)) return;
    this.root.classList.add("hc-long");
    if (!this.formula.offsetParent) [...ECHO_SCALES.slice(1), ...LAST_SCALES].some(fitsAt);
  }

  /** @param {Reading} reading */
  write(reading) {
    const { root } = this;
    const { refusal } = reading;
    this.reading = reading;
    const shown = reading.latex ? reading : (this.data?.reading ?? reading);
    this.typeset(find(root, ".hc-echo"), shown.latex, shown.text);
    find(root, ".hc-size").hidden = !reading.needsN;
    this.fitEcho();
    if (document.fonts.status === "loading") document.fonts.ready.then(() => this.fitEcho());
    find(root, ".hc-reading-notes").textContent = reading.notes;
    root.dataset.state = refusal ? (this.burst ? "unfinished" : "refused") : "read";
    const message = find(root, ".hc-refusal");
    const loud = refusal && !this.burst;
    message.setAttribute("role", loud ? "alert" : "note");
    message.replaceChildren(refusal?.message ?? "", loud ? " The picture shows the last usable input." : "");
    if (loud && refusal.pointer) message.append(make("pre", refusal.pointer));
  }

  /** @param {HTMLElement} element @param {string} latex @param {string} text */
  typeset(element, latex, text) {
    const wanted = this.katex?.render ? latex : text;
    if (element.dataset.shown === wanted) return;
    element.dataset.shown = wanted;
    if (this.katex?.render) this.katex.render(latex, element, { throwOnError: false, strict: false });
    else element.replaceChildren(make("code", text));
    // Streamlit's style sheet may be of an older KaTeX than its script, from before the classes had a prefix.
    for (const part of element.querySelectorAll("[class*=katex-]"))
      part.classList.add(...[...part.classList].map((name) => name.replace("katex-", "")));
  }

  /** Writing ∇f out needs SymPy, so it waits until it is asked for. */
  async writeGradient() {
    const link = this.data?.boxes?.link;
    if (!this.gradient.open) return;
    const answer = await this.host.answer("gradient", { link }).catch(() => null);
    const element = find(this.gradient, "div");
    if (link !== this.data?.boxes?.link) return;
    this.typeset(element, answer?.latex ?? `\\text{${NO_ANSWER}}`, answer?.latex ?? NO_ANSWER);
  }
}

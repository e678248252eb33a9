/** The Table tab: the chosen row's iterates, or one step worked out. Python writes every number and formula. */

import { copyText, find } from "../draw/dom.js";
import { make, writeText } from "../draw/format.js";
import { NO_ANSWER, Route } from "../server.js";
import { download } from "./save.js";

/** @import { Host, Keys, View } from "../types.js" */
/** @typedef {{headings: string[], lines: [number, string, ...string[]][], note: string}} Page */

const PAGE = 100;
const SCALES = [1.4, 1.3, 1.2, 1.1, 1, 0.9, 0.8, 0.72];
/** @type {Record<string, string>} */
const EXTENSIONS = { latex: "tex", markdown: "md", csv: "csv" };

export class IterateTable {
  /**
   * @param {HTMLElement} pane
   * @param {Host} host
   * @param {{seek: (step: number) => void, typeset: (element: HTMLElement, latex: string, text: string) => void}} actions
   */
  constructor(pane, host, actions) {
    this.pane = pane;
    this.host = host;
    this.actions = actions;
    this.route = new Route(host.answer, "table");
    this.scroller = find(pane, ".hc-lines");
    this.worked = find(pane, ".hc-worked");
    this.note = find(pane, "[role=status]");
    /** @type {HTMLTableElement} */
    this.table = find(pane, "table");
    /** @type {HTMLInputElement} */
    this.fractions = find(pane, "[name=fractions]");
    /** @type {HTMLInputElement} */
    this.isWorking = find(pane, "[name=worked]");
    /** @type {?View} */
    this.view = null;
    /** @type {Keys} */
    this.changes = {};
    /** The question whose answer is shown, or is on its way. */
    this.asked = "";
    this.fractions.onchange = this.isWorking.onchange = () => this.view && this.follow(this.view, this.changes);
    for (const button of pane.querySelectorAll("button")) button.onclick = () => this.handOver(button);
    new ResizeObserver(() => requestAnimationFrame(() => this.fit())).observe(this.scroller);
  }

  get subject() {
    const { view, changes } = this;
    const row = view?.data.runs.indexOf(view.run);
    return { link: view?.data.link, keys: changes, row, fractions: this.fractions.checked };
  }

  /** @param {View} view @param {Keys} changes how the scene on screen differs from its link */
  follow(view, changes) {
    this.view = view;
    this.changes = changes;
    const step = Math.min(view.step, view.run.steps);
    const isWorking = this.isWorking.checked;
    const worked = Math.max(0, Math.min(step, view.run.steps - 1));
    // A page overlaps its neighbours, so that the lines round the cursor are always there.
    const first = Math.max(0, step - (step % PAGE) - PAGE / 10);
    const question = { ...this.subject, ...(isWorking ? { worked } : { first, count: 1.2 * PAGE }) };
    this.scroller.hidden = isWorking;
    this.worked.hidden = !isWorking;
    this.mark();
    if (JSON.stringify(question) === this.asked) return;
    this.asked = JSON.stringify(question);
    this.route.ask(
      question,
      (answer) => (isWorking ? this.writeWorked(answer.parts, worked) : this.writePage(answer)),
      (refusal) => {
        this.asked = "";
        this.table.replaceChildren();
        this.worked.replaceChildren();
        writeText(this.note, refusal || NO_ANSWER);
      },
    );
  }

  /** @param {Page} page */
  writePage({ headings, lines, note }) {
    this.table.replaceChildren();
    const head = this.table.createTHead().insertRow();
    for (const heading of headings) writeText(head.appendChild(make("th")), heading);
    const body = this.table.createTBody();
    for (const [k, remark, ...cells] of lines) {
      const row = body.insertRow();
      row.dataset.k = String(k);
      row.onclick = () => this.actions.seek(k);
      row.append(Object.assign(make("th", String(k)), { scope: "row" }), ...cells.map(cellOf));
      if (remark)
        row.cells[Math.max(headings.indexOf("β_{k}"), headings.indexOf("α_{k}"))].append(make("small", remark));
    }
    writeText(this.note, note);
    this.fit();
    this.mark();
  }

  /** In Present, the largest type in which all columns can be seen. */
  fit() {
    const { scroller, table } = this;
    if (!scroller.closest(".hc-presenting")) return;
    for (const scale of SCALES) {
      table.style.setProperty("--scale", String(scale));
      if (scroller.scrollWidth <= scroller.clientWidth) return;
    }
  }

  mark() {
    const { view, scroller } = this;
    if (!view) return;
    const step = Math.min(view.step, view.run.steps);
    for (const row of this.table.tBodies[0]?.rows ?? []) {
      const k = Number(row.dataset.k);
      row.hidden = view.conceal && k > step;
      if (row.getAttribute("aria-current") === String(k === step)) continue;
      row.setAttribute("aria-current", String(k === step));
      // scrollIntoView would move the page as well.
      const [least, most] = [
        row.offsetTop + row.offsetHeight - scroller.clientHeight,
        row.offsetTop - row.offsetHeight,
      ];
      if (k === step) scroller.scrollTop = Math.min(Math.max(scroller.scrollTop, least), most);
    }
  }

  /** @param {[string, string[]][]} parts @param {number} k */
  writeWorked(parts, k) {
    this.worked.replaceChildren();
    for (const [heading, formulas] of parts) {
      this.worked.append(make("h3", heading));
      for (const latex of formulas)
        this.actions.typeset(this.worked.appendChild(make("p")), `\\displaystyle ${latex}`, latex);
    }
    writeText(this.note, parts.length ? `From x_{${k}} to x_{${k + 1}}.` : "This row has no recorded step.");
  }

  /** @param {HTMLButtonElement} button */
  async handOver({ dataset: { copy, format = "" } }) {
    find(this.pane, ".hc-menu[open]").removeAttribute("open");
    const answer = await this.host.answer("table", { ...this.subject, format }).catch(() => null);
    if (!answer) return writeText(this.note, NO_ANSWER);
    if (copy === undefined) return download(new Blob([answer.text], { type: "text/plain" }), EXTENSIONS[format]);
    writeText(
      this.note,
      (await copyText(answer.text)) ? "Copied." : "The browser would not copy it. Download it instead.",
    );
  }
}

/** A vector stands upright, which keeps its column narrow. @param {string} text @returns {HTMLElement} */
function cellOf(text) {
  const isVector = text.startsWith("(");
  const shown = (isVector ? text.slice(1, -1).replaceAll(", ", "\n") : text).replaceAll("-", "−");
  const [cell, number] = [make("td"), make("span", "", isVector ? "hc-vector" : "")];
  number.append(...shown.split(/(\d+\/\d+)/).map((part, i) => (i % 2 ? fractionOf(part) : part)));
  cell.append(number);
  return cell;
}

/** In parts, so that Present can stack them. @param {string} text @returns {HTMLElement} */
function fractionOf(text) {
  const fraction = make("span", "", "hc-fraction");
  fraction.append(...text.split(/(\/)/).map((part) => make("span", part)));
  return fraction;
}

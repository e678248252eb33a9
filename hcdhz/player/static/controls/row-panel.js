/** The panel under the scoreboard, which adds a row or changes one. Python alone reads and writes spellings. */

import { closesOn, find } from "../draw/dom.js";
import { make } from "../draw/format.js";
import { NO_ANSWER, Route } from "../server.js";

/** @import { Data, Host, Keys } from "../types.js" */

/**
 * @typedef {{name: string, title: string, source: string}} Entry
 * @typedef {{groups: [string, Entry[]][], searches: Record<string, string>}} Picker  as rows.py describes it
 * @typedef {{latex: string, text: string, notes: string, asText: string}} MethodReading
 */

const ADDING = -1;

export class RowPanel {
  /**
   * @param {HTMLElement} board
   * @param {Host} host
   * @param {(element: HTMLElement, latex: string, text: string) => void} typeset
   * @param {AbortSignal} life
   */
  constructor(board, host, typeset, life) {
    this.host = host;
    this.typeset = typeset;
    this.reads = new Route(host.answer, "method");
    this.element = find(board, ".hc-row-panel");
    this.unapplied = find(board, ".hc-unapplied");
    /** @type {HTMLInputElement} */
    this.name = find(board, "[name=name]");
    /** @type {HTMLInputElement} */
    this.spelling = find(board, "[name=method]");
    /** @type {HTMLSelectElement} */
    this.search = find(board, "select");
    /** @type {Picker} */
    this.picker = { groups: [], searches: {} };
    /** @type {?Data} */
    this.data = null;
    this.row = ADDING;
    /** @type {?HTMLElement} */
    this.opener = null;
    /** What was typed and not applied, by the row's name, or under "" for a new one. @type {Map<string, string>} */
    this.drafts = new Map();
    this.refusal = "";
    this.listen(board, life);
  }

  /** @param {HTMLElement} board @param {AbortSignal} life */
  listen(board, life) {
    const add = find(board, ".hc-add");
    add.onclick = () => this.open(ADDING, add);
    this.spelling.oninput = () => this.read();
    this.spelling.onkeydown = this.name.onkeydown = ({ key }) => {
      if (key === "Enter") this.apply();
    };
    this.search.onchange = () => this.apply();
    this.button("apply").onclick = () => this.apply();
    for (const kind of ["duplicate", "remove"]) {
      this.button(kind).onclick = () => this.commit({ [kind]: this.run?.method ?? "" });
    }
    closesOn(
      () => (this.element.hidden || !this.opener ? [] : [this.element, this.opener]),
      () => this.leave(),
      life,
    );
  }

  /** @param {string} kind @returns {HTMLButtonElement} */
  button(kind) {
    return find(this.element, `[data-row=${kind}]`);
  }

  get run() {
    return this.data?.runs[this.row];
  }

  /** The key of changes.py that the box's text is for. */
  get key() {
    return this.row === ADDING ? "add" : `row-${this.row}-method`;
  }

  /** @param {number} row @param {HTMLElement} opener */
  open(row, opener) {
    if (!this.element.hidden && opener === this.opener) return this.leave();
    this.row = row;
    this.opener = opener;
    const { element, run, picker } = this;
    opener.setAttribute("aria-expanded", "true");
    element.hidden = false;
    element.dataset.adding = String(!run);
    element.setAttribute("aria-label", run ? `Change ${run.method}` : "Add a method");
    this.unapplied.textContent = "";
    this.spelling.value = this.drafts.get(run?.method ?? "") ?? run?.spelling ?? "";
    Object.assign(this.name, { value: run?.givenName ?? "", placeholder: run?.method ?? "" });
    const searches = Object.entries({ "": "the usual one", ...picker.searches });
    this.search.replaceChildren(...searches.map(([value, label]) => new Option(label, value)));
    this.search.value = run?.ownSearch ?? "";
    this.search.disabled = !run?.recorded;
    this.button("apply").textContent = run ? "Apply" : "Add";
    this.button("remove").disabled = this.data?.runs.length === 1;
    (run ? this.name : this.spelling).select();
    this.read();
  }

  /** @returns {Entry[]} the methods that the box's text could be the beginning of, best first */
  list() {
    const wanted = plain(this.spelling.value);
    const list = find(this.element, ".hc-picker");
    const found = [];
    list.replaceChildren();
    for (const [group, entries] of this.run ? [] : this.picker.groups) {
      const matches = entries.filter(({ name, title, source }) => plain(`${name} ${title} ${source}`).includes(wanted));
      if (matches.length) list.append(make("h3", group));
      for (const { name, title, source } of matches) {
        const button = list.appendChild(make("button", name));
        if (wanted) button.append(make("small", title));
        button.title = source ? `${title}: ${source}` : title;
        button.onclick = () => this.commit({ add: name });
      }
      found.push(...matches);
    }
    return found;
  }

  read() {
    const [text, matches] = [this.spelling.value, this.list()];
    this.reads.cancel();
    if (!text.trim()) return this.write(null, "");
    this.reads.ask(
      { link: this.data?.link, key: this.key, text },
      (reading) => this.write(reading, ""),
      (refusal) => this.write(null, matches.length ? "" : refusal),
    );
  }

  /** @param {?MethodReading} reading @param {string} refusal */
  write(reading, refusal) {
    const [echo, open] = [find(this.element, "[data-testid=rule-echo]"), this.button("open")];
    this.refusal = refusal;
    echo.hidden = !reading?.latex;
    if (reading?.latex) this.typeset(echo, reading.latex, `β = ${reading.text}`);
    find(this.element, ".hc-row-reading p").textContent = refusal || (reading?.notes ?? "");
    this.spelling.setAttribute("aria-invalid", String(Boolean(refusal)));
    open.hidden = !reading?.asText;
    open.onclick = () => {
      this.spelling.value = reading?.asText ?? "";
      this.spelling.focus();
      this.read();
    };
  }

  /** @returns {Keys} what the boxes would change, with the spelling first */
  get changes() {
    const { run, row } = this;
    const fields = [
      [this.key, this.spelling.value.trim(), run?.spelling ?? ""],
      ...(run ? [[`row-${row}-name`, this.name.value.trim(), run.givenName]] : []),
      ...(run ? [[`row-${row}-search`, this.search.value, run.ownSearch]] : []),
    ];
    return Object.fromEntries(fields.filter(([, now, before]) => now !== before).map(([key, now]) => [key, now]));
  }

  /** A text that is refused stays in its box. An author's name stands for the first method that it finds. */
  apply() {
    const { changes, key } = this;
    if (!(key in changes)) return this.commit(changes);
    const [match] = this.list();
    this.reads.cancel();
    this.reads.ask(
      { link: this.data?.link, key, text: changes[key] },
      () => this.commit(changes),
      (refusal) => (match ? this.commit({ add: match.name }) : this.write(null, refusal || NO_ANSWER)),
    );
  }

  /** @param {Keys} keys */
  commit(keys) {
    this.drafts.delete(this.run?.method ?? "");
    this.close();
    if (Object.keys(keys).length) this.host.commit(keys);
  }

  /** Leaving keeps a new name, but runs no text that was not applied. That waits in its box, and the board says so. */
  leave() {
    const { [this.key]: text, ...others } = this.changes;
    const [name, refusal] = [this.run?.method ?? "", this.refusal];
    if (!text) return this.commit(others);
    this.drafts.set(name, text);
    this.close();
    const where = name
      ? `The change to ${name} was not applied, and waits under ⋯.`
      : "Nothing was added. Your text waits under Add.";
    this.unapplied.textContent = `${where} ${refusal}`;
  }

  close() {
    const hadFocus = this.element.contains(document.activeElement);
    this.reads.cancel();
    this.element.hidden = true;
    this.opener?.setAttribute("aria-expanded", "false");
    // On the player, the clicker and the space bar work again.
    if (hadFocus)
      /** @type {?HTMLElement} */ (this.element.closest("[data-testid=player]"))?.focus({ preventScroll: true });
  }
}

/** @param {string} text @returns {string} without case, accents or kinds of dash, so that Ribiere finds Ribière */
function plain(text) {
  return text
    .trim()
    .toLowerCase()
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/\p{Pd}/gu, "-");
}

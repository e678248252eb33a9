/** The Maps page inside Streamlit. Python draws the map itself. */

import { find, watchDismissals } from "../draw/dom.js";
import { askServer, Route } from "../server.js";
import { streamlitComponent } from "../session.js";
import { Sliders } from "../sliders/sliders.js";
import { scaled, widened } from "./geometry.js";
import { listen } from "./pointer.js";
import { Refiner } from "./refiner.js";
import { save } from "./save.js";

/**
 * @typedef {import("./geometry.js").Point} Point
 * @typedef {import("./geometry.js").Four} Four
 * @typedef {{question: {kind: string}, sliders: any, subject: string, opens: boolean, square: boolean,
 *   window: ?Four, wideFrom: number, budget: number}} Data
 */

const ZOOM = 2.5;
const LEAST_HEIGHT = 340;
const USUAL_WIDTH = 1400; // on a wider screen the lettering grows with the map

class Maps {
  /** @param {HTMLElement} root @param {import("../session.js").Session} session @param {Data} data */
  constructor(root, session, data) {
    this.root = root;
    this.data = data;
    this.session = session;
    this.sheet = find(this.root, ".hc-maps-sheet");
    /** The sliders' values that the scene has not taken yet. */
    this.keys = {};
    /** @type {?Four} null for the one that the server chooses */
    this.window = null;
    /** The window that the address holds, as text. */
    this.addressed = "";
    /** Which end point has which letter. @type {unknown[]} */
    this.lettering = [];
    this.life = new AbortController();
    this.path = location.pathname;
    this.fine = false;
    this.size = [0, 0];
    this.scale = 1;
    /** @type {?{drawing: import("./refiner.js").Drawing, question: object}} */
    this.shown = null;
    /** @type {?Point} */
    this.pointed = null;
    this.cells = new Route(askServer, "maps/cell");
    this.refiner = new Refiner(this.question.bind(this), this.draw.bind(this), this.tell.bind(this));
    this.sliders = new Sliders(find(this.root, ".hc-maps-sliders"), {
      move: (keys) => {
        this.keys = { ...this.keys, ...keys };
        this.refiner.begin(true);
      },
      release: (keys) => this.session.tell("edit", keys),
    });
    listen(this.sheet, find(this.root, ".hc-maps-box"), {
      layout: () => (this.root.dataset.state === "refused" ? null : (this.shown?.drawing ?? null)),
      dismisses: watchDismissals(this.life.signal),
      keepsShape: () => this.data.square,
      point: (at) => this.point(at),
      choose: (at) => this.choose(at),
      show: (window) => this.show(window),
      zoom: (closer, centre) => this.zoom(closer, centre),
    });
    const actions = {
      stop: () => this.refiner.stop(),
      resume: () => this.refiner.begin(),
      finer: () => this.show(this.window, true),
      in: () => this.zoom(true),
      out: () => this.zoom(false),
      home: () => this.show(null),
      png: () => this.shown && save(this.shown.drawing, `map-${this.data.question.kind}`, "png"),
      svg: () => this.shown && save(this.shown.drawing, `map-${this.data.question.kind}`, "svg"),
    };
    for (const [name, action] of Object.entries(actions)) find(this.root, `[data-do=${name}]`).onclick = action;
    // The page's own height changes when something above the map does.
    this.observer = new ResizeObserver(() => requestAnimationFrame(() => this.fit() && this.refiner.begin()));
    for (const element of [root.closest("section") ?? root, document.documentElement]) this.observer.observe(element);
  }

  /** @param {Data} data */
  load(data) {
    const changed = !this.root.dataset.state || JSON.stringify(data.question) !== JSON.stringify(this.data.question);
    const isOther = data.subject !== this.data.subject;
    if (isOther) this.lettering = [];
    if (changed && !this.sliders.busy) this.keys = {};
    this.data = data;
    this.refiner.budget = data.budget;
    this.sliders.load(data.sliders);
    this.point(null);
    if (changed) this.fine = false;
    const resized = this.fit();
    // The address leaves out the usual window of a map of settings.
    const reframed = isOther || (String(data.window ?? "") !== this.addressed && Boolean(data.window || data.square));
    if (reframed) {
      this.window = data.window && widened(data.window, this.breadth);
      this.addressed = String(data.window ?? "");
    }
    if (resized || changed || reframed) this.refiner.begin();
  }

  /** The address holds a wide screen's window. A narrow one shows the middle half, so that shapes stay true. */
  get breadth() {
    return this.data.square && !this.size[1] ? 0.5 : 1;
  }

  /** @param {Four} shown */
  address(shown) {
    if (location.pathname !== this.path) return; // the user has gone back
    const window = widened(shown, 1 / this.breadth).map((edge) => Number(edge.toPrecision(15)));
    if (String(window) !== this.addressed) this.session.tell("frame", { subject: this.data.subject, window });
    this.addressed = String(window);
  }

  /** The map takes the height that the page leaves. Tells whether its size has changed. */
  fit() {
    const [whole, sheet] = [this.root.getBoundingClientRect(), this.sheet.getBoundingClientRect()];
    if (!sheet.width) return false;
    let top = whole.top;
    for (let above = this.root.parentElement; above; above = above.parentElement) top += above.scrollTop;
    const height = Math.max(LEAST_HEIGHT, Math.floor(innerHeight - top - (whole.height - sheet.height) - 10));
    const wide = sheet.width >= this.data.wideFrom;
    this.root.style.setProperty("--height", `${wide ? height : LEAST_HEIGHT}px`);
    this.scale = Math.max(1, sheet.width / USUAL_WIDTH);
    const [before, size] = [this.size, [sheet.width, wide ? height : 0].map((side) => Math.floor(side / this.scale))];
    const { breadth } = this;
    this.size = size;
    this.window &&= widened(this.window, this.breadth / breadth);
    return String(size) !== String(before);
  }

  question() {
    const { keys, window, fine, size, lettering } = this;
    return { ...this.data.question, keys, window, fine, size, wide: size[1] > 0, lettering };
  }

  /** @param {import("./refiner.js").Drawing} drawing @param {object} question */
  draw(drawing, question) {
    this.window = drawing.window;
    this.lettering = drawing.lettering;
    this.address(drawing.window);
    this.shown = { drawing, question: { ...question, window: drawing.window } };
    const picture = find(this.root, ".hc-maps-picture");
    picture.innerHTML = drawing.svg;
    picture.setAttribute("aria-label", drawing.description);
    /** @type {SVGElement} */ (picture.firstElementChild).style.width = `${drawing.width * this.scale}px`;
    find(this.root, ".hc-maps-progress").textContent = drawing.progress;
    this.root.dataset.kind = this.data.question.kind;
    if (this.pointed) this.point(this.pointed);
  }

  /** @param {import("./refiner.js").State} state @param {string} refusal */
  tell(state, refusal = "") {
    this.root.dataset.state = state;
    find(this.root, ".hc-maps-refusal").textContent = refusal;
    find(this.root, "[data-do=stop]").hidden = state !== "running";
    find(this.root, "[data-do=resume]").hidden = state === "running" || state === "finished";
    find(this.root, "[data-do=finer]").hidden = state !== "finished" || this.fine || !this.data.opens;
    if (state === "refused") find(this.root, ".hc-maps-progress").textContent = "";
    if (!this.pointed) this.point(null);
  }

  /** @param {?Four} window */
  show(window, fine = false) {
    this.window = window;
    this.fine = fine;
    this.refiner.begin();
  }

  /** @param {boolean} closer @param {Point} [centre] */
  zoom(closer, centre) {
    if (this.window) this.show(scaled(this.window, closer ? 1 / ZOOM : ZOOM, centre));
  }

  /** @param {?Point} at */
  point(at) {
    /** @param {string} [words] */
    const write = (words) => {
      find(this.root, ".hc-maps-words").textContent = words || this.hint();
    };
    this.pointed = at;
    if (at)
      return this.cells.ask(
        { ...this.shown?.question, at },
        (cell) => write(cell.words),
        () => write(),
      );
    this.cells.cancel();
    write();
  }

  hint() {
    if (this.root.dataset.state === "spent") return `This map is costly, so it has paused after ${this.data.budget} s.`;
    return `Click to ${this.data.opens ? "open that run on Explore" : "set the sliders"}. Drag a box to zoom in.`;
  }

  /** @param {Point} at */
  async choose(at) {
    const cell = await askServer("maps/cell", { ...this.shown?.question, at }).catch(() => null);
    const keys = cell?.keys;
    if (keys) this.session.tell(this.data.opens ? "open" : "edit", { ...this.keys, ...keys });
  }

  dispose() {
    this.life.abort();
    this.observer.disconnect();
    this.refiner.stop();
    delete this.root.dataset.state;
  }
}

export default streamlitComponent(".hc-maps", (root, session, data) => new Maps(root, session, data));

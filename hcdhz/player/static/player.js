/** The instrument: it holds the scene that is shown, wires the controls to it, and redraws what has changed. */

import { scaledWindow } from "./controls/camera.js";
import { Clock, reducedMotion } from "./controls/clock.js";
import { FormulaBar } from "./controls/formula-bar.js";
import { attachKeys, attachMapGestures, shownWindow } from "./controls/gestures.js";
import { Presenter } from "./controls/presenter.js";
import { RowPanel } from "./controls/row-panel.js";
import { savers } from "./controls/save.js";
import { writeScoreboard } from "./controls/scoreboard.js";
import { IterateTable } from "./controls/table.js";
import { attachTransport, writeTransport } from "./controls/transport.js";
import { attachMenus, find } from "./draw/dom.js";
import { writeText } from "./draw/format.js";
import { writeLesson } from "./lessons/text.js";
import { Picture } from "./picture.js";
import { mapNotes } from "./plots/scene-text.js";
import { stepSentence } from "./plots/words.js";
import { learnCodes } from "./record.js";
import { Route } from "./server.js";
import { Side } from "./side.js";
import { SliderCurves } from "./sliders/curves.js";
import { Sliders } from "./sliders/sliders.js";

/** @import { Cue, Data, Host, Keys, View } from "./types.js" */

// A picture that is this many milliseconds behind the hand says so.
const LAG = 600;

export class Player {
  /** @param {HTMLElement} root holding player.html @param {Host} host */
  constructor(root, host) {
    this.root = root;
    this.host = host;
    /** The scene as the host holds it. @type {?Data} */
    this.committed = null;
    /** The scene as it is shown, which is ahead of that while the hand moves. @type {?Data} */
    this.data = null;
    /** How the two differ. @type {Keys} */
    this.changes = {};
    /** @type {?View} */
    this.view = null;
    /** The row whose steps are explained. */
    this.chosen = 0;
    this.isPinning = false;
    this.conceal = false;
    this.dragging = false;
    this.scheduled = 0;
    this.lagTimer = 0;
    /** The step whose words are on the page; null once the scene's words are out of date too. @type {?string} */
    this.written = null;
    this.theme = { ink: "", paper: "" };

    this.life = new AbortController();
    this.resizes = new ResizeObserver(() => this.refresh());
    this.previews = new Route(host.answer, "runs");
    this.clock = new Clock(() => this.schedule());
    this.picture = new Picture(
      root,
      host,
      () => this.refresh(),
      (view) => this.commit({ view }),
    );
    this.map = this.picture.panel;
    this.camera = this.picture.camera;
    this.side = new Side(root, this.clock, () => this.redraw(), this.resizes);
    this.presenter = new Presenter(root, () => this.redraw(), this.life.signal);
    this.bar = new FormulaBar(find(root, ".hc-formula"), host);
    this.sliders = new Sliders(find(root, ".hc-sliders"), {
      move: (keys) => this.preview(keys),
      release: (keys) => this.commit(keys),
    });
    this.curves = new SliderCurves(this.sliders, new Route(host.answer, "counts"));
    /** @type {HTMLSelectElement} */
    this.scope = find(root, ".hc-scope select");
    this.rows = new RowPanel(find(root, ".hc-board"), host, this.bar.typeset.bind(this.bar), this.life.signal);
    this.table = new IterateTable(this.side.pane("table"), host, {
      seek: (step) => this.clock.seek(step),
      typeset: this.bar.typeset.bind(this.bar),
    });
    this.attachControls();
  }

  attachControls() {
    const { root } = this;
    this.resizes.observe(this.map.element);
    this.bar.fitWithin(root, this.life.signal);
    attachMapGestures(this, find(root, "[data-testid=start]"));
    attachKeys(this);
    attachTransport(root, this.clock);
    attachMenus(root, this.life.signal);
    find(root, ".hc-values input").onchange = () => this.redraw();
    find(root, ".hc-invitation button").onclick = () => {
      this.clock.play();
      root.focus({ preventScroll: true });
    };
    find(root, "[data-do=pin]").onclick = () => {
      this.isPinning = true;
      this.host.commit({ pin: this.data?.runs[this.chosen].method ?? "" });
    };
    this.scope.onchange = () => this.showSliders();
    for (const [kind, save] of Object.entries(savers)) {
      find(root, `[data-save=${kind}]`).onclick = () => {
        find(root, ".hc-save").removeAttribute("open");
        root.focus({ preventScroll: true }); // the button has gone, and a clicker's keys would go nowhere
        save(this);
      };
    }
  }

  /** @returns {boolean} */
  get showsMap() {
    return this.picture.name === "contours";
  }

  /** @returns {boolean} */
  get canMoveStart() {
    return Boolean(this.data?.mover);
  }

  /**
   * Take a scene from the host. The zoom and the cursor are kept unless it is about something new.
   * @param {Data} data
   */
  load(data) {
    const before = this.committed;
    // While the hand is moving, the answer to its previous release is already out of date.
    if (this.dragging && data.subject === before?.subject) return;
    const turned = JSON.stringify(data.cue) !== JSON.stringify(before?.cue);
    learnCodes(data.codes);
    this.root.toggleAttribute("data-interpreted", Boolean(data.interpreted));
    this.previews.cancel();
    this.dragging = false;
    this.changes = {};
    this.committed = this.rows.data = data;
    this.keepChoice(data, before);
    this.camera.load(data);
    this.sliders.load(data.sliders, turned);
    this.root.classList.toggle("hc-movable", Boolean(data.mover));
    this.show(data);
    this.map.stale = true;
    if (turned) this.turnTo(data.cue);
    if (turned || data.subject !== before?.subject) this.begin(data);
    this.showSliders();
    this.render();
  }

  /** @param {?Cue} cue */
  turnTo(cue) {
    writeLesson(find(this.root, ".hc-lesson"), cue, this.host.turn);
    this.root.classList.toggle("hc-teaching", Boolean(cue));
    this.root.classList.toggle("hc-about-tab", Boolean(cue && cue.tab !== "run"));
    if (!cue) return;
    writeText(find(this.root, ".hc-invitation p"), cue.question);
    this.side.tab = cue.tab;
    this.chosen = 0;
    this.picture.knob.value = "0";
    this.camera.fit();
    if (cue.window) this.camera.choose(cue.window);
    // After a click on Next, Space should play and not press Next again.
    if (document.activeElement?.matches("button")) this.root.focus({ preventScroll: true });
  }

  /** @param {Data} data */
  begin({ cue }) {
    this.conceal = Boolean(cue?.question);
    const waits = this.conceal || (cue && this.side.tab === "step");
    if (waits) this.clock.seek(this.side.tab === "run" ? 0 : 1);
    else this.clock.seek(reducedMotion.matches ? Infinity : 0);
    if (!waits && !reducedMotion.matches) this.clock.play();
  }

  /** A row that has just been added is chosen, but a pinned one is there to stay as it is. @param {Data} data @param {?Data} before */
  keepChoice({ runs }, before) {
    const name = before?.runs[this.chosen]?.method;
    const isNew = before && runs.length > before.runs.length && !this.isPinning;
    const kept = runs.length === before?.runs.length ? this.chosen : runs.findIndex((run) => run.method === name);
    if (runs.length !== before?.runs.length) this.isPinning = false;
    this.chosen = isNew ? runs.length - 1 : Math.max(0, kept);
  }

  /** @param {number} row */
  choose(row) {
    this.chosen = row;
    this.showSliders();
    this.redraw();
  }

  /** Those of the chosen row, under a line that says whom they move. */
  showSliders() {
    const { data, scope } = this;
    const sets = data?.sliders.sets;
    if (!data) return;
    const hasOwn = sets?.some(([ofAll]) => ofAll.some((key) => key.startsWith("row-")));
    scope.options[0].text = hasOwn ? "all rows; own values stay" : "all rows";
    scope.options[1].text = `only ${data.runs[this.chosen].title}`;
    find(this.root, ".hc-scope").hidden = !sets || sets.length < 2;
    if (sets?.length === 1) scope.selectedIndex = 0;
    this.sliders.showOnly(sets?.[this.chosen][scope.selectedIndex]);
    this.curves.update(data, this.changes);
  }

  /** @param {Data} data */
  show(data) {
    // The contours are the costliest thing to paint, and new runs leave them as they are.
    if (data.view.chosen !== "contours" || data.field !== this.data?.field) this.map.stale = true;
    this.map.drawnAt = NaN;
    this.data = data;
    this.clock.resize(Math.min(data.cue?.until ?? Infinity, Math.max(...data.runs.map((run) => run.searches))));
    for (const panel of this.side.panels) panel.stale = true;
    this.curves.update(data, this.changes);
    clearTimeout(this.lagTimer);
    this.lagTimer = 0;
    this.root.removeAttribute("aria-busy");
    this.refresh();
  }

  /** Show changed keys at once, without telling the host. @param {Keys} keys */
  preview(keys) {
    const { committed, map } = this;
    this.dragging = true;
    if (!committed || Object.keys(keys).every((key) => keys[key] === this.changes[key])) return;
    this.changes = { ...this.changes, ...keys };
    this.curves.fade(Object.keys(keys));
    this.lagTimer ||= setTimeout(() => this.root.setAttribute("aria-busy", "true"), LAG);
    const window = this.showsMap && map.frame ? scaledWindow(shownWindow(map.frame), 1.02) : committed.window;
    this.previews.ask({ link: committed.link, keys: this.changes, window, tab: this.side.tab }, (answer) => {
      this.show({ ...committed, ...answer });
      this.render();
    });
  }

  /** @param {Keys} keys */
  commit(keys) {
    this.preview(keys);
    this.dragging = false;
    this.host.commit(keys);
  }

  /** @param {number} factor */
  zoom(factor) {
    this.picture.zoom(factor);
  }

  /** Draw everything afresh on the next frame. */
  redraw() {
    for (const panel of [this.map, ...[...this.side.panelsOf.values()].flat()]) panel.stale = true;
    this.refresh();
  }

  /** Write the words and measure the plots again on the next frame. */
  refresh() {
    this.written = null;
    this.schedule();
  }

  schedule() {
    this.scheduled ||= requestAnimationFrame(() => this.render());
  }

  render() {
    const { clock, data, map, picture, side } = this;
    cancelAnimationFrame(this.scheduled);
    this.scheduled = 0;
    if (!data) return;
    clock.advance();
    if (this.conceal && clock.step === clock.last) {
      this.conceal = false;
      this.redraw();
    }
    const run = data.runs[this.chosen] ?? data.runs[0];
    const rewritten = this.written === null;
    if (rewritten) {
      picture.arrange(data);
      side.arrange(data, run);
      const { color, backgroundColor } = getComputedStyle(this.root);
      this.theme = { ink: color, paper: backgroundColor };
    }
    const view = this.viewOf(data, run);
    if (String(view.window) !== String(this.view?.window)) map.stale = true;
    this.view = view;
    if (rewritten) this.writeScene(view);
    if (this.written !== `${clock.step} ${clock.playing}`) this.writeStep(view);
    if (rewritten) for (const panel of [map, ...side.panels]) panel.measure();
    const moved = map.stale || rewritten;
    picture.draw(view);
    for (const panel of side.panels) panel.draw(view);
    if (moved) picture.settle(view, this.dragging);
    if (clock.playing) this.schedule();
    // A canvas keeps the letters of a stand-in font, and Safari fires no loadingdone.
    if (rewritten && document.fonts.status === "loading") document.fonts.ready.then(() => this.redraw());
  }

  /** @param {Data} data @param {View["run"]} run @returns {View} */
  viewOf(data, run) {
    const { clock, camera, conceal } = this;
    return {
      ...{ data, run, conceal, time: clock.time, step: clock.step, last: clock.last, ...this.theme },
      window: camera.window(run, clock.time),
      fields: data.field ? [data.field] : camera.fields,
      arrows: this.side.tab === "step" || (conceal && clock.time === 0),
      showValues: find(this.root, ".hc-values input").matches(":checked"),
      knob: this.picture.knob.valueAsNumber,
    };
  }

  /** The text that changes with the scene or the selection. @param {View} view */
  writeScene(view) {
    const { root, conceal } = this;
    const { data } = view;
    writeScoreboard(find(root, "[data-testid=scoreboard] tbody"), view, {
      choose: (row) => this.choose(row),
      open: (row, button) => this.rows.open(row, button),
    });
    writeText(find(root, ".hc-news"), conceal ? "" : data.news);
    writeText(find(root, ".hc-warning"), conceal ? "" : data.warning);
    Object.assign(find(root, ".hc-mend"), {
      hidden: conceal || !data.suitedTolerance,
      textContent: `Set the tolerance to ${data.suitedTolerance}`,
      onclick: () => this.commit({ gtol: data.suitedTolerance ?? "" }),
    });
    writeText(find(root, ".hc-facts"), data.facts);
    root.classList.toggle("hc-concealed", conceal);
    Object.assign(root.dataset, {
      steps: view.last,
      sigma: Number(data.keys.sigma),
      delta: Number(data.keys.delta),
      link: data.link,
    });
  }

  /** The text that changes with the cursor. @param {View} view */
  writeStep(view) {
    const { step, playing } = this.clock;
    this.written = `${step} ${playing}`;
    writeTransport(this.root, this.clock, this.conceal);
    const sentence = find(this.root, "[data-testid=sentence]");
    // A screen reader is told of the steps that the user goes to, not of every one that plays.
    sentence.setAttribute("aria-live", playing || this.dragging ? "off" : "polite");
    writeText(sentence, stepSentence(view.run, step));
    const notes = this.picture.describe(view) ?? mapNotes(view, this.canMoveStart && this.showsMap);
    writeText(find(this.root, ".hc-notes"), notes);
    this.side.writeStep(view);
    if (this.side.tab === "table") this.table.follow(view, this.changes);
  }

  dispose() {
    this.life.abort();
    this.resizes.disconnect();
    this.previews.cancel();
    this.curves.route.cancel();
    this.table.route.cancel();
    this.picture.surface.dispose();
    this.data = null;
  }
}

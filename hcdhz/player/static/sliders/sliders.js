/** The sliders for the methods' settings and a formula's constants, and the choice of who restarts. */

import { make } from "../draw/format.js";
import { inTheWay, isAllowed, keepsStops, nearestStop, stopValue, withStop } from "./rules.js";

/** @import { Keys } from "./rules.js" */

/**
 * @typedef {object} SliderSpec  as sliders.py describes it
 * @property {string} key
 * @property {string} label
 * @property {string} hint
 * @property {string[]} stops
 * @property {string} [setting]  its key, less the row's
 * @property {string} [whose]  the one row that it moves
 * @property {(?number)[]} [limits]
 * @property {string[]} [above]
 * @property {string[]} [below]
 * @property {string} [gloss]
 * @property {string} [rule]  said when a value is refused
 * @property {string} [paper]
 * @property {string[]} [choices]  a name for each stop: they are shown as radio buttons
 *
 * @typedef {object} SlidersData
 * @property {SliderSpec[]} sliders
 * @property {Keys} values
 * @property {boolean} [snap]  only the stops can be had
 * @property {string[][][]} [sets]  for each row, the keys to show while they move all rows, and that row alone
 *
 * @typedef {{move: (keys: Keys) => void, release: (keys: Keys) => void}} SliderHost  both get all the changed keys
 */

// A key that is pressed again within this many milliseconds is still the same movement.
const KEY_PAUSE = 300;
// A finger that has gone this many pixels along a slider has not come to scroll the page.
const SLIDE = 6;

export class Sliders {
  /** @param {HTMLElement} element @param {SliderHost} host */
  constructor(element, host) {
    this.element = element;
    this.host = host;
    /** Every value as it is shown. @type {Keys} */
    this.values = {};
    /** What the hand has changed since it last let go. @type {Keys} */
    this.changed = {};
    /** @type {Map<string, Slider | Radios>} */
    this.controls = new Map();
    /** @type {SliderSpec[]} */
    this.specs = [];
    this.held = false;
    this.snap = false;
    this.timer = 0;
    this.constants = make("div", "", "hc-constants");
    this.message = make("p", "", "hc-slider-message");
    this.message.setAttribute("role", "alert");
    element.classList.add("hc-sliders");
  }

  /** @returns {boolean} whether a hand is at work, so that what a server sends is already out of date */
  get busy() {
    return this.held || Object.keys(this.changed).length > 0;
  }

  /** @param {SlidersData} data @param {boolean} [afresh] whether to forget the constants' stops */
  load({ sliders, values, sets, snap = false }, afresh = false) {
    if (this.busy) return;
    this.values = { ...values };
    this.snap = snap;
    this.specs = sliders;
    if (afresh) this.controls.clear();
    if (!sets) this.showOnly();
  }

  /** A control stays while it is wanted, so that it keeps the focus. @param {string[]} [keys] by default, all */
  showOnly(keys) {
    if (this.busy) return;
    const specs = keys?.flatMap((wanted) => this.specs.filter(({ key }) => key === wanted)) ?? this.specs;
    const identity = (/** @type {SliderSpec} */ { key, whose }) => `${key} ${whose}`;
    if (
      !this.controls.size ||
      String(specs.map(identity)) !== String([...this.controls.values()].map(({ spec }) => identity(spec)))
    ) {
      this.controls = new Map(specs.map((spec) => [spec.key, new (spec.choices ? Radios : Slider)(spec, this)]));
      const rows = [make("div", "", "hc-settings"), this.constants];
      this.constants.replaceChildren();
      for (const [key, control] of this.controls) rows[key.startsWith("constant-") ? 1 : 0].append(control.element);
      this.element.replaceChildren(...rows, this.message);
    }
    for (const spec of specs) Object.assign(this.controls.get(spec.key) ?? {}, { spec });
    for (const [key, control] of this.controls) control.show(this.values[key], control.spec.stops);
  }

  /** While the formula is refused, moving a constant would overwrite the text being mended. @param {boolean} locked */
  lockConstants(locked) {
    this.constants.toggleAttribute("inert", locked);
  }

  /** @param {string} key @param {string} text */
  move(key, text) {
    clearTimeout(this.timer);
    this.controls.get(key)?.show(text);
    if (text === this.values[key]) return;
    this.values[key] = this.changed[key] = text;
    this.host.move({ ...this.changed });
  }

  release() {
    clearTimeout(this.timer);
    const { changed } = this;
    this.held = false;
    this.changed = {};
    if (Object.keys(changed).length) this.host.release(changed);
  }

  releaseSoon() {
    clearTimeout(this.timer);
    if (!this.held) this.timer = window.setTimeout(() => this.release(), KEY_PAUSE);
  }

  /** @param {string} text */
  say(text) {
    if (this.message.textContent !== text) this.message.textContent = text;
  }
}

/** @param {SliderSpec} spec @param {string} type @param {string} name @returns {HTMLInputElement} */
function sliderInput(spec, type, name) {
  const input = Object.assign(document.createElement("input"), { type, title: spec.hint });
  input.setAttribute("aria-label", name);
  return input;
}

export class Slider {
  /** @param {SliderSpec} spec @param {Sliders} group */
  constructor(spec, group) {
    this.spec = spec;
    this.group = group;
    /** @type {string[]} */
    this.stops = [];
    const name = spec.gloss ? `${spec.label} ${spec.gloss}` : `Constant ${spec.label}`;
    this.range = sliderInput(spec, "range", name);
    this.range.dataset.testid = `slider-${spec.setting ?? spec.key}`;
    this.box = sliderInput(spec, "text", `${name}, typed`);
    Object.assign(this.box, { autocomplete: "off", autocapitalize: "off", spellcheck: false });
    this.mark = make("button", "paper", "hc-paper");
    this.mark.title = `Back to the paper's value, ${spec.paper}`;
    this.mark.setAttribute("aria-label", `The paper's ${spec.label}, ${spec.paper}`);
    /** Room over the track, for whoever has curves to draw. */
    this.above = make("div", "", "hc-above");

    const label = make("span", "", "hc-slider-label");
    label.title = spec.hint;
    label.append(
      make("b", spec.label),
      spec.whose ? make("em", ` of ${spec.whose}`) : make("span", ` ${spec.gloss ?? ""}`),
    );
    const track = make("div", "", "hc-track");
    track.append(this.above, this.range, ...(spec.paper ? [this.mark] : []));
    this.element = make("div", "", "hc-slider");
    this.element.dataset.key = spec.key;
    this.element.append(label, track, this.box);
    this.listen();
  }

  listen() {
    const { range, box, group } = this;
    /** Where a finger came down that may yet scroll the page. Until that is known, it sets nothing. @type {?PointerEvent} */
    let touch = null;
    const follow = () => {
      touch = null;
      this.slide(stopValue(this.stops[range.valueAsNumber]));
      group.releaseSoon();
    };
    const putBack = () => touch && this.show(group.values[this.spec.key]);
    range.onpointerdown = (down) => {
      group.held = true;
      touch = down.pointerType === "touch" ? down : null;
    };
    range.onpointermove = ({ clientX, clientY }) => {
      if (touch && Math.abs(clientX - touch.clientX) > Math.max(SLIDE, Math.abs(clientY - touch.clientY))) follow();
    };
    range.oninput = () => (touch ? group.held || putBack() : follow());
    // A slider that is let go where it was picked up sends no change event.
    range.onpointerup = () => {
      if (touch) follow();
      group.release();
    };
    range.onpointercancel = () => {
      putBack();
      group.release();
    };
    for (const type of ["touchend", "touchcancel"]) {
      range.addEventListener(type, () => {
        putBack();
        touch = null;
      });
    }
    range.onblur = () => {
      group.say("");
      if (!group.held) group.release();
    };
    box.onfocus = () => box.select();
    box.onchange = () => this.enter(box.value);
    // A text that was refused may have become usable since, with no change of its own.
    box.onkeydown = ({ key }) => {
      if (key === "Enter" && box.hasAttribute("aria-invalid")) this.enter(box.value);
    };
    this.mark.onclick = () => this.toPaper();
  }

  /** A value that stands in the way goes back to the paper's too. */
  toPaper() {
    const { spec, group } = this;
    const paper = spec.paper ?? "";
    const others = group.specs.filter(({ key }) => inTheWay(spec, stopValue(paper), group.values).includes(key));
    const moved = others.filter((other) => other.paper && other.stops.includes(other.paper));
    for (const other of moved) group.move(other.key, other.paper ?? "");
    this.enter(paper);
    const [first] = moved;
    if (first && group.values[spec.key] === paper)
      group.say(`${spec.rule} So ${first.label} went back to ${first.paper} too.`);
  }

  /** Go as near to a value as δ < σ allows. @param {number} value */
  slide(value) {
    const { spec, group } = this;
    group.say(isAllowed(spec, value, group.values) ? "" : (spec.rule ?? ""));
    group.move(spec.key, nearestStop(spec, this.stops, value, group.values) ?? group.values[spec.key]);
  }

  /** A refused text stays in the box, to be mended. @param {string} text */
  enter(text) {
    const { spec, group } = this;
    const value = stopValue(text);
    if (!isAllowed(spec, value, group.values)) {
      this.box.setAttribute("aria-invalid", String(text === this.box.value));
      const cause = Number.isNaN(value) ? "Write a number, such as 0.5, 1/3 or 1e-4." : spec.rule;
      return group.say(`${cause} ${spec.label} is still ${group.values[spec.key]}.`);
    }
    const usual = this.stops.find((stop) => stopValue(stop) === value);
    if (usual || group.snap) this.slide(value);
    else group.move(spec.key, String(value));
    group.say(group.snap && !usual ? `This page holds no run at ${text}. The nearest is shown.` : "");
    this.box.value = group.values[spec.key];
    group.release();
  }

  /** @param {string} text @param {string[]} [stops] */
  show(text, stops) {
    const { range, box, spec } = this;
    const stays = !spec.setting && !this.group.snap && keepsStops(this.stops, text);
    this.stops = withStop(stays || !stops ? this.stops : stops, text);
    range.max = String(this.stops.length - 1);
    range.value = String(this.stops.indexOf(text));
    range.disabled = box.disabled = this.stops.length < 2;
    range.setAttribute("aria-valuetext", text);
    if (box.defaultValue !== text || !stops) {
      box.value = box.defaultValue = text;
      box.removeAttribute("aria-invalid");
    }
    this.mark.hidden = !this.stops.includes(spec.paper ?? "");
    this.mark.style.setProperty("--at", String(this.stops.indexOf(spec.paper ?? "") / (this.stops.length - 1 || 1)));
  }
}

class Radios {
  /** @param {SliderSpec} spec @param {Sliders} group */
  constructor(spec, group) {
    this.spec = spec;
    this.element = make("div", "", "hc-choice");
    this.element.title = spec.hint;
    this.element.setAttribute("role", "radiogroup");
    this.element.setAttribute("aria-label", spec.label);
    this.element.append(make("b", spec.label));
    // Radio buttons are grouped by name across the whole document, which may hold two sets.
    const name = `hc-${Math.random()}`;
    this.buttons = spec.stops.map((value, i) => {
      const button = Object.assign(document.createElement("input"), { type: "radio", name, value });
      button.onchange = () => {
        group.move(spec.key, value);
        group.release();
      };
      this.element.appendChild(make("label", spec.choices?.[i])).prepend(button);
      return button;
    });
  }

  /** @param {string} text @param {string[]} [stops] */
  show(text, stops) {
    for (const button of this.buttons) {
      button.checked = button.value === text;
      if (stops) button.disabled = !stops.includes(button.value);
    }
  }
}

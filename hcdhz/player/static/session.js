/** The one way in which a script lives in Streamlit, and hands it changes whose answers may come late. */

import { keepChosenPage } from "./chosen-page.js";
import { find } from "./draw/dom.js";

/**
 * @typedef {object} Component  what Streamlit calls a script with, again on every change of data or theme
 * @property {any} data
 * @property {HTMLElement} parentElement
 * @property {(name: string, value: unknown) => void} setTriggerValue
 *
 * @typedef {object} Part  what the script shows
 * @property {(data: any) => void} load  given only data that answers every event so far
 * @property {() => void} dispose
 * @property {() => void} [redraw]
 */

// A new change stops the session's work on the last, so an outdated answer comes at once or never.
const OUTDATED_WITHIN = 3000;

/** Streamlit keeps only the newest of two quick messages, so each repeats the events that are not yet answered. */
export class Session {
  constructor() {
    /** @type {Component["setTriggerValue"]} */
    this.trigger = () => {};
    /** @type {[number, string, unknown][]} */
    this.unanswered = [];
    this.name = String(Math.random());
    this.count = 0;
    this.sentAt = -Infinity;
  }

  /** @param {string} kind one that ui/component.py was given a handler for @param {unknown} value */
  tell(kind, value) {
    this.unanswered.push([++this.count, kind, value]);
    this.send();
  }

  send() {
    this.sentAt = performance.now();
    this.trigger("events", { sender: this.name, events: [...this.unanswered] });
    keepChosenPage();
  }

  /** @param {?[string, number]} served the last event that the session has seen @returns {boolean} whether to show its answer */
  accepts(served) {
    if (served?.[0] === this.name) this.unanswered = this.unanswered.filter(([number]) => number > served[1]);
    if (!this.unanswered.length) return true;
    // A session that has begun again, as after a restart, never heard what was changed while it was away.
    if (!served || performance.now() - this.sentAt > OUTDATED_WITHIN) this.send();
    return false;
  }
}

/**
 * @param {string} selector of the element that the script fills
 * @param {(root: HTMLElement, session: Session, data: any) => Part} create
 * @returns {(component: Component) => () => void} a script's default export
 */
export function streamlitComponent(selector, create) {
  /** @type {WeakMap<HTMLElement, {part: Part, session: Session}>} */
  const mounted = new WeakMap();
  return ({ data: [data, served], parentElement, setTriggerValue }) => {
    const root = find(parentElement, selector);
    const session = mounted.get(root)?.session ?? new Session();
    const part = mounted.get(root)?.part ?? create(root, session, data);
    mounted.set(root, { part, session });
    session.trigger = setTriggerValue;
    if (session.accepts(served)) part.load(data);
    part.redraw?.();
    // Streamlit also calls this when newer data overtakes a call, and the element then stays on the page.
    return () => {
      if (!root.isConnected && mounted.delete(root)) part.dispose();
    };
  };
}

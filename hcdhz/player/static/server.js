/** The one way in which a page asks the live routes, which hcdhz/ui/serving/routes.py serves. */

import { unpack } from "./record.js";

/** @import { Host } from "./types.js" */

/** A question that the server would not answer. The message is a sentence for the user. */
export class Refusal extends Error {}

export const NO_ANSWER = "No answer came. Check the connection.";

/**
 * Every page lies beside the routes, whatever path the app is served under.
 * @param {string} route such as "runs" or "maps/more"
 */
export function routeUrl(route) {
  return new URL(`hcdhz/${route}`, location.href).href;
}

/**
 * Aborting the signal also stops the server's work. It is rejected with a Refusal, or with another error if the server
 * cannot be reached.
 * @type {Host["answer"]}
 */
export async function askServer(route, question, signal) {
  const headers = { "Content-Type": "application/json" };
  // Whatever is added to the picture must come from the engine that made it.
  const interpreted = globalThis.document?.querySelector("[data-interpreted]") ? true : undefined;
  const body = JSON.stringify({ ...question, interpreted });
  const response = await fetch(routeUrl(route), { method: "POST", headers, body, signal });
  if (response.ok) return unpack(await response.text());
  if (response.status === 400) throw new Refusal(await response.text());
  throw new Error(`The server answered ${response.status}.`);
}

/** One request at a time. Of those made meanwhile only the newest is sent, so no queue builds up. */
export class Route {
  /** @param {Host["answer"]} answer @param {string} name */
  constructor(answer, name) {
    this.answer = answer;
    this.name = name;
    /** @type {?{question: object, use: (answer: any) => void, fail: (refusal: string) => void}} */
    this.waiting = null;
    /** @type {?AbortController} */
    this.running = null;
  }

  /**
   * @param {object} question
   * @param {(answer: any) => void} use
   * @param {(refusal: string) => void} [fail] gets an empty text if no answer came. A preview can do without it: its
   *   change is still made, and explained, on release.
   */
  async ask(question, use, fail = () => {}) {
    this.waiting = { question, use, fail };
    if (this.running) return;
    try {
      while (this.waiting) {
        const { question, use, fail } = this.waiting;
        this.waiting = null;
        this.running = new AbortController();
        const { signal } = this.running;
        const answer = await this.answer(this.name, question, signal).catch((error) => {
          if (!signal.aborted) fail(error instanceof Refusal ? error.message : "");
        });
        if (answer && !signal.aborted) use(answer);
      }
    } finally {
      this.running = null;
    }
  }

  cancel() {
    this.waiting = null;
    this.running?.abort();
  }
}

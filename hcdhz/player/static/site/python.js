/** The page's end of the worker: which question goes next, and what happens when Python is slow or stops. */

import { Refusal } from "../server.js";

/**
 * @typedef {object} Job
 * @property {string} route
 * @property {string} body
 * @property {(text: string) => void} resolve
 * @property {(error: unknown) => void} reject
 * @property {boolean} [isDropped]
 * @property {ArrayBuffer} [rest]  the modules that few need, once it has missed one
 *
 * @typedef {object} Listener
 * @property {() => [string, unknown][]} restore  the events that bring a new worker to where the last one was
 * @property {() => Promise<ArrayBuffer>} fetchRest
 * @property {(state: "loading" | "ready" | "failed", why: string) => void} changed
 * @property {(route: string, words: string) => void} progress
 */

// Python is asked to stop, and nearly always does. If it has not after so many milliseconds, it is replaced.
const PATIENCE = 5000;
const NOT_LOADED = "Python did not load, and this needs it.";

/** Events go first and in their order. Then the newest question, since the hand is there; the sliders' curves go last. */
export class Python {
  /** @param {() => Worker} makeWorker one that has been told to load @param {Listener} listener */
  constructor(makeWorker, listener) {
    this.makeWorker = makeWorker;
    this.listener = listener;
    /** @type {Job[]} */
    this.waiting = [];
    /** @type {?Job} */
    this.running = null;
    /** An address that exists for as long as the running job is wanted. */
    this.token = "";
    this.canSeeTokens = true;
    this.watch = 0;
    /** @type {?Worker} */
    this.worker = null;
    /** @type {"loading" | "ready" | "failed"} */
    this.state = "loading";
  }

  start() {
    this.become("loading");
    try {
      this.worker = this.makeWorker();
      this.worker.onmessage = ({ data: [outcome, text] }) => this.hear(outcome, text);
      this.worker.onerror = ({ message }) => this.hear("stopped", message || "its worker did not start");
    } catch (error) {
      this.hear("stopped", /** @type {Error} */ (error).message);
    }
  }

  /** @param {string} route @param {unknown} question @param {AbortSignal} [signal] @returns {Promise<string>} JSON */
  ask(route, question, signal) {
    return new Promise((resolve, reject) => {
      if (this.state === "failed") return reject(new Refusal(NOT_LOADED));
      /** @type {Job} */
      const job = { route, body: JSON.stringify(question), resolve, reject };
      signal?.addEventListener("abort", () => {
        job.isDropped = true;
        reject(signal.reason);
        if (job === this.running) this.interrupt();
      });
      this.waiting.push(job);
      if (route !== "counts") this.interrupt();
      this.next();
    });
  }

  interrupt() {
    if (!this.running || this.running.route === "event") return;
    URL.revokeObjectURL(this.token);
    this.watch ||= setTimeout(() => this.hear("stopped", "it did not answer"), PATIENCE);
  }

  next() {
    if (this.running || this.state !== "ready") return;
    const waiting = this.waiting.filter(({ isDropped }) => !isDropped);
    const job = waiting.find(({ route }) => route === "event") ?? waiting.findLast(({ route }) => route !== "counts");
    this.running = job ?? waiting[0] ?? null;
    this.waiting = waiting.filter((other) => other !== this.running);
    if (!this.running) return;
    const { route, body, rest } = this.running;
    this.token = this.canSeeTokens ? URL.createObjectURL(new Blob(["wanted"])) : "";
    this.worker?.postMessage({ route, body, rest, token: this.token });
  }

  /** @param {string} outcome @param {string} text */
  hear(outcome, text) {
    const job = this.running;
    if (outcome === "progress") return job && !job.isDropped && this.listener.progress(job.route, text);
    // A host's security policy may hide such addresses from the worker, which would then give up every long job.
    if (outcome === "interrupted" && !this.watch) this.canSeeTokens = false;
    clearTimeout(this.watch);
    this.watch = 0;
    this.running = null;
    URL.revokeObjectURL(this.token);
    if (outcome === "ready") this.become("ready");
    else if (outcome === "answer") job?.resolve(text);
    else if (outcome === "refusal") job?.reject(new Refusal(text));
    else if (outcome === "interrupted" && job) this.waiting.unshift(job);
    else if (outcome === "missing" && job) this.askWithRest(job);
    else job?.reject(new Error(text));
    if (outcome === "fault") console.error(text);
    if (outcome === "stopped") this.replace(text, job);
    // Whoever got the answer may ask again, or drop a question, before the next is chosen.
    setTimeout(() => this.next());
  }

  /** Other questions are answered while it is fetched. @param {Job} job */
  async askWithRest(job) {
    try {
      job.rest = await this.listener.fetchRest();
      this.waiting.push(job);
      this.next();
    } catch {
      job.reject(new Refusal("This needs a part of the site that has not been fetched yet. Try it online."));
    }
  }

  /** @param {string} why @param {?Job} last the job that it stopped on */
  replace(why, last) {
    this.worker?.terminate();
    const restoring = last?.resolve === ignore;
    if (this.state === "ready" && !restoring) {
      const events = this.listener.restore().map((event) => JSON.stringify(event));
      this.waiting.unshift(...events.map((body) => ({ route: "event", body, resolve: ignore, reject: ignore })));
      return this.start();
    }
    this.become("failed", why);
    for (const job of this.waiting.splice(0)) job.reject(new Refusal(NOT_LOADED));
  }

  /** @param {Python["state"]} state @param {string} [why] */
  become(state, why = "") {
    this.state = state;
    this.listener.changed(state, why);
  }
}

function ignore() {}

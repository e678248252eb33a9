/** The scenes that have been shown, for undo and redo. */

/** @import { Keys } from "../types.js" */

/** A scene, and the refused texts that stood in its boxes. @typedef {[Keys, Keys]} Shown */

const MOST_SCENES = 200;

export class SceneHistory {
  constructor() {
    /** @type {Shown[]} */
    this.scenes = [];
    this.place = -1;
    /** @type {unknown} */
    this.burst = null;
  }

  /** @param {Shown} shown @param {unknown} [burst] scenes of one burst, such as of typing, are undone together */
  record(shown, burst = null) {
    if (JSON.stringify(shown) === JSON.stringify(this.scenes[this.place])) return;
    const kept = burst !== null && burst === this.burst ? this.place : this.place + 1;
    this.scenes = [...this.scenes.slice(0, kept), shown].slice(-MOST_SCENES);
    this.place = this.scenes.length - 1;
    this.burst = burst;
  }

  /** @param {number} by −1 to undo, 1 to redo @returns {boolean} */
  canGo(by) {
    return this.place + by in this.scenes;
  }

  /** @param {number} by @returns {?Shown} */
  go(by) {
    if (!this.canGo(by)) return null;
    this.burst = null;
    this.place += by;
    return this.scenes[this.place];
  }
}

/** The list of lessons. */

import { find } from "../draw/dom.js";
import { make } from "../draw/format.js";
import { onUpload } from "../header/files.js";

/** @import { Part } from "../session.js" */
/** @import { Channel } from "../types.js" */

/** @param {HTMLElement} root holding lesson-list.html @param {Channel["tell"]} tell @returns {Part} */
export function lessonList(root, tell) {
  let shown = "";
  return {
    /** With no `mostBytes`, no file can be opened. @param {{parts: [string, string[][]][], mostBytes?: number}} data */
    load({ parts, mostBytes = 0 }) {
      if (shown === JSON.stringify(parts)) return;
      shown = JSON.stringify(parts);
      const button = (/** @type {string[]} */ [name, title]) =>
        Object.assign(make("button", title), { onclick: () => tell("lesson", [name, 0]) });
      find(root, "div").replaceChildren(...parts.flatMap(([part, all]) => [make("h4", part), ...all.map(button)]));
      find(root, "label").hidden = !mostBytes;
      onUpload(
        find(root, "input"),
        () => mostBytes,
        (upload) => tell("lesson-file", upload),
      );
    },
    dispose() {},
  };
}

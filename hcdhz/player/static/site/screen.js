/** What the site shows under its header: the instrument, a study's stored picture, or the list of lessons. */

import { find } from "../draw/dom.js";
import { make } from "../draw/format.js";
import { editablePlayer } from "../editable.js";
import { headerTools } from "../header/tools.js";
import { lessonList } from "../lessons/list.js";
import { still, writeLesson } from "../lessons/text.js";

/** @import { Channel } from "../types.js" */

/**
 * @typedef {object} Page  as visit.py describes it
 * @property {string} address
 * @property {string[]} notices
 * @property {any} bar
 * @property {any} tools
 * @property {any} picker
 * @property {string} longData  what a link calls data that it cannot hold
 * @property {string} [json]  the picture
 * @property {{cue: any, stills: any[], note: string}} [study]
 */

/** @type {Promise<any>} */
const katex = new Promise((resolve) => {
  const loaded = () => resolve(Reflect.get(window, "katex"));
  if ("katex" in window) loaded();
  else find(document, "#katex-script").addEventListener("load", loaded);
});

export class Screen {
  /** @param {Channel} channel @param {{lessons: any}} site */
  constructor(channel, site) {
    this.channel = channel;
    const header = find(document, ".hc-header");
    // A take-home page is for those who have no site.
    for (const button of header.querySelectorAll("[data-file=page]")) button.setAttribute("hidden", "");
    this.tools = headerTools(header, channel);
    lessonList(find(document, ".hc-lessons"), channel.tell).load({ parts: site.lessons });
    /** @type {?ReturnType<typeof editablePlayer>} */
    this.instrument = null;
    this.kind = "";
    this.isLive = false;
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.instrument?.redraw?.();
  }

  /** @param {"explore" | "stage" | "study" | "lessons" | "nothing"} kind @returns {boolean} whether it is a new one */
  turnTo(kind) {
    find(document, "#stills").replaceChildren();
    if (kind === this.kind) return false;
    this.kind = kind;
    this.instrument?.dispose();
    this.instrument = null;
    const { content } = /** @type {HTMLTemplateElement} */ (find(document, "template"));
    const isEmpty = kind === "lessons" || kind === "nothing";
    find(document, "#instrument").replaceChildren(...(isEmpty ? [] : [content.cloneNode(true)]));
    find(document, "#learn").hidden = kind !== "lessons";
    find(document, "#to-explore").setAttribute("aria-current", kind === "explore" ? "page" : "false");
    find(document, "#to-learn").setAttribute("aria-current", ["explore", "nothing"].includes(kind) ? "false" : "page");
    if (isEmpty) this.tools.load({});
    this.setLive(this.isLive);
    scrollTo(0, 0);
    return true;
  }

  /** @param {Page} page @param {{row: number, tab: string}} look */
  show(page, look) {
    const { tools, study } = page;
    this.turnTo(study ? "study" : tools.lesson ? "stage" : "explore");
    const root = find(document, "[data-testid=player]");
    this.tools.load(tools);
    this.notify(page.notices);
    if (study) {
      root.classList.add("hc-stills", "hc-teaching");
      find(root, ".hc-session").hidden = true;
      writeLesson(find(root, ".hc-lesson"), study.cue, (number) => this.channel.tell("turn", number));
      return find(document, "#stills").append(...study.stills.map(still), make("p", study.note));
    }
    if (!this.instrument) {
      this.instrument = editablePlayer(root, this.channel, page);
      const { player } = this.instrument;
      katex.then((loaded) => {
        player.bar.useKatex(loaded);
        player.redraw();
      });
    }
    this.instrument.load({ ...page, share: tools.share, look: tools.lesson ? null : look });
  }

  showLessons() {
    this.notify([]);
    if (!this.turnTo("lessons")) return;
    katex.then((loaded) => {
      for (const formula of document.querySelectorAll(".math:not(:has(*))"))
        loaded.render(formula.textContent, formula);
    });
  }

  /** A change that got no picture is taken back from the sliders. */
  revert() {
    const player = this.instrument?.player;
    if (!player?.committed) return;
    player.dragging = false;
    player.load(player.committed);
  }

  /** @param {string[]} notices */
  notify(notices) {
    find(document, "#notices").replaceChildren(...notices.map((notice) => make("p", notice)));
  }

  /** @param {boolean} isLive */
  setLive(isLive) {
    this.isLive = isLive;
    document.querySelector("[data-testid=player]")?.setAttribute("data-live", String(isLive));
  }
}

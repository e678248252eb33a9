/** The instrument on a take-home page, which holds one scene or the stages of a lesson. */

import { find } from "../draw/dom.js";
import { make } from "../draw/format.js";
import { still, writeLesson } from "../lessons/text.js";
import { Player } from "../player.js";
import { Grid, resolver } from "./grid.js";

/** @import { Host } from "../types.js" */

find(document, "#preview").remove();
const { pool, stages } = JSON.parse(find(document, "#data").textContent ?? "");
const resolve = resolver(pool);
const root = find(document, "[data-testid=player]");
/** @type {Grid} */
let grid;

/** @param {string} id of a compressed script @param {string} name under which it leaves itself on the window */
async function library(id, name) {
  const packed = find(document, `#packed-${id}`).textContent;
  if (!packed) return null;
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  const source = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
  document.head.append(make("script", source));
  return Reflect.get(window, name);
}

/** @type {Host} */
const host = {
  async answer(route, { keys, stops }) {
    if (route === "counts") return grid.counts(keys, stops);
    return route === "runs" ? grid.cell(keys) : null;
  },
  commit: (keys) => player.load(grid.moveTo(keys)),
  turn(number) {
    const stage = stages[number];
    /** @type {HTMLAnchorElement} */
    const link = find(document, "footer a");
    link.hidden = !stage.file;
    Object.assign(find(document, "#site"), { href: stage.site, hidden: !stage.site });
    root.classList.toggle("hc-stills", !stage.grid);
    find(document, "[data-testid=grid-note]").textContent = stage.note;
    find(document, "#stills").replaceChildren(...resolve(stage.stills ?? []).map(still));
    if (!stage.grid) {
      player.committed = null;
      return writeLesson(find(root, ".hc-lesson"), stage.cue, host.turn);
    }
    URL.revokeObjectURL(link.href);
    link.href = URL.createObjectURL(new Blob([resolve(stage.file)], { type: "application/json" }));
    grid = new Grid(stage.grid, resolve);
    player.bar.load({ reading: stage.reading });
    host.commit({});
  },
};
const player = new Player(root, host);
player.side.hasTable = false; // only Python can write it
Object.assign(window, { hcdhzPlotly: library("plotly", "Plotly") });
host.turn(0);
// Until then, and in a browser that cannot unpack it, the formula stands as it was typed.
library("katex", "katex").then((katex) => player.bar.useKatex(katex), console.warn);
matchMedia("(prefers-color-scheme: dark)").onchange = () => player.redraw();

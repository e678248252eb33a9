/** The instrument on a scene that Python holds and can change: in Streamlit, or on the site. */

import { SceneHistory } from "./controls/history.js";
import { LinkCode } from "./controls/link-code.js";
import { find } from "./draw/dom.js";
import { Player } from "./player.js";
import { unpack } from "./record.js";

/** @import { Part } from "./session.js" */
/** @import { Channel } from "./types.js" */

// It outlives the component, so a visit to another page can be undone too.
const sceneHistory = new SceneHistory();

/** The instrument takes the height that the page above it leaves. @param {Player} player */
function fillScreen({ root, presenter, life }) {
  const page = root.closest(".st-key-player")?.parentElement ?? document.body;
  const fit = () => {
    let above = root.getBoundingClientRect().top;
    for (let holder = root.parentElement; holder; holder = holder.parentElement) above += holder.scrollTop;
    if (!presenter.active) root.style.setProperty("--hc-above", `${above}px`);
  };
  const observer = new ResizeObserver(() => requestAnimationFrame(fit));
  observer.observe(page);
  life.signal.addEventListener("abort", () => observer.disconnect());
  fit();
}

/** @param {HTMLElement} root */
function writeUndo(root) {
  find(root, ".hc-undo").toggleAttribute("disabled", !sceneHistory.canGo(-1));
  find(root, ".hc-redo").toggleAttribute("disabled", !sceneHistory.canGo(1));
}

/** @param {Player} player */
function attachUndo({ root, bar, life }) {
  const go = (/** @type {number} */ by) => {
    // In two edits, so that a refused text stands over the scene that it stood over then.
    for (const keys of sceneHistory.go(by) ?? []) if (Object.keys(keys).length) bar.replace(keys);
    writeUndo(root);
  };
  find(root, ".hc-undo").onclick = () => go(-1);
  find(root, ".hc-redo").onclick = () => go(1);
  /** @param {KeyboardEvent} event */
  const listener = (event) => {
    const by = { z: event.shiftKey ? 1 : -1, y: 1 }[event.key.toLowerCase()];
    const target = /** @type {HTMLInputElement} */ (event.target);
    // A box in which the user is typing has an undo of its own.
    const typing = root.contains(target) ? bar.burst : target.matches("input, textarea");
    if (!by || !(event.ctrlKey || event.metaKey) || typing) return;
    event.preventDefault();
    go(by);
  };
  document.addEventListener("keydown", listener, { signal: life.signal });
}

/**
 * Opens the row and the tab that the address names, and keeps the address up to date with them.
 * @param {Player} player
 * @param {Channel} channel
 * @param {{row: number, tab: string}} look
 * @returns {() => void} what tells the host of a change
 */
function keepLook(player, channel, look) {
  let told = look;
  if (look.row && look.row < (player.data?.runs.length ?? 0)) player.choose(look.row);
  if (look.tab !== player.side.tab) player.side.open(look.tab);
  const tell = () => {
    const now = { row: player.chosen, tab: player.side.tab };
    if (now.row !== told.row || now.tab !== told.tab) channel.tell("look", now);
    told = now;
  };
  player.root.addEventListener("click", tell, { signal: player.life.signal });
  return tell;
}

/** @param {Player} player @returns {LinkCode} the one that Present can lay over the whole screen */
function attachCode({ root, host, life }) {
  const [button, figure] = [find(root, ".hc-show-code"), find(root, ".hc-code")];
  const show = (/** @type {boolean} */ isShown) => {
    figure.hidden = !isShown;
    button.setAttribute("aria-pressed", String(isShown));
    if (root.contains(document.activeElement)) root.focus({ preventScroll: true }); // for a clicker's keys
  };
  button.onclick = () => show(Boolean(figure.hidden));
  figure.onclick = () => show(false);
  find(root, ".hc-present").addEventListener("click", () => show(false), { signal: life.signal });
  return new LinkCode(figure, host.answer, life.signal);
}

/**
 * @param {HTMLElement} root holding player.html
 * @param {Channel} channel
 * @param {any} first the data that it is about to load
 * @returns {Part & {player: Player}}
 */
export function editablePlayer(root, channel, first) {
  const player = new Player(root, {
    answer: channel.answer,
    commit: (keys) => channel.tell("edit", keys),
    turn: (number) => channel.tell("turn", number),
  });
  player.rows.picker = first.picker;
  root.classList.add("hc-editable");
  root.classList.toggle("hc-undoable", Boolean(first.bar.boxes));
  if (first.bar.boxes) attachUndo(player);
  fillScreen(player);
  const code = attachCode(player);
  /** @type {(() => void) | null} */
  let tellLook = null;
  return {
    player,
    load({ bar, json, look, share }) {
      code.load(share);
      const scene = unpack(json);
      player.bar.load(bar);
      player.load(scene);
      player.sliders.lockConstants(Boolean(bar.reading.refusal));
      if (bar.boxes) {
        const refused = Object.entries(bar.boxes.texts).filter(([key, text]) => text !== scene.keys[key]);
        sceneHistory.record([scene.keys, Object.fromEntries(refused)], player.bar.handedOver);
      }
      if (look) tellLook ??= keepLook(player, channel, look);
      tellLook?.();
      player.bar.handedOver = null;
      writeUndo(root);
    },
    redraw: () => player.redraw(),
    dispose: () => player.dispose(),
  };
}

/** The site: every place is a link, which a stored run answers at once if there is one, and Python otherwise. */

import { NEW_ADDRESS } from "../controls/link-code.js";
import { find } from "../draw/dom.js";
import { rationed } from "../rationed.js";
import { unpack } from "../record.js";
import { Refusal } from "../server.js";
import { Python } from "./python.js";
import { Screen } from "./screen.js";

/** @import { Page } from "./screen.js" */

const site = JSON.parse(find(document, "script#site").textContent ?? "");
const LESSONS = "?lesson=";
const DATA = `hcdhz data ${new URL(".", location.href).pathname}`;

/** The page that is shown. @type {?Page} */
let shown = null;
/** Python's, which is ahead of that while a picture is made. @type {?Page} */
let heard = null;
let look = { row: 0, tab: site.tabs[0] };
let exploring = site.explore;
/** Aborted by the next event, whose outcome then takes its place. */
let turn = new AbortController();
let standing = "";
/** A scene's file with the last data that no link can hold, for a new worker and a reload. */
let longData = { name: "", file: "" };

/** @param {string} [passing] what is under way */
function say(passing = "") {
  find(document, "#status").textContent = standing || passing;
}

function makeWorker() {
  const worker = new Worker(site.worker, { type: "module" });
  const files = Object.entries(site.boot.files).map(([name, path]) => [name, new URL(`${path}`, location.href).href]);
  worker.postMessage({ ...site.boot, files: Object.fromEntries(files) });
  return worker;
}

const python = new Python(makeWorker, {
  restore: () => [...heldData(), ["open", heard?.address ?? site.explore]],
  async fetchRest() {
    const response = await fetch(site.boot.files.later);
    if (!response.ok) throw new Error(`It gave ${response.status}.`);
    return response.arrayBuffer();
  },
  progress: (route, words) => route === "picture" && say(words),
  changed(state, why) {
    standing = {
      loading: "Python is loading. Your changes will show once it has.",
      ready: "",
      failed: `Python could not load: ${why}. The opening scene and the lessons still play.`,
    }[state];
    if (location.protocol === "file:") standing = "A browser runs this site only from a web server, not from a file.";
    say();
    screen.setLive(state === "ready");
    // Only now, so that the two do not both fetch Python. It needs https, and the site works online without it.
    if (state === "ready") navigator.serviceWorker?.register("offline.js").catch(console.warn);
  },
});

const screen = new Screen(
  {
    async answer(route, question, signal) {
      // The curves wait until the hand has let go, since even stopping them takes a moment.
      if (route === "counts" && Object.keys(question.keys).length) return null;
      return unpack(await python.ask(route, question, signal));
    },
    tell(kind, value) {
      const stage = (/** @type {string} */ name, /** @type {number} */ number) => `${LESSONS}${name}.${number + 1}`;
      if (kind === "turn") go(stage(shown?.tools.lesson.name, value));
      else if (kind === "lesson") go(value[0] ? stage(value[0], value[1]) : LESSONS);
      else if (kind === "explore") go(value);
      else if (kind === "look") lookAt(value);
      else send([kind, value], nextTurn());
    },
  },
  site,
);

function nextTurn() {
  turn.abort();
  turn = new AbortController();
  say();
  return turn.signal;
}

/** @param {string} query */
function go(query) {
  if (query !== location.search) history.pushState(null, "", query);
  openAddress();
}

async function openAddress() {
  const signal = nextTurn();
  const keys = Object.fromEntries(new URLSearchParams(location.search));
  look = { row: Math.max(0, Number(keys.row) - 1 || 0), tab: site.tabs.includes(keys.tab) ? keys.tab : site.tabs[0] };
  const pairs = location.search
    .slice(1)
    .split("&")
    .filter((pair) => pair && !/^(row|tab)=/.test(pair));
  const query = pairs.length ? `?${pairs.join("&")}` : site.home;
  if (query === LESSONS) return screen.showLessons();
  const page = storedPage(query);
  send(["open", query], signal, page);
  const found = await page;
  // Until Python has read the link, any picture would be that of another scene.
  if (!signal.aborted && (found || python.state !== "ready")) found ? show(found) : screen.turnTo("nothing");
}

/** @param {string} query @returns {Promise<?Page>} */
async function storedPage(query) {
  const response = Object.hasOwn(site.stored, query) ? await fetch(site.stored[query]).catch(() => null) : null;
  return response?.ok ? response.json().catch(() => null) : null;
}

/** @param {[string, unknown]} event @param {AbortSignal} signal @param {Promise<?Page>} [stored] shown in its place */
async function send(event, signal, stored) {
  try {
    /** @type {Page} */
    const page = JSON.parse(await python.ask("event", event));
    heard = page;
    if (!page.tools.lesson) exploring = page.address;
    keepData(page);
    if ((await stored) || signal.aborted) return;
    const { json, study } = (await storedPage(page.address)) ?? {};
    if (signal.aborted) return;
    const picture = study || json ? json : await python.ask("picture", null, signal);
    if (!signal.aborted) show({ ...page, json: picture, study });
  } catch (error) {
    if ((await stored) || signal.aborted) return;
    if (!(error instanceof Refusal)) console.warn(error);
    screen.revert();
    screen.notify([error instanceof Refusal ? error.message : "Python could not work this out. Try a smaller scene."]);
  }
  if (!signal.aborted) say();
}

/** @param {Page} page */
function show(page) {
  shown = page;
  if (!page.tools.lesson) exploring = page.address;
  screen.show(page, look);
  writeAddress(page.address);
}

/** @param {typeof look} now */
function lookAt(now) {
  look = now;
  if (shown) writeAddress(shown.address);
}

/** @param {string} address */
function writeAddress(address) {
  const keys = [look.row && `row=${look.row + 1}&`, look.tab !== site.tabs[0] && `tab=${look.tab}&`].filter(Boolean);
  const whole = shown?.tools.lesson ? address : `?${keys.join("")}${address.slice(1)}`;
  if (whole !== location.search) replaceAddress([whole, turn.signal]);
  find(document, "#to-explore").setAttribute("href", exploring);
  dispatchEvent(new Event(NEW_ADDRESS));
}

// One that comes late must not take the place of a newer link.
const replaceAddress = rationed((/** @type {[string, AbortSignal]} */ [query, { aborted }]) => {
  if (!aborted) history.replaceState(null, "", query);
  dispatchEvent(new Event(NEW_ADDRESS));
}, new AbortController().signal);

/** @param {Page} page */
async function keepData({ longData: name, address }) {
  if (!name || name === longData.name) return;
  try {
    longData = { name, file: JSON.parse(await python.ask("file", { link: address, kind: "scene" })).text };
    sessionStorage.setItem(DATA, longData.file);
  } catch (error) {
    console.warn(error); // after a reload, a notice then asks for the scene's file
  }
}

/** @returns {[string, unknown][]} */
function heldData() {
  return longData.file ? [["data", longData.file]] : [];
}

for (const link of document.querySelectorAll("#top nav a")) {
  /** @type {HTMLElement} */ (link).onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(link.id === "to-explore" ? exploring : LESSONS);
  };
}
addEventListener("popstate", openAddress);
try {
  longData.file = sessionStorage.getItem(DATA) ?? "";
} catch {} // storage can be switched off
for (const event of heldData()) python.ask("event", event).catch(console.warn);
const opening = openAddress();
// On a first visit the picture must not share a slow network with Python.
if (navigator.serviceWorker?.controller) python.start();
else opening.finally(() => python.start());

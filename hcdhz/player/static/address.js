/** Writes the address bar. st.query_params would add a history entry for every change, and escape the formula. */

import { keepChosenPage } from "./chosen-page.js";
import { NEW_ADDRESS } from "./controls/link-code.js";
import { rationed } from "./rationed.js";
import { streamlitComponent } from "./session.js";

/**
 * Streamlit remembers the query that a page was opened or gone back to with, and would begin a lost session from that.
 * While it remembers none, it reads the address bar.
 */
function watchMemory() {
  const memory = { holdsQuery: location.search !== "", written: "" };
  addEventListener("popstate", () => {
    memory.holdsQuery = location.search !== "";
  });
  return memory;
}

/** @typedef {{link: string, entry: ?string}} Address as ui/address.py sends it */

/** @param {Address} address */
function write({ link, entry }) {
  // Kept on the window, since Streamlit may load this module again.
  const page = /** @type {{hcdhzAddress?: ReturnType<typeof watchMemory>}} */ (window);
  page.hcdhzAddress ??= watchMemory();
  const memory = page.hcdhzAddress;
  const [state, before] = [{ entry }, history.state?.entry ?? null];
  if (before !== null && entry !== null && before !== entry) history.pushState(state, "", location.pathname + link);
  // Showing Streamlit an empty query makes it forget. That costs a run of the page, so it waits for the first change.
  if (memory.holdsQuery && memory.written && memory.written !== link) {
    history.replaceState(state, "", location.pathname);
    dispatchEvent(new PopStateEvent("popstate", { state }));
    keepChosenPage();
  }
  if (location.search !== link || (history.state?.entry ?? null) !== entry)
    history.replaceState(state, "", location.pathname + link);
  memory.written = link;
  dispatchEvent(new Event(NEW_ADDRESS));
}

/** Streamlit takes a text when its box loses the focus, but Escape removes the box first. @param {KeyboardEvent} event */
function keepText({ key, target }) {
  if (key === "Escape" && target instanceof HTMLTextAreaElement && target.closest("[role=dialog]")) target.blur();
}

export default streamlitComponent(".hc-address", (_root, session) => {
  let path = "";
  /** @param {PopStateEvent} event */
  const returned = ({ isTrusted, state }) => {
    if (isTrusted && location.pathname === path && typeof state?.entry === "string")
      session.tell("return", { entry: state.entry, link: location.search });
  };
  const life = new AbortController();
  addEventListener("popstate", returned, { signal: life.signal });
  addEventListener("keydown", keepText, { signal: life.signal, capture: true });
  // One that comes late must not put this page's query on another.
  const writeInTurn = rationed(
    (/** @type {Address} */ address) => location.pathname === path && write(address),
    life.signal,
  );
  return {
    load(address) {
      path = location.pathname;
      writeInTurn(address);
    },
    dispose: () => life.abort(),
  };
});

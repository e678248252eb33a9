/** Streamlit's messages name the page that it last drew, so one that follows a click on another page undoes the click. */

/** @type {?{link: HTMLElement, from: string}} the user's last act, if that was to choose a page */
let choice = null;

/** @param {Event} event */
function note({ type, target, isTrusted }) {
  if (type === "popstate" && !isTrusted) return;
  const isClick = type === "click" && target instanceof Element;
  const link = isClick && target.closest("[data-testid$=NavLink]:not([aria-current])");
  choice = link instanceof HTMLElement ? { link, from: location.pathname } : null;
}

for (const kind of ["click", "pointerdown", "keydown", "popstate"]) globalThis.addEventListener?.(kind, note, true);

/** Call it after each message. The timer comes after Streamlit's, which sends the message. */
export function keepChosenPage() {
  setTimeout(() => choice && choice.from === location.pathname && choice.link.click());
}

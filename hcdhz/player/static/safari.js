/** What Streamlit's own scripts and boxes need in Safari. ui/serving/safari.py runs it first. */

// Every box takes formulas, numbers or names, which an iPad would correct. It decides before the box hears of the focus.
addEventListener(
  "pointerdown",
  ({ target }) => target instanceof Element && target.matches("input, textarea") && asTyped(target),
  { capture: true },
);

/** @param {Element} box */
function asTyped(box) {
  box.setAttribute("autocorrect", "off");
  box.setAttribute("autocapitalize", "off");
  box.setAttribute("spellcheck", "false");
}

// Streamlit does not start without the rest, which Safari lacks before 18.4.
const iterators = Object.getPrototypeOf(Object.getPrototypeOf([].keys()));
iterators.toArray ??= function () {
  return [...this];
};

/** @param {unknown[]} parts a pattern and its flags @param {(parts: unknown[]) => RegExp} make */
function withoutSets(parts, make) {
  const [pattern, flags] = parts;
  if (typeof flags !== "string" || !flags.includes("v")) return make(parts);
  try {
    return make([pattern, flags.replace("v", "u")]);
  } catch {
    // Only the pattern that takes accents off a heading's anchor subtracts one set from another.
    return make(["(?!)", flags.replace("v", "u")]);
  }
}

try {
  Reflect.construct(RegExp, ["", "v"]);
} catch {
  window.RegExp = new Proxy(RegExp, {
    apply: (target, _, parts) => withoutSets(parts, (usable) => Reflect.apply(target, undefined, usable)),
    construct: (target, parts, kind) => withoutSets(parts, (usable) => Reflect.construct(target, usable, kind)),
  });
}

export {};

/** Which values a slider may take. The server checks again; this keeps a hand from asking for what it would refuse. */

/** @typedef {Record<string, string>} Keys */

/**
 * @typedef {object} Limits  a constant has none
 * @property {string[]} stops
 * @property {(?number)[]} [limits]  excluded, unless they are stops; null is no limit
 * @property {string[]} [above]  the keys of the values that it must stay above
 * @property {string[]} [below]
 */

const DECIMAL = String.raw`[-+]?(?:\d+\.?\d*|\.\d+)`;
const FRACTION = new RegExp(`^(${DECIMAL}(?:e[-+]?\\d+)?)(?:/(${DECIMAL}))?$`);
const POWER_OF_TEN = new RegExp(String.raw`^(?:(${DECIMAL})[*×·])?10(?:\^|\*\*)[({]?([-+]?\d+)[)}]?$`);

/** Also 0,5 and 1/3 and 10^-4, as numbers.py reads them. @param {string} text @returns {number} NaN for what is no value */
export function stopValue(text) {
  if (/^[\d.]+$/.test(text)) return Number(text); // as nearly every stop is, and a moving slider reads them all
  if (text.trim().toLowerCase() === "off") return Infinity;
  const plain = text
    .toLowerCase()
    .replace(/(\D)\s+|\s+(?=\D|$)|^\s+/g, "$1")
    .replaceAll("−", "-")
    .replace(/^(-?0),|(\d),(?!\d{3}(?!\d))/, "$1$2.")
    .replace(POWER_OF_TEN, (_, factor, power) => `${factor ?? 1}e${power}`);
  const [, above, below] = FRACTION.exec(plain) ?? [];
  const value = Number(above) / Number(below ?? 1);
  return Number.isFinite(value) ? value : NaN;
}

/** @param {Limits} spec @param {number} value @param {Keys} others @returns {string[]} the keys whose values it would pass */
export function inTheWay({ above = [], below = [] }, value, others) {
  return [
    ...above.filter((key) => !(stopValue(others[key]) < value)),
    ...below.filter((key) => !(value < stopValue(others[key]))),
  ];
}

/** @param {Limits} spec @param {number} value @param {Keys} others @returns {boolean} */
export function isAllowed(spec, value, others) {
  const [least, most] = [spec.limits?.[0] ?? -Infinity, spec.limits?.[1] ?? Infinity];
  const isWithin = (least < value && value < most) || spec.stops.some((stop) => stopValue(stop) === value);
  return isWithin && !inTheWay(spec, value, others).length;
}

/**
 * The stop nearest to a value, among those that the other sliders allow.
 * @param {Limits} spec
 * @param {string[]} stops in rising order
 * @param {number} value
 * @param {Keys} others
 * @returns {string | undefined}
 */
export function nearestStop(spec, stops, value, others) {
  const allowed = stops.filter((stop) => isAllowed(spec, stopValue(stop), others));
  const next = allowed.findIndex((stop) => stopValue(stop) >= value);
  if (next <= 0) return allowed.at(next);
  const [below, above] = [allowed[next - 1], allowed[next]];
  return value === Infinity || stopValue(above) - value < value - stopValue(below) ? above : below;
}

/** @param {string[]} stops @param {string} text @returns {string[]} the stops, with this one in its place */
export function withStop(stops, text) {
  if (stops.includes(text)) return stops;
  const others = stops.filter((stop) => stopValue(stop) !== stopValue(text));
  return [...others, text].sort((a, b) => stopValue(a) - stopValue(b));
}

/**
 * A constant's stops are laid round its value, and would run away from a hand that follows them. So they are laid
 * afresh only at an end, and not even there if the new ones, which go by factors, would lose the way back to 0.
 * @param {string[]} stops
 * @param {string} text
 * @returns {boolean}
 */
export function keepsStops(stops, text) {
  return (stops.includes("0") ? stops : stops.slice(1, -1)).includes(text);
}

import assert from "node:assert/strict";
import { test } from "node:test";
import { SceneHistory } from "../../hcdhz/player/static/controls/history.js";
import { isAllowed, keepsStops, nearestStop, stopValue, withStop } from "../../hcdhz/player/static/sliders/rules.js";

const PAPER = { sigma: "0.1", delta: "0.0001" };
const SPECS = {
  sigma: { stops: [], limits: [0, 1], above: ["delta"] },
  delta: { stops: [], limits: [0, 1], below: ["sigma"] },
  restart: { stops: ["0", "off"], limits: [0, null] },
  "constant-a": { stops: [] },
};

test("a typed value is a number or off, and nothing else", () => {
  assert.deepEqual([" 1e-4 ", "−.5", "3.", "OFF"].map(stopValue), [1e-4, -0.5, 3, Infinity]);
  assert.deepEqual(["0,5", "0,125", "1 / 4", "10^-4", "2×10^(−3)"].map(stopValue), [0.5, 0.125, 0.25, 1e-4, 0.002]);
  for (const text of ["", "0x10", "1,000", "1/0", "1e999", "Infinity", "0.1 2"])
    assert.ok(Number.isNaN(stopValue(text)), text);
});

test("0 < δ < σ < 1, and only the threshold can be off", () => {
  const allowed = (key) =>
    [0, 1e-4, 0.05, 0.1, 1, Infinity, NaN].filter((value) => isAllowed(SPECS[key], value, PAPER));
  assert.deepEqual(allowed("sigma"), [0.05, 0.1]);
  assert.deepEqual(allowed("delta"), [1e-4, 0.05]);
  assert.deepEqual(allowed("restart"), [0, 1e-4, 0.05, 0.1, 1, Infinity]);
  assert.deepEqual(allowed("constant-a"), [0, 1e-4, 0.05, 0.1, 1]);
});

test("a slider goes to the nearest stop that the other allows", () => {
  assert.equal(nearestStop(SPECS.delta, ["0.01", "0.05", "0.1", "0.5"], 0.5, PAPER), "0.05");
  assert.equal(nearestStop(SPECS.sigma, ["0.01", "0.2", "0.5"], 0.01, { delta: "0.05" }), "0.2");
  const nearest = (value) => nearestStop(SPECS.restart, ["0", "1", "off"], value, PAPER);
  assert.deepEqual([0.4, 0.6, 1e9, Infinity].map(nearest), ["0", "1", "1", "off"]);
});

test("a value between the stops becomes one, once", () => {
  assert.deepEqual(withStop(["2", "10", "off"], "3"), ["2", "3", "10", "off"]);
  assert.deepEqual(withStop(["0.0001", "off"], "1e-4"), ["1e-4", "off"]);
});

test("a constant's stops move on at an end, unless they hold 0", () => {
  assert.ok(keepsStops(["1", "10", "100"], "10"));
  assert.ok(!keepsStops(["1", "10", "100"], "100"));
  assert.ok(keepsStops(["-2", "0", "2"], "2"));
  assert.ok(!keepsStops(["-2", "0", "2"], "7"));
});

test("undo takes back a burst of typing in one go, and a new change ends redo", () => {
  const [history, burst] = [new SceneHistory(), {}];
  const shown = (f) => [{ f }, {}];
  history.record(shown("x"));
  for (const f of ["x^", "x^2"]) history.record(shown(f), burst);
  assert.deepEqual(history.go(-1), shown("x"));
  history.record(shown("x")); // the session's answer to the undo
  assert.equal(history.go(-1), null);
  assert.deepEqual(history.go(1), shown("x^2"));
  history.go(-1);
  history.record(shown("y"));
  assert.ok(!history.canGo(1));
});

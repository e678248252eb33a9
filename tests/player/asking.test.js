import assert from "node:assert/strict";
import { test } from "node:test";
import { Route } from "../../hcdhz/player/static/server.js";
import { Session, streamlitComponent } from "../../hcdhz/player/static/session.js";
import { Grid, resolver } from "../../hcdhz/player/static/take-home/grid.js";

function slowRoute() {
  const [asked, shown, replies] = [[], [], []];
  const route = new Route((_, question) => {
    asked.push(question);
    return new Promise((resolve) => replies.push(() => resolve(question)));
  }, "runs");
  const reply = () => {
    replies.shift()();
    return new Promise(setImmediate);
  };
  return { route, asked, shown, reply, ask: (question) => route.ask(question, (answer) => shown.push(answer)) };
}

test("of the questions asked while one is under way, only the newest is sent", async () => {
  const { ask, asked, shown, reply } = slowRoute();
  for (const question of [1, 2, 3, 4]) ask(question);
  await reply();
  await reply();
  assert.deepEqual(asked, [1, 4]);
  assert.deepEqual(shown, [1, 4]);
});

test("the answer to a cancelled question is never shown", async () => {
  const { route, ask, shown, reply } = slowRoute();
  ask(1);
  route.cancel();
  ask(2);
  await reply();
  await reply();
  assert.deepEqual(shown, [2]);
});

function listenedTo() {
  const [session, sent] = [new Session(), []];
  session.trigger = (_, { events }) => sent.push(events.map(([, , value]) => value));
  return [session, sent];
}

test("each event repeats those not yet answered, and only the newest one's answer is shown", () => {
  const [session, sent] = listenedTo();
  session.tell("edit", "a");
  session.tell("edit", "b");
  assert.ok(!session.accepts([session.name, 1]));
  session.tell("turn", "c");
  assert.ok(session.accepts([session.name, 3]));
  session.tell("edit", "d");
  assert.deepEqual(sent, [["a"], ["a", "b"], ["b", "c"], ["d"]]);
});

test("what was changed while the server was away is told to the session that begins again", (context) => {
  const [session, sent] = listenedTo();
  session.tell("edit", "a");
  assert.ok(!session.accepts(null));
  const later = performance.now() + 200_000;
  context.mock.method(performance, "now", () => later);
  assert.ok(!session.accepts(["an earlier page", 7]));
  assert.deepEqual(sent, [["a"], ["a"], ["a"]]);
  assert.ok(session.accepts([session.name, 1]));
});

test("a component is made once for its element, and ends only when that has left the page", () => {
  const [root, heard] = [{ isConnected: true }, []];
  const script = streamlitComponent("div", () => {
    heard.push("made");
    return { load: (data) => heard.push(data), dispose: () => heard.push("ended") };
  });
  const call = (data) => script({ data: [data, null], parentElement: { querySelector: () => root } });
  const [overtaken, newest] = [call(1), call(2)];
  overtaken();
  call(3);
  root.isConnected = false;
  overtaken();
  newest();
  assert.deepEqual(heard, ["made", 1, 2, 3, "ended"]);
});

test("a take-home grid gives each setting its own runs, and a gap where there is none or it failed", () => {
  const pool = [{ f8: Buffer.from(new Float64Array([0.1, NaN]).buffer).toString("base64") }];
  const cell = (steps, converged) => ({
    runs: [{ method: "HZ", steps, needed: converged ? steps : null, recorded: true, f: { $: 0 } }],
    views: { contours: {} },
  });
  const base = { chosen: "contours", sliders: { values: { sigma: "0.1" } } };
  const cells = { 0.1: cell(7, true), 0.5: cell(9, true), 0.9: cell(100, false) };
  const grid = new Grid({ base, axes: ["sigma"], cells }, resolver(pool));
  const [run] = grid.moveTo({ sigma: "0.5" }).runs;
  assert.deepEqual([run.steps, run.f], [9, new Float64Array([0.1, NaN])]);
  assert.deepEqual(grid.counts({}, { sigma: "0.01 0.1 0.5 0.9" }), { sigma: { 0: [NaN, 7, 9, NaN] } });
});

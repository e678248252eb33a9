import assert from "node:assert/strict";
import { test } from "node:test";
import { ratioFormula } from "../../hcdhz/player/static/plots/turn-words.js";
import { stepSentence } from "../../hcdhz/player/static/plots/words.js";

test("a run that was cut is not said to have ended where its record does", () => {
  const run = { method: "CD", steps: 150, recorded: true, outcome: "converged", firstTrials: [] };
  assert.equal(stepSentence(run, 151), "CD ended at step 150: converged.");
  assert.equal(stepSentence({ ...run, cut: true }, 151), "CD goes on, but this page holds only its first 150 steps.");
});

test("with a memory, Powell's ratio is named with its H", () => {
  assert.deepEqual([{ model: "" }, { model: "H" }].map(ratioFormula), ["|g₊ᵀg|/‖g₊‖²", "|g₊ᵀHg|/g₊ᵀHg₊"]);
});

import assert from "node:assert/strict";
import { test } from "node:test";
import { keyPlaces, SLIDE, wrapped } from "../../hcdhz/player/static/controls/slide.js";
import { seriesPoints, withoutFarLeaps } from "../../hcdhz/player/static/draw/lines.js";
import { overlaps, placeBeside } from "../../hcdhz/player/static/plots/labels.js";

test("the thinned line of a long series reaches as high and as low as the series", () => {
  const values = Array.from({ length: 10000 }, (_, k) => ({ 4321: 9, 4323: -7 })[k] ?? Math.sin(k));
  const points = seriesPoints(values, 0, { x: { pixel: (k) => k / 40 }, y: { pixel: (value) => value } });
  const heights = points.filter((_, i) => i % 2);
  assert.deepEqual([Math.min(...heights), Math.max(...heights)], [-7, 9]);
  assert.ok(heights.length <= 1000);
});

test("of a path that swings ever wider, only the steps from or to the neighbourhood of the plot are drawn", () => {
  const path = [0, 1, 2, 3, 4, 5].flatMap((k) => [(-10) ** k, 0]);
  const kept = withoutFarLeaps(path, { x: -50, y: -50, width: 100, height: 100 });
  assert.deepEqual(kept, [...path.slice(0, 8), NaN, NaN, NaN, NaN]);
});

test("labels round one point stay inside the plot and off each other, until there is no room", () => {
  const plot = { x: 0, y: 0, width: 400, height: 300 };
  for (const point of [
    [200, 150],
    [3, 3],
    [397, 150],
    [200, 299],
  ]) {
    const taken = [];
    for (let box = placeBeside(point, 60, plot, [], []); box; box = placeBeside(point, 60, plot, taken, [])) {
      assert.ok(box.x >= 0 && box.y >= 0 && box.x + box.width <= 400 && box.y + box.height <= 300);
      assert.ok(!taken.some((other) => overlaps(box, other)));
      taken.push(box);
    }
    assert.ok(taken.length > 0);
  }
});

test("a label keeps off a path where it can", () => {
  const upwards = Array.from({ length: 15 }, (_, k) => [200, 10 * k]);
  assert.ok(placeBeside([200, 150], 60, { x: 0, y: 0, width: 400, height: 300 }, [], upwards).y > 150);
});

test("a slide's key and words stay inside it and off each other, however many and long they are", () => {
  const widths = Array.from({ length: 50 }, (_, k) => 60 + ((k * 137) % 400));
  keyPlaces(widths).forEach(([x, line], k, places) => {
    assert.ok(x > 0 && x + widths[k] < SLIDE.width);
    if (k) assert.ok(line === places[k - 1][1] + 1 || x > places[k - 1][0] + widths[k - 1]);
  });
  for (const text of ["x^2 + y^2", "a + b ".repeat(30), "x".repeat(900)]) {
    const lines = wrapped((part) => 8 * part.length, text, 2);
    assert.ok(lines.length <= 2 && lines.every((line) => 8 * line.length < SLIDE.width));
    assert.equal(lines.join("") === text, !lines.at(-1).endsWith("…"));
  }
});

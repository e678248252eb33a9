/** Two pens with one interface, so that the screen, a PNG, a video and an SVG are all drawn by the same code. */

import { splitSubscripts } from "./format.js";

/** @import { Box } from "../types.js" */

const FONT = "'Source Sans', -apple-system, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif";
const TYPE_SCALE = 1.1; // the page's own face is a small one
const DASHES = {
  solid: [],
  dash: [9, 7],
  dot: [3, 4],
  dashdot: [9, 4, 2, 4],
  longdash: [15, 6],
  longdashdot: [15, 5, 2, 5],
};
const measurer = document.createElement("canvas").getContext("2d");

/**
 * @typedef {{stroke?: string, fill?: string, width?: number, dash?: string, alpha?: number, closed?: boolean}} Paint
 * @typedef {{fill: string, size?: number, align?: string, bold?: boolean, alpha?: number, halo?: string, upright?: boolean}} Type
 */

/**
 * What both pens share. A subclass gives `path(points, paint)`, where points are x, y, x, y, … and a NaN lifts the
 * pen, `glyphs(text, x, y, size, type)`, `image(pixels, box)` and `within(box, draw, shift)`.
 */
export class Pen {
  /** @param {number} width @param {number} height */
  constructor(width, height) {
    this.width = width;
    this.height = height;
  }

  /** @param {Box} box @param {Paint} paint */
  rect({ x, y, width, height }, paint) {
    this.path([x, y, x + width, y, x + width, y + height, x, y + height], { ...paint, closed: true });
  }

  /** @param {string} text @param {{size?: number, bold?: boolean}} [type] @returns {number[]} the width of each part */
  widths(text, { size = 12, bold = false } = {}) {
    return splitSubscripts(text).map((part, i) => {
      measurer.font = fontOf(i % 2 ? 0.78 * size : size, bold);
      return measurer.measureText(part).width;
    });
  }

  /** @param {string} text @param {{size?: number, bold?: boolean}} [type] @returns {number} */
  measure(text, type) {
    return this.widths(text, type).reduce((sum, width) => sum + width);
  }

  /**
   * Text centred on y.
   * @param {string} text
   * @param {number} x
   * @param {number} y
   * @param {Type} type
   * @returns {number} its width
   */
  text(text, x, y, type) {
    const size = type.size ?? 12;
    const widths = this.widths(text, type);
    const total = widths.reduce((sum, width) => sum + width);
    let along = -total * ({ center: 0.5, right: 1 }[type.align] ?? 0);
    splitSubscripts(text).forEach((part, i) => {
      const [down, partSize] = i % 2 ? [0.58 * size, 0.78 * size] : [0.35 * size, size];
      if (part) this.glyphs(part, ...(type.upright ? [x + down, y - along] : [x + along, y + down]), partSize, type);
      along += widths[i];
    });
    return total;
  }

  /**
   * One shape at each of the places x, y, x, y, …
   * @param {string} shape
   * @param {number[]} places
   * @param {number} radius
   * @param {Paint} paint
   */
  markers(shape, places, radius, paint) {
    const [corners, turn, swell, waist = 1] = SHAPES[shape] ?? SHAPES.circle;
    const points = [];
    for (let p = 0; p < places.length; p += 2) {
      for (let i = 0; i < corners; i++) {
        const angle = 2 * Math.PI * (i / corners + turn);
        const distance = radius * swell * (i % 2 ? waist : 1);
        points.push(places[p] + distance * Math.sin(angle), places[p + 1] - distance * Math.cos(angle));
      }
      points.push(NaN, NaN);
    }
    this.path(points, { ...paint, closed: true, overlapping: true });
  }

  /** @param {number[]} from @param {number[]} to @param {Paint} paint */
  arrow([x0, y0], [x1, y1], paint) {
    const length = Math.hypot(x1 - x0, y1 - y0);
    if (!(length > 1)) return;
    const [dx, dy] = [x1 - x0, y1 - y0].map((part) => (part / length) * Math.min(11, length / 2));
    this.path([x0, y0, x1 - dx, y1 - dy], paint);
    const head = [x1, y1, x1 - dx - 0.4 * dy, y1 - dy + 0.4 * dx, x1 - dx + 0.4 * dy, y1 - dy - 0.4 * dx];
    this.path(head, { fill: paint.stroke, closed: true });
  }
}

// Corners, turn, a swell that evens out the areas, and how far out every other corner lies.
const SHAPES = {
  circle: [16, 0, 1],
  square: [4, 1 / 8, 1.25],
  diamond: [4, 0, 1.25],
  "triangle-up": [3, 0, 1.35],
  "triangle-right": [3, 1 / 4, 1.35],
  "triangle-down": [3, 1 / 2, 1.35],
  "triangle-left": [3, 3 / 4, 1.35],
  pentagon: [5, 0, 1.15],
  hexagon: [6, 0, 1.1],
  star: [10, 0, 1.5, 0.45],
  cross: [8, 0, 1.6, 0.4],
  x: [8, 1 / 8, 1.6, 0.4],
};

/** @param {number} size @param {boolean} [bold] @returns {string} */
function fontOf(size, bold) {
  return `${bold ? 600 : 400} ${TYPE_SCALE * size}px ${FONT}`;
}

/**
 * @param {ArrayLike<number>} points
 * @param {boolean} closed
 * @param {{moveTo(x: number, y: number): void, lineTo(x: number, y: number): void, closePath(): void}} target
 */
function tracePoints(points, closed, target) {
  let down = false;
  for (let i = 0; i <= points.length; i += 2) {
    const drawable = Number.isFinite(points[i] + points[i + 1]);
    if (drawable && down) target.lineTo(points[i], points[i + 1]);
    else if (drawable) target.moveTo(points[i], points[i + 1]);
    else if (down && closed) target.closePath();
    down = drawable;
  }
}

/** @param {ImageData} pixels @returns {HTMLCanvasElement} */
function canvasOf(pixels) {
  const canvas = Object.assign(document.createElement("canvas"), { width: pixels.width, height: pixels.height });
  canvas.getContext("2d").putImageData(pixels, 0, 0);
  return canvas;
}

export class CanvasPen extends Pen {
  /** @param {CanvasRenderingContext2D} context @param {number} width @param {number} height */
  constructor(context, width, height) {
    super(width, height);
    this.context = context;
  }

  /** @param {ArrayLike<number>} points @param {Paint} paint */
  path(points, { stroke, fill, width = 1, dash = "solid", alpha = 1, closed = false, overlapping = false }) {
    const { context } = this;
    context.beginPath();
    tracePoints(points, closed, context);
    context.globalAlpha = alpha;
    if (fill) {
      context.fillStyle = fill;
      context.fill(overlapping ? "nonzero" : "evenodd");
    }
    if (stroke) {
      Object.assign(context, { strokeStyle: stroke, lineWidth: width, lineJoin: width > 1.5 ? "round" : "bevel" });
      context.setLineDash(DASHES[dash] ?? DASHES.dashdot);
      context.stroke();
    }
  }

  /** @param {string} text @param {number} x @param {number} y @param {number} size @param {Type} type */
  glyphs(text, x, y, size, { fill, bold, alpha = 1, halo, upright }) {
    const { context } = this;
    context.save();
    context.translate(x, y);
    if (upright) context.rotate(-Math.PI / 2);
    Object.assign(context, { font: fontOf(size, bold), fillStyle: fill, globalAlpha: alpha });
    if (halo) {
      Object.assign(context, { strokeStyle: halo, lineWidth: 3.5, lineJoin: "round" });
      context.setLineDash([]);
      context.strokeText(text, 0, 0);
    }
    context.fillText(text, 0, 0);
    context.restore();
  }

  /** @param {ImageData} pixels @param {Box} box */
  image(pixels, { x, y, width, height }) {
    Object.assign(this.context, { globalAlpha: 1, imageSmoothingEnabled: false });
    this.context.drawImage(canvasOf(pixels), x, y, width, height);
  }

  /**
   * Draw clipped to a box; with `shift`, its corner is the origin.
   * @param {Box} box
   * @param {() => void} draw
   * @param {boolean} [shift]
   */
  within({ x, y, width, height }, draw, shift = false) {
    const { context } = this;
    context.save();
    context.beginPath();
    context.rect(x, y, width, height);
    context.clip();
    if (shift) context.translate(x, y);
    draw();
    context.restore();
  }
}

export class SvgPen extends Pen {
  /** @param {number} width @param {number} height */
  constructor(width, height) {
    super(width, height);
    this.parent = null;
    this.root = this.add("svg", { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT });
    this.root.setAttributeNS("http://www.w3.org/XML/1998/namespace", "xml:space", "preserve");
    this.parent = this.root;
  }

  /** @param {string} tag @param {object} attributes @returns {SVGElement} */
  add(tag, attributes) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) if (value !== undefined) element.setAttribute(name, value);
    this.parent?.append(element);
    return element;
  }

  /** @param {ArrayLike<number>} points @param {Paint} paint */
  path(points, { stroke, fill = "none", width = 1, dash = "solid", alpha, closed = false, overlapping = false }) {
    let d = "";
    const to = (command) => (x, y) => (d += `${command}${x.toFixed(2)} ${y.toFixed(2)}`);
    tracePoints(points, closed, { moveTo: to("M"), lineTo: to("L"), closePath: () => (d += "Z") });
    const line = {
      stroke,
      "stroke-width": width,
      "stroke-linejoin": "round",
      "stroke-dasharray": (DASHES[dash] ?? DASHES.dashdot).join(" ") || undefined,
    };
    if (d)
      this.add("path", {
        d,
        fill,
        "fill-rule": overlapping ? "nonzero" : "evenodd",
        opacity: alpha,
        ...(stroke && line),
      });
  }

  /** @param {string} text @param {number} x @param {number} y @param {number} size @param {Type} type */
  glyphs(text, x, y, size, { fill, bold, alpha, halo, upright }) {
    const place = { x, y, transform: upright ? `rotate(-90 ${x} ${y})` : undefined };
    const outline = halo && { stroke: halo, "stroke-width": 3.5, "stroke-linejoin": "round", "paint-order": "stroke" };
    const type = { fill, opacity: alpha, "font-size": TYPE_SCALE * size, "font-weight": bold ? 600 : undefined };
    this.add("text", { ...place, ...type, ...outline }).textContent = text;
  }

  /** @param {ImageData} pixels @param {Box} box */
  image(pixels, box) {
    const href = canvasOf(pixels).toDataURL();
    this.add("image", { ...box, href, preserveAspectRatio: "none", style: "image-rendering: pixelated" });
  }

  /** @param {Box} box @param {() => void} draw @param {boolean} [shift] */
  within(box, draw, shift = false) {
    const outer = this.parent;
    this.parent = this.add("svg", {
      ...box,
      viewBox: `${shift ? "0 0" : `${box.x} ${box.y}`} ${box.width} ${box.height}`,
    });
    draw();
    this.parent = outer;
  }

  /** @returns {string} */
  markup() {
    return new XMLSerializer().serializeToString(this.root);
  }
}

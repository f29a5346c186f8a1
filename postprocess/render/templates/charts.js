// Elements, numbers and axes. Text only ever enters the page as a text node.

const INK = "var(--ink, #1b2230)", SOFT = "var(--soft, #566072)", GRID = "var(--line, #e2e5eb)";
const DASHES = { "-": "none", "--": "7 4", "-.": "8 3 2 3", ":": "2 3" };
const MARKERS = {
  o: "M-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0", s: "M-.9-.9h1.8v1.8h-1.8z",
  "^": "M0-1.2L1.15 .9H-1.15z", v: "M0 1.2L1.15-.9H-1.15z",
  "<": "M-1.2 0L.9 1.15V-1.15z", ">": "M1.2 0L-.9 1.15V-1.15z",
  D: "M0-1.25L1.25 0 0 1.25-1.25 0z", d: "M0-1.4L1 0 0 1.4-1 0z",
  p: "M0-1.2L1.14-.37 .7 .97H-.7L-1.14-.37z",
  "*": "M0-1.4L.36-.5 1.33-.43 .59 .19 .82 1.13 0 .62-.82 1.13-.59 .19-1.33-.43-.36-.5z",
};

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value != null) node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return node;
}
const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const raised = (n) => [...String(n)].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("");
const power = (n) => (n === 0 ? "1" : n === 1 ? "10" : `10${raised(n)}`);
const whole = (x) => Math.round(x).toLocaleString("en");
const percent = (x) => `${(100 * x).toFixed(1)}%`;
const extent = (values) =>
  values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);

// At most about `most` whole numbers from low to high, as [position, label] of a log axis.
function decades(low, high, most) {
  const step = Math.max(1, Math.ceil((high - low) / most)), ticks = [];
  for (let n = Math.ceil(low / step - 1e-9) * step; n <= high + 1e-9; n += step) {
    ticks.push([n, power(n + 0)]);
  }
  return ticks;
}

const worded = (value, digits) => {
  const rounded = +value.toPrecision(digits), size = Math.abs(rounded);
  return (size >= 1e7 || (size && size < 1e-3) ? rounded.toExponential() : String(rounded)).replace("e+", "e");
};

// A linear axis from about low to about high, with round ticks.
function linear(low, high) {
  const span = high - low > 1e-12 * Math.abs(high) ? high - low : Math.abs(high) / 10 || 1;
  const unit = 10 ** Math.floor(Math.log10(span / 5));
  const step = unit * [1, 2, 5, 10].find((n) => n * unit >= span / 5);
  const range = [low - span / 20, low + span * 1.05], first = Math.ceil(range[0] / step);
  const ticks = Array.from({ length: Math.floor(range[1] / step) - first + 1 }, (_, i) => (first + i) * step);
  return { range, ticks: ticks.map((v) => [v, worded(v, 14)]), place: (v) => v };
}

// A logarithmic axis. Over few powers of ten, it has ticks at 2 and 5 too.
function logarithmic(low, high, most, margin = 0) {
  const [a, b] = [low, high].map(Math.log10), range = [a - margin * (b - a), b + margin * (b - a)];
  const fine = [0, 1, 2, 3].flatMap((n) => [1, 2, 5].map((m) => m * 10 ** (Math.floor(range[0]) + n)))
    .map((v) => [Math.log10(v), worded(v, 1)]).filter(([at]) => at >= range[0] && at <= range[1]);
  return { range, ticks: b - a < 2.1 ? fine : decades(...range, most), place: Math.log10 };
}

// Those of the ticks whose labels do not touch, at so many pixels to a unit.
function apart(ticks, pixels) {
  const room = ([, words]) => 3.5 * String(words).length + 2;
  return ticks.reduce((kept, tick) =>
    (!kept.length || (tick[0] - kept.at(-1)[0]) * pixels > room(tick) + room(kept.at(-1)) ? [...kept, tick] : kept), []);
}

// An axis of shares, from 0 to a round number just above the largest.
function percentages(most, title) {
  const step = [0.1, 0.2, 0.5, 1, 2, 5, 10].find((n) => 6 * n >= 100 * (most || 1)) ?? 20, count = Math.ceil((100 * (most || 1)) / step - 1e-9);
  const ticks = Array.from({ length: count + 1 }, (_, i) => [(i * step) / 100, `${+(i * step).toFixed(1)}%`]);
  return { range: [0, ticks.at(-1)[0]], ticks, title };
}

function marker(solver, x, y, size) {
  const transform = `translate(${x.toFixed(1)} ${y.toFixed(1)}) scale(${size})`;
  return svg("path", { d: MARKERS[solver.marker], transform, fill: solver.colour });
}

function stroke(solver, d, width) {
  return svg("path", {
    d, fill: "none", stroke: solver.colour, "stroke-linejoin": "round",
    "stroke-width": solver.reference ? 2 * width : width, "stroke-dasharray": DASHES[solver.line],
  });
}

function key(solver) {
  const size = { class: "key", width: 26, height: 14, "aria-hidden": true };
  return svg("svg", size, stroke(solver, "M0 7H26", 2), marker(solver, 13, 7, 4.4));
}

// Axes with a grid. `x` and `y` give a range, ticks and perhaps a title; the result maps both.
function frame({ width, height, margin: [top, right, bottom, left], font, label, x, y }) {
  const scale = ([a, b], from, to) => (v) => from + ((v - a) / (b - a || 1)) * (to - from);
  const X = scale(x.range, left, width - right), Y = scale(y.range, height - bottom, top);
  const text = (words, attributes) => svg("text", { fill: SOFT, ...attributes }, words);
  const middle = { "text-anchor": "middle" }, base = height - bottom;
  const node = svg(
    "svg",
    {
      width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label,
      "font-size": font, "font-family": "Inter, 'Segoe UI', Helvetica, Arial, sans-serif",
    },
    x.ticks.map(([v, words]) => [
      svg("path", { d: `M${X(v)} ${top}V${base}`, stroke: GRID }),
      text(words, { x: X(v), y: base + font + 5, ...middle }),
    ]),
    y.ticks.map(([v, words]) => [
      svg("path", { d: `M${left} ${Y(v)}H${width - right}`, stroke: GRID }),
      text(words, { x: left - 6, y: Y(v) + font / 3, "text-anchor": "end" }),
    ]),
    svg("path", { d: `M${left} ${top}V${base}H${width - right}`, stroke: "var(--edge, #aab2c0)", fill: "none" }),
    x.title && text(x.title, { x: (left + width - right) / 2, y: height - 5, ...middle }),
    y.title && text(y.title, { transform: `translate(${font} ${(top + base) / 2}) rotate(-90)`, ...middle }),
  );
  // A line through points [x, y], with a gap at each null.
  const path = (points) =>
    points
      .map((p, i) => (p ? `${points[i - 1] ? "L" : "M"}${X(p[0]).toFixed(1)} ${Y(p[1]).toFixed(1)}` : ""))
      .join("");
  return { node, X, Y, path };
}

// Heights near the wanted ones (in ascending order), `gap` apart and between low and high.
function spread(wanted, gap, low, high) {
  const placed = [];
  for (const y of wanted) placed.push(Math.max(y, placed.length ? placed.at(-1) + gap : low));
  for (let i = placed.length - 1, limit = high; i >= 0; limit = placed[i--] - gap) {
    placed[i] = Math.min(placed[i], limit);
  }
  return placed;
}

// A tile's colours for a value from 0 to 1: one hue, so that it reads in any colour vision.
function shade(value) {
  const mix = value < 0.5 ? 85 * value : 40 + 60 * value; // without the middle, on which no text is legible
  return `background: color-mix(in srgb, var(--deep) ${mix}%, var(--wash)); color: var(${value < 0.5 ? "--ink" : "--card"})`;
}

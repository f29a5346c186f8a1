// Two objectives: the front that each solver found, on the instance that is chosen.

const frontRows = lookup("fronts", "function", "dimension", "instance");
const STEPS = 999;

// As few digits as tell the two ends of an axis apart.
function ends(low, high) {
  const digits = Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low));
  const words = (v) => {
    const rounded = +v.toPrecision(Math.min(12, Math.max(2, Math.ceil(digits) + 2)));
    return (Math.abs(v) >= 1e5 ? rounded.toExponential().replace("+", "") : String(rounded)).replace("-", "−");
  };
  return [[0, words(low)], [STEPS, words(high)]];
}

function front({ function: f }, size) {
  const [problem] = frontRows(f, here().dimension, +state["front-instance"]);
  if (!problem) return remark("No trial on this instance.");
  const { low, high, nadir } = problem, points = new Map(problem.points), range = [-0.04 * STEPS, 1.04 * STEPS];
  const [x, y] = [0, 1].map((i) => ({ range, ticks: ends(low[i], high[i]) }));
  const chart = frame({ ...size, margin: [8, 20, 22, 4.6 * size.font], x, y });
  const [across, up] = nadir.map((v, i) => (STEPS * (v - low[i])) / (high[i] - low[i]));
  const corner = [[range[0], up], [across, up], [across, range[0]]];
  chart.node.append(svg("path", { d: chart.path(corner), fill: "none", stroke: SOFT, "stroke-dasharray": "3 3" }));
  for (const solver of shownRivals()) {
    const dots = (points.get(solver.label) ?? []).map(([a, b]) => marker(solver, chart.X(a), chart.Y(b), size.width > 300 ? 2.6 : 1.8));
    chart.node.append(layer(solver, dots));
  }
  const beyond = shownRivals().filter((solver) => points.get(solver.label)?.length === 0);
  return html("div", {}, chart.node, beyond.length > 0 &&
    html("small", {}, "Beyond the nadir point: ", beyond.map((solver) => html("span", { title: solver.label }, key(solver)))));
}

views.front = () => panels("fronts", problemsHere(), front);
const frontInstances = [...new Set(lookup("fronts")().map((problem) => problem.instance))].sort((a, b) => a - b);
control("front-instance", frontInstances.map((instance) => [instance, instance]));

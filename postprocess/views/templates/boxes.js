// Box plots of the final errors on one problem, a row for each solver.

const boxRows = lookup("boxes", "dimension", "function", "solver");
const boxed = () => solvers.filter((solver) => !solver.reference && !state.hidden.has(solver.index));
const boxesHeight = () => 36 + (boxed().length > 8 ? 12 : 20) * boxed().length;

function boxPlot({ dimension, function: f, final }, size) {
  const levels = (solver) => boxRows(dimension, f, solver.label)[0]?.levels.map((error) => error && Math.log10(error));
  const drawn = boxed().filter(levels), every = drawn.flatMap(levels), finite = every.filter((level) => level != null);
  const [low, high] = finite.length ? extent(finite) : [0, 0];
  const [first, last] = [Math.floor(low), Math.max(Math.ceil(high), Math.floor(low) + 1)], pad = (last - first) / 25;
  const infinite = every.includes(null), end = infinite ? last + (last - first) / 4 : last;
  const ticks = [...decades(first, last, size.width / 60), ...(infinite ? [[end, "∞"]] : [])];
  const chart = frame({
    ...size, margin: [4, 14, size.margin[2], 18],
    x: { range: [first - pad, end + pad], ticks }, y: { range: [drawn.length - 0.4, -0.6], ticks: [] },
  });
  const half = Math.min(16, 0.33 * (chart.Y(1) - chart.Y(0)));
  const worded = (level) => (level == null ? "∞" : level <= Math.log10(final) + 0.005 ? `≤ ${+final.toPrecision(2)}` : (10 ** level).toExponential(1).replace("+", ""));
  drawn.forEach((solver, i) => {
    const [least, lower, median, upper, most] = levels(solver).map((level) => chart.X(level ?? end)), y = chart.Y(i);
    const line = { stroke: solver.colour, fill: "none" };
    chart.node.append(layer(solver, marker(solver, 8, y, 3.6),
      svg("path", { ...line, d: `M${least} ${y - half / 2}v${half}M${least} ${y}H${lower}M${upper} ${y}H${most}m0 ${-half / 2}v${half}` }),
      svg("rect", { ...line, x: lower, y: y - half, width: upper - lower, height: 2 * half, fill: solver.colour, "fill-opacity": 0.25 }),
      svg("path", { ...line, d: `M${median} ${y - half}v${2 * half}`, "stroke-width": 2.6 })));
  });
  const lines = drawn.map((s) => [s, `${worded(levels(s)[2])} (${worded(levels(s)[0])} to ${worded(levels(s)[4])})`]);
  return pointed(chart.node, () => ["Median error (least to largest)", lines]);
}

views.spread = () => panels("boxes", problemsHere(), boxPlot, boxesHeight());

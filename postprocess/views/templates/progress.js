// The median of the runs' best values against evaluations, on each problem of a collection.

const optima = lookup("optima", "function", "dimension");
const progress = lookup("progress", "problem", "solver");

function convergence(panel, size) {
  const [problem] = optima(panel.function, panel.dimension);
  const { width, font } = size, digits = data.digits[data.problems.indexOf(panel)];
  const unit = data.units[data.problems.indexOf(panel)];
  const rows = (solver) => progress(problem.problem, solver.label);
  const drawn = shown().filter((solver) => rows(solver).some((row) => row.median != null));
  if (!drawn.length) return remark("No solver shown has a feasible point in more than half of its runs.");
  const distance = state.ordinate === "error", least = panel.final;
  const plotted = (v) => (distance ? Math.max(Math.abs(v - problem.optimum), least) : v);
  const medians = drawn.flatMap(rows).filter((row) => row.median != null).map((row) => plotted(row.median));
  const [low, high] = extent(distance ? medians : [problem.optimum, ...medians]);
  const y = distance ? logarithmic(low / 2, high * 2, 5)
    : low > 0 && high > 10 * low ? logarithmic(low, high, 5, 0.04) : linear(low, high);
  const steps = [...new Set(drawn.flatMap(rows).map((row) => row.evaluations))].sort((a, b) => a - b);
  const x = logarithmic(1, Math.max(2, steps.at(-1)), width / 60);
  const left = 12 + (unit ? 1.4 * font : 0) + 0.6 * font * Math.max(3, ...y.ticks.map(([, words]) => words.length));
  const chart = frame({ ...size, margin: [8, 14, 3.5 * font, left], x: { ...x, title: "evaluations" }, y: { ...y, title: unit && `${distance ? "distance" : "value"} (${unit})` } });
  const within = (v) => Math.min(Math.max(y.place(Math.max(plotted(v), y.place === Math.log10 ? 0 : -Infinity)), y.range[0]), y.range[1]);
  if (!distance) {
    const d = chart.path(x.range.map((at) => [at, within(problem.optimum)]));
    chart.node.append(svg("path", { d, stroke: SOFT, "stroke-dasharray": "4 3" }));
  }
  for (const solver of drawn) {
    const line = (column, kept) => kept.map((row) => [x.place(row.evaluations), within(row[column])]);
    const banded = rows(solver).filter((row) => row.lower != null && row.upper != null);
    const median = line("median", rows(solver).filter((row) => row.median != null));
    const band = [...line("lower", banded), ...line("upper", banded).reverse()];
    chart.node.append(layer(solver,
      svg("path", { class: "band", d: chart.path(band), fill: solver.colour, opacity: 0.18 }),
      stroke(solver, chart.path(median), 1.6),
      marker(solver, chart.X(median.at(-1)[0]), chart.Y(median.at(-1)[1]), 3.4)));
  }
  const median = (solver, i) => rows(solver).find((row) => row.evaluations === steps[i])?.median;
  readout(chart, steps.map(x.place), (i) => [
    `${problem.problem}: the median ${distance ? "distance" : "value"}${unit && ` (${unit})`} after ${whole(steps[i])} evaluations`,
    drawn.filter((s) => median(s, i) != null).map((s) => [s, worded(plotted(median(s, i)), distance ? 3 : digits)]),
  ]);
  return chart.node;
}

views.convergence = () => {
  $("progress").classList.toggle("crowded", shown().length > 4);
  panels("progress", problemsHere(), convergence);
};
control("ordinate");

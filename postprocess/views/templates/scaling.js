// ERT / dimension against the dimension, on each function.

const ertRows = lookup("ert", "dimension", "function", "solver");

function scaling() {
  const xs = scopes.map((d) => Math.log10(d.dimension));
  // The ERT in each dimension, as a number (null for ∞) and in words. Every row has best 2009's too.
  const erts = (solver, f) => scopes.map((d) => {
    const row = (solver.reference ? rivals : [solver]).flatMap((s) => onFunction(ertRows, s, f, d))[state.target];
    return row && (solver.reference ? [row.best_2009, row.words[1]] : [row.ert, row.words[0]]);
  });
  const points = (solver, f) => erts(solver, f).map((ert, i) => ert?.[0] && [xs[i], Math.log10(ert[0]) - xs[i]]);
  const drawn = functions().flatMap((f) => shown().flatMap((s) => points(s, f))).filter(Boolean);
  const [low, high] = extent([0, 1, ...drawn.map((point) => point[1])]);
  const range = [Math.floor(low), Math.ceil(high)], pad = (xs.at(-1) - xs[0]) / 20;
  if (!drawn.length) return put("scaling", remark("No trial reached this target."));
  panels("scaling", functions().map((f) => data.problems.find((problem) => problem.function === f)), ({ function: f }, size) => {
    const ticks = apart(xs.map((x, i) => [x, scopes[i].dimension]), (size.width - 46) / (22 * pad));
    const chart = frame({ ...size, x: { range: [xs[0] - pad, xs.at(-1) + pad], ticks }, y: { range, ticks: decades(...range, 4) } });
    for (const solver of layered()) {
      const line = points(solver, f);
      chart.node.append(layer(solver, stroke(solver, chart.path(line), 1.5),
        line.map((point) => point && marker(solver, chart.X(point[0]), chart.Y(point[1]), 3))));
    }
    readout(chart, xs, (i) => [
      `ERT on f${f} in ${scopes[i].dimension}-D`,
      shown().filter((s) => erts(s, f)[i]).map((s) => [s, erts(s, f)[i][1]]),
    ]);
    return chart.node;
  });
}

views.dimensions = scaling;
control("target", data.targets.map((target, i) => [i, power(Math.round(Math.log10(target)))]), 2);

// The median error against evaluations, on each function.

const convergence = lookup("convergence", "dimension", "function", "solver");

function fixedBudget() {
  const { dimension } = here(), checkpoints = data.checkpoints[scopes.indexOf(here())];
  const log = (n) => Math.log10(n / dimension);
  const visible = [...solvers.filter((s) => s.quoted && !state.hidden.has(s.index)), ...shownRivals()];
  $("fixed").classList.toggle("crowded", shownRivals().length > 4);
  panels("fixed", problemsHere(), ({ function: f, final }, size) => {
    const quartiles = (solver) => onFunction(convergence, solver, f)[0]?.quartiles;
    const drawn = visible.filter(quartiles);
    const known = (solver) => (solver.quoted ? onFunction(convergence, solver, f)[0].evaluations : checkpoints);
    const steps = [...new Set([...checkpoints, ...drawn.flatMap(known)])].sort((a, b) => a - b), xs = steps.map(log);
    const values = drawn.flatMap((solver) => (solver.quoted ? quartiles(solver)[1] : quartiles(solver).flat())).filter((v) => v != null);
    const [low, high] = values.length ? extent(values) : [0, 1];
    const range = [Math.floor(low), Math.floor(high) + 1];
    const chart = frame({
      ...size, x: { range: [xs[0], xs.at(-1)], ticks: decades(xs[0], xs.at(-1), size.width / 45) },
      y: { range, ticks: decades(...range, 4) },
    });
    for (const solver of drawn) {
      const [lower, median, upper] = quartiles(solver).map((ys) => ys.map((y, i) => (y == null ? null : [log(known(solver)[i]), y])));
      if (solver.quoted) {
        chart.node.append(layer(solver, median.map((point) => point && marker(solver, chart.X(point[0]), chart.Y(point[1]), 2))));
        continue;
      }
      const band = [...lower.filter((_, i) => upper[i]), ...upper.filter(Boolean).reverse()];
      const end = median.at(-1);
      chart.node.append(layer(solver,
        svg("path", { class: "band", d: chart.path(band), fill: solver.colour, opacity: 0.18 }),
        stroke(solver, chart.path(median), 1.5),
        end && marker(solver, chart.X(end[0]), chart.Y(end[1]), 3)));
    }
    const median = (solver, i) => quartiles(solver)[1][known(solver).indexOf(steps[i])];
    readout(chart, xs, (i) => [
      `Median error on f${f} after ${whole(steps[i])} evaluations`,
      drawn.filter((s) => median(s, i) != null).sort((a, b) => median(a, i) - median(b, i))
        .map((s) => [s, median(s, i) <= Math.log10(final) ? `≤ ${final.toExponential()}` : (10 ** median(s, i)).toExponential(1).replace("+", "")]),
    ]);
    return chart.node;
  });
}

views.budget = fixedBudget;

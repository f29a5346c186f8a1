// A quantity that the solvers recorded, against evaluations, on each problem.

const traces = lookup("traces", "name", "dimension", "function");

function tracePanel(lines, size) {
  const known = lines.flatMap((line) => line.quartiles.flat()).filter((v) => v != null);
  const [low, high] = known.length ? extent(known) : [1, 1];
  const y = lines[0].log ? logarithmic(low, Math.max(high, 2 * low), 4, 0.04) : linear(low, high);
  const steps = [...new Set(lines.flatMap((line) => line.evaluations))].sort((a, b) => a - b), last = Math.max(steps.at(-1), 2);
  const x = state["traces-axis"] === "log" ? logarithmic(1, last, size.width / 45) : linear(0, last);
  const place = (n) => x.place(state["traces-axis"] === "log" ? Math.max(n, 1) : n);
  const left = Math.max(size.margin[3], 10 + 0.6 * size.font * Math.max(0, ...y.ticks.map(([, words]) => words.length)));
  x.ticks = apart(x.ticks, (size.width - left - size.margin[1]) / (x.range[1] - x.range[0]));
  const chart = frame({ ...size, margin: [...size.margin.slice(0, 3), left], x, y });
  for (const line of lines) {
    const solver = solverOf(line.solver);
    const [lower, median, upper] = line.quartiles.map((values) => values.map((v, i) => (v == null ? null : [place(line.evaluations[i]), y.place(v)])));
    const pieces = [[]]; // of the band, between its gaps
    lower.forEach((point, i) => (point && upper[i] ? pieces.at(-1).push(i) : pieces.push([])));
    const band = pieces.map((piece) => chart.path([...piece.map((i) => lower[i]), ...piece.map((i) => upper[i]).reverse()])).join("");
    chart.node.append(layer(solver,
      svg("path", { class: "band", d: band, fill: solver.colour, opacity: 0.18 }),
      stroke(solver, chart.path(median), 1.5),
      median.map((point, i) => point && !median[i + 1] ? marker(solver, chart.X(point[0]), chart.Y(point[1]), 3) : null)));
  }
  readout(chart, steps.map(place), (i) => [
    `Median of ${state.quantity} after ${whole(steps[i])} evaluations`,
    lines.filter((line) => line.evaluations.at(-1) >= steps[i]).flatMap((line) => {
      const at = line.evaluations.findLastIndex((n) => n <= steps[i]), median = line.quartiles[1][at];
      return median == null ? [] : [[solverOf(line.solver), `${worded(median, 15)} (n = ${line.trials[at]})`]];
    }),
  ]);
  return chart.node;
}

function recorded() {
  const linesOn = (problem) => traces(state.quantity, problem.dimension, problem.function).filter((line) => !state.hidden.has(solverOf(line.solver).index));
  const problems = problemsHere().filter((problem) => linesOn(problem).length);
  $("traces").dataset.shows = `${state.quantity} against evaluations`;
  $("traces").classList.toggle("crowded", problems.some((problem) => linesOn(problem).length > 4));
  panels("traces", problems, (problem, size) => tracePanel(linesOn(problem), size));
  if (!problems.length) put("traces", remark("This page has no such curve for these solvers and problems."));
}

control("quantity", data.quantities.map((name) => [name, name]));
control("traces-axis", [["linear", "linear"], ["log", "logarithmic"]]);
views.recorded = recorded;

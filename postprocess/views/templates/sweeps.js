// The score against the options that were swept: a line for one option, and a heat map for two.

const interval = ({ low, high }) => (low == null ? "" : `${low.toFixed(3)}–${high.toFixed(3)}`);

function sweepLine({ options: [option], values: [values], numbers, settings }, width) {
  const numeric = numbers.every(Boolean) && new Set(numbers).size > 1, log = numeric && numbers.at(-1) >= 8 * numbers[0];
  const xs = values.map((_, i) => (log ? Math.log10(numbers[i]) : numeric ? numbers[i] : i));
  const pad = (xs.at(-1) - xs[0]) / (numeric ? 12 : 2 * xs.length - 2), range = [xs[0] - pad, xs.at(-1) + pad];
  const chart = frame({
    width, height: Math.min(340, 0.75 * width), margin: [12, 16, 44, 66], font: 13, label: `The score against ${option}`,
    x: { range, ticks: apart(xs.map((x, i) => [x, values[i]]), (width - 82) / (range[1] - range[0])), title: option + (log ? ", on a logarithmic axis" : "") },
    y: { ...linear(...extent(settings.flatMap((s) => [s.score, s.low ?? s.score, s.high ?? s.score]))), title: "score" },
  });
  if (numeric) chart.node.append(svg("path", { d: chart.path(settings.map((s, i) => [xs[i], s.score])), stroke: SOFT, fill: "none" }));
  settings.forEach(({ solver: label, score, low, high }, i) => {
    const solver = solverOf(label), x = chart.X(xs[i]);
    chart.node.append(layer(solver,
      low != null && svg("path", { d: `M${x - 5} ${chart.Y(low)}h10m-5 0V${chart.Y(high)}m-5 0h10`, stroke: solver.colour, "stroke-width": 1.6, fill: "none" }),
      marker(solver, x, chart.Y(score), 5)));
  });
  readout(chart, xs, (i) => ["Score", [[solverOf(settings[i].solver), `${settings[i].score.toFixed(3)} ${interval(settings[i])}`]]]);
  return chart.node;
}

function sweepMap({ options, values: [down, across], settings }) {
  const [least, best] = extent(settings.map((s) => s.score));
  const tile = (...values) => {
    const setting = settings.find((s) => s.values.every((value, i) => value === values[i]));
    if (!setting) return html("td", {}, "–");
    const look = { style: shade((setting.score - least) / (best - least || 1)), title: setting.solver };
    return html("td", look, html("span", { class: setting.score === best && best > least ? "top" : null }, setting.score.toFixed(3)), html("small", {}, interval(setting)));
  };
  return html("div", { class: "scroll" }, table({ class: "tiles" },
    html("tr", {}, html("th"), across.map((value) => html("th", {}, `${options[1]}=${value}`))),
    down.map((a) => html("tr", {}, html("th", { scope: "row" }, `${options[0]}=${a}`), across.map((b) => tile(a, b))))));
}

views.options = () => {
  const found = data.sweeps.filter(({ dimension }) => dimension === here().dimension);
  const width = Math.max(240, Math.min(720, $("sweeps").clientWidth));
  put("sweeps", found.map((sweep) => [
    html("h3", {}, sweep.title, sweep.dimension && ` on all functions in ${sweep.dimension}-D, after ${whole(here().budget)} evaluations`),
    sweep.options[1] ? sweepMap(sweep) : sweepLine(sweep, width),
  ]), !found.length && remark("No two settings are ranked in this dimension."));
};

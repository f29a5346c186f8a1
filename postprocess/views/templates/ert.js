// The table of expected running times.

const ertRows = lookup("ert", "dimension", "function", "solver");
const stars = lookup("stars", "dimension", "function", "solver");

function erts() {
  const list = byRank(shownRivals());
  const head = html("tr", {}, html("th", {}, "Target error"),
    data.targets.map((target) => html("th", {}, power(Math.round(Math.log10(target))), html("small", { style: "display: inline-block; width: 40px" }))));
  return table({}, head, functionsHere().map((f) => {
    const lines = rivals.map((solver) => onFunction(ertRows, solver, f)).filter((line) => line.length);
    const least = (t) => Math.min(...lines.map((line) => line[t].ert ?? Infinity));
    return [
      html("tr", { class: "function" },
        html("th", {}, wrapped(`f${f} ${titles[f]}`), reference && html("small", {}, ` ${reference.label}`)),
        lines[0].map(({ words }) => html("td", {}, reference && words[1], html("small")))),
      list.filter((solver) => onFunction(ertRows, solver, f).length).map((solver) =>
        row(solver, onFunction(ertRows, solver, f).map(({ ert, target, ratio, words, successes, trials, beats_all }, t) => {
          const tag = ert && reference && !ratio ? "i" : rivals.length > 1 && ert === least(t) ? "b" : "span";
          const star = onFunction(stars, solver, f).find((one) => one.target === target);
          const effect = star ? `\nA₁₂ against each other solver: at least ${star.a12.toFixed(2)}` : "";
          return html("td", { title: `ERT: ${words[0]} evaluations${effect}` },
            beats_all ? "★ " : null, html(tag, {}, words[2]), html("small", {}, `${successes}/${trials}`));
        }))),
    ];
  }));
}

views.tables = () => put("ert", erts());

// The heat map of each solver on each function.

const scores = lookup("scores", "dimension", "function", "solver");

function heat() {
  const place = (f) => data.groups.slice(1).findIndex((group) => group.functions.includes(f));
  const columns = functionsHere().sort((a, b) => place(a) - place(b)), spans = [];
  for (const f of columns) {
    const title = place(f) < 0 ? "" : data.groups[1 + place(f)].title;
    if (spans.at(-1)?.title === title) spans.at(-1).size++;
    else spans.push({ title, size: 1 });
  }
  const score = (solver, f) => atBudget(onFunction(scores, solver, f))?.[state.measure];
  const best = (f) => Math.max(0, ...rivals.map((solver) => score(solver, f) ?? 0));
  if (!columns.some(best)) return remark("No solver reached a target on these functions.");
  const darkest = state.measure === "share" ? 1 : Math.max(1e-9, ...columns.map(best));
  const head = [
    data.groups.length > 1 && html("tr", {}, html("th"),
      spans.map(({ title, size }) => html("th", { class: "group", colspan: size }, title))),
    html("tr", {}, html("th"), columns.map((f) => html("th", { title: titles[f] }, `f${f}`))),
  ];
  return table({ class: "tiles" }, head, byRank(shownRivals()).map((solver) => row(solver, columns.map((f) => {
    const value = score(solver, f);
    if (value == null) return html("td", {}, "–");
    const top = rivals.length > 1 && value > 0 && value === best(f);
    const { area, share } = atBudget(onFunction(scores, solver, f));
    const title = `${solver.label} on f${f} ${titles[f]}: ${percent(share)} of the targets, score ${area.toFixed(3)}`;
    const words = state.measure === "share" ? whole(share < 1 ? Math.min(99, 100 * share) : 100) : area.toFixed(2).replace(/^0/, "");
    return html("td", { style: shade(value / darkest), class: top ? "top" : null, title }, words);
  }))));
}

views.functions = () => put("heat", heat());
control("measure");

// By kind of function: the score of the report's solver, less each rival's.

const leads = lookup("leads", "dimension", "budget", "group", "rival");

// Three decimals, or as many as it takes to show a margin.
const size = (margin) => (margin && Math.abs(margin) < 0.001 ? Math.abs(margin).toPrecision(1) : Math.abs(margin).toFixed(3));

function kinds() {
  const lead = (solver, { title }) => leads(here().dimension, rankBudget(), title, solver.label)[0];
  const list = shownRivals().filter((solver) => lead(solver, data.groups[0]));
  list.sort((a, b) => lead(a, data.groups[0]).margin - lead(b, data.groups[0]).margin);
  if (!list.length) return remark("It meets no rival shown in this dimension.");
  const columns = data.groups.filter((kind) => lead(list[0], kind));
  if (columns.every((kind) => list.every((solver) => !lead(solver, kind).margin))) return remark("All score alike in this dimension.");
  const less = (label) => standings(here().dimension, data.groups[0].title, label).some((s) => (s.own_budget ?? Infinity) < rankBudget());
  const tile = ({ margin, clear }) => html("td", { class: clear ? (margin > 0 ? "ahead" : "behind") : null },
    clear && (margin > 0 ? "▲" : "▼"), `${margin > 0 ? "+" : margin < 0 ? "−" : ""}${size(margin)}`);
  const smaller = [data.subject, ...list.map((solver) => solver.label)].filter(less);
  return [
    table({ class: "tiles" }, html("tr", {}, html("th", {}, "Score against"), columns.map(({ title }) => html("th", {}, title))),
      list.map((solver) => row(solver, columns.map((kind) => tile(lead(solver, kind)))))),
    remark(["▲ clearly ahead, ▼ clearly behind; the rest may be chance.", smaller.length > 0 && ` With a smaller budget: ${smaller.join(", ")}.`]),
  ];
}

if ($("leads")) views.kinds = () => put("leads", kinds());

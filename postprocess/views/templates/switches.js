// The controls that all views follow.

views.switches = () => {
  [...($("dimension-buttons")?.children ?? [])].forEach((button, i) => button.setAttribute("aria-pressed", scopes[i] === here()));
  for (const node of all(".tested")) node.textContent = whole(here().budget);
  const measure = state["rank-by"] ?? "score";
  for (const node of all("[data-choice]")) node.hidden = +node.dataset.choice !== choice() || (node.dataset.by ?? measure) !== measure;
};
if ($("dimension")) {
  const first = scopes.find(({ dimension }) => dimension === 5) ?? scopes[0];
  control("dimension", scopes.map(({ dimension }) => [dimension, dimension]), first.dimension);
  put("dimension-buttons", scopes.map(({ dimension }) => html("button", { click: () => change({ dimension: String(dimension) }) }, `${dimension}-D`)));
  control("group", data.groups.map(({ title }, i) => [i, title]));
  $("group").hidden = data.groups.length < 2;
}
control("rank-by");
control("rank-budget");
control("reference");

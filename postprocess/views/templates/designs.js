// The best designs, rounded or with all digits.

views.designs = () => {
  for (const cell of document.querySelectorAll("[data-exact]")) {
    cell.dataset.rounded ??= cell.textContent;
    cell.textContent = cell.dataset[state.exact ? "exact" : "rounded"];
  }
};
control("exact");
for (const field of document.querySelectorAll(".point input")) {
  field.onfocus = () => field.select();
  field.after(html("code", {}, field.value)); // for paper, where a field would cut it short
}

// Sorts a table by the column whose title is chosen. Cells with no value go last.
const collator = new Intl.Collator("en", { numeric: true });

for (const button of document.querySelectorAll("th button")) {
  const title = button.closest("th");
  const body = title.closest("table").tBodies[0];
  button.addEventListener("click", () => {
    const sign = title.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of title.parentElement.cells) other.removeAttribute("aria-sort");
    title.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const cell = (row) => row.cells[title.cellIndex];
    const isAbsent = (row) => cell(row).classList.contains("absent");
    const value = (row) => cell(row).dataset.value ?? cell(row).textContent.trim();
    const order = (a, b) => isAbsent(a) - isAbsent(b) || sign * collator.compare(value(a), value(b));
    body.append(...[...body.rows].sort(order));
  });
}

addEventListener("beforeprint", () => {
  for (const guide of document.querySelectorAll("#rules details")) guide.open = true;
});

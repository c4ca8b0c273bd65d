/** @param {HTMLTableElement} table */
function makeSortable(table) {
  const headings = [...table.rows[0].cells];
  headings.forEach((heading, column) => heading.addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headings.forEach(other => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    /** @param {HTMLTableRowElement} row */
    const key = row => row.cells[column].dataset.value ?? row.cells[column].textContent;
    /** @type {(a: string, b: string) => number} */
    const compare = heading.classList.contains("number")
      ? (a, b) => parseFloat(a) - parseFloat(b)
      : (a, b) => a.localeCompare(b);
    const rows = [...table.tBodies[0].rows];
    rows.sort((a, b) => sign * compare(key(a), key(b)));
    table.tBodies[0].append(...rows);
  }));
}

/** @param {HTMLInputElement} input */
function filterFindings(input) {
  const words = input.value.toLowerCase().split(/\s+/);
  const rows = [...document.querySelectorAll("tr")].filter(row => row.dataset.id);
  for (const row of rows) {
    const article = /** @type {HTMLElement} */ (document.getElementById(row.dataset.id ?? ""));
    const parts = [row, ...article.querySelectorAll(":scope > pre")];
    const text = parts.map(part => part.textContent).join(" ").toLowerCase();
    row.hidden = article.hidden = !words.every(word => text.includes(word));
  }
  const shown = rows.filter(row => !row.hidden).length;
  document.querySelector("output")?.replaceChildren(`${shown} of ${rows.length}`);
}

for (const table of document.querySelectorAll("table")) {
  if (table.classList.contains("sortable")) makeSortable(table);
}
for (const input of document.querySelectorAll("input")) {
  input.addEventListener("input", () => filterFindings(input));
}

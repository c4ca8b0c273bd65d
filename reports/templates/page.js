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

function filterFindings() {
  const words = document.querySelector("input")?.value.toLowerCase().split(/\s+/) ?? [];
  const choices = [...document.querySelectorAll("select")].filter(select => select.value);
  const rows = [...document.querySelectorAll("tr")].filter(row => row.dataset.id);
  for (const row of rows) {
    const article = /** @type {HTMLElement} */ (document.getElementById(row.dataset.id ?? ""));
    const parts = [row, ...article.querySelectorAll(":scope > pre")];
    const text = parts.map(part => part.textContent).join(" ").toLowerCase();
    const isChosen = choices.every(({ name, value }) => row.dataset[name]?.split(" ").includes(value));
    row.hidden = article.hidden = !(isChosen && words.every(word => text.includes(word)));
  }
  const shown = rows.filter(row => !row.hidden).length;
  document.querySelector("output")?.replaceChildren(`${shown} of ${rows.length}`);
}

/** @param {HTMLButtonElement} button */
async function copyMarkdown(button) {
  const text = button.dataset.markdown ?? "";
  try {
    await navigator.clipboard.writeText(text);
    button.textContent = "Copied";
  } catch {
    // A page that is served without TLS has no clipboard.
    const area = Object.assign(document.createElement("textarea"), { value: text, rows: 8, cols: 80 });
    button.parentElement?.after(area);
    area.select();
    button.textContent = "Selected below";
  }
}

for (const table of document.querySelectorAll("table")) {
  if (table.classList.contains("sortable")) makeSortable(table);
}
for (const control of document.querySelectorAll("input, select")) {
  control.addEventListener("input", filterFindings);
}
for (const button of document.querySelectorAll("button")) {
  if (button.dataset.markdown) button.addEventListener("click", () => copyMarkdown(button));
}

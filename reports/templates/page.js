for (const table of document.querySelectorAll("table.sortable")) {
  const headings = [...table.tHead.rows[0].cells];
  headings.forEach((heading, column) => heading.addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headings.forEach(other => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const key = row => row.cells[column].dataset.value ?? row.cells[column].textContent;
    const compare = heading.classList.contains("number")
      ? (a, b) => parseFloat(key(a)) - parseFloat(key(b))
      : (a, b) => key(a).localeCompare(key(b));
    table.tBodies[0].append(...[...table.tBodies[0].rows].sort((a, b) => sign * compare(a, b)));
  }));
}

document.getElementById("filter")?.addEventListener("input", event => {
  const words = event.target.value.toLowerCase().split(/\s+/);
  const rows = [...document.querySelectorAll("#findings tbody tr")];
  for (const row of rows) {
    const article = document.getElementById(row.dataset.id);
    const parts = [row, ...article.querySelectorAll(":scope > pre")];
    const text = parts.map(part => part.textContent).join(" ").toLowerCase();
    row.hidden = article.hidden = !words.every(word => text.includes(word));
  }
  document.getElementById("shown").value = `${rows.filter(row => !row.hidden).length} of ${rows.length}`;
});

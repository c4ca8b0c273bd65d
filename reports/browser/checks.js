// Appended to the page by test.sh, which reads the verdict from the title.

/** @param {string} selector */
const all = selector => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);
/** @param {string} selector */
const visible = selector => all(selector).filter(element => element.offsetParent).length;
/** @param {string} selector */
const colour = selector => getComputedStyle(all(selector)[0]).color;
const hits = () => all("#findings td:nth-child(4)").map(cell => Number(cell.textContent));

/**
 * Types into the filter, and gives how many rows and articles are left.
 * @param {string} text
 */
function filter(text) {
  const [input] = document.getElementsByTagName("input");
  input.value = text;
  input.dispatchEvent(new Event("input"));
  return `${visible("#findings tbody tr")},${visible("article")}`;
}

/**
 * Chooses in a menu, and gives the rows that are left.
 * @param {string} name
 * @param {string} value
 */
function choose(name, value) {
  const select = /** @type {HTMLSelectElement} */ (all(`select[name=${name}]`)[0]);
  select.value = value;
  select.dispatchEvent(new Event("input"));
  return all("#findings tbody tr").filter(row => row.offsetParent);
}

addEventListener("load", () => {
  /** @type {string[]} */
  const failed = [];
  /** @type {(what: string, holds: boolean) => unknown} */
  const check = (what, holds) => holds || failed.push(what);
  const count = hits().length;
  check("several findings", count > 1);
  check("a point for each", all("svg circle").length === count);

  const [button] = all("#findings th:nth-child(4) button");
  button.click();
  check("sorts upwards", hits().every((n, at, list) => at === 0 || list[at - 1] <= n));
  button.click();
  check("sorts downwards", hits().every((n, at, list) => at === 0 || list[at - 1] >= n));

  check("filters by source", filter("ONERROR") === "1,1");
  check("filters everything out", filter("no-such-word") === "0,0");
  check("shows all again", filter("") === `${count},${count}`);

  check("filters by state", choose("state", "reported").length === 1 && visible("article") === 1);
  check("links to the tracker", visible("article a[href='https://example.org/7']") === 1);
  choose("state", "");
  for (const name of ["kind", "mode"]) {
    const value = all(`select[name=${name}] option`)[1].textContent;
    const left = choose(name, value);
    const fit = left.every(row => row.dataset[name]?.includes(value));
    check(`filters by ${name}`, fit && left.length > 0 && left.length < count);
    choose(name, "");
  }

  let copied = "";
  navigator.clipboard.writeText = async text => { copied = text; };
  filter("ONERROR");
  all("button.copy").find(copy => copy.offsetParent)?.click();
  filter("");
  check("copies Markdown", copied.startsWith("# ") && copied.includes("\n```roc\n# </pre>"));

  check("highlights source", colour(".source .keyword") !== colour(".source"));
  const [left, right] = all(".diff .changed td").map(cell => cell.getBoundingClientRect());
  check("diffs side by side", left.top === right.top && left.right <= right.left + 1);
  check("does not scroll sideways", document.documentElement.scrollWidth <= innerWidth);
  check("loads nothing", performance.getEntriesByType("resource").length === 0);
  check("text stays text", !("injected" in window) && all("img").length === 0);

  document.title = failed.length ? `failed: ${failed.join(", ")}` : "all checks passed";
});

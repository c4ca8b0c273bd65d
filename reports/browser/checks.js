// Appended to the page by test.sh, which reads the verdict from the title.
addEventListener("load", () => {
  const failed = [];
  const check = (what, holds) => holds || failed.push(what);
  const rows = () => [...document.querySelectorAll("#findings tbody tr")];
  const visible = selector => [...document.querySelectorAll(selector)].filter(e => e.offsetParent);
  const count = rows().length;
  check("several findings", count > 1);
  check("a point for each", document.querySelectorAll("svg circle").length === count);

  const HITS = 3;
  const hits = () => rows().map(row => Number(row.cells[HITS].textContent));
  const ascending = hits().sort((a, b) => a - b);
  const button = document.querySelectorAll("#findings th button")[HITS];
  button.click();
  check("sorts upwards", `${hits()}` === `${ascending}`);
  button.click();
  check("sorts downwards", `${hits()}` === `${ascending.reverse()}`);

  const filter = text => {
    document.getElementById("filter").value = text;
    document.getElementById("filter").dispatchEvent(new Event("input"));
    return `${[visible("#findings tbody tr").length, visible("article").length]}`;
  };
  check("filters by source", filter("ONERROR") === "1,1");
  check("filters everything out", filter("no-such-word") === "0,0");
  check("shows all again", filter("") === `${count},${count}`);

  const colour = selector => getComputedStyle(document.querySelector(selector)).color;
  check("highlights source", colour(".source .keyword") !== colour(".source"));
  const [left, right] = [...document.querySelector(".diff .changed").cells].map(c => c.getBoundingClientRect());
  check("diffs side by side", left.top === right.top && left.right <= right.left + 1);
  check("does not scroll sideways", document.documentElement.scrollWidth <= innerWidth);
  check("loads nothing", performance.getEntriesByType("resource").length === 0);
  check("text stays text", !window.injected && !document.querySelector("img"));

  document.title = failed.length ? `failed: ${failed.join(", ")}` : "all checks passed";
});

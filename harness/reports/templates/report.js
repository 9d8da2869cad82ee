const [filter, verdict, shown] = ["filter", "verdict", "shown"].map((id) => document.getElementById(id));
const rows = [...document.querySelectorAll("#summary tbody tr")];

function applyFilter() {
  const words = filter.value.toLowerCase().split(/\s+/);
  const specs = new Set();
  for (const row of rows) {
    const text = `${row.textContent} ${row.dataset.words}`.toLowerCase();
    row.hidden = !(row.dataset.verdict.includes(verdict.value) && words.every((word) => text.includes(word)));
    document.getElementById(row.dataset.claim).hidden = row.hidden;
    if (!row.hidden) specs.add(row.dataset.spec);
  }
  for (const spec of document.querySelectorAll(".spec")) spec.hidden = !specs.has(spec.id);
  shown.value = `${rows.filter((row) => !row.hidden).length} of ${rows.length}`;
}

function unfold(within) {
  for (const details of within?.querySelectorAll("details") ?? []) details.open = true;
}

filter.addEventListener("input", applyFilter);
verdict.addEventListener("change", applyFilter);
addEventListener("hashchange", () => unfold(document.getElementById(location.hash.slice(1))));
addEventListener("beforeprint", () => unfold(document));
applyFilter();

const [filter, verdict, tag, shown] = ["filter", "verdict", "tag", "shown"].map((id) => document.getElementById(id));
const rows = [...document.querySelectorAll("#summary tr[data-claim]")];
const controls = [filter, verdict, tag];

function applyFilter() {
  const words = filter.value.toLowerCase().split(/\s+/);
  const has = (list, wanted) => !wanted || list.split(" ").includes(wanted);
  for (const row of rows) {
    const text = `${row.textContent} ${row.dataset.words}`.toLowerCase();
    const chosen = has(row.dataset.verdict, verdict.value) && has(row.dataset.tags, tag.value);
    row.hidden = !(chosen && words.every((word) => text.includes(word)));
    document.getElementById(row.dataset.claim).hidden = row.hidden;
  }
  for (const [outer, inner] of [[".spec", ".claim"], [".part", ".spec"], ["#summary tbody", "tr[data-claim]"]]) {
    for (const element of document.querySelectorAll(outer)) {
      const parts = [...element.querySelectorAll(inner)];
      if (parts.length) element.hidden = parts.every((part) => part.hidden);
    }
  }
  document.body.classList.toggle("filtered", controls.some((control) => control.value));
  shown.value = `${rows.filter((row) => !row.hidden).length} of ${rows.length}`;
}

function unfold(within) {
  for (const details of within?.querySelectorAll("details:not(.latex)") ?? []) details.open = true;
}

function follow() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  if (target?.closest("[hidden]")) {
    for (const control of controls) control.value = "";
    applyFilter();
    target.scrollIntoView();
  }
  unfold(target);
}

for (const control of controls) control.addEventListener("input", applyFilter);
addEventListener("click", (event) => {
  const number = event.target.closest(".long button")?.parentElement;
  if (number) number.lastElementChild.hidden = !number.classList.toggle("open");
});
addEventListener("hashchange", follow);
addEventListener("beforeprint", () => unfold(document));
applyFilter();
follow();

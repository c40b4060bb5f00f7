// Sorting, and folding of long tables. Without this script every row is shown.
for (const block of document.querySelectorAll(".sortable")) {
  const body = block.querySelector("tbody");
  const heads = [...block.querySelectorAll("th")];
  heads.forEach((head, column) => {
    const button = Object.assign(document.createElement("button"), { textContent: head.textContent });
    head.replaceChildren(button);
    button.onclick = () => {
      const numeric = head.classList.contains("number");
      const now = head.getAttribute("aria-sort");
      const down = now ? now === "ascending" : numeric;
      const text = (row) => row.cells[column].textContent;
      const value = (row) => parseFloat(text(row).replaceAll(",", ""));
      const order = (a, b) => {
        if (!numeric || isNaN(value(a)) || isNaN(value(b))) {
          const empty = numeric ? isNaN(value(a)) - isNaN(value(b)) : 0;
          return empty || (down ? -1 : 1) * text(a).localeCompare(text(b));
        }
        return (down ? -1 : 1) * (value(a) - value(b));
      };
      body.append(...[...body.rows].sort(order));
      heads.forEach((other) => other.removeAttribute("aria-sort"));
      head.setAttribute("aria-sort", down ? "descending" : "ascending");
    };
  });
  if (block.classList.contains("long")) {
    const more = Object.assign(document.createElement("button"), { className: "more" });
    more.onclick = () => {
      more.textContent = block.classList.toggle("short") ? `Show all ${body.rows.length}` : "Show ten";
    };
    more.onclick();
    block.querySelector(".csv").after(more);
  }
}

const table = document.getElementById("optimality");
const body = table.tBodies[0];
const headings = [...table.tHead.rows[0].cells];

// A cell sorts by its data-value as a number, or else by its text. Empty cells go last either way.
function sortBy(column, direction) {
  const key = (row) => row.cells[column].dataset.value ?? row.cells[column].textContent;
  const compare = (a, b) => {
    if (a === "" || b === "") return (a === "") - (b === "");
    return direction * (Number.isNaN(a - b) ? a.localeCompare(b) : a - b);
  };
  body.append(...[...body.rows].sort((a, b) => compare(key(a), key(b))));
}

headings.forEach((heading, column) => {
  heading.addEventListener("click", () => {
    const ascending = heading.getAttribute("aria-sort") !== "ascending";
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
    sortBy(column, ascending ? 1 : -1);
  });
});

document.getElementById("kinds").addEventListener("change", ({ target }) => {
  for (const row of body.querySelectorAll("[data-kind]")) {
    row.hidden = target.value !== "" && row.dataset.kind !== target.value;
  }
});

// A click on a heading sorts its table: numbers first, then words.
for (const heading of document.querySelectorAll("th")) {
  const sort = () => {
    const body = heading.closest("table").tBodies[0];
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    const text = (row) => row.cells[heading.cellIndex].textContent.trim();
    const rows = [...body.rows].sort((first, second) => {
      const [a, b] = [first, second].map((row) => parseFloat(text(row)));
      if (isNaN(a) !== isNaN(b)) return isNaN(a) ? 1 : -1;
      return sign * (a - b || text(first).localeCompare(text(second), "en", { numeric: true }));
    });
    for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    body.append(...rows);
  };
  heading.tabIndex = 0;
  heading.addEventListener("click", sort);
  heading.addEventListener("keydown", (event) => event.key === "Enter" && sort());
}

// Tables that sort and filter.
const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });
const figureOf = (text) => (text.trim() ? Number(text.replace(/[,%]/g, "")) : NaN);
const mainRows = new Map(); // The main table's rows, by their first places.

// A test of a row, from words that it must hold, or from a comparison such as "airflow > 50".
function rowTest(query, headers) {
  const [, name, sign, limit] = query.match(/^(.+?)\s*([<>]=?)\s*(-?[\d.]+(?:e-?\d+)?)$/) ?? [];
  const exact = headers.findIndex((header) => header.split(" [")[0] === name);
  const column = exact >= 0 ? exact : headers.findIndex((header) => name && header.includes(name));
  if (column >= 0) {
    return (row) => {
      const excess = figureOf(row.cells[column].textContent) - Number(limit);
      return excess === 0 ? sign.endsWith("=") : excess * (sign[0] === ">" ? 1 : -1) > 0;
    };
  }
  const words = query.split(/\s+/);
  return (row) => {
    row.words ??= Array.from(row.cells, (cell) => cell.textContent).join("\n").toLowerCase();
    return words.every((word) => row.words.includes(word));
  };
}

// Blanks go last, whichever way the rest run.
function sortedBy(rows, column, way, asText) {
  const keyed = rows.map((row) => {
    const text = row.cells[column].textContent;
    return { row, text, figure: asText ? NaN : figureOf(text) };
  });
  keyed.sort((a, b) => !a.text - !b.text || way * (a.figure - b.figure || collator.compare(a.text, b.text)));
  return keyed.map(({ row }) => row);
}

function enliven(grid) {
  const table = grid.querySelector("table");
  const [filter, longer, count] = [".filter", ".longer", ".count"].map((s) => grid.querySelector(s));
  const heads = [...table.tHead.rows[0].cells];
  const headers = heads.map((head) => head.textContent.toLowerCase());
  const first = [...table.tBodies[0].rows, ...table.querySelector("template").content.children];
  const whole = count.textContent;
  let rows = first;
  let most = Number(table.dataset.most);
  if (grid.id === "main") first.forEach((row, number) => mainRows.set(number, row));

  function show() {
    const query = filter.value.trim().toLowerCase();
    const kept = query ? rows.filter(rowTest(query, headers)) : rows;
    const shown = kept.slice(0, most);
    table.tBodies[0].replaceChildren(...shown);
    longer.hidden = kept.length <= most;
    const matches = query && kept.length > most ? `${kept.length.toLocaleString("en")} matching, in ` : "";
    count.textContent = shown.length < rows.length ? `${shown.length.toLocaleString("en")} of ${matches}${whole}` : whole;
  }

  heads.forEach((head, column) =>
    head.addEventListener("click", () => {
      const next = { null: "ascending", ascending: "descending" }[head.getAttribute("aria-sort")];
      heads.forEach((other) => other.removeAttribute("aria-sort"));
      if (next) head.setAttribute("aria-sort", next);
      const asText = head.matches(".text, .prose");
      rows = next ? sortedBy(first, column, next === "ascending" ? 1 : -1, asText) : first;
      show();
    }),
  );
  filter.addEventListener("input", show);
  longer.addEventListener("click", () => {
    most += Number(table.dataset.most);
    show();
  });
  grid.querySelector(".unfold")?.addEventListener("change", (event) => {
    grid.classList.toggle("unfolded", event.target.checked);
  });
  if (first.length > most) show();
}

document.querySelectorAll(".grid").forEach(enliven);

// On paper, nothing is folded away.
let openedToPrint = [];
addEventListener("beforeprint", () => {
  openedToPrint = [...document.querySelectorAll("details:not([open])")];
  openedToPrint.forEach((details) => (details.open = true));
});
addEventListener("afterprint", () => openedToPrint.forEach((details) => (details.open = false)));

// The panel that shows a chosen row's working.
const panel = document.getElementById("chosen");

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function* workingOf([facts, lines], shared) {
  for (const [words, ...values] of facts) {
    const [heading, ...names] = shared[words];
    yield element("h3", "", heading);
    yield element("dl", "facts", ...names.flatMap((name, i) => [element("dt", "", name), element("dd", "", values[i])]));
  }
  for (const [words, numbers, answer] of lines) {
    const [title, source, formula] = shared[words];
    yield element("h3", "", title, " ", element("span", "quiet", source));
    yield element("p", "step", formula);
    yield element("p", "step", `= ${numbers}`);
    yield element("p", "step answer", `= ${answer}`);
  }
}

function showWorkings() {
  const headers = Array.from(document.querySelectorAll("#main thead th"), (head) => head.textContent);
  let workings, marked, opener;

  addEventListener("choose", ({ detail: { row, quietly } }) => {
    marked?.classList.remove("chosen");
    marked = mainRows.get(row);
    panel.hidden = !marked;
    if (!marked) return;
    workings ??= JSON.parse(document.getElementById("workings").textContent) ?? { rows: {} };
    const cell = (header) => marked.cells[headers.indexOf(header)]?.textContent ?? "";
    const notes = document.getElementById("chosen-notes");
    Object.assign(notes, { textContent: cell("Notes"), className: marked.className });
    marked.classList.add("chosen");
    document.getElementById("chosen-name").textContent = marked.cells[0].textContent;
    const own = workings.rows[row];
    const why = own === null ? "This row has no result, so there is no calculation to show." : "The calculation of this row is not in this report.";
    const ends = cell("From") && element("p", "quiet", `From ${cell("From")} to ${cell("To")}`);
    document.getElementById("working").replaceChildren(ends, ...(own ? workingOf(own, workings.shared) : [element("p", "", why)]));
    panel.scrollTop = 0;
    opener = document.activeElement;
    if (!quietly) panel.focus();
  });

  function close() {
    const hadFocus = panel.contains(document.activeElement);
    choose(undefined);
    if (hadFocus) opener?.focus();
  }
  document.addEventListener("click", ({ target }) => target.matches("button.name") && choose(Number(target.dataset.row)));
  document.addEventListener("keydown", ({ key }) => key === "Escape" && close());
  document.getElementById("close").addEventListener("click", close);
}

if (panel) showWorkings();

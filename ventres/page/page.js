// What the page adds to a report: opening files, correcting columns, and what-ifs.
function send(input) {
  const limit = JSON.parse(document.getElementById("open").dataset.limit);
  const files = [...input.files];
  if (files.reduce((sum, file) => sum + file.size, 0) > limit.bytes) {
    sayInBox(`${files.map((file) => file.name).join(" with ")} ${limit.words}`);
    input.value = "";
  } else if (files.length) input.form.requestSubmit();
}

function takeFiles() {
  const main = document.getElementById("file");
  for (const input of document.querySelectorAll("[type=file]")) input.addEventListener("change", () => send(input));
  const holdsFiles = (event) => event.dataTransfer.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!holdsFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dragging"));
  addEventListener("drop", (event) => {
    if (!holdsFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove("dragging");
    main.files = event.dataTransfer.files;
    send(main);
  });
}

// A new meaning starts with no unit: the header's own is then used, and none is guessed.
function offerUnits(reading) {
  const tables = JSON.parse(reading.dataset.units);
  for (const row of reading.querySelectorAll("[data-table] tbody tr")) {
    const [meaning, unit, was] = ["meaning", "unit", "was"].map((name) => row.querySelector(`[name=${name}]`));
    const fill = (chosen) => {
      const names = (tables[row.closest("table").dataset.table][meaning.value] ?? []).filter(Boolean);
      const options = [...new Set(["", chosen, ...names])].map((name) => new Option(name || "(as written)", name));
      unit.replaceChildren(...options);
      unit.value = chosen;
      unit.classList.toggle("none", options.length === 1);
    };
    fill(unit.value);
    meaning.addEventListener("change", () => fill(""));
    row.addEventListener("change", () => row.classList.toggle("altered", `${meaning.value}|${unit.value}` !== was.value));
  }
  const [opening, openings] = ["opening", "openings"].map((id) => document.getElementById(id));
  opening?.addEventListener("change", () => {
    const names = [...openings.value.split(";").map((name) => name.trim()), opening.value];
    openings.value = [...new Set(names.filter(Boolean))].join("; ");
    opening.value = "";
  });
}

function offerChanges(form) {
  const states = JSON.parse(form.dataset.states);
  const { row, what, value, shut, sizes } = form.elements;
  const hint = () => {
    document.getElementById("now").textContent = states[row.value][1][what.value];
    value.required = !("removable" in what.selectedOptions[0].dataset);
    value.hidden = value.disabled = what.value === "geometry";
    sizes.hidden = sizes.disabled = !value.hidden;
  };
  what.addEventListener("change", hint);
  addEventListener("choose", ({ detail }) => {
    form.hidden = !(detail.row in states);
    if (form.hidden) return;
    const [isClosed, offers] = states[detail.row];
    row.value = detail.row;
    for (const box of [value, ...sizes.elements]) box.value = "";
    for (const option of what.options) option.hidden = option.disabled = !(option.value in offers);
    what.selectedIndex = [...what.options].findIndex((option) => !option.hidden);
    Object.assign(shut, { value: isClosed ? "open" : "close", textContent: `${isClosed ? "Open" : "Close"} this airway` });
    hint();
  });

  // The changed mine is shown in the view in which it was changed.
  const radios = [...document.querySelectorAll("[name=view]")];
  const nameOf = (radio) => radio?.parentElement.textContent;
  if (location.hash === "#mine") radios.find((radio) => nameOf(radio) === sessionStorage.getItem("view"))?.click();
  addEventListener("submit", () => sessionStorage.setItem("view", nameOf(radios.find((radio) => radio.checked))));
}

if (busy) takeFiles();
document.querySelectorAll("#reading").forEach(offerUnits);
document.querySelectorAll("#what-if").forEach(offerChanges);

// Shows the view that the address names. A view is drawn only when it is asked for.
const VIEWS = { instances: instancesView, instance: instanceView, pair: pairView, failures: failuresView, shapes: shapesView, runs: runsView };
const isPhone = matchMedia("(max-width: 600px)");
const sections = [...document.querySelectorAll("section")];

function draw() {
  const { view, choices } = address();
  const shown = sections.find((section) => section.dataset.view === view) ?? sections[0];
  const name = shown.dataset.view;
  const form = shown.querySelector("form");
  const focus = document.activeElement.dataset?.focus;
  const scrolled = shown.querySelector(".scroll:has(.sortable)")?.scrollLeft;
  for (const section of sections) section.hidden = section !== shown;
  const tabName = name === "instance" ? "instances" : name;
  for (const tab of document.querySelectorAll("nav a")) tab.ariaCurrent = tab.hash === `#${tabName}` ? "page" : null;
  for (const control of form?.elements ?? []) {
    if (control.value !== (choices[control.name] ?? "")) control.value = choices[control.name] ?? "";
  }
  // On a phone the filters would push the results off the screen, so they start folded unless one is in use.
  const filters = form?.querySelector(".filters");
  if (filters && (!isPhone.matches || [...filters.querySelectorAll("[name]")].some((control) => control.value))) filters.open = true;
  document.title = name === "instance" ? `${choices.name}: misocp-bench report` : "misocp-bench report";
  shown.querySelector(".drawn")?.replaceChildren(html("div", {}, VIEWS[name](choices, form)));
  // Sorting draws the table again, so its sideways scroll and the keyboard's focus are restored.
  shown.querySelector(".scroll:has(.sortable)")?.scrollTo(scrolled ?? 0, 0);
  [...shown.querySelectorAll("[data-focus]")].find((button) => button.dataset.focus === focus)?.focus({ preventScroll: true });
  fitTables();
}

// A table's head can follow the reader down the page only if the table need not scroll sideways.
function fitTables() {
  for (const box of document.querySelectorAll(".scroll:has(.sortable)")) {
    box.classList.toggle("fits", box.firstElementChild.offsetWidth <= box.clientWidth);
  }
}

// Fills each drop-down list of this name, or hides it if there are no values.
function offer(name, values) {
  for (const select of document.querySelectorAll(`select[name="${name}"]`)) {
    select.append(...values.map((value) => new Option(value, value)));
    select.parentElement.hidden = !values.length;
  }
}

const present = (values) => distinct(values.filter(Boolean)).sort(collator.compare);
for (const fact of ["family", "shape", "grade"]) offer(fact, present(instances.map((instance) => instance[fact])));
for (const name of ["a", "behind"]) offer(name, comparable.map((solver) => solver.name));
offer("solver", contenders.map((solver) => solver.name));
offer("fault", present(runs.map((run) => run.fault)));
const pairTables = document.getElementById("pairs");
fillElement(pairTables.querySelector(".tables"), {}, [false, true].map(pairMatrix));
pairTables.hidden = !comparable.length;
fillElement(document.getElementById("failing-shapes"), {}, [failingShapes()]);

for (const form of document.forms) {
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", () => choose({ ...Object.fromEntries(new FormData(form)), page: "" }));
}
addEventListener("resize", fitTables);
isPhone.addEventListener("change", () => {
  for (const filters of document.querySelectorAll(".filters")) filters.open = false;
  draw();
});

// A link opens its view at the top, and Back returns to where the reader had scrolled. We restore that position
// ourselves, because the browser would do it before the view is drawn. Only a visited entry has a `history.state`.
const scrollPositions = new Map();
history.scrollRestoration = "manual";
addEventListener("hashchange", ({ oldURL, newURL }) => {
  scrollPositions.set(oldURL, scrollY);
  draw();
  scrollTo(0, (history.state && scrollPositions.get(newURL)) || 0);
  history.replaceState("visited", "");
});
history.replaceState("visited", "");
draw();

// The pattern builder. The server turns the rows into SPARQL; the address holds them, so that it can be shared.

import { ask, byId, counted, element, latestOnly, root, showError } from "./common.js";
import { complete } from "./completion.js";
import { highlight } from "./highlight.js";
import { showResults } from "./results.js";

const TYPING_PAUSE_MS = 350;
const [rows, filtered, contains, total, results] = ["rows", "filtered", "contains", "total", "results"].map(byId);
const fieldsOf = (row) => [...row.querySelectorAll("input:not([type=checkbox])")];
const boxOf = (row) => row.querySelector("[name=descendants]");

function fail({ message }) {
  total.textContent = "";
  showError(message);
}

const building = latestOnly(fail);
const paging = latestOnly(fail);

function variablesLike(field) {
  const values = fieldsOf(rows).filter((other) => other !== field).map((other) => other.value.trim());
  const names = new Set(values.filter((value) => /^\?./.test(value) && value.startsWith(field.value.trim())));
  return [...names].map((name) => ({ value: name, text: name, note: "variable" }));
}

function addRow(values = [], withDescendants = false) {
  const row = byId("row").content.firstElementChild.cloneNode(true);
  const fields = fieldsOf(row);
  rows.append(row);
  boxOf(row).checked = withDescendants;
  fields.forEach((field, at) => {
    field.value = values[at] ?? "";
    complete(field, {
      opensOnFocus: true,
      async offers(signal) {
        const question = { for: field.name, text: field.value, subject: fields[0].value, predicate: fields[1].value };
        const stored = field.value.startsWith("?") ? [] : await ask("explorer/complete", question, signal);
        return [...(field.name === "predicate" && !field.value ? [] : variablesLike(field)), ...stored];
      },
      choose(offer) {
        Object.assign(field, { value: offer.value, title: offer.text });
        update();
      },
    });
  });
  row.querySelector(".remove").onclick = () => {
    row.remove();
    byId("add").focus();
    update();
  };
  return fields;
}

async function count(query, signal) {
  const { results } = await ask("sparql", { query }, signal);
  return Number(Object.values(results.bindings[0])[0].value);
}

function update(delay = 0) {
  const pattern = { rows: [...rows.children].map((row) => fieldsOf(row).map((field) => field.value)), filtered: filtered.value, contains: contains.value };
  pattern.descendants = [...rows.children].map((row) => boxOf(row).checked);
  const parameters = { pattern: JSON.stringify(pattern) };
  const outputs = [...rows.querySelectorAll("output")];
  paging.cancel();
  building.run(async (signal) => {
    history.replaceState(null, "", `#${new URLSearchParams(parameters)}`);
    showError("");
    results.replaceChildren();
    byId("hints").replaceChildren();
    byId("made").hidden = true;
    outputs.forEach((output) => (output.value = ""));
    const built = await ask("explorer/pattern", parameters, signal);
    offerVariables(built.variables, pattern.filtered);
    total.textContent = built.query && "Counting…";
    if (!built.query) return;
    byId("made").hidden = false;
    highlight(byId("sparql"), built.query);
    byId("open").href = `${root}query#${new URLSearchParams({ query: built.query })}`;
    // One after another, the quickest first: a long pattern must not take all of the server's slots.
    for (const [at, query] of built.row_counts.entries()) {
      if (query) outputs[at].value = counted(await count(query, signal), "match", "matches");
    }
    await showResults(results, built.query, { pageSize: 10, signal, run: paging.run });
    total.textContent = counted(await count(built.count, signal), "result");
  }, delay);
}

function offerVariables(names, chosen) {
  filtered.replaceChildren(filtered.options[0], ...names.map((name) => element("option", { selected: name === chosen }, name)));
}

function restore() {
  try {
    const pattern = JSON.parse(new URLSearchParams(location.hash.slice(1)).get("pattern"));
    pattern.rows.forEach((values, at) => addRow(values, pattern.descendants?.[at]));
    contains.value = pattern.contains ?? "";
    offerVariables(pattern.filtered ? [pattern.filtered] : [], pattern.filtered);
    update();
  } catch {
    rows.replaceChildren();
    addRow(["?thing", "", ""]);
  }
}

byId("add").onclick = () => addRow()[0].focus();
for (const source of [rows, contains, filtered]) source.addEventListener("input", () => update(TYPING_PAUSE_MS));
restore();

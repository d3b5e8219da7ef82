// The query editor: a plain text area over a coloured copy of its text.

import { ask, byId, counted, element, latestOnly, showError } from "./common.js";
import { complete } from "./completion.js";
import { highlight, tokens } from "./highlight.js";
import { showResults } from "./results.js";

// Servers and proxies refuse long addresses, so a long query goes in the part that is not sent.
const LONGEST_SENT = 6000;
const [field, copy, results, status, downloads] = ["query", "highlighted", "results", "status", "downloads"].map(byId);
const inferences = [...document.querySelectorAll("input[type=checkbox][name=infer]")];

// The parameters that say what is asked.
function question() {
  const infer = inferences.filter((box) => box.checked).map((box) => box.value).join();
  return infer ? { query: field.value, infer } : { query: field.value };
}

function redraw() {
  highlight(copy, field.value);
  field.rows = Math.min(Math.max(copy.children.length + 1, 10), 30);
  follow();
}

const follow = () => copy.scrollTo(field.scrollLeft, field.scrollTop);

function fail({ message }) {
  status.textContent = "";
  byId("cancel").disabled = true;
  showError(message);
  const [, line, column] = message.match(/^[^`]*? at line (\d+), column (\d+)/)?.map(Number) ?? [];
  if (!copy.children[line - 1]) return;
  copy.children[line - 1].classList.add("wrong");
  const lines = field.value.split("\n");
  const offset = [...lines.slice(0, line - 1), [...lines[line - 1]].slice(0, column - 1).join("")].join("\n").length;
  field.setSelectionRange(offset, offset);
  field.focus();
}

const running = latestOnly(fail);

// A task that the user can cancel.
function cancellable(task) {
  return running.run(async (signal) => {
    byId("cancel").disabled = false;
    await task(signal);
    byId("cancel").disabled = true;
  });
}

function remember() {
  const parameters = new URLSearchParams(question()).toString();
  history.replaceState(null, "", location.pathname + (parameters.length > LONGEST_SENT ? "#" : "?") + parameters);
}

function start(task) {
  completion.close();
  redraw();
  remember();
  showError("");
  results.replaceChildren();
  byId("hints").replaceChildren();
  downloads.hidden = true;
  status.textContent = "Running…";
  const started = performance.now();
  cancellable(async (signal) => {
    const summary = await task(question(), signal);
    status.textContent = `${summary} in ${Math.round(performance.now() - started).toLocaleString("en")} ms`;
  });
}

async function answer({ query, infer = "" }, signal) {
  const { form, rows, more } = await showResults(results, query, { infer, pageSize: 50, signal, run: cancellable });
  downloads.elements.query.value = query;
  downloads.elements.infer.value = infer;
  for (const button of downloads.querySelectorAll("button")) button.hidden = !button.dataset.forms.includes(form);
  downloads.hidden = false;
  return form === "boolean" ? "Answered" : `${more ? "The first " : ""}${counted(rows.length, "row")}`;
}

async function explain(asked, signal) {
  const plan = await ask("explorer/plan", asked, signal);
  results.replaceChildren(element("pre", { id: "plan", tabIndex: 0 }, plan));
  return "Planned and run";
}

// The name that ends at the caret, unless that is in a variable, a string, an IRI or a comment.
function wordAtCaret() {
  const before = field.value.slice(0, field.selectionStart);
  const word = before.match(/[\w.:-]{0,200}$/)[0].replace(/^[.-]+/, "");
  const [kind] = [...tokens(before)].findLast(([, piece]) => piece) ?? [];
  const isInside = kind === "comment" || /[?$"'<@]$|<\S*$/.test(before.slice(-300, before.length - word.length));
  return isInside ? null : word;
}

// Goes through the browser's editing, where it can, so that undo works.
function replace(start, end, text) {
  field.setSelectionRange(start, end);
  if (!document.execCommand("insertText", false, text)) field.setRangeText(text, start, end, "end");
}

const completion = complete(field, {
  offers(signal, asked) {
    const text = wordAtCaret();
    const isWorthIt = text !== null && (asked || (text.length > 2 && /^[A-Za-z]/.test(text) && !/^(select|where|[A-Z_]+)$/.test(text)));
    return isWorthIt ? ask("explorer/complete", { for: "word", text }, signal) : [];
  },
  choose({ value, declaration }) {
    replace(field.selectionStart - (wordAtCaret() ?? "").length, field.selectionStart, value);
    if (declaration && !field.value.toLowerCase().includes(declaration.split(" <")[0].toLowerCase())) {
      const caret = field.selectionStart + declaration.length;
      replace(0, 0, declaration);
      field.setSelectionRange(caret, caret);
    }
    redraw();
    if (!value.endsWith(":")) completion.close();
  },
  place(list) {
    const lines = field.value.slice(0, field.selectionStart).split("\n");
    const line = copy.children[lines.length - 1];
    list.style.top = `${line.offsetTop + line.offsetHeight - field.scrollTop}px`;
    list.style.left = `max(0px, min(${lines.at(-1).length}ch - ${field.scrollLeft}px, 100% - ${list.offsetWidth}px))`;
  },
});

field.addEventListener("input", redraw);
field.addEventListener("scroll", follow);
field.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  start(answer);
});
byId("run").onclick = () => start(answer);
byId("explain").onclick = () => start(explain);
byId("cancel").onclick = () => {
  running.cancel();
  byId("cancel").disabled = true;
  status.textContent = "Cancelled";
  byId("run").focus();
};
byId("share").onclick = async () => {
  remember();
  // Browsers offer the clipboard only over HTTPS and on loopback.
  const isCopied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
  status.textContent = isCopied ? "The address is copied" : "The address bar now holds this query; copy it from there";
};
byId("examples").onchange = ({ target }) => {
  if (!target.value) return;
  field.value = target.value;
  redraw();
};

const unsent = new URLSearchParams(location.hash.slice(1));
const long = unsent.get("query");
if (long) {
  field.value = long;
  for (const box of inferences) box.checked = (unsent.get("infer") ?? "").split(",").includes(box.value);
}
redraw();
if (long || "run" in field.dataset) start(answer);

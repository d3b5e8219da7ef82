// An answer as a table in pages. The server sends a window of rows at a time.

import { addressOf, ask, byId, element } from "./common.js";

const LONGEST_CELL = 400;

function cell(node) {
  if (!node) return element("td");
  const text = node.text.length > LONGEST_CELL ? `${node.text.slice(0, LONGEST_CELL)}…` : node.text;
  const main = node.link ? element("a", { href: addressOf(node.link), className: node.link.own ? "" : "outside" }, text) : text;
  const note = node.language ? `@${node.language}` : node.id !== node.text && node.id;
  return element("td", {}, main, ...(note ? [" ", element("span", { className: "id" }, note)] : []));
}

// Shows the first page in `place`, and returns the first window. `run` runs the tasks that fetch later windows.
export async function showResults(place, query, { infer = "", pageSize, signal, run }) {
  const answer = await ask("explorer/rows", { query, infer }, signal);
  byId("hints").replaceChildren(...answer.hints.map((hint) => element("p", { className: "notice warn" }, `Hint: ${hint}`)));
  if (answer.form === "boolean") {
    place.replaceChildren(element("p", { className: "notice" }, answer.rows.length ? "Yes" : "No"));
    return answer;
  }
  let { rows, more } = answer;
  let start = 0;
  const body = element("tbody");
  const head = element("thead", {}, element("tr", {}, ...answer.columns.map((name) => element("th", {}, name))));
  const position = element("span", { role: "status" });
  const previous = element("button", { className: "plain", onclick: () => turn(start - pageSize) }, "Previous");
  const next = element("button", { className: "plain", onclick: () => turn(start + pageSize) }, "Next");

  function draw() {
    const end = Math.min(start + pageSize, rows.length);
    body.replaceChildren(...rows.slice(start, end).map((row) => element("tr", {}, ...row.map(cell))));
    const [first, last, all] = [start + 1, end, rows.length].map((number) => number.toLocaleString("en"));
    position.textContent = `Rows ${first} to ${last} of ${more ? "more than " : ""}${all}`;
    previous.disabled = start === 0;
    next.disabled = end === rows.length && !more;
  }

  function turn(to) {
    run(async (signal) => {
      while (more && rows.length < to + pageSize) {
        const window = await ask("explorer/rows", { query, infer, offset: rows.length }, signal);
        [rows, more] = [rows.concat(window.rows), window.more];
      }
      start = to;
      draw();
    });
  }

  draw();
  const table = element("div", { className: "scroll", role: "region", ariaLabel: "Results", tabIndex: 0 }, element("table", {}, head, body));
  const pager = element("nav", { className: "pager", ariaLabel: "Pages", hidden: rows.length <= pageSize && !more }, previous, position, next);
  place.replaceChildren(...(rows.length ? [table, pager] : []));
  return answer;
}

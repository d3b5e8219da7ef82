// Colours SPARQL.

import { element } from "./common.js";

const KINDS = {
  comment: /#.*/,
  string: /"""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/,
  name: /<[^\s<>"{}|^`\\]*>|(?<![\w.-])(?:[A-Za-z][\w.-]*)?:(?:[\w.:%-]*[\w:%-])?/,
  variable: /[?$]\w+/,
  number: /\b\d+(?:\.\d+)?(?:[eE][+-]?\d+)?\b/,
  keyword: /\b[A-Za-z]\w*/,
};
const TOKEN = new RegExp(Object.entries(KINDS).map(([kind, pattern]) => `(?<${kind}>${pattern.source})`).join("|"), "g");

// Each piece of the text with its kind, which is empty between tokens.
export function* tokens(text) {
  let end = 0;
  for (const match of text.matchAll(TOKEN)) {
    yield ["", text.slice(end, match.index)];
    yield [Object.keys(KINDS).find((kind) => match.groups[kind] !== undefined), match[0]];
    end = match.index + match[0].length;
  }
  yield ["", text.slice(end)];
}

// Fills `block` with one element a line.
export function highlight(block, text) {
  const lines = document.createDocumentFragment();
  const newLine = () => lines.append(element("span", { className: "line" }));
  newLine();
  for (const [kind, piece] of tokens(text)) {
    piece.split("\n").forEach((part, at) => {
      if (at) newLine();
      if (part) lines.lastChild.append(kind ? element("span", { className: kind }, part) : part);
    });
  }
  block.replaceChildren(lines);
}

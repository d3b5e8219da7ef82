// A list of offers under a field, worked by mouse or by arrows, Enter and Escape.

import { element, latestOnly } from "./common.js";

const TYPING_PAUSE_MS = 80;
let lists = 0;

// `offers(signal, asked)` gives the list, `choose(offer)` takes one, and `place(list)` may position the list.
export function complete(field, { offers, choose, place, opensOnFocus = false }) {
  const list = element("ul", { id: `offers-${++lists}`, className: "offers", role: "listbox", ariaLabel: "Suggestions", hidden: true });
  let shown = [];
  let active = -1;
  const fetching = latestOnly(() => show([]));

  function activate(index) {
    active = index;
    [...list.children].forEach((item, at) => (item.ariaSelected = at === index));
    field.setAttribute("aria-activedescendant", list.children[index]?.id ?? "");
    list.children[index]?.scrollIntoView({ block: "nearest" });
  }

  function show(found) {
    shown = found;
    const item = (offer, at) => {
      const parts = [element("span", {}, offer.text), element("span", { className: "id" }, offer.note)];
      return element("li", { id: `${list.id}-${at}`, role: "option", onclick: (event) => take(event, offer) }, ...parts);
    };
    list.replaceChildren(...found.map(item));
    list.hidden = !found.length;
    if (field.role) field.ariaExpanded = !list.hidden;
    if (found.length) place?.(list);
    activate(-1);
  }

  function close() {
    fetching.cancel();
    show([]);
  }

  function take(event, offer) {
    event.preventDefault();
    close();
    choose(offer);
  }

  const open = (asked) => fetching.run(async (signal) => show(await offers(signal, asked)), TYPING_PAUSE_MS);

  if (field.tagName === "INPUT") Object.assign(field, { role: "combobox", ariaExpanded: false });
  field.ariaAutoComplete = "list";
  field.setAttribute("aria-controls", list.id);
  field.after(list);
  // Keeps the focus in the field while an offer is clicked.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  field.addEventListener("input", (event) => event.isTrusted && open(false));
  field.addEventListener("blur", close);
  if (opensOnFocus) field.addEventListener("focus", () => field.value || open(false));
  field.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if ((event.ctrlKey && event.key === " ") || (list.hidden && step === 1 && field.role)) {
      event.preventDefault();
      open(true);
    } else if (!list.hidden && step) {
      event.preventDefault();
      activate((Math.max(active, step < 0 ? 0 : -1) + step + shown.length) % shown.length);
    } else if (active >= 0 && !event.ctrlKey && ["Enter", "Tab"].includes(event.key)) {
      take(event, shown[active]);
    } else if (["Escape", "Enter", "ArrowLeft", "ArrowRight"].includes(event.key)) {
      if (event.key === "Escape" && !list.hidden) event.preventDefault();
      close();
    }
  });
  return { close };
}

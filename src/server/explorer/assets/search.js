// Suggestions in the search box.

import { addressOf, ask } from "./common.js";
import { complete } from "./completion.js";

for (const field of document.querySelectorAll("form.search input")) {
  complete(field, {
    offers: (signal) => (field.value.trim().length < 2 ? [] : ask("explorer/complete", { for: "search", text: field.value }, signal)),
    choose: (offer) => location.assign(addressOf(offer.link)),
  });
}

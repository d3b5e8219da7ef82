// What every script needs. Text reaches the page through `element` and `textContent` only, never as markup.

export const root = new URL("..", import.meta.url);

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const counted = (number, one, many = `${one}s`) => `${number.toLocaleString("en")} ${number === 1 ? one : many}`;

// The server makes every link, and only of addresses that are safe to follow.
export const addressOf = (link) => (link.own ? root + link.address : link.address);

export async function ask(path, parameters, signal) {
  const options = { method: "POST", body: new URLSearchParams(parameters), headers: { accept: "application/json" }, signal };
  const response = await fetch(root + path, options).catch((error) => {
    throw signal?.aborted ? error : new Error("The server does not answer.");
  });
  if (!response.ok) throw new Error((await response.text()).trim());
  return response.json();
}

// Runs one task at a time: a new one aborts the one before, which also stops its work on the server.
export function latestOnly(onError) {
  let controller = new AbortController();
  const cancel = () => controller.abort();
  const run = async (task, delay = 0) => {
    cancel();
    const { signal } = (controller = new AbortController());
    try {
      if (delay) await new Promise((resolve) => setTimeout(resolve, delay));
      if (!signal.aborted) await task(signal);
    } catch (error) {
      if (!signal.aborted) onError(error);
    }
  };
  return { run, cancel };
}

export function showError(message) {
  Object.assign(byId("error"), { textContent: message, hidden: !message });
}

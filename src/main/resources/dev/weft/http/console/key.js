/** The access key: asked for when the server wants one, and kept for as long as the tab is open. */

import { byId } from "./dom.js";

const STORED_AS = "weft-key";
const dialog = byId("key-dialog", HTMLDialogElement);
const input = byId("key", HTMLInputElement);
const forget = byId("forget-key", HTMLButtonElement);

export function currentKey() {
  return sessionStorage.getItem(STORED_AS);
}

/**
 * Requests that are refused together share the one dialog.
 *
 * @param {string} reason
 * @returns {Promise<boolean>} whether a key was given
 */
export function askForKey(reason) {
  if (!dialog.open) {
    byId("key-reason", HTMLElement).textContent = reason;
    dialog.returnValue = "";
    dialog.showModal();
  }
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "given"), { once: true });
  });
}

byId("key-form", HTMLFormElement).addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.setItem(STORED_AS, input.value.trim());
  input.value = "";
  forget.hidden = false;
  dialog.close("given");
});
byId("key-cancel", HTMLButtonElement).addEventListener("click", () => dialog.close());

forget.hidden = !currentKey();
forget.addEventListener("click", () => {
  sessionStorage.removeItem(STORED_AS);
  location.reload();
});

/** The pieces that every page is made of, with their loading, empty and error states. */

import { Problem, queryString } from "./api.js";
import { byId, h, show } from "./dom.js";
import { capitalized, whole } from "./format.js";

/** @typedef {import("./dom.js").Child | import("./dom.js").Child[]} Content */

const RETRY_MILLIS = 2000;
const TOAST_MILLIS = 8000;
const HUES = [8, 32, 88, 150, 178, 205, 238, 275, 325];
let toastTimer = 0;

/**
 * @param {Content} title
 * @param {Content} subtitle
 * @param {Content[]} tools
 */
export function heading(title, subtitle, ...tools) {
  const words = h("div", {}, h("h1", {}, title), h("p", { class: "quiet" }, subtitle));
  return h("header", { class: "heading" }, words, ...tools);
}

/**
 * @param {string} title
 * @param {Content} aside
 * @param {Content[]} content
 */
export function card(title, aside, ...content) {
  const header = h("header", {}, h("h2", {}, title), h("span", { class: "quiet small" }, aside));
  return h("section", { class: "card" }, header, ...content);
}

/**
 * @param {string} title
 * @param {Content[]} advice
 */
export function empty(title, ...advice) {
  return h("div", { class: "empty" }, h("strong", {}, title), ...advice.map((line) => h("div", {}, line)));
}

/**
 * @param {"error" | "warning"} kind
 * @param {string} text
 * @param {Content} [action]
 */
export function notice(kind, text, action) {
  return h("div", { class: `notice ${kind}`, role: "alert" }, h("span", {}, capitalized(text)), action);
}

/**
 * A warning, if much of the stream was still waiting when the model was trained.
 *
 * @param {import("./types.js").Summary} model
 */
export function partialTraining({ version, trainedOn }) {
  if (!trainedOn || trainedOn.pending <= trainedOn.events / 10) return null;
  const { events, pending } = trainedOn;
  return notice(
    "warning",
    `Model ${version} was trained on ${whole(events)} events, with ${whole(pending)} still waiting.`,
  );
}

/**
 * @param {string} text
 * @param {"" | "good" | "warm" | "bad"} tone
 */
export function badge(text, tone = "") {
  return h("span", { class: `badge ${tone}` }, text);
}

/**
 * @param {string[]} headers
 * @param {HTMLTableRowElement[]} rows
 */
export function table(headers, rows) {
  const head = h("tr", {}, ...headers.map((header) => h("th", { scope: "col" }, header)));
  // On a phone each row becomes a block, and each cell shows its own header.
  for (const line of rows) [...line.cells].forEach((cell, column) => (cell.dataset.header = headers[column]));
  return h("div", { class: "scroll" }, h("table", {}, h("thead", {}, head), h("tbody", {}, rows)));
}

/** @param {Content[]} cells */
export function row(...cells) {
  return h("tr", {}, ...cells.map((cell) => h("td", {}, cell)));
}

/** @param {[string, string][]} pairs */
export function facts(pairs) {
  const items = pairs.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value)));
  return h("dl", { class: "facts" }, items);
}

/**
 * A button that ignores clicks while its work is under way, and reports a failure.
 *
 * @param {string} label
 * @param {() => Promise<unknown>} work
 * @param {import("./dom.js").Attributes} attributes
 */
export function action(label, work, attributes = {}) {
  const button = h("button", { type: "button", "data-key": label, ...attributes }, label);
  button.addEventListener("click", async () => {
    if (button.ariaBusy) return;
    button.ariaBusy = "true";
    await work().catch((error) => toast(capitalized(error.message)));
    button.ariaBusy = null;
  });
  return button;
}

/** @param {Content[]} content */
export function toast(...content) {
  const box = byId("toast", HTMLElement);
  show(box, ...content);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => show(box), TOAST_MILLIS);
}

/**
 * A box that fills itself from the server. If a later load fails, what it showed stays under the error.
 *
 * @template T
 * @param {() => Promise<T>} load
 * @param {(data: T) => Content} render
 * @param {number} [everyMillis] how often to load again, for as long as the box is on the page
 */
export function live(load, render, everyMillis) {
  const trouble = h("div");
  const content = h("div", { class: "stack" }, h("div", { class: "loading", role: "status" }, "Loading"));
  const element = h("div", {}, trouble, content);
  let timer = 0;
  let latest = 0;

  /** @param {number | undefined} millis */
  function again(millis) {
    if (millis) timer = setTimeout(() => element.isConnected && (document.hidden ? again(millis) : refresh()), millis);
  }

  async function refresh() {
    clearTimeout(timer);
    const mine = ++latest;
    try {
      const data = await load();
      if (mine !== latest) return;
      show(trouble);
      show(content, render(data));
      again(everyMillis);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      if (mine !== latest) return;
      content.querySelector(":scope > .loading")?.remove();
      show(trouble, notice("error", error.message, action("Try again", refresh)));
      if (error.passing) again(RETRY_MILLIS);
    }
  }

  refresh();
  return { element, refresh };
}

/**
 * @param {string} id
 * @param {string | null} relation
 */
export function userUrl(id, relation = null) {
  return `#/users?${queryString({ id, relation })}`;
}

/**
 * The same id has the same colour and letters wherever it is shown.
 *
 * @param {string} id
 */
export function likeness(id) {
  const hash = [...id].reduce((sum, character) => (31 * sum + (character.codePointAt(0) ?? 0)) % 9973, 7);
  const words = id.match(/[\p{L}\p{N}]+/gu) ?? ["?"];
  const letters = words.length > 1 ? words.map((word) => [...word][0]) : [...words[0]];
  return { hue: HUES[hash % HUES.length], initials: letters.slice(0, 2).join("").toUpperCase() };
}

/** @param {string} id */
export function avatar(id) {
  const { hue, initials } = likeness(id);
  return h("span", { class: "avatar", "--hue": hue, "aria-hidden": true }, initials);
}

/** @param {string} id */
export function userChip(id) {
  return h("a", { class: "chip", href: userUrl(id) }, avatar(id), h("bdi", {}, id));
}

/** The accounts whose links count for least, each with the reason and a way to hide it. */

import { get, sendEvent } from "./api.js";
import { h } from "./dom.js";
import { capitalized, percent, whole } from "./format.js";
import { action, card, empty, heading, live, row, table, toast, userChip } from "./parts.js";

/** @typedef {import("./types.js").Discounted} Discounted */

const LISTED = 200;
const POLL_MILLIS = 10_000;

export function discountedPage() {
  /** @returns {Promise<{items: Discounted[]}>} */
  const load = () => get("v1/discounted", { k: LISTED });
  const view = live(load, render, POLL_MILLIS);

  /**
   * @param {string} user
   * @param {boolean} hide
   */
  async function setHidden(user, hide) {
    const applied = async () => (await load()).items.some((item) => item.user === user) !== hide;
    await sendEvent({ op: hide ? "hide" : "unhide", source: user }, applied);
    await view.refresh();
    toast(hide ? "Hid " : "Unhid ", h("bdi", {}, user), hide && action("Undo", () => setHidden(user, false)));
  }

  /** @param {{items: Discounted[]}} reply */
  function render({ items }) {
    const rows = items.map(({ user, kept, links, text }) => {
      const named = { class: "slight", "aria-label": `Hide ${user}`, "data-key": `hide ${user}` };
      return row(
        userChip(user),
        h("bdi", { class: "prose" }, capitalized(text)),
        kept > 0 && kept < 0.005 ? "under 1%" : percent(kept),
        whole(links),
        action("Hide", () => setHidden(user, true), named),
      );
    });
    return card(
      "Accounts",
      items.length === LISTED && `the first ${LISTED}`,
      rows.length
        ? table(["Account", "Why", "Influence kept", "Links", "Action"], rows)
        : empty(
            "Nobody is discounted",
            "The model that serves found no account that stands out, or there is none yet.",
          ),
    );
  }

  const subtitle = "Their links already count for less. Hiding one also keeps it out of everyone's suggestions.";
  return [heading("Discounted", subtitle), view.element];
}

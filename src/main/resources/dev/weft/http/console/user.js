/** One user: their neighbourhood, their list with its reasons, and the actions that change it. */

import { get, sendEvent } from "./api.js";
import { h, show } from "./dom.js";
import { capitalized, counted, duration, percent, whole } from "./format.js";
import { neighbourhood } from "./graph.js";
import { action, avatar, badge, card, empty, heading, live, notice, toast, userChip, userUrl } from "./parts.js";
import { isLiking, likings, mirrored, roleBadge, ROLES, rolesOf } from "./roles.js";

/**
 * @typedef {import("./types.js").Suggestion} Suggestion
 * @typedef {import("./types.js").List} List
 * @typedef {import("./types.js").Links} Links
 * @typedef {import("./types.js").Roles} Roles
 * @typedef {{relations: string[], roles: Roles, list: List, out: Links, inbound: Links, alike: List}} Profile
 */

const K = 8;
const REASONS_SHOWN = 2;
const BASES = {
  model: "from the model",
  "fold-in": "following live links",
  popular: "popular with everyone",
};

/**
 * @param {string} user
 * @param {string | null} relation null for all together
 * @param {Node} search
 */
export function userView(user, relation, search) {
  const summary = h("span");
  const view = live(load, render);
  /** @type {Set<string> | null} */
  let shownBefore = null;

  /** @returns {Promise<List>} */
  function suggestions() {
    return get("v1/recommendations", { user, relation, k: K, explain: true });
  }

  /** @returns {Promise<Profile>} */
  async function load() {
    /** @type {[import("./types.js").Status, List, Links, Links, List]} */
    const [status, list, out, inbound, alike] = await Promise.all([
      get("v1/status"),
      suggestions(),
      get("v1/links", { user }),
      get("v1/links", { user, direction: "in" }),
      get("v1/similar", { user, k: 4 }),
    ]);
    const bySize = Object.entries(status.cellsByRelation).sort(([, a], [, b]) => b - a);
    return { relations: bySize.map(([name]) => name), roles: status.roles, list, out, inbound, alike };
  }

  /**
   * Sends an event, and shows the list again once the stream has applied it.
   *
   * @param {{op: string, target: string, relation?: string}} event
   * @param {(listed: boolean) => boolean} applied told whether the target is in the list
   */
  async function send(event, applied) {
    const isListed = async () => (await suggestions()).items.some(({ target }) => target === event.target);
    await sendEvent({ source: user, ...event }, async () => applied(await isListed()));
    await view.refresh();
  }

  /**
   * @param {string} target
   * @param {number} place
   * @param {string | undefined} linkIn undefined if no link in view would be a sign of liking
   */
  function actions(target, place, linkIn) {
    const name = () => h("bdi", {}, target);
    /** @param {string} op */
    const undo = (op) =>
      action("Undo", async () => {
        toast("Restored ", name());
        await send({ op, target }, (listed) => listed);
      });
    const choices = [
      { label: "Link", op: "add", hint: `Link in ${linkIn}`, done: ["Linked to ", name()] },
      { label: "Dismiss", op: "dismiss", hint: "Never suggest again", done: ["Dismissed ", name(), undo("undismiss")] },
      { label: "Block", op: "block", hint: "Keep both apart", done: ["Blocked ", name(), undo("unblock")] },
    ];
    return choices
      .filter(({ op }) => op !== "add" || linkIn !== undefined)
      .map(({ label, op, hint, done }) => {
        const work = async () => {
          await send({ op, target, relation: linkIn }, (listed) => !listed);
          toast(done);
        };
        const named = { title: hint, "aria-label": `${label} ${target}`, "data-key": `${op} ${place}` };
        return action(label, work, { class: `slight ${op}`, ...named });
      });
  }

  /** @param {Profile} profile */
  function render({ relations, roles, list, out, inbound, alike }) {
    show(
      summary,
      out.items.length + inbound.items.length ? `${size(out)} links out, ${size(inbound)} in` : "No links yet",
    );
    const [liked, likedBy] = [likings(roles, user, out), likings(roles, user, inbound)];
    const undrawn = out.items.length + inbound.items.length - liked.length - likedBy.length;
    const graph = neighbourhood(
      user,
      relation,
      list.items,
      [...liked, ...mirrored(roles, likedBy)],
      [...likedBy, ...mirrored(roles, liked)],
    );
    const linkIn = (relation === null ? relations : [relation]).find((name) => isLiking(roles, name));
    const items = list.items.map((item, place) => {
      const element = suggestion(item, relation, actions(item.target, place, linkIn));
      element.classList.toggle("fresh", shownBefore !== null && !shownBefore.has(item.target));
      for (const name of ["pointerenter", "focusin"]) element.addEventListener(name, () => graph.trace(item.target));
      for (const name of ["pointerleave", "focusout"]) element.addEventListener(name, () => graph.trace(null));
      return element;
    });
    shownBefore = new Set(list.items.map(({ target }) => target));

    const similar = alike.basis !== "popular" && alike.items.map(({ target }) => userChip(target));
    const drawing = card(
      "Neighbourhood",
      graph.legend,
      graph.element,
      undrawn > 0 &&
        h(
          "p",
          { class: "quiet small undrawn" },
          `Not drawn: ${counted(undrawn, "link")} that ${undrawn === 1 ? "is" : "are"} negative, ignored or private to someone else.`,
        ),
      similar && h("div", { class: "chips" }, h("span", { class: "quiet small" }, "Most alike"), similar),
    );
    const suggested = card(
      "Suggestions",
      [
        badge(BASES[list.basis], list.basis === "fold-in" ? "warm" : ""),
        list.model !== null && `model ${whole(list.model)}`,
      ],
      items.length
        ? h("ol", { class: "suggestions" }, items)
        : empty("Nobody to suggest", list.model === null ? "The first model is not ready." : "No candidate is left."),
    );
    return [
      list.staleSeconds !== undefined &&
        notice("warning", `This list is from data that may be ${duration(list.staleSeconds)} old.`),
      relationTabs(user, relation, relations, roles),
      ...(relation === null ? [] : rolesOf(roles, relation)).map((role) =>
        h("p", { class: "quiet" }, roleBadge(role), " ", ROLES[role].meaning),
      ),
      h("div", { class: "columns profile" }, drawing, suggested),
    ];
  }

  return [heading([avatar(user), h("bdi", {}, user)], summary, search), view.element];
}

/**
 * @param {string} user
 * @param {string | null} current
 * @param {string[]} relations
 * @param {Roles} roles
 */
function relationTabs(user, current, relations, roles) {
  const tabs = [null, ...relations].map((relation) =>
    h(
      "a",
      { href: userUrl(user, relation), "aria-current": relation === current },
      h("bdi", {}, relation ?? `All ${counted(relations.length, "relation")}`),
      relation !== null && rolesOf(roles, relation).length > 0 && ` (${rolesOf(roles, relation).join(", ")})`,
    ),
  );
  return relations.length > 1 && h("div", { class: "tabs", role: "group", "aria-label": "Relation" }, tabs);
}

/**
 * @param {Suggestion} item
 * @param {string | null} relation
 * @param {Node[]} buttons
 */
function suggestion({ target, reasons = [] }, relation, buttons) {
  const shares = reasons.map(({ kind, share, text }) =>
    h("span", { class: `reason-${kind}`, "--share": share, title: `${percent(share)} ${text}` }),
  );
  const words = reasons.slice(0, REASONS_SHOWN).map(({ kind, share, text, via = [] }) => {
    const through = via.length > 0 && [": ", h("bdi", {}, via[0]), via.length > 1 && " and others"];
    return h("li", { class: `reason-${kind}` }, h("b", {}, percent(share)), h("bdi", {}, capitalized(text)), through);
  });
  return h(
    "li",
    {},
    avatar(target),
    h("a", { class: "name", href: userUrl(target, relation) }, h("bdi", {}, target)),
    h("div", { class: "shares", "aria-hidden": true }, shares),
    h("div", { class: "buttons" }, buttons),
    h("ul", { class: "reasons" }, words),
  );
}

/** @param {Links} page */
function size({ items, next }) {
  return whole(items.length) + (next ? "+" : "");
}

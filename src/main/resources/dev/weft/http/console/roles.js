/** What a relation's role means, and which links may be drawn as signs of liking. */

import { badge } from "./parts.js";

/**
 * @typedef {import("./types.js").Roles} Roles
 * @typedef {import("./types.js").Links} Links
 */

/** @type {Record<keyof Roles, {meaning: string, tone: "" | "good" | "warm" | "bad"}>} */
export const ROLES = {
  mutual: { meaning: "A link holds both ways.", tone: "good" },
  negative: { meaning: "A link is never a sign of liking, and keeps its two users apart.", tone: "bad" },
  private: { meaning: "A link shapes its source's own list and nothing else.", tone: "warm" },
  ignored: { meaning: "Links are stored, and used for nothing.", tone: "" },
};

/**
 * @param {Roles} roles
 * @param {string} relation
 */
export function rolesOf(roles, relation) {
  return /** @type {(keyof Roles)[]} */ (Object.keys(ROLES)).filter((role) => roles[role].includes(relation));
}

/** @param {keyof Roles} role */
export function roleBadge(role) {
  const element = badge(role, ROLES[role].tone);
  element.title = ROLES[role].meaning;
  return element;
}

/**
 * @param {Roles} roles
 * @param {string} relation
 */
export function isLiking(roles, relation) {
  return !roles.negative.includes(relation) && !roles.ignored.includes(relation);
}

/**
 * Those of a user's links, out or in, that shape that user's list as signs of liking.
 *
 * @param {Roles} roles
 * @param {string} user
 * @param {Links} page
 */
export function likings(roles, user, { items, hidden = [] }) {
  return items.filter(({ source, relation, weight }) => {
    const isOthersSecret = source !== user && (roles.private.includes(relation) || hidden.includes(source));
    return weight >= 0 && isLiking(roles, relation) && !isOthersSecret;
  });
}

/**
 * The reverse of each link that holds both ways.
 *
 * @param {Roles} roles
 * @param {import("./types.js").Link[]} links
 */
export function mirrored(roles, links) {
  return links
    .filter(({ relation }) => roles.mutual.includes(relation))
    .map((link) => ({ ...link, source: link.target, target: link.source }));
}

/**
 * Draws a user at the centre, some of their links on an inner ring, and the suggestions on an outer one. The layout
 * has no randomness and no simulation, so the picture stays put when one suggestion changes.
 */

import { h, responsive, svg } from "./dom.js";
import { shortened } from "./format.js";
import { likeness, userUrl } from "./parts.js";

/**
 * @typedef {import("./types.js").Suggestion} Suggestion
 * @typedef {import("./types.js").Link} Link
 * @typedef {{x: number, y: number}} Point
 */

const ROOMY = { height: 520, neighbours: 12, margin: 62, letters: 16, radius: 17 };
const NARROW = { height: 420, neighbours: 6, margin: 38, letters: 12, radius: 14 };
const NARROW_BELOW = 500;
const INNER_RING = 0.56;

/**
 * @param {string} user
 * @param {string | null} relation
 * @param {Suggestion[]} suggestions
 * @param {Link[]} out
 * @param {Link[]} inbound
 */
export function neighbourhood(user, relation, suggestions, out, inbound) {
  const linkedTo = new Set(out.map(({ target }) => target));
  const linkedFrom = new Set(inbound.map(({ source }) => source));
  const between = new Map(
    suggestions.map(({ target, reasons = [] }) => [target, reasons.flatMap(({ via }) => via ?? [])]),
  );
  const others = [...out.toSorted((a, b) => b.weight - a.weight).map(({ target }) => target), ...linkedFrom];

  /** @param {number} width */
  function draw(width) {
    const size = width < NARROW_BELOW ? NARROW : ROOMY;
    const centre = { x: width / 2, y: size.height / 2 };
    const reach = { x: width / 2 - size.margin, y: size.height / 2 - 32 };
    const inner = chooseNeighbours(user, between, others, size.neighbours);
    const places = new Map([
      [user, centre],
      ...ring([...between.keys()], centre, reach, 1, 0),
      ...ring(inner, centre, reach, INNER_RING, -0.5),
    ]);
    /**
     * @param {string} from
     * @param {string} to
     * @param {string} kind
     * @param {string[]} traced the suggestions that this thread helps to explain
     */
    const thread = (from, to, kind, traced) => {
      const [start, end] = [places.get(from), places.get(to)];
      return start && end && tracing(svg("path", { class: `thread ${kind}`, d: curve(start, end) }), traced);
    };
    /** @param {string} id */
    const leadsTo = (id) => [...between].filter(([, via]) => via.includes(id)).map(([target]) => target);
    /**
     * @param {string} id
     * @param {string} kind
     * @param {number} radius
     */
    const person = (id, kind, radius) => {
      const at = places.get(id) ?? centre;
      return node(id, kind, at, { radius, letters: size.letters, labelAbove: at.y < centre.y - 1 }, relation);
    };

    const guides = [1, INNER_RING].map((scale) =>
      svg("ellipse", { class: "guide", cx: centre.x, cy: centre.y, rx: scale * reach.x, ry: scale * reach.y }),
    );
    return svg(
      "svg",
      {
        width,
        height: size.height,
        role: "img",
        "aria-label": "The user's links and suggestions, which are listed next",
      },
      guides,
      [...between].flatMap(([target, via]) => via.map((id) => thread(id, target, "between", [target]))),
      inner.map((id) => thread(user, id, linkedTo.has(id) ? "out" : "in", leadsTo(id))),
      [...between.keys()].map((id) => linkedFrom.has(id) && thread(id, user, "in", [id, ...leadsTo(id)])),
      [...between.keys()].map((id) => thread(user, id, "suggested", [id])),
      inner.map((id) => tracing(person(id, "neighbour", size.radius - 2), leadsTo(id))),
      [...between.keys()].map((id) => {
        const element = tracing(person(id, "suggested", size.radius + 3), [id, ...leadsTo(id)]);
        element.addEventListener("pointerenter", () => trace(id));
        element.addEventListener("pointerleave", () => trace(null));
        return element;
      }),
      tracing(person(user, "self", size.radius + 11), [...between.keys()]),
    );
  }

  /** @type {WeakMap<Element, string[]>} */
  const explains = new WeakMap();
  const element = responsive("graph", draw);

  /**
   * @param {SVGElement} part
   * @param {string[]} targets
   */
  function tracing(part, targets) {
    explains.set(part, targets);
    return part;
  }

  /**
   * Fades all that does not lead to this suggestion.
   *
   * @param {string | null} target
   */
  function trace(target) {
    for (const part of element.querySelectorAll(".thread, .node")) {
      part.classList.toggle("faded", target !== null && !explains.get(part)?.includes(target));
    }
  }

  const legend = Object.entries({ out: "links to", in: "linked from", between: "in common", suggested: "suggested" });
  return { element, trace, legend: legend.map(([kind, text]) => h("span", { class: `key ${kind}` }, text)) };
}

/**
 * Those who explain a suggestion come first, a turn for each suggestion. Each is then placed by the mean direction of
 * the suggestions it leads to, which keeps threads from crossing the picture.
 *
 * @param {string} user
 * @param {Map<string, string[]>} between
 * @param {string[]} others
 * @param {number} room
 */
function chooseNeighbours(user, between, others, room) {
  const lists = [...between.values()];
  const inTurns = lists.flatMap((via) => via.map((id, turn) => ({ id, turn }))).sort((a, b) => a.turn - b.turn);
  const chosen = [...new Set([...inTurns.map(({ id }) => id), ...others])]
    .filter((id) => id !== user && !between.has(id))
    .slice(0, room);
  const directions = chosen.map((id, place) => {
    const angles = lists.flatMap((via, index) => (via.includes(id) ? [angle(index, lists.length)] : []));
    const mean = Math.atan2(sum(angles.map(Math.sin)), sum(angles.map(Math.cos)));
    return { id, direction: angles.length ? (mean + 2 * Math.PI) % (2 * Math.PI) : angle(place, chosen.length) };
  });
  return directions.sort((a, b) => a.direction - b.direction).map(({ id }) => id);
}

/**
 * @param {string[]} ids clockwise from the top
 * @param {Point} centre
 * @param {Point} reach
 * @param {number} scale
 * @param {number} shift in places, which sets the inner ring between the threads to the outer
 * @returns {[string, Point][]}
 */
function ring(ids, centre, reach, scale, shift) {
  return ids.map((id, place) => {
    const turned = angle(place + shift, ids.length);
    return [id, { x: centre.x + scale * reach.x * Math.sin(turned), y: centre.y - scale * reach.y * Math.cos(turned) }];
  });
}

/**
 * @param {string} id
 * @param {string} kind
 * @param {Point} at
 * @param {{radius: number, letters: number, labelAbove: boolean}} look Labels face outwards, away from most threads.
 * @param {string | null} relation
 */
function node(id, kind, at, { radius, letters, labelAbove }, relation) {
  const gap = radius + (kind === "suggested" ? 15 : 9);
  const { hue, initials } = likeness(id);
  return svg(
    "a",
    { class: `node ${kind}`, href: userUrl(id, relation), tabindex: -1, "--hue": hue },
    svg("title", {}, id),
    kind === "suggested" && svg("circle", { class: "halo", cx: at.x, cy: at.y, r: radius + 4 }),
    svg("circle", { class: "face", cx: at.x, cy: at.y, r: radius }),
    svg("text", { class: "initials", x: at.x, y: at.y, "font-size": 0.7 * radius }, initials),
    kind !== "self" &&
      svg("text", { class: "label", x: at.x, y: at.y + (labelAbove ? -gap : gap) }, shortened(id, letters)),
  );
}

/**
 * Bends to the left of its direction, so that the two threads of a pair lie apart.
 *
 * @param {Point} from
 * @param {Point} to
 */
function curve(from, to) {
  const bend = { x: (from.x + to.x) / 2 + (to.y - from.y) / 8, y: (from.y + to.y) / 2 - (to.x - from.x) / 8 };
  return `M${from.x},${from.y}Q${bend.x},${bend.y} ${to.x},${to.y}`;
}

/**
 * @param {number} place
 * @param {number} count
 */
function angle(place, count) {
  return (2 * Math.PI * (place + 0.5)) / count;
}

/** @param {number[]} numbers */
function sum(numbers) {
  return numbers.reduce((total, number) => total + number, 0);
}

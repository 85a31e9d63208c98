/** The models that are kept: how each was trained, and which one serves. */

import { call, get } from "./api.js";
import { lineChart, qualityChart } from "./charts.js";
import { h } from "./dom.js";
import { ago, compact, counted, duration, whole } from "./format.js";
import {
  action,
  badge,
  card,
  empty,
  facts,
  heading,
  live,
  notice,
  partialTraining,
  row,
  table,
  toast,
} from "./parts.js";

/**
 * @typedef {import("./types.js").Model} Model
 * @typedef {import("./types.js").Models} Models
 */

const POLL_MILLIS = 2000;

export function modelsPage() {
  /** @type {number | null} */
  let chosen = null;
  const view = live(() => get("v1/models"), render, POLL_MILLIS);

  /**
   * @param {string} method
   * @param {string} path
   * @param {string} done
   */
  const change = (method, path, done) => async () => {
    await call(method, path);
    toast(done);
    await view.refresh();
  };

  /** @param {Models} models */
  function render(models) {
    const shown =
      models.items.find(({ version }) => version === chosen) ??
      models.items.find(({ version }) => version === models.active) ??
      models.items.at(0);
    const release = action("Release", change("DELETE", "v1/models/pin", "The newest good model serves again."));
    const rows = models.items.map((model) => historyRow(model, models, model === shown));
    const history = shown
      ? table(["Model", "Trained", "Cells", "Start", "Took", "NDCG", "State"], rows)
      : empty("No model yet", "The first is trained soon after links arrive.");
    return [
      models.retrainError && notice("error", `The latest retrain failed: ${models.retrainError}`),
      models.pinned && notice("warning", `Model ${models.active} is pinned, so newer ones do not serve.`, release),
      shown && plots(shown),
      card("History", models.training && badge("training", "warm"), history),
      shown && details(shown),
    ];
  }

  /**
   * @param {Model} model
   * @param {Models} models
   * @param {boolean} isShown
   */
  function historyRow(model, { active }, isShown) {
    const { version } = model;
    const choose = () => {
      chosen = version;
      return view.refresh();
    };
    const activate = action(
      active !== null && version < active ? "Roll back" : "Activate",
      change("POST", `v1/models/${version}/activate`, `Model ${version} serves until you release it.`),
      { "data-key": `activate ${version}`, class: "slight" },
    );
    const line = row(
      action(`Model ${version}`, choose, { class: "link", "aria-pressed": String(isShown) }),
      ago(model.trainedAt),
      whole(model.cells),
      `${model.warmStart ? "warm" : "cold"}${model.tuned ? ", tuned" : ""}`,
      duration(model.seconds),
      model.quality?.methods.find(({ method }) => method === "weft")?.ndcg.toFixed(3) ?? "–",
      version === active
        ? badge("serving", "good")
        : model.rejected
          ? badge("refused", "bad")
          : model.restorable
            ? activate
            : badge("figures only"),
    );
    line.classList.toggle("chosen", isShown);
    return line;
  }

  const retrain = action("Retrain now", change("POST", "v1/models", "A retrain is on its way."), { class: "primary" });
  return [
    heading("Models", "Each starts from the one before, and is checked before it serves.", retrain),
    view.element,
  ];
}

/** @param {Model} model */
function plots({ version, convergence, singularValues }) {
  const components = Math.max(0, ...singularValues.map((mode) => mode.length));
  const legend = singularValues.map((_, mode) => h("span", { class: `key series-${mode}` }, `mode ${mode + 1}`));
  const objective = {
    label: "The objective by iteration",
    from: "iteration 1",
    to: `${convergence.length}`,
    fromZero: false,
  };
  const spectrum = { label: "Singular values by mode", from: "component 1", to: `${components}`, fromZero: true };
  return h(
    "div",
    { class: "columns even" },
    card(
      `Convergence of model ${version}`,
      "objective",
      convergence.length ? lineChart([convergence], objective) : empty("No iterations", "There was nothing to fit."),
    ),
    card(
      "Singular values",
      legend,
      components ? lineChart(singularValues, spectrum) : empty("No components", "There was nothing to fit."),
    ),
  );
}

/** @param {Model} model */
function details(model) {
  /** @type {[string, string][]} */
  const recipe = Object.entries(model.recipe ?? {}).map(([name, value]) => [
    name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`),
    compact(value),
  ]);
  const settings = card(
    "How it was trained",
    counted(model.iterations, "iteration"),
    model.rejected && notice("error", `Refused: ${model.rejected}`),
    partialTraining(model),
    facts([["Objective", model.objective], ["Penalty", model.penalty], ...recipe]),
    model.notes.map((note) => h("p", { class: "quiet small" }, note)),
  );
  const quality = card(`Quality of model ${model.version}`, null, qualityChart(model.quality));
  return h("div", { class: "columns even" }, quality, settings);
}

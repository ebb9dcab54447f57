// The folder: its recordings, its models, and searching it.

import { clock, fill, find, make, tellError } from "./dom.js";
import { call } from "./server.js";

/** @typedef {import("./server.js").State} State */
/** @typedef {{recording: string, start: number, before: string, heard: string, after: string, checked: boolean}} Hit */

const [recordings, hits, query] = [find("nav", "recordings"), find("nav", "hits"), find("input", "query")];

/** @param {number} seconds */
const minutes = (seconds) => (seconds / 60).toFixed(seconds < 6000 ? 1 : 0);

/** @param {import("./server.js").Progress} progress */
export function progressText({ stage, done, total }) {
  return stage.replaceAll("-", " ") + (total > 1 ? `, ${Math.round((100 * done) / total)}%` : "");
}

/**
 * @param {State} state
 * @param {string} name of the open recording
 * @param {(name: string) => void} open
 */
export function showFolder(state, name, open) {
  find("h1", "folder").textContent = state.folder;
  fill(recordings, [state.recordings, name], () =>
    state.recordings.map((each) =>
      make(
        "button",
        { ariaCurrent: String(each.name === name), onclick: () => open(each.name) },
        make("bdi", {}, each.name),
        make("progress", { value: each.checked / (each.checked + each.left || 1) }),
        make("small", {}, `${minutes(each.checked)} min checked, ${minutes(each.left)} left`),
      ),
    ),
  );
  const [checked, left] = /** @type {const} */ (["checked", "left"]).map((kind) =>
    state.recordings.reduce((sum, each) => sum + each[kind], 0),
  );
  find("p", "total").textContent = `${minutes(checked)} min checked, ${minutes(left)} left`;
  showModels(state);
}

/** @param {State} state */
function showModels({ models, model, learning, first_port_seconds }) {
  fill(find("div", "models"), [models, model], () =>
    [...models].reverse().map(({ name, phrases, wer, cer }) => {
      const errors = `${wer.toFixed(0)}% of words and ${cer.toFixed(0)}% of letters wrong in ${phrases} that you checked`;
      return make(
        "button",
        { ariaCurrent: String(name === model), title: "Draft with this model", onclick: () => use(name) },
        make("bdi", {}, name),
        make("small", {}, phrases ? errors : "None of its drafts is checked yet"),
      );
    }),
  );
  const first = `Type what you hear. After ${first_port_seconds / 60} checked minutes, a model is made to draft the rest.`;
  find("p", "learning").textContent = learning ? `Learning: ${progressText(learning)}` : models.length ? "" : first;
  const value = learning ? learning.done / (learning.total || 1) : 0;
  Object.assign(find("progress", "learnt"), { hidden: !learning, value });
  find("button", "learn").textContent = learning ? "Stop learning" : models.length ? "Learn again" : "Learn now";
}

/** @param {string} name */
const use = (name) => call("use_model", { name }).catch(tellError);

export function beginSearch() {
  query.select();
  query.focus();
}

/** @param {(recording: string, time: number) => void} goTo */
export function listenToSearch(goTo) {
  /** @param {Hit} hit */
  const shown = (hit) =>
    make(
      "button",
      { onclick: () => goTo(hit.recording, hit.start) },
      make("span", { dir: "auto" }, `${hit.before} `, make("mark", {}, hit.heard), ` ${hit.after}`),
      make("small", {}, make("bdi", {}, hit.recording), ` ${clock(hit.start)}, ${hit.checked ? "checked" : "draft"}`),
    );
  find("form", "search").onsubmit = (event) => {
    event.preventDefault();
    call("search", { query: query.value }).then((found) => {
      hits.replaceChildren(...(found.hits.length ? found.hits.map(shown) : ["Nothing was found."]));
      [hits.hidden, recordings.hidden] = [!query.value, Boolean(query.value)];
      hits.querySelector("button")?.focus();
    }, tellError);
  };
  query.oninput = () => {
    if (!query.value) [hits.hidden, recordings.hidden] = [true, false];
  };
}

// The list of a recording's phrases. The field lies in the row of the current one.

import { clock, find, make } from "./dom.js";
import { DOUBTFUL } from "./field.js";
import { keyOf } from "./server.js";
import { unsavedOf } from "./unsaved.js";

/** @typedef {import("./server.js").Phrase} Phrase */
/** @typedef {{element: HTMLElement, phrase?: Phrase, change?: object}} Row */

const STATES = { draft: "", begun: "begun", checked: "✓ right", conflict: "two texts", unsaved: "not saved" };
const PART = 100; // rows
const HUES = [210, 20, 150, 290, 45, 340, 180];
export const list = find("div", "phrases");
const editor = find("div", "editor");

/** @type {Map<string, Row>} */
let rows = new Map();
/** @type {WeakMap<Phrase, string>} */
const keys = new WeakMap();
/** @type {Map<string, number>} */
const hues = new Map();

/**
 * Only the rows that have changed are made anew, as there may be thousands.
 * @param {string} recording
 * @param {Phrase[]} phrases
 * @param {Phrase | undefined} current
 */
export function showPhrases(recording, phrases, current) {
  const [old, active] = [rows, document.activeElement];
  rows = new Map();
  for (const phrase of phrases) {
    const own = keys.get(phrase) ?? keyOf(phrase);
    keys.set(phrase, own);
    const key = rows.has(own) ? `${own} ${rows.size}` : own;
    const [row, change] = [old.get(key) ?? { element: emptyRow(phrase) }, unsavedOf(recording, phrase)];
    if (row.phrase !== phrase || row.change !== change) fillRow(row.element, phrase, change?.text);
    rows.set(key, Object.assign(row, { phrase, change }));
    row.element.classList.toggle("current", phrase === current);
  }
  for (const [key, row] of old) if (!rows.has(key)) row.element.remove();
  arrange([...rows.values()].map((row) => row.element));
  const home = [...rows.values()].find((row) => current && row.phrase === current)?.element;
  editor.hidden = !home;
  if (home && editor.parentElement !== home) {
    home.insertBefore(editor, home.lastChild);
    home.scrollIntoView({ block: "center" });
  }
  if (active instanceof HTMLElement && editor.contains(active)) active.focus({ preventScroll: true });
}

/** @param {HTMLElement[]} elements in parts, which the browser lays out only when they are in sight */
function arrange(elements) {
  const count = Math.ceil(elements.length / PART);
  for (let number = 0; number < count; number++) {
    const part = list.children[number] ?? list.appendChild(make("div", {}));
    let next = part.firstElementChild;
    for (const element of elements.slice(number * PART, (number + 1) * PART)) {
      if (element === next) next = next.nextElementSibling;
      else part.insertBefore(element, next);
    }
  }
  while (list.children.length > count) list.lastChild?.remove();
}

/** @param {Phrase} phrase */
function emptyRow(phrase) {
  if (!hues.has(phrase.speaker)) hues.set(phrase.speaker, HUES[hues.size % HUES.length]);
  const who = make("bdi", { className: "who", title: phrase.speaker }, phrase.speaker);
  who.style.setProperty("--hue", String(hues.get(phrase.speaker)));
  const cells = [make("div", { className: "said", dir: "auto" }), make("small", { className: "state" })];
  return make("div", {}, make("time", {}, clock(phrase.start)), who, ...cells);
}

/**
 * @param {HTMLElement} element
 * @param {Phrase} phrase
 * @param {string | undefined} unsaved
 */
function fillRow(element, phrase, unsaved) {
  const state = unsaved === undefined ? phrase.state : "unsaved";
  const words = phrase.text.split(" ").flatMap((word, place) => {
    const isDoubtful = (phrase.words[place]?.[2] ?? 1) < DOUBTFUL;
    return [place ? " " : "", isDoubtful ? make("span", { className: "doubtful" }, word) : word];
  });
  element.className = `phrase ${state}`;
  element.children[2].replaceChildren(...(state === "draft" ? words : [unsaved ?? phrase.text]).filter(Boolean));
  element.lastChild?.replaceWith(make("small", { className: "state" }, STATES[state]));
}

/** @param {(phrase: Phrase, isOnSpeaker: boolean) => void} chosen */
export function listenToPhrases(chosen) {
  list.addEventListener("click", ({ target }) => {
    if (!(target instanceof Element) || !target.isConnected || editor.contains(target)) return;
    const phrase = [...rows.values()].find((row) => row.element.contains(target))?.phrase;
    if (phrase) chosen(phrase, target.matches(".who"));
  });
}

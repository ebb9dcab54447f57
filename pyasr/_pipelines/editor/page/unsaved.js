// What she has typed and the program has not yet written. It stays here until it is on disk.

import { tell } from "./dom.js";
import { call, keyOf, Refusal } from "./server.js";

/** @typedef {import("./server.js").Phrase} Phrase */
/**
 * @typedef {object} Change
 * @property {string} recording
 * @property {Phrase} phrase as it was when she began
 * @property {string} text
 * @property {boolean} checked
 * @property {Phrase} [theirs] what was saved elsewhere meanwhile. Then she must choose
 */

/** @type {Map<string, Change>} */
const changes = new Map();
let failure = "";

/** @param {{recording: string, phrase: Phrase}} place */
const nameOf = (place) => `${place.recording}\n${keyOf(place.phrase)}`;

/**
 * @param {string} recording
 * @param {Phrase} phrase
 */
export function unsavedOf(recording, phrase) {
  return changes.size ? changes.get(nameOf({ recording, phrase })) : undefined;
}

/** @param {Change} change */
export function keep(change) {
  const before = changes.get(nameOf(change));
  changes.set(nameOf(change), { ...change, phrase: before?.phrase ?? change.phrase, theirs: before?.theirs });
}

/**
 * @param {Change} change
 * @param {boolean} isHers whether her text takes the place of the other
 */
export function settle(change, isHers) {
  changes.delete(nameOf(change));
  if (isHers && change.theirs) keep({ ...change, phrase: change.theirs });
}

export function savingState() {
  const hasConflict = [...changes.values()].some((change) => change.theirs);
  const problem = hasConflict ? "a phrase was changed elsewhere." : failure;
  return { isSaved: !changes.size, problem: changes.size ? problem : "" };
}

/**
 * Call it in turn. What fails is tried again the next time.
 * @param {(recording: string, phrase: Phrase) => void} saved is told at once, as her next key builds on that phrase
 */
export async function save(saved) {
  failure = "";
  for (const [name, change] of changes) {
    if (change.theirs) continue;
    try {
      const { phrase } = await call("edit", { ...change, action: "text" });
      const later = changes.get(name);
      if (later && later !== change) later.phrase = phrase;
      else changes.delete(name);
      saved(change.recording, phrase);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const latest = changes.get(name) ?? change;
      if (error.now) latest.theirs = error.now;
      else if (error.now === null) {
        changes.delete(name);
        tell(`A phrase was moved or deleted elsewhere, so this text of yours is not saved: ${latest.text}`);
      } else failure = error.message;
    }
  }
}

addEventListener("beforeunload", (event) => changes.size && event.preventDefault());

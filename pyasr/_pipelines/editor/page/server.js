// Calls to the program, and the shapes of its answers.

/** @typedef {[start: number, end: number, confidence: number, runnersUp: string[]]} Word */
/**
 * @typedef {object} Phrase
 * @property {number} start
 * @property {number} end
 * @property {string} speaker
 * @property {string} text
 * @property {"draft" | "begun" | "checked" | "conflict"} state
 * @property {string} rival another text that the file has for it
 * @property {Word[]} words one for each of the text's, or none
 */
/** @typedef {{name: string, seconds: number, checked: number, left: number}} Recording */
/** @typedef {{stage: string, done: number, total: number, recording?: string}} Progress */
/**
 * @typedef {object} State
 * @property {string} folder
 * @property {Recording[]} recordings
 * @property {{name: string, phrases: number, wer: number, cer: number}[]} models
 * @property {string | null} model
 * @property {Progress | null} learning
 * @property {Progress | null} cutting
 * @property {boolean} busy
 * @property {number} first_port_seconds
 * @property {string[]} notices
 * @property {number} version
 * @property {boolean} whole if not, `phrases` has only those that have changed
 * @property {boolean} can_undo
 * @property {(Phrase & {place: number})[]} [phrases]
 */

export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {Phrase | null} [now] after a conflict: the phrase as it is, or null if it is gone
   */
  constructor(message, now) {
    super(message);
    this.now = now;
  }
}

/**
 * @param {string} name
 * @param {object} asked
 */
export async function request(name, asked) {
  const response = await fetch(name, { method: "POST", body: JSON.stringify(asked) }).catch(() => null);
  if (!response || response.status === 403) throw new Refusal("pyasr edit is no longer running.");
  if (response.ok) return response;
  const found = await response.json().catch(() => ({ error: "the program failed: see its window." }));
  throw new Refusal(found.error, found.now);
}

/**
 * @param {string} name
 * @param {object} asked
 */
export async function call(name, asked = {}) {
  return (await request(name, asked)).json();
}

/** @type {Promise<unknown>} */
let last = Promise.resolve();

/**
 * Edits and polls take turns, so that no answer is older than one before it.
 * @template T
 * @param {() => Promise<T>} work
 */
export function inTurn(work) {
  const done = last.then(work);
  last = done.catch(() => {});
  return done;
}

/** @param {Phrase} phrase */
export function keyOf(phrase) {
  return `${phrase.start.toFixed(3)} ${phrase.end.toFixed(3)} ${phrase.speaker}`;
}

// The field of the current phrase. Its start is hers, and the rest is suggested anew as she types.

import { fill, find, make } from "./dom.js";

/** @typedef {import("./server.js").Word} Word */
/** @typedef {{label: string, take: () => void}} Choice */

export const DOUBTFUL = 0.5;
export const field = find("textarea", "text");

/** @param {string} text */
const tokensOf = (text) =>
  [...text.matchAll(/\S+/g)].map((each) => ({ text: each[0], first: each.index, end: each.index + each[0].length }));

export class Field {
  #text = "";
  #typed = 0; // the length of her part
  /** @type {(Word | undefined)[]} */
  #words = [];
  /** @type {number | null} */
  #time = null;
  /** @type {string | null} */
  #wanted = null; // the start whose rest is being asked for
  #isAsking = false;
  #isComposing = false;
  #suggests = true;
  /** @type {Choice[]} */
  #offered = [];

  /**
   * @param {(text: string) => void} changed
   * @param {(typed: string) => Promise<{rest?: string, words: Word[]}>} complete
   * @param {string} modifier the name of the key that takes a choice
   */
  constructor(changed, complete, modifier) {
    this.changed = changed;
    this.complete = complete;
    this.modifier = modifier;
    field.addEventListener("input", (event) => this.#input(/** @type {InputEvent} */ (event).inputType ?? ""));
    field.addEventListener("compositionstart", () => {
      this.#isComposing = true;
    });
    field.addEventListener("compositionend", () => {
      this.#isComposing = false;
      this.#suggest();
    });
    for (const name of ["selectionchange", "keyup", "click"]) field.addEventListener(name, () => this.#draw());
  }

  /**
   * @param {string} text
   * @param {Word[]} words
   * @param {"draft" | "begun" | "checked" | "conflict"} state
   */
  show(text, words, state) {
    [field.value, this.#text, this.#words, this.#wanted] = [text, text, words, null];
    [this.#typed, this.#suggests] = [state === "draft" ? 0 : text.length, state !== "checked"];
    field.setSelectionRange(this.#typed, this.#typed);
    this.#draw();
  }

  /** Whether it holds this text, as the program saves it. @param {string} text */
  holds(text) {
    return this.#isComposing || field.value.trim().split(/\s+/).join(" ") === text;
  }

  /** @param {Word[]} words for a text that has none yet */
  showWords(words) {
    if (!this.#words.length) this.#words = words;
    this.#draw();
  }

  /** @param {Choice[]} choices in place of the runners-up */
  offer(choices) {
    this.#offered = choices;
    this.#draw();
  }

  /** @param {number | null} time */
  showPlaying(time) {
    this.#time = time;
    this.#draw();
  }

  /** @param {string} text */
  insert(text) {
    field.focus();
    field.setRangeText(text, field.selectionStart, field.selectionEnd, "end");
    this.#input("insertText");
  }

  deleteRest() {
    field.setRangeText("", field.selectionStart, field.value.length, "end");
    this.#input("deleteContentForward");
  }

  /** @param {number} number from 1 */
  choose(number) {
    this.#choices()[number - 1]?.take();
  }

  /** The texts before and after the cursor, and the time between them, if the words' times tell it. */
  parts() {
    const place = field.selectionStart;
    const next = tokensOf(this.#text).findIndex((token) => token.end > place);
    const [before, after] = [this.#words[next - 1], this.#words[next]];
    const time = before && after ? (before[1] + after[0]) / 2 : (after?.[0] ?? before?.[1]);
    return { texts: [this.#text.slice(0, place), this.#text.slice(place)], time };
  }

  /** @param {string} kind */
  #input(kind) {
    const [caret, growth] = [field.selectionEnd, field.value.length - this.#text.length];
    this.#typed = Math.max(caret, this.#typed + growth);
    this.#wanted = null;
    this.#take();
    if (!kind.startsWith("delete")) this.#suggest(); // or what she deletes would come back
  }

  /** Words keep their times where the text is as it was, from either end. @param {Word[]} rest */
  #take(rest = []) {
    const [old, now, words] = [tokensOf(this.#text), tokensOf(field.value), this.#words];
    this.#words = now.map((token, place) => {
      const fromEnd = place - now.length;
      if (rest.length >= -fromEnd) return rest.at(fromEnd);
      if (old[place]?.text === token.text) return words[place];
      return old.at(fromEnd)?.text === token.text ? words[old.length + fromEnd] : undefined;
    });
    this.#text = field.value;
    this.changed(this.#text);
    this.#draw();
  }

  async #suggest() {
    if (!this.#suggests || this.#isComposing || field.selectionEnd !== this.#typed) return;
    this.#wanted = this.#text.slice(0, this.#typed);
    if (this.#isAsking) return;
    this.#isAsking = true;
    while (this.#wanted !== null) {
      /** @type {string} */
      const typed = this.#wanted;
      const { rest, words } = await this.complete(typed).catch(() => ({ rest: undefined, words: [] }));
      if (this.#wanted !== typed) continue;
      this.#wanted = null;
      // Once she has moved on into the old suggestion, it must not change under her.
      if (rest === undefined || this.#isComposing || field.selectionEnd !== typed.length) break;
      field.setRangeText(rest, typed.length, field.value.length, "start");
      this.#take(words);
    }
    this.#isAsking = false;
  }

  /** She has gone on: no answer that is under way may change the text. */
  finish() {
    this.#wanted = null;
  }

  /** @returns {Choice[]} */
  #choices() {
    if (this.#offered.length) return this.#offered;
    const tokens = tokensOf(this.#text);
    const place = tokens.findIndex((token) => token.end >= field.selectionStart);
    const token = tokens[place];
    return (this.#words[place]?.[3] ?? []).slice(0, 9).map((word) => ({
      label: word || "∅",
      take: () => {
        const hasSpace = this.#text[token.end] === " ";
        field.setSelectionRange(token.first, token.end + Number(hasSpace));
        this.insert(word && hasSpace ? `${word} ` : word);
      },
    }));
  }

  #draw() {
    const [text, typed, time] = [this.#text, this.#typed, this.#time ?? -1];
    /** @type {[string, string][]} */
    const spans = [];
    /** @type {(first: number, end: number, marks: string) => void} */
    const add = (first, end, marks) => {
      const middle = Math.min(Math.max(typed, first), end);
      spans.push([text.slice(first, middle), marks], [text.slice(middle, end), typed ? `${marks} suggested` : marks]);
    };
    let done = 0;
    tokensOf(text).forEach((token, place) => {
      const word = this.#words[place];
      const doubt = word && word[2] < DOUBTFUL && token.end > typed ? "doubtful" : "";
      add(done, token.first, "");
      add(token.first, token.end, word && word[0] <= time && time < word[1] ? `${doubt} playing` : doubt);
      done = token.end;
    });
    spans.push([`${text.slice(done)} `, ""]);
    const marks = () => spans.filter(([own]) => own).map(([own, className]) => make("span", { className }, own));
    fill(find("div", "marks"), spans, marks);
    const labels = this.#choices().map((choice) => choice.label);
    fill(find("div", "choices"), labels, () =>
      labels.map((label, place) => {
        const key = make("kbd", {}, `${this.modifier}+${place + 1}`);
        return make("button", { onclick: () => this.choose(place + 1) }, key, make("bdi", {}, label));
      }),
    );
  }
}

// The open recording and the current phrase, kept alike with the program's.

import { fill, find, make, tell, tellError } from "./dom.js";
import { Field, field } from "./field.js";
import { MODIFIER } from "./keys.js";
import { list, showPhrases } from "./phrases.js";
import * as player from "./player.js";
import { call, inTurn, keyOf } from "./server.js";
import { progressText, showFolder } from "./sidebar.js";
import { keep, save, savingState, settle, unsavedOf } from "./unsaved.js";
import { showWaveform } from "./waveform.js";

/** @typedef {import("./server.js").Phrase} Phrase */

export class Workspace {
  /** @type {import("./server.js").State | undefined} */
  state;
  recording = "";
  /** @type {Phrase[]} */
  phrases = [];
  /** @type {Phrase | undefined} */
  current;
  text = new Field(
    (text) => this.write(text, this.#shownState() === "checked"),
    (typed) => call("complete", { recording: this.recording, phrase: this.current, typed }),
    MODIFIER,
  );
  #version = 0;
  #notices = 0;
  #problem = "";

  /** Saves what she has typed, and takes in what is new. */
  refresh() {
    return inTurn(async () => {
      await this.#save();
      await this.#read();
    });
  }

  /**
   * @param {string} name
   * @param {number} [time] by default the first phrase that is not checked
   */
  open(name, time) {
    return inTurn(async () => {
      await this.#save();
      const { letters } = await call("open", { recording: name });
      this.text.finish();
      [this.recording, this.phrases, this.current, this.#version] = [name, [], undefined, 0];
      history.replaceState(null, "", `#${encodeURIComponent(name)}`);
      await this.#read(time);
      this.#showLetters(letters);
      field.focus();
    });
  }

  /** @param {Phrase | undefined} phrase */
  select(phrase) {
    if (!phrase) return;
    if (phrase !== this.current) this.#enter(phrase);
    this.#show();
    field.focus();
    player.play(phrase.start);
  }

  /** @param {number} time */
  phraseAt(time) {
    return this.phrases.find((each) => each.end > time) ?? this.phrases.at(-1);
  }

  /** @param {number} step */
  beside(step) {
    return this.current && this.phrases[this.phrases.indexOf(this.current) + step];
  }

  /** The next in order that is not checked, from the top again if need be. */
  suggested() {
    const next = this.current ? this.phrases.indexOf(this.current) + 1 : 0;
    const order = [...this.phrases.slice(next), ...this.phrases.slice(0, next)];
    return order.find((each) => this.#shownState(each) !== "checked");
  }

  /**
   * @param {string} text
   * @param {boolean} checked
   */
  write(text, checked) {
    if (this.current) keep({ recording: this.recording, phrase: this.current, text, checked });
    this.#showSaved();
  }

  /**
   * Any change but one of text. The phrase is the current one, as it is once her text is saved.
   * @param {string} action
   * @param {(phrase: Phrase) => object} [more]
   */
  edit(action, more) {
    this.text.finish();
    return inTurn(async () => {
      await this.#save();
      await this.#read();
      const [phrase, { problem }] = [this.current, savingState()];
      if (problem) throw new Error(`your text is not saved yet, as ${problem}`);
      if (!phrase && action !== "add" && action !== "undo") return;
      const before = new Set(this.phrases.map((each) => keyOf(each) + each.state + each.text));
      const asked = { recording: this.recording, action, phrase, ...more?.(/** @type {Phrase} */ (phrase)) };
      const answer = await call("edit", asked);
      if (answer.phrase) this.current = answer.phrase;
      await this.#read();
      const undone = this.phrases.find((each) => !before.has(keyOf(each) + each.state + each.text));
      if (action === "undo" || action === "split" || action === "join")
        this.#enter((action === "undo" && undone) || this.current);
      this.#show();
      field.focus();
    });
  }

  #save() {
    return save((recording, phrase) => {
      const old = this.phrases.find((each) => each.start === phrase.start && keyOf(each) === keyOf(phrase));
      if (old && recording === this.recording) Object.assign(old, phrase);
    });
  }

  /** @param {number} [time] of the phrase to go to */
  async #read(time) {
    try {
      const asked = { recording: this.recording || null, version: this.#version, notices: this.#notices };
      /** @type {import("./server.js").State} */
      const state = await call("state", asked);
      [this.state, this.#version, this.#problem] = [state, state.version, ""];
      this.#notices += state.notices.length;
      state.notices.forEach(tell);
      this.#take(state, time);
    } catch (error) {
      this.#problem = error instanceof Error ? error.message : String(error);
    }
    this.#show();
  }

  /**
   * @param {import("./server.js").State} state
   * @param {number} [time]
   */
  #take(state, time) {
    if (state.whole) this.phrases = [];
    for (const each of state.phrases ?? []) this.phrases[each.place] = each;
    const old = this.current;
    const key = old && keyOf(old);
    const same = this.phrases.find((each) => old && Math.abs(each.start - old.start) < 0.01 && keyOf(each) === key);
    if (!same) {
      const place = time ?? (old && (old.start + old.end) / 2);
      this.current = undefined;
      this.#enter(place === undefined ? (this.suggested() ?? this.phrases[0]) : this.phraseAt(place));
      return;
    }
    this.current = same;
    player.load(this.recording, same.start, same.end);
    if (unsavedOf(this.recording, same)) return;
    if (this.text.holds(same.text)) this.text.showWords(same.words);
    else this.text.show(same.text, same.words, same.state);
  }

  /** @param {Phrase | undefined} phrase */
  #enter(phrase) {
    this.current = phrase;
    if (!phrase) return;
    const change = unsavedOf(this.recording, phrase);
    this.text.show(change?.text ?? phrase.text, change ? [] : phrase.words, this.#shownState());
    player.load(this.recording, phrase.start, phrase.end);
    call("focus", { recording: this.recording, start: phrase.start }).catch(() => {}); // the next poll tells why
  }

  #shownState(phrase = this.current) {
    const change = phrase && unsavedOf(this.recording, phrase);
    return change ? (change.checked ? "checked" : "begun") : (phrase?.state ?? "draft");
  }

  #show() {
    this.#showSaved();
    const state = this.state;
    if (!state) return;
    showFolder(state, this.recording, (name) => this.open(name).catch(tellError));
    const own = state.recordings.find((each) => each.name === this.recording);
    if (!own) return;
    const cutting =
      state.cutting && `Finding the phrases of ${state.cutting.recording}: ${progressText(state.cutting)}`;
    document.title = `${own.name} – pyasr`;
    find("h2", "recording").textContent = own.name;
    find("span", "activity").textContent = cutting ?? (state.busy ? "Drafting…" : "");
    find("button", "undo").disabled = !state.can_undo;
    list.dataset.empty = cutting ? "The phrases are being found." : `There is no phrase yet. ${MODIFIER}+N makes one.`;
    const hadPhrases = Boolean(list.firstChild);
    showPhrases(own.name, this.phrases, this.current);
    showWaveform(own, this.phrases, this.current);
    this.#showRivals();
    if (!hadPhrases && document.activeElement === document.body) field.focus();
  }

  #showSaved() {
    const { isSaved, problem } = savingState();
    const textContent = problem ? `Not saved: ${problem}` : isSaved ? this.#problem || "Saved" : "Saving…";
    Object.assign(find("span", "saved"), { textContent, className: problem || this.#problem ? "failed" : "" });
  }

  /** Where a phrase has two texts, she chooses. */
  #showRivals() {
    const phrase = this.current;
    const change = phrase && unsavedOf(this.recording, phrase);
    /** @param {boolean} isHers */
    const settled = (isHers) => () => {
      const latest = phrase && unsavedOf(this.recording, phrase);
      if (latest) settle(latest, isHers);
      this.refresh();
    };
    const takeRival = () => {
      field.select();
      this.text.insert(phrase?.rival ?? "");
    };
    if (change?.theirs) {
      const theirs = { label: `Take what was saved elsewhere: ${change.theirs.text}`, take: settled(false) };
      this.text.offer([{ label: "Keep mine", take: settled(true) }, theirs]);
    } else this.text.offer(phrase?.rival ? [{ label: `The other tier has: ${phrase.rival}`, take: takeRival }] : []);
  }

  /** @param {string[]} letters */
  #showLetters(letters) {
    /** @param {string} letter */
    const button = (letter) =>
      make("button", { onclick: () => this.text.insert(letter) }, letter.replace(/^\p{M}/u, "◌$&"));
    fill(find("div", "letters"), letters, () => letters.map(button));
  }
}

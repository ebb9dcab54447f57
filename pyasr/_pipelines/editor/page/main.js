// What each command does, and the start of the page.

import { closeNotice, find, make, tell, tellError } from "./dom.js";
import { field } from "./field.js";
import { listenToKeys } from "./keys.js";
import { listenToPhrases } from "./phrases.js";
import * as player from "./player.js";
import { call } from "./server.js";
import { beginSearch, listenToSearch } from "./sidebar.js";
import { listenToWaveform, showCursor } from "./waveform.js";
import { Workspace } from "./workspace.js";

const POLL = 500; // milliseconds; her text is saved as often
const EDGE_STEP = 0.05; // seconds
const NEW_PHRASE = 5;
const space = new Workspace();

/** @param {boolean} checked */
function mark(checked) {
  space.text.finish();
  space.write(field.value, checked);
  space.refresh();
}

function markAndGoOn() {
  mark(true);
  const next = space.beside(1);
  if (next) space.select(next);
  else goToSuggested();
}

async function goToSuggested() {
  const phrase = space.suggested();
  if (phrase) return space.select(phrase);
  const other = space.state?.recordings.find((each) => each.left > 0 && each.name !== space.recording);
  if (other) await space.open(other.name);
  else tell("Every phrase is checked.");
}

/** @param {number} step */
function openBeside(step) {
  const every = space.state?.recordings ?? [];
  const other = every[every.findIndex((each) => each.name === space.recording) + step];
  return other && space.open(other.name);
}

/**
 * She then hears the edge that has moved.
 * @param {number} start
 * @param {number} end
 */
async function moveEdges(start, end) {
  await space.edit("move", (phrase) => ({ start: phrase.start + start, end: phrase.end + end }));
  if (space.current) player.play(end ? space.current.end - 1 : space.current.start);
}

/** Without the words' times, it is split where the sound has stopped, or else by the share of its letters. */
function split() {
  const { texts, time } = space.text.parts();
  const [heard, share] = [player.position(), texts[0].length / (field.value.length || 1) || 0.5];
  return space.edit("split", ({ start, end }) => {
    const isInside = heard > start + 0.1 && heard < end - 0.1;
    return { texts, time: time ?? (isInside ? heard : start + Math.min(share, 0.9) * (end - start)) };
  });
}

function add() {
  const start = space.current?.end ?? 0;
  const end = Math.min(start + NEW_PHRASE, space.beside(1)?.start ?? Infinity);
  return space.edit("add", () => ({ phrase: { start, end, speaker: space.current?.speaker ?? "" } }));
}

function askSpeaker() {
  const [dialog, name, old] = [find("dialog", "speaker"), find("input", "name"), space.current?.speaker];
  if (old === undefined) return;
  const names = new Set(space.phrases.map((each) => each.speaker));
  find("datalist", "names").replaceChildren(...[...names].map((value) => make("option", { value })));
  [name.value, dialog.returnValue] = [old, ""];
  dialog.onclose = () => {
    const more = () => ({ old, new: name.value, speaker: name.value });
    if (dialog.returnValue) space.edit(dialog.returnValue, more).catch(tellError);
  };
  dialog.showModal();
  name.select();
}

listenToKeys(
  {
    right: markAndGoOn,
    uncheck: () => mark(false),
    play: player.toggle,
    back: () => player.back(2),
    loop: player.toggleLoop,
    slower: player.slower,
    previous: () => space.select(space.beside(-1)),
    next: () => space.select(space.beside(1)),
    suggested: goToSuggested,
    previousRecording: () => openBeside(-1),
    nextRecording: () => openBeside(1),
    deleteRest: () => space.text.deleteRest(),
    letters: () => find("div", "letters").querySelector("button")?.focus(),
    undo: () => space.edit("undo"),
    split,
    join: () => space.beside(1) && space.edit("join", () => ({ other: space.beside(1) })),
    startEarlier: () => moveEdges(-EDGE_STEP, 0),
    startLater: () => moveEdges(EDGE_STEP, 0),
    endEarlier: () => moveEdges(0, -EDGE_STEP),
    endLater: () => moveEdges(0, EDGE_STEP),
    add,
    remove: () => space.edit("delete"),
    speaker: askSpeaker,
    draftRest: () => call("draft_rest", { recording: space.recording }),
    search: beginSearch,
    learn: () => space.refresh().then(() => call(space.state?.learning ? "stop_learning" : "learn")),
    closeNotice,
    help: () => find("dialog", "help").showModal(),
  },
  (number) => space.text.choose(number),
);
listenToPhrases((phrase, isOnSpeaker) => {
  space.select(phrase);
  if (isOnSpeaker) askSpeaker();
});
listenToWaveform(
  (start, end) => space.edit("move", () => ({ start, end })).catch(tellError),
  (time) => {
    space.select(space.phraseAt(time));
    player.play(time);
  },
);
listenToSearch((recording, time) => space.open(recording, time + 0.01).then(() => player.play(time - 0.5), tellError));
player.follow((time) => {
  showCursor(time);
  space.text.showPlaying(time);
});

await space.refresh();
const every = space.state?.recordings ?? [];
const first =
  every.find((each) => `#${encodeURIComponent(each.name)}` === location.hash) ??
  every.find((each) => each.left > 0) ??
  every[0];
if (first) await space.open(first.name).catch(tellError);
for (;;) {
  await new Promise((resolve) => setTimeout(resolve, POLL));
  await space.refresh();
}

// The keys of the commands, and their list.

import { find, make, tellError } from "./dom.js";
import { field } from "./field.js";

const IS_MAC = navigator.platform.startsWith("Mac");
export const MODIFIER = IS_MAC ? "Ctrl" : "Alt"; // on a Mac, Option types letters
const USUAL = IS_MAC ? "Cmd" : "Ctrl";

/** Each has its key and its words. Those with no modifier work only in the field. */
const COMMANDS = {
  right: ["Enter", "Mark as right, and go on"],
  play: ["Tab", "Play or pause"],
  back: ["Shift+Tab", "Back two seconds"],
  loop: [`${MODIFIER}+L`, "Loop"],
  slower: [`${MODIFIER}+S`, "Slower"],
  previous: ["Up", "The phrase before"],
  next: ["Down", "The phrase after"],
  suggested: [`${MODIFIER}+G`, "The next phrase to check"],
  previousRecording: [`${MODIFIER}+Up`, "The recording before"],
  nextRecording: [`${MODIFIER}+Down`, "The recording after"],
  deleteRest: [`${MODIFIER}+X`, "Delete the text after the cursor"],
  letters: [`${MODIFIER}+K`, "Special letters"],
  uncheck: [`${MODIFIER}+U`, "Mark as not checked"],
  undo: [`${USUAL}+Z`, "Undo"],
  split: ["Shift+Enter", "Split at the cursor"],
  join: [`${MODIFIER}+J`, "Join with the phrase after"],
  startEarlier: [`${MODIFIER}+,`, "Start earlier"],
  startLater: [`${MODIFIER}+.`, "Start later"],
  endEarlier: [`${MODIFIER}+Shift+,`, "End earlier"],
  endLater: [`${MODIFIER}+Shift+.`, "End later"],
  add: [`${MODIFIER}+N`, "New phrase in the gap after this"],
  remove: [`${MODIFIER}+Delete`, "Delete the phrase"],
  speaker: [`${MODIFIER}+P`, "Rename or change the speaker"],
  draftRest: [`${MODIFIER}+R`, "Find phrases where there are none"],
  search: [`${USUAL}+F`, "Search the folder"],
  learn: [`${MODIFIER}+M`, "Learn again, or stop learning"],
  closeNotice: [`${MODIFIER}+C`, "Close a notice"],
  help: ["F1", "All keys"],
};
/** @typedef {keyof typeof COMMANDS} Command */
const NAMES = /** @type {Command[]} */ (Object.keys(COMMANDS));
/** @type {Command[]} */
const HINTED = ["right", "play", "back", "split", "help"];

/** A key is known by its Latin letter, and on other keyboards by its place. @param {KeyboardEvent} event */
function keyName(event) {
  const placed = event.code
    .replace(/^(Key|Digit|Arrow|Numpad(?=Enter))/, "")
    .replace("Comma", ",")
    .replace("Period", ".");
  const held = [event.metaKey && "Cmd", event.ctrlKey && "Ctrl", event.altKey && "Alt", event.shiftKey && "Shift"];
  return [...held, /^[a-z]$/i.test(event.key) ? event.key.toUpperCase() : placed].filter(Boolean).join("+");
}

/** The arrows go through a row of buttons. @param {KeyboardEvent} event */
function moveFocus({ key, target }) {
  if (!(target instanceof HTMLButtonElement && /^Arrow/.test(key))) return;
  const other = /Up|Left/.test(key) ? target.previousElementSibling : target.nextElementSibling;
  if (other instanceof HTMLButtonElement) other.focus();
}

/**
 * @param {Record<Command, () => unknown>} actions
 * @param {(number: number) => void} choose
 */
export function listenToKeys(actions, choose) {
  const help = find("dialog", "help");
  /** @param {Command} name */
  const run = async (name) => {
    try {
      await actions[name]();
    } catch (error) {
      tellError(error);
    }
  };
  addEventListener("keydown", (event) => {
    // 229 is the key with which Safari ends a composition.
    if (event.isComposing || event.keyCode === 229 || document.querySelector("dialog[open]")) return;
    const [key, isInField] = [keyName(event), event.target === field];
    const name = NAMES.find((each) => COMMANDS[each][0] === key);
    const digit = key.match(`^${MODIFIER}\\+([1-9])$`)?.[1];
    const worksHere =
      isInField || (/^(Alt|Ctrl|Cmd|F1)/.test(key) && !(name === "undo" && event.target instanceof HTMLInputElement));
    if (key === "Escape") isInField ? find("button", "play").focus() : field.focus();
    else if (digit) choose(Number(digit));
    else if (name && worksHere) run(name);
    else return moveFocus(event);
    event.preventDefault();
  });
  addEventListener("click", ({ target }) => {
    const button = target instanceof Element && target.closest("[data-command]");
    if (!(button instanceof HTMLElement)) return;
    help.close();
    field.focus();
    run(/** @type {Command} */ (button.dataset.command));
  });
  /** @param {Command} name */
  const listed = (name) => {
    const button = make("button", {}, COMMANDS[name][1], make("kbd", {}, COMMANDS[name][0]));
    button.dataset.command = name;
    return button;
  };
  find("div", "commands").append(...NAMES.filter((name) => name !== "help").map(listed));
  find("p", "hints").append(
    ...HINTED.map((name) => make("span", {}, make("kbd", {}, COMMANDS[name][0]), ` ${COMMANDS[name][1]}`)),
  );
  help.onclick = (event) => event.target === help && help.close();
}

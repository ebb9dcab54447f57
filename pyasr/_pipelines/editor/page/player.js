// Playing one stretch of a recording.

import { find, tellError } from "./dom.js";
import { request } from "./server.js";

const LONGEST = 600; // seconds that the program sends at once
const SPEEDS = [1, 0.75, 0.5];
const audio = new Audio();
audio.preservesPitch = true;

let stretch = { recording: "", start: 0, end: 0 };
let loaded = Promise.resolve(false);

/**
 * @param {string} recording
 * @param {number} start
 * @param {number} end
 */
export function load(recording, start, end) {
  const wanted = { recording, start, end: Math.min(end, start + LONGEST) };
  if (JSON.stringify(wanted) === JSON.stringify(stretch)) return;
  stretch = wanted;
  audio.pause();
  loaded = (async () => {
    const sound = await (await request("sound", wanted)).blob();
    if (stretch !== wanted) return false;
    URL.revokeObjectURL(audio.src);
    audio.src = URL.createObjectURL(sound);
    return true;
  })().catch((error) => {
    tellError(error);
    return false;
  });
}

/** @param {number} [time] in the recording; by default where it stopped */
export async function play(time) {
  if (!(await loaded)) return;
  if (time !== undefined) audio.currentTime = Math.max(time - stretch.start, 0);
  // It may be paused before it begins, and a browser plays nothing before the first key or click.
  await audio.play().catch((error) => ["AbortError", "NotAllowedError"].includes(error.name) || tellError(error));
}

export const toggle = () => (audio.paused ? play() : audio.pause());

export const position = () => stretch.start + audio.currentTime;

/** @param {number} seconds */
export const back = (seconds) => play(position() - seconds);

export function toggleLoop() {
  audio.loop = !audio.loop;
  find("button", "loop").ariaPressed = String(audio.loop);
  if (audio.loop) play();
}

export function slower() {
  const speed = SPEEDS[(SPEEDS.indexOf(audio.playbackRate) + 1) % SPEEDS.length];
  audio.playbackRate = audio.defaultPlaybackRate = speed;
  find("button", "slower").textContent = `${speed}×`;
}

/** @param {(time: number | null) => void} show gets each frame's time in the recording, and null when it stops */
export function follow(show) {
  const frame = () => {
    find("button", "play").textContent = audio.paused ? "Play" : "Pause";
    show(audio.paused ? null : position());
    if (!audio.paused) requestAnimationFrame(frame);
  };
  audio.addEventListener("play", frame);
}

// The sound around the current phrase, whose edges can be dragged.

import { clock, find } from "./dom.js";
import { call } from "./server.js";

/** @typedef {import("./server.js").Phrase} Phrase */

const SHOWN = 16; // seconds, at least
const LONGEST = 600;
const GRIP = 8; // pixels from an edge
const canvas = find("canvas", "waveform");
const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

let view = { recording: "", start: 0, end: SHOWN };
/** @type {number[]} */
let peaks = [];
/** @type {Phrase[]} */
let near = [];
/** @type {Phrase | undefined} */
let current;
/** @type {number | null} */
let cursor = null;
/** @type {{start: number, end: number, edge: "start" | "end"} | null} */
let dragged = null;

/** @param {number} time */
const xOf = (time) => ((time - view.start) / (view.end - view.start)) * canvas.clientWidth;
/** @param {PointerEvent} event */
const timeOf = (event) => view.start + (event.offsetX / canvas.clientWidth) * (view.end - view.start);

/**
 * The view moves only when the phrase nears its edge.
 * @param {import("./server.js").Recording} recording
 * @param {Phrase[]} phrases
 * @param {Phrase | undefined} phrase
 */
export function showWaveform(recording, phrases, phrase) {
  const from = Math.max((phrase?.start ?? 0) - 1, 0);
  const to = Math.min((phrase?.end ?? 0) + 1, recording.seconds, from + LONGEST);
  const length = Math.min(Math.max(SHOWN, to - from), recording.seconds);
  if (
    view.recording !== recording.name ||
    from < view.start ||
    to > view.end + 0.01 ||
    view.end - view.start > 2 * length
  ) {
    const start = Math.max(Math.min(from, recording.seconds - length), 0);
    const wanted = { recording: recording.name, start, end: start + length };
    [view, peaks] = [wanted, []];
    call("peaks", { ...wanted, count: Math.round(canvas.clientWidth / 2) }).then(
      (found) => {
        if (view === wanted) peaks = found.peaks;
        draw();
      },
      () => {}, // the player tells her what is wrong with the sound
    );
  }
  [near, current] = [phrases.filter((each) => each.end > view.start && each.start < view.end), phrase];
  draw();
}

/** @param {number | null} time */
export function showCursor(time) {
  cursor = time;
  draw();
}

function draw() {
  const [width, height, style] = [canvas.clientWidth, canvas.clientHeight, getComputedStyle(canvas)];
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  pen.scale(devicePixelRatio, devicePixelRatio);
  /** @type {(colour: string, left: number, right: number, top?: number, size?: number) => void} */
  const box = (colour, left, right, top = 0, size = height) => {
    pen.fillStyle = style.getPropertyValue(`--${colour}`);
    pen.fillRect(left, top, right - left, size);
  };
  const chosen = dragged ?? current ?? { start: -1, end: -1 };
  const [left, right] = [xOf(chosen.start), xOf(chosen.end)];
  box("tint", left, right);
  for (const each of near)
    box(each.state === "checked" ? "right" : "wave", xOf(each.start) + 1, xOf(each.end) - 1, 0, 3);
  const [highest, step] = [Math.max(...peaks, 0.01), width / peaks.length];
  peaks.forEach((peak, place) => {
    const [x, size] = [place * step, Math.max((peak / highest) ** 0.7 * (height - 28), 1)];
    box(x >= left && x < right ? "accent" : "wave", x, x + 0.7 * step, (height - 10 - size) / 2, size);
  });
  for (const x of [left, right]) box("accent", x - 1, x + 1);
  if (cursor !== null) box("wrong", xOf(cursor) - 1, xOf(cursor) + 1);
  [pen.fillStyle, pen.font] = [style.getPropertyValue("--faint"), "11px system-ui, sans-serif"];
  const every = 2 * Math.ceil((view.end - view.start) / 20);
  for (let time = Math.ceil(view.start / every) * every; time < view.end; time += every) {
    pen.fillText(clock(time), xOf(time) + 3, height - 4);
  }
}

/** @param {PointerEvent} event */
function edgeAt(event) {
  return /** @type {const} */ (["start", "end"]).find(
    (edge) => current && Math.abs(xOf(current[edge]) - event.offsetX) < GRIP,
  );
}

/**
 * @param {(start: number, end: number) => void} move
 * @param {(time: number) => void} goTo
 */
export function listenToWaveform(move, goTo) {
  canvas.onmousedown = (event) => event.preventDefault(); // the focus stays in her text
  canvas.onpointerdown = (event) => {
    const edge = edgeAt(event);
    if (!edge || !current) return goTo(timeOf(event));
    dragged = { start: current.start, end: current.end, edge };
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    canvas.style.cursor = dragged || edgeAt(event) ? "ew-resize" : "pointer";
    if (!dragged) return;
    dragged[dragged.edge] = timeOf(event);
    draw();
  };
  canvas.onlostpointercapture = () => {
    if (dragged && dragged[dragged.edge] !== current?.[dragged.edge]) move(dragged.start, dragged.end);
    dragged = null;
  };
  new ResizeObserver(draw).observe(canvas);
}

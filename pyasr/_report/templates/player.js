function playAlone(audio, from) {
  for (const other of document.querySelectorAll("audio")) if (other !== audio) other.pause();
  audio.currentTime = from;
  audio.play().catch((error) => {
    if (error.name !== "AbortError") throw error; // paused before it began
  });
}

// Plays a clip, or the word or phone that was clicked, and moves a cursor along its picture.
for (const audio of document.querySelectorAll(".clip audio")) {
  const clip = audio.closest(".clip");
  const [button, timeline, cursor] = ["button", ".timeline", ".cursor"].map((name) => clip.querySelector(name));
  const seconds = Number(timeline.dataset.seconds);
  let until = Infinity;

  const play = (from, to) => {
    until = to;
    playAlone(audio, from);
  };
  const follow = () => {
    if (audio.currentTime >= until) audio.pause();
    if (audio.paused) return;
    const view = timeline.parentElement;
    const x = Math.min(audio.currentTime / seconds, 1) * (timeline.offsetWidth - 2);
    cursor.style.left = `${x}px`;
    if (x < view.scrollLeft || x > view.scrollLeft + view.clientWidth) view.scrollLeft = x - 40;
    requestAnimationFrame(follow);
  };
  const show = () => {
    button.setAttribute("aria-pressed", !audio.paused);
    cursor.hidden = audio.paused;
    follow();
  };

  audio.addEventListener("play", show);
  audio.addEventListener("pause", show);
  button.addEventListener("click", () => (audio.paused ? play(0, Infinity) : audio.pause()));
  timeline.addEventListener("click", (event) => {
    const whole = timeline.getBoundingClientRect();
    const timeAt = (x) => (seconds * (x - whole.left)) / whole.width;
    const span = event.target.closest(".tier > span")?.getBoundingClientRect();
    play(timeAt(span ? span.left : event.clientX), span ? timeAt(span.right) : Infinity);
  });
}

// Plays a clip that has only a button.
for (const audio of document.querySelectorAll(".play audio")) {
  const button = audio.previousElementSibling;
  for (const event of ["play", "pause"]) audio.addEventListener(event, () => button.setAttribute("aria-pressed", !audio.paused));
  button.addEventListener("click", () => (audio.paused ? playAlone(audio, 0) : audio.pause()));
}

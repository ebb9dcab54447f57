// Making and finding elements. Text only ever enters the page as text nodes.

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Partial<HTMLElementTagNameMap[T]>} properties
 * @param {(Node | string)[]} children
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {string} id
 */
export function find(tag, id) {
  return /** @type {HTMLElementTagNameMap[T]} */ (document.querySelector(`${tag}#${id}`));
}

/** @type {WeakMap<Element, string>} */
const shown = new WeakMap();

/**
 * Fills an element anew only if its facts have changed, so that the focus and a click under way survive.
 * @param {Element} element
 * @param {unknown} facts
 * @param {() => (Node | string)[]} children
 */
export function fill(element, facts, children) {
  const text = JSON.stringify(facts);
  if (shown.get(element) !== text) element.replaceChildren(...children());
  shown.set(element, text);
}

/** @param {number} seconds */
export function clock(seconds) {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const rest = String(Math.floor(seconds % 60)).padStart(2, "0");
  return hours ? `${hours}:${String(minutes).padStart(2, "0")}:${rest}` : `${minutes}:${rest}`;
}

const notices = find("div", "notices");

/**
 * It stays until she closes it.
 * @param {string} text
 */
export function tell(text) {
  if (notices.firstChild?.firstChild?.textContent === text) return;
  const close = make("button", { onclick: () => notice.remove() }, "Close");
  const notice = make("p", {}, make("span", {}, text), close);
  notices.prepend(notice);
}

export function closeNotice() {
  notices.firstChild?.remove();
}

/** @param {unknown} error */
export function tellError(error) {
  const message = error instanceof Error ? error.message : String(error);
  tell(`That could not be done: ${message}`);
}

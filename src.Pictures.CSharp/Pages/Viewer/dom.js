/**
 * The element with an id, which must be of a kind.
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new TypeError(`The page has no ${kind.name} named ${id}.`);
  return found;
}

/**
 * @param {string} id
 * @param {() => void} action
 */
export function onPress(id, action) {
  element(id, HTMLButtonElement).addEventListener('click', action);
}

/**
 * Runs the action that a key has, and keeps the page from acting on that key too. Keys with Ctrl, Alt or Meta stay the browser's.
 * @param {HTMLElement} target
 * @param {Record<string, (shift: boolean) => void>} actions By the key's name in lower case.
 */
export function onKeys(target, actions) {
  target.addEventListener('keydown', (event) => {
    const action = actions[event.key.toLowerCase()];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action(event.shiftKey);
  });
}

/**
 * Makes a drawing happen once for each frame of the screen, however often it is asked for.
 * @param {() => void} draw
 */
export function oncePerFrame(draw) {
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      draw();
    });
  };
}

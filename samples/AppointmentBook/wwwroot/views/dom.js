export const byId = id => document.getElementById(id);

/** Makes an element. A child that is a string becomes a text node, so users' text is never read as HTML. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** "patientId" reads as "Patient". */
export const labelOf = field => field[0].toUpperCase() + field.slice(1).replace(/Id$/, '');

/** Assigning moves the caret even if the value is the same, and wipes out a date that is half typed. */
export function showValue(input, value) {
  if (input.value !== String(value ?? '') && !input.validity.badInput) input.value = value ?? '';
}

/** A dialog takes the focus, but the user has not left the field, and comes back to it. */
export const isDialogOpen = () => document.querySelector('dialog[open]') !== null;

const shown = new WeakMap();

/** Rebuilds a container only when its data has changed, so that a live update closes no list and spoils no click. */
export function showList(container, data, build) {
  const json = JSON.stringify(data);
  if (shown.get(container) === json) return;
  shown.set(container, json);
  container.replaceChildren(...data.map(build));
}

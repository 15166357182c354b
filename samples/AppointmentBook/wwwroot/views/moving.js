// An appointment is picked up and dropped: by dragging, by keys, or by the Move button and a click.

import { move } from '../model/actions.js';
import { onRedraw, redraw } from '../model/redraw.js';
import { byId, element } from './dom.js';

/** The slot that has been picked up with the keyboard or the button. It stays so on another day. */
export let carried = null;

let dragged = null;

export function pickUp(slot) {
  carried = slot?.isEmpty ? null : slot;
  redraw();
}

export function dropOn(target) {
  if (carried !== target) move(carried, target);
  pickUp(null);
}

export function makeMovable(slot, box, handle) {
  handle.ondragstart = event => {
    dragged = slot;
    event.dataTransfer.effectAllowed = 'move';
    event.dataTransfer.setData('application/x-appointment', slot.title);
    event.dataTransfer.setDragImage(box, event.offsetX, event.offsetY);
  };
  handle.ondragend = () => dragged = null;

  box.ondragover = event => {
    if (!dragged || dragged === slot) return;
    event.preventDefault();
    box.classList.add('target');
  };
  box.ondragleave = () => box.classList.remove('target');
  box.ondrop = event => {
    if (!dragged) return;
    event.preventDefault();
    box.classList.remove('target');
    box.querySelector('input').focus();
    move(dragged, slot);
  };
  box.addEventListener('click', () => carried && dropOn(slot));
}

const hint = element('p', { className: 'notice', hidden: true },
  element('span', {}, 'Click where it should go, or go there with the arrow keys and press Enter.'),
  element('button', { onclick: () => pickUp(null) }, 'Cancel'));
byId('notices').append(hint);

onRedraw(() => {
  hint.hidden = !carried;
  byId('slots').classList.toggle('carrying', carried !== null);
});

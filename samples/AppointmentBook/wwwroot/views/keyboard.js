import { book } from '../model/book.js';
import { focus } from './day-view.js';
import { byId } from './dom.js';
import { carried, dropOn, pickUp } from './moving.js';

byId('slots').onkeydown = event => {
  if (event.isComposing || event.shiftKey || event.ctrlKey || event.altKey || event.metaKey) return;
  const command = commandFor(event.key, event.target, book.selected);
  if (command) {
    event.preventDefault();
    command();
  }
};

function commandFor(key, input, slot) {
  const up = () => focus(book.slotAt(slot.doctorId, slot.from - 1));
  const down = () => focus(book.slotAt(slot.doctorId, slot.to));
  const sideways = step => () => {
    const column = book.doctors.findIndex(doctor => doctor.id === slot.doctorId);
    focus(book.slotAt(book.doctors[column + step]?.id, slot.from));
  };
  const finish = () => {
    if (!book.slotAt(slot.doctorId, slot.to)) slot.save(); // Any other slot is saved by leaving it.
    down();
  };

  // Inside a text, left and right move the caret.
  const isAtStart = carried || input.selectionEnd === 0;
  const isAtEnd = carried || input.selectionStart === input.value.length;
  return {
    ArrowUp: up,
    ArrowDown: down,
    ArrowLeft: isAtStart && sideways(-1),
    ArrowRight: isAtEnd && sideways(1),
    F2: () => pickUp(slot),
    Enter: carried ? () => dropOn(slot) : finish,
    Escape: carried ? () => pickUp(null) : () => slot.discard(),
  }[key];
}

// A slot keeps its element for life, and is only placed by CSS. So no update takes the focus from someone typing.

import { book } from '../model/book.js';
import { onRedraw } from '../model/redraw.js';
import { clock } from '../model/time.js';
import { byId, element, isDialogOpen, showList, showValue } from './dom.js';
import { carried, makeMovable } from './moving.js';

const container = byId('slots');
const elements = new Map();

export const focus = (slot, options) => elements.get(slot)?.querySelector('input').focus(options);

onRedraw(() => {
  const slots = book.visibleSlots;
  const hadFocus = container.contains(document.activeElement);
  const top = Math.min(...slots.map(slot => slot.from));
  showList(byId('doctors'), book.doctors, doctor => element('h2', {}, doctor.name));
  setVariables(container.parentElement, {
    columns: book.doctors.length,
    length: Math.max(...slots.map(slot => slot.to)) - top,
  });

  if (book.selected && !slots.includes(book.selected)) {
    book.select(slots.find(slot => slot.id && slot.id === book.selected.id)
      ?? book.slotAt(book.selected.doctorId, book.selected.from));
  }

  for (const slot of slots) {
    if (!elements.has(slot)) elements.set(slot, container.appendChild(create(slot)));
    update(elements.get(slot), slot, top, slot === (book.selected ?? slots[0]));
  }

  if (hadFocus) focus(book.selected, { preventScroll: true });
  for (const [slot, box] of elements) {
    if (!slots.includes(slot)) {
      elements.delete(slot);
      box.remove();
    }
  }
});

function create(slot) {
  const input = element('input', {
    autocomplete: 'off',
    onfocus: () => book.select(slot),
    oninput: () => slot.set('text', input.value),
    onblur: () => isDialogOpen() || slot.save(),
  });
  const handle = element('time');
  const box = element('div', { className: 'slot', onclick: () => input.focus() }, handle, input, element('small'));
  makeMovable(slot, box, handle);
  return box;
}

function update(box, slot, top, isTabStop) {
  const [handle, input, patient] = box.children;
  handle.textContent = clock(slot.from);
  handle.draggable = !slot.isEmpty;
  input.ariaLabel = slot.title;
  input.tabIndex = isTabStop ? 0 : -1;
  input.readOnly = carried !== null;
  showValue(input, slot.get('text'));
  patient.textContent = book.patient(slot.get('patientId'))?.title ?? '';

  box.title = slot.get('text');
  box.dataset.colour = slot.get('colour');
  const states = {
    taken: !slot.isEmpty,
    hour: slot.from % 60 === 0,
    short: slot.get('minutes') < 10,
    selected: slot === book.selected,
    carried: slot === carried,
    edited: slot.isEdited,
    failed: slot.isEdited && slot.problem !== null,
  };
  Object.entries(states).forEach(([name, isOn]) => box.classList.toggle(name, isOn));
  setVariables(box, {
    column: book.doctors.findIndex(doctor => doctor.id === slot.doctorId),
    from: slot.from - top,
    minutes: slot.get('minutes'),
  });
}

function setVariables(target, variables) {
  Object.entries(variables).forEach(([name, value]) => target.style.setProperty(`--${name}`, value));
}

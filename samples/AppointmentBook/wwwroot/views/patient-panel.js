import { book } from '../model/book.js';
import { onRedraw } from '../model/redraw.js';
import { byId, element, isDialogOpen, labelOf, showList, showValue } from './dom.js';

const form = byId('patient-form');
let patient;
let isInForm = false;

form.oninput = ({ target }) => patient.set(target.name, target.type === 'date' ? target.value || null : target.value);
form.onkeydown = event => {
  if (event.key === 'Enter') save();
  if (event.key === 'Escape') patient.discard(event.target.name);
};
form.addEventListener('focusin', () => isInForm = true);
form.addEventListener('focusout', event => {
  if (isDialogOpen()) return;
  isInForm = form.contains(event.relatedTarget ?? document.activeElement);
  save();
});

function save() {
  // A date that is half typed reads as empty, and is no reason to erase the birthday.
  if (form.elements.born.validity.badInput) patient.discard('born');
  patient.save();
}

onRedraw(() => {
  // Someone else may give the slot another patient. What is being typed must not go to that one.
  const wanted = isInForm ? patient : book.patient(book.selected?.get('patientId'));
  if (wanted !== patient) form.reset();
  patient = wanted;
  byId('patient').hidden = !patient;
  if (!patient) return;

  for (const input of form.elements) showValue(input, patient.get(input.name));
  patient.loadHistory();
  showList(byId('history'), patient.history, revision);
});

function revision({ who, when, changes }, index) {
  const time = new Date(when).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short' });
  const lines = index === 0 ? ['Registered'] : changes.map(change => element('div', {},
    `${labelOf(change.column)}: `, element('del', {}, change.old ?? ''), ' ', element('ins', {}, change.new ?? '')));
  return element('li', {}, element('small', {}, `${time} · ${who}`), ...lines);
}

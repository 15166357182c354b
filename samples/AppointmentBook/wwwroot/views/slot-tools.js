import { clear, registerPatient, resize, split } from '../model/actions.js';
import { book } from '../model/book.js';
import { onRedraw } from '../model/redraw.js';
import { clock } from '../model/time.js';
import { focus } from './day-view.js';
import { byId, element, labelOf, showList, showValue } from './dom.js';
import { pickUp } from './moving.js';

const minutes = byId('minutes');
const patientChoice = byId('patient-choice');
const swatches = ['plain', 'blue', 'green', 'yellow', 'red', 'purple'].map(colour => {
  const swatch = element('input', { type: 'radio', name: 'colour', value: colour, ariaLabel: labelOf(colour) });
  swatch.dataset.colour = colour;
  swatch.onchange = () => change('colour', colour);
  return swatch;
});
byId('colours').append(...swatches);

minutes.onchange = () => minutes.reportValidity() && resize(book.selected, minutes.valueAsNumber);
patientChoice.onchange = () => change('patientId', Number(patientChoice.value) || null);
byId('split').onclick = () => split(book.selected);
byId('new-patient').onclick = () => registerPatient(book.selected);
byId('clear').onclick = () => backToSlot(clear);
byId('move').onclick = () => backToSlot(pickUp);
byId('tools').addEventListener('keydown', event => event.key === 'Escape' && focus(book.selected));

function change(field, value) {
  book.selected.set(field, value);
  book.selected.save();
}

function backToSlot(action) {
  action(book.selected);
  focus(book.selected);
}

onRedraw(() => {
  const slot = book.selected;
  byId('tools').hidden = !slot;
  if (!slot) return;

  byId('slot-name').textContent = `${slot.title}–${clock(slot.to)}`;
  if (document.activeElement !== minutes) minutes.value = slot.get('minutes');
  swatches.forEach(swatch => swatch.checked = swatch.value === slot.get('colour'));
  byId('move').disabled = slot.isEmpty;
  byId('split').disabled = slot.get('minutes') < 2;
  byId('clear').disabled = slot.isEmpty && !slot.id;

  const choices = [['Nobody', ''], ...book.patients.map(patient => [patient.title, patient.stored.id])];
  showList(patientChoice, choices, ([name, id]) => new Option(name, id));
  showValue(patientChoice, slot.get('patientId'));
});

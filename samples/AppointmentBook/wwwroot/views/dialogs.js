import { queue } from '../model/queue.js';
import { element, labelOf } from './dom.js';

const inTurn = queue();

/** Resolves to a form's data with "mine" or "theirs" for each field, or to null if the user decides later. */
export async function askAboutClashes(draft, clashes) {
  const text = (field, value) => draft.describe(field, value) || element('em', {}, 'empty');
  // Nothing is chosen for the user: a hasty key must not overwrite a value that they have not read.
  const option = (field, side, value) => element('td', {}, element('label', {},
    element('input', { type: 'radio', name: field, value: side, required: true }),
    element('span', {}, text(field, value))));

  const answer = await ask('Someone else changed this too', [
    element('p', {}, `${draft.title}. Choose what to keep. Changes to other fields are merged.`),
    element('table', {},
      element('tr', {}, ...['Field', 'Original', 'Mine', 'Theirs'].map(name => element('th', {}, name))),
      ...clashes.map(({ field, original, mine, theirs }) => element('tr', {},
        element('th', { scope: 'row' }, labelOf(field)),
        element('td', {}, text(field, original)),
        option(field, 'mine', mine),
        option(field, 'theirs', theirs)))),
  ], { '': 'Decide later', keep: 'Keep what I chose' });
  return answer?.form;
}

/** Resolves to "again", "discard" or nothing. */
export async function askToBookAgain(slot) {
  const answer = await ask('This appointment was deleted', [
    element('p', {}, `${slot.title}. Someone else deleted it while you were editing it. You had:`),
    element('blockquote', {}, ...Object.entries(slot.changes).map(([field, value]) =>
      element('div', {}, `${labelOf(field)}: ${slot.describe(field, value)}`))),
  ], { '': 'Decide later', discard: 'Discard my edit', again: 'Book it again' });
  return answer?.button;
}

/** Resolves to one of the given ways, or to nothing. */
export async function askHowToMakeRoom(ways) {
  const known = {
    squeeze: ['Squeeze in', 'Squeezing in halves a taken slot, or shortens this appointment to fit a gap.'],
    shift: ['Shift later ones', 'Shifting moves the appointments in the way, each as far as it must go.'],
  };
  const answer = await ask(
    'That time is taken',
    ways.map(way => element('p', {}, known[way][1])),
    { '': 'Cancel', ...Object.fromEntries(ways.map(way => [way, known[way][0]])) });
  return answer?.button;
}

const ask = (title, content, buttons) => inTurn(() => new Promise(resolve => {
  // The heading takes the focus, not a button: the user may be in the middle of typing a space.
  const heading = element('h2', { tabIndex: -1, autofocus: true }, title);
  const form = element('form', { method: 'dialog' }, heading, ...content, element('div', { className: 'buttons' },
    ...Object.entries(buttons).map(([value, label]) => element('button', { value, formNoValidate: !value }, label))));
  const dialog = element('dialog', { ariaLabel: title }, form);
  dialog.onclose = () => {
    dialog.remove();
    resolve(dialog.returnValue ? { button: dialog.returnValue, form: new FormData(form) } : null);
  };
  document.body.append(dialog);
  dialog.showModal();
}));

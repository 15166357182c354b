// What can be done to a slot besides typing into it.

import { Problem, get, send } from './api.js';
import { book } from './book.js';
import { queue } from './queue.js';
import { Slot, vacancy } from './slot.js';
import { askHowToMakeRoom } from '../views/dialogs.js';
import { notify } from '../views/notices.js';

const inTurn = queue();

/** An action waits for the one before it and for the slot's own edits, and reports its failure. */
const action = run => (slot, ...details) => inTurn(async () => {
  try {
    if (!await slot.save()) return;
    await run(slot, ...details);
  } catch (problem) {
    notify(`${slot.title}. ${problem.code === 'gone' ? 'Someone else has deleted it.' : problem.message}`);
  }
  await book.refresh();
});

export const move = action(async (slot, target) => {
  const { doctorId, day, start } = target.stored;
  await place(slot, { doctorId, day, start }, ['squeeze', 'shift']);
  await book.refresh();

  // The selection follows the appointment, unless the user has gone on to something else.
  if (book.selected === target && !target.isEdited) book.select(book.slots.find(({ id }) => id === slot.id) ?? target);
});

export const resize = action(async (slot, minutes) => {
  if (!slot.id) slot.receive(await slot.write({}));
  const { doctorId, day, start } = slot.stored;
  await place(slot, { doctorId, day, start, minutes }, ['shift']);
});

/** The first half stays, and the second becomes a free slot. */
export const split = action(async slot => {
  slot.set('minutes', Math.max(1, Math.floor(slot.get('minutes') / 2)));
  await slot.save();
});

export const clear = action(async slot => {
  const cleared = slot.stored;
  if (!cleared.id) return;
  await send('DELETE', slot.path, { tag: cleared.tag }).catch(problem => {
    throw problem.code === 'stale' ? new Problem('stale', 'Someone has just changed it, so it stays.') : problem;
  });
  if (!slot.isEmpty) notify(`${slot.title} is cleared.`, { Undo: () => restore(cleared) });
  slot.receive(vacancy(cleared));
});

export const registerPatient = action(async slot => {
  const patient = await send('POST', 'patients', { body: { name: slot.get('text').trim() || 'New patient' } });
  slot.set('patientId', patient.id);
  await slot.save();
});

function restore(cleared) {
  const slot = new Slot(book, vacancy(cleared));
  ['text', 'colour', 'patientId'].forEach(field => slot.set(field, cleared[field]));
  slot.save();
}

async function place(slot, destination, waysToMakeRoom) {
  const seen = slot.stored;
  let makeRoom;
  while (true) {
    // Another's change to the text merges with a move. Another's move does not.
    if (['doctorId', 'day', 'start', 'minutes'].some(field => slot.stored[field] !== seen[field])) {
      throw new Problem('stale', 'Someone has just changed its time, so it stays.');
    }

    try {
      const body = { ...destination, makeRoom };
      return await send('POST', `${slot.path}/move`, { body, tag: slot.stored.tag });
    } catch (problem) {
      if (problem.code === 'stale') {
        slot.receive(await get(slot.path));
      } else if (problem.code === 'overlap' && !makeRoom) {
        makeRoom = await askHowToMakeRoom(waysToMakeRoom);
        if (!makeRoom) return;
      } else {
        throw problem;
      }
    }
  }
}

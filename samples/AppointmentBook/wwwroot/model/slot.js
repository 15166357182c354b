import { Problem, send } from './api.js';
import { Draft } from './draft.js';
import { clock, minuteOf } from './time.js';
import { askToBookAgain } from '../views/dialogs.js';

/** The record of a slot that has no appointment. It has no id and no tag until it is saved. */
export const vacancy = ({ doctorId, day, start, minutes }) =>
  ({ doctorId, day, start, minutes, text: '', colour: 'plain', patientId: null });

/** A stretch of a doctor's day: an appointment, or a free slot that becomes one when it is edited. */
export class Slot extends Draft {
  #book;

  constructor(book, stored) {
    super(stored);
    this.#book = book;
  }

  get id() { return this.stored.id; }
  get path() { return `appointments/${this.id}`; }
  get doctorId() { return this.stored.doctorId; }
  get from() { return minuteOf(this.stored.start); }
  get to() { return this.from + this.get('minutes'); }
  get isEmpty() { return !this.get('text') && !this.get('patientId') && this.get('colour') === 'plain'; }
  get title() { return `${this.#book.doctorName(this.doctorId)}, ${clock(this.from)}`; }

  standsFor(record) {
    return this.id || record.id
      ? this.id === record.id
      : ['day', 'doctorId', 'start'].every(field => this.stored[field] === record[field]);
  }

  describe(field, value) {
    return super.describe(field, field === 'patientId' ? this.#book.patient(value)?.title : value);
  }

  async write(changes) {
    const saved = await (this.id
      ? super.write(changes)
      : send('POST', 'appointments', { body: { ...this.stored, ...changes } }));
    this.#book.refresh();
    return saved;
  }

  async recover(problem) {
    try {
      await super.recover(problem);
    } catch (remaining) {
      if (remaining.code === 'gone') await this.#recoverFromDeletion();
      else if (remaining.code === 'overlap' && !this.id) await this.#recoverFromBooking(remaining);
      else throw remaining;
    }
  }

  async #recoverFromDeletion() {
    const choice = await askToBookAgain(this);
    if (!choice) throw new Problem('undecided', 'Someone else has deleted it.');
    if (choice === 'discard') return this.discard();

    const { id, tag, ...record } = this.stored;
    this.receive(record);
  }

  // Someone else took the slot first. The edits become edits of their appointment, and clash there.
  async #recoverFromBooking(overlap) {
    const minutes = this.get('minutes');
    await this.#book.refresh();
    if (this.get('minutes') < minutes) return; // They took only its end.

    const theirs = this.#book.slots.find(slot => slot.id && slot.stored.day === this.stored.day
      && slot.doctorId === this.doctorId && slot.from <= this.from && this.from < slot.to);
    if (!theirs || theirs.isEdited) throw overlap;

    this.handOverTo(theirs);
    if (!await theirs.save()) throw theirs.problem;
  }
}

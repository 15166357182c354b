import { get } from './api.js';
import { unsaved } from './draft.js';
import { Patient } from './patient.js';
import { redraw } from './redraw.js';
import { Slot, vacancy } from './slot.js';
import { clock, minuteOf } from './time.js';
import { notify } from '../views/notices.js';

/** The day on the screen. */
class Book {
  day = null;
  wantedDay = null; // Differs from day while that one is loading.
  doctors = [];
  patients = [];
  slots = [];
  selected = null;

  /** Why the last refresh failed, if it did. */
  problem = null;

  #retry;

  /** The day's slots, and on top of them any that has lost its place but still holds an edit. */
  get visibleSlots() {
    const edited = unsaved().filter(draft => draft instanceof Slot && draft.stored.day === this.day);
    return [...new Set([...this.slots, ...edited])];
  }

  slotAt(doctorId, minute) {
    return this.visibleSlots.findLast(slot => slot.doctorId === doctorId && slot.from <= minute && minute < slot.to);
  }

  doctorName(id) {
    return this.doctors.find(doctor => doctor.id === id)?.name ?? '';
  }

  patient(id) {
    return this.patients.find(patient => patient.stored.id === id);
  }

  select(slot) {
    this.selected = slot;
    redraw();
  }

  show(day) {
    this.wantedDay = day;
    return this.refresh();
  }

  async refresh() {
    clearTimeout(this.#retry);
    try {
      await Promise.all([
        get('patients').then(records => this.patients = records.map(Patient.from)),
        get(`days/${this.wantedDay}`).then(page => this.#receive(page)),
      ]);
      this.problem = null;
    } catch (problem) {
      this.problem = problem;
      clearTimeout(this.#retry);
      if (problem.code === 'offline') this.#retry = setTimeout(() => this.refresh(), 2000);
    }
    redraw();
  }

  // A slot that is still there stays the same object, and so keeps its edits and its place in the page.
  #receive(page) {
    const known = [...this.slots, ...unsaved().filter(draft => draft instanceof Slot)];
    const isSameDay = this.day === page.day;
    this.day = page.day;
    this.doctors = page.doctors;
    this.slots = page.doctors.flatMap(doctor => [...column(page, doctor)]).map(record => {
      const slot = known.find(slot => slot.standsFor(record)) ?? new Slot(this, record);
      slot.receive(record);
      return slot;
    });

    const { selected } = this;
    if (isSameDay && selected?.id && !selected.isEmpty && !this.slots.some(slot => slot.id === selected.id)) {
      get(selected.path).catch(problem => {
        if (problem.code === 'gone') notify(`${selected.title}. Someone else has deleted it.`);
      });
    }
  }
}

/** A doctor's day in order: the appointments, and between them free slots that end at the lines of the grid. */
function* column({ day, hours, appointments }, doctor) {
  const [opens, closes] = [minuteOf(hours.opens), minuteOf(hours.closes)];
  const booked = appointments.filter(appointment => appointment.doctorId === doctor.id);
  let from = opens;
  for (const next of [...booked, { start: hours.closes, minutes: 0 }]) {
    const gapEnd = Math.min(minuteOf(next.start), closes);
    while (from < gapEnd) {
      const minutes = Math.min(hours.slotMinutes - (from - opens) % hours.slotMinutes, gapEnd - from);
      yield vacancy({ doctorId: doctor.id, day, start: `${clock(from)}:00`, minutes });
      from += minutes;
    }
    if (next.id) yield next;
    from = Math.max(from, minuteOf(next.start) + next.minutes);
  }
}

export const book = new Book();

// The server writes a time as "08:15:00" and a day as "2030-01-02". Neither has a time zone.

export const minuteOf = time => Number(time.slice(0, 2)) * 60 + Number(time.slice(3, 5));

export const clock = minute => new Date(minute * 60_000).toISOString().slice(11, 16);

export const addDays = (day, count) => new Date(Date.parse(day) + count * 86_400_000).toISOString().slice(0, 10);

export const today = () => new Date(Date.now() - new Date().getTimezoneOffset() * 60_000).toISOString().slice(0, 10);

export const longDate = day => new Date(day).toLocaleDateString('en-GB', { dateStyle: 'full', timeZone: 'UTC' });

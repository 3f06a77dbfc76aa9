// Figures as a plant manager reads them. It is the twin of figures.py and tables/units.py.

const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const SYMBOLS = { second: "s", minute: "min", hour: "h" };
const MILLISECONDS_A_MINUTE = 60_000;
const MINUTES_A_DAY = 1440;
const FRIDAY = WEEKDAYS.indexOf("Fri");
const LEAST_SUM_WITHOUT_CENTS = 999.995;
// A working time this close to a whole minute, as a share of itself, is that minute.
const CALENDAR_TOLERANCE = 2e-7;

/** Returns a number without the rounding error in its last digits. */
export function tidy(number) {
  return Number(number.toPrecision(12));
}

/** Returns how many decimals it takes to show this many significant digits of a number. */
function decimals(number, digits) {
  return number ? Math.max(0, digits - 1 - Math.floor(Math.log10(Math.abs(number)))) : 0;
}

/** Returns a number with this many decimals, and its thousands separated. */
function fixed(number, places) {
  // Python rounds an exact half to the even digit, where toFixed would round it up.
  const long = number.toFixed(places + 30);
  const text = /[02468]\.?50{29}$/.test(long) ? long.slice(0, -30).replace(/\.$/, "") : number.toFixed(places);
  return text.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** Returns a number to this many significant digits, without rounding its whole part away. */
export function plain(number, digits = 4) {
  if (number === 0) return "0";
  if (Math.abs(number) < 1e-6 || Math.abs(number) >= 1e18) {
    return Number(number.toPrecision(digits - 1)).toExponential().replace(/e-(\d)$/, "e-0$1");
  }
  const text = fixed(number, decimals(number, digits));
  return text.includes(".") ? text.replace(/\.?0+$/, "") : text;
}

export function percent(share) {
  return share < 1e-4 ? "under 0.01%" : `${plain(100 * share, 2)}%`;
}

function sumOfMoney(amount) {
  const size = Math.abs(amount);
  if (size >= LEAST_SUM_WITHOUT_CENTS || size < 1e-6) return plain(amount);
  if (size >= 1 || Number(amount.toFixed(2)) === tidy(amount)) return fixed(amount, 2).replace(/\.00$/, "");
  return fixed(amount, decimals(amount, 3));
}

function clockDuration(minutes) {
  if (minutes < 1) return `${plain(60 * minutes, 3)} s`;
  const whole = Math.floor(minutes + 0.5);
  const [hours, rest] = [Math.floor(whole / 60), whole % 60];
  if (hours === 0) return `${plain(minutes, 3)} min`;
  return rest === 0 ? `${plain(hours)} h` : `${plain(hours)} h ${rest} min`;
}

export class Units {
  /** Takes what `units_data` in board_data.py gives. */
  constructor({ currency, time, minutes, calendar, too_long, in_working_time }) {
    Object.assign(this, { currency, time, minutes, calendar, tooLong: too_long, inWorkingTime: in_working_time });
  }

  money(amount) {
    const number = sumOfMoney(amount);
    if (!this.currency || /\p{L}$/u.test(this.currency)) return `${number} ${this.currency}`.trim();
    return number.startsWith("-") ? `-${this.currency}${number.slice(1)}` : `${this.currency}${number}`;
  }

  duration(length) {
    if (this.time in SYMBOLS) {
      const minutes = length * this.minutes;
      if (minutes === 0) return `0 ${SYMBOLS[this.time]}`;
      if (minutes > 0 && minutes < 1e12) return clockDuration(minutes);
    }
    const number = plain(length);
    return `${number} ${this.time}${number === "1" ? "" : "s"}`;
  }

  /** Returns by how much something is early or late. With a calendar it is to the minute, as dates are. */
  delay(length) {
    const minutes = length * this.minutes;
    const isRounded = this.calendar && this.time in SYMBOLS && minutes >= 1 && minutes < 60;
    return isRounded ? clockDuration(Math.floor(minutes + 0.5)) : this.duration(length);
  }

  /** Returns the date by which this much working time has passed, or "" if no calendar reaches that far. */
  date(time) {
    const clock = this.#clock(time);
    return clock === null ? "" : this.#momentName(Math.floor(clock + 0.5));
  }

  /** Returns the working time here that has the same date as one of other units. */
  timeFor(time, other) {
    const clock = other.#clock(time);
    return clock === null || !this.calendar ? time : this.#timeAt(clock);
  }

  /** Returns the end of Saturday's work for a time on a Friday, and any other time as it is. */
  fridayToSaturday(time) {
    const clock = this.#clock(time);
    if (clock === null || new Date(clock * MILLISECONDS_A_MINUTE).getUTCDay() !== FRIDAY) return time;
    const sunday = MINUTES_A_DAY * (Math.floor(clock / MINUTES_A_DAY) + 2);
    const [opens, length] = this.calendar.periods.findLast(([opening]) => opening < sunday);
    return this.#timeAt(opens + length);
  }

  #timeAt(clock) {
    const worked = ([opens, length]) => Math.min(Math.max(clock - opens, 0), length);
    return this.calendar.periods.reduce((sum, period) => sum + worked(period), 0) / this.minutes;
  }

  /** Returns the minutes since 1970 at which this much working time has passed, or null. */
  #clock(time) {
    if (!this.calendar) return null;
    let minutes = time * this.minutes;
    const nearestHalf = Math.round(2 * minutes) / 2;
    if (Math.abs(minutes - nearestHalf) <= CALENDAR_TOLERANCE * Math.max(1, minutes)) minutes = nearestHalf;
    for (const [opens, length] of this.calendar.periods) {
      if (minutes <= length) return opens + minutes;
      minutes -= length;
    }
    return null;
  }

  when(time) {
    return this.date(time) || this.duration(time);
  }

  within(makespan, word = "within") {
    return `${this.date(makespan) ? "by" : word} ${this.when(makespan)}`;
  }

  outcome({ income, makespan }) {
    return `${this.money(income)} ${this.within(makespan, "in")}`;
  }

  /** The plant's clock has no zone, so its minutes since 1970 are read as if they were UTC. */
  #momentName(minutes) {
    const moment = new Date(minutes * MILLISECONDS_A_MINUTE);
    const day = `${WEEKDAYS[moment.getUTCDay()]} ${moment.getUTCDate()} ${MONTHS[moment.getUTCMonth()]}`;
    const year = moment.getUTCFullYear() === this.calendar.year ? "" : ` ${moment.getUTCFullYear()}`;
    return `${day}${year} ${moment.toISOString().slice(11, 16)}`;
  }
}

const LONGEST_DELAY = 2 ** 31 - 1;

/** Unlike `setTimeout`, takes `Infinity`, and does not fire a fraction of a millisecond early. */
export function startTimer(expire: () => void, milliseconds: number): NodeJS.Timeout {
  return setTimeout(expire, Math.min(Math.ceil(milliseconds) + 1, LONGEST_DELAY));
}

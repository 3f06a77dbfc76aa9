// Tells a participant when the server is out of reach, and sees to it that their answer or vote is not lost.
//
// Streamlit notices neither: a link that has gone dead looks like a quiet one, and a tap is sent only once.

const VOTE = "st-key-vote_";
const ANSWERS = `.st-key-submit, .st-key-sure, [class*=${VOTE}]`;
const WAITING = '[data-waiting]:not([data-waiting="0"])';
const SILENCE_MILLISECONDS = 1500;
const PROBE_MILLISECONDS = 2000;
// What the server says sooner than this after a tap may have been on its way already.
const CROSSING_MILLISECONDS = 1000;
const CHECK_MILLISECONDS = 250;

const NO_CONNECTION = "No connection to the workshop. Check your Wi-Fi.";
const WILL_GO_ON = "This page will go on by itself.";
const WILL_SEND = "Your answer is not confirmed yet. Keep this page open, and it will be sent.";
const MOVED_ON = "The room moved on while you had no connection, so your last answer may not have counted.";

const notice = document.body.appendChild(Object.assign(document.createElement("div"), { id: "connection" }));
notice.setAttribute("role", "status");

let socket = null;
let heardAt = -Infinity;
// When the oldest request was sent that nothing has been heard since, or null.
let askedAt = null;
let isProbing = false;
let isCutOff = false;
// The last tap on an answer, until the server is known to have had it.
let tap = null;
let hasMissedTheRound = false;

// Streamlit keeps its socket to itself, but a participant's page asks for news every few seconds.
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (message) {
  if (this !== socket) {
    socket = this;
    this.addEventListener("message", noteHeard);
  }
  askedAt ??= performance.now();
  send.call(this, message);
};

function noteHeard() {
  heardAt = performance.now();
  askedAt = null;
  isCutOff = false;
}

/** A server that is merely busy is silent too, but still answers this. */
async function probe() {
  isProbing = true;
  const startedAt = performance.now();
  try {
    const options = { cache: "no-store", signal: AbortSignal.timeout(PROBE_MILLISECONDS) };
    await fetch(new URL("_stcore/health", document.baseURI), options);
    askedAt &&= performance.now();
  } catch {
    isCutOff ||= heardAt < startedAt;
  }
  isProbing = false;
}

/** Returns the page's heading, which names the round. A tap is good only for the round in which it was made. */
function heading() {
  return document.querySelector(".title")?.textContent;
}

function keyOf(answer) {
  return [...answer.classList].find((name) => name.startsWith("st-key-"));
}

function noteTap(event) {
  const button = event.target.closest?.("button");
  const answer = button?.closest(ANSWERS);
  hasMissedTheRound = false;
  if (!answer) return;
  const key = keyOf(answer);
  if (tap?.key === key && tap.socket === socket && heardAt < tap.at) {
    // The first tap is still on its way.
    event.stopPropagation();
    return;
  }
  tap = { key, label: button.textContent, round: heading(), socket, at: performance.now() };
}

/** Returns whether the page shows a tap's vote as cast, or its targets as submitted. */
function isConfirmed({ key }) {
  if (key.startsWith(VOTE)) return Boolean(document.querySelector(`.${key} [kind=primary]`));
  return Boolean(document.querySelector(".st-key-submit [kind=secondary]")) && !document.querySelector(WAITING);
}

/** Taps again on a new connection, unless the first tap arrived or the page now asks for something else. */
function repeat(lost) {
  const isSameRound = heading() === lost.round;
  if (isSameRound && isConfirmed(lost)) return;
  const button = document.querySelector(`.${lost.key} button:enabled`);
  // Under the same key, a new ballot may have another plan.
  const isSameChoice = !lost.key.startsWith(VOTE) || button?.textContent === lost.label;
  if (isSameRound && button && isSameChoice) button.click();
  // A page that asks "Is that what you mean?" has had the tap.
  else hasMissedTheRound = !isSameRound || !document.querySelector(".st-key-sure");
}

function check() {
  const { testConnectionState, testScriptState } = document.querySelector("[data-testid=stApp]").dataset;
  const now = performance.now();
  if (testConnectionState !== "CONNECTED") isCutOff = true;
  else if (askedAt !== null && now - askedAt > SILENCE_MILLISECONDS && !isProbing) probe();

  const isDrawn = testScriptState === "notRunning" && askedAt === null && !document.querySelector(WAITING);
  // Streamlit draws what it has received a moment later.
  const isSettled = !isCutOff && isDrawn && now - heardAt > CHECK_MILLISECONDS;
  if (tap && isSettled && tap.socket !== socket) {
    const lost = tap;
    tap = null;
    repeat(lost);
  } else if (tap && isSettled && heardAt > tap.at + CROSSING_MILLISECONDS) {
    tap = null;
  }
  show();
}

function show() {
  let text = "";
  if (isCutOff) text = `${NO_CONNECTION} ${tap && !isConfirmed(tap) ? WILL_SEND : WILL_GO_ON}`;
  else if (hasMissedTheRound) text = MOVED_ON;
  if (notice.textContent !== text) notice.textContent = text;
}

window.addEventListener("click", noteTap, { capture: true });
// Targets that are changed after the tap are not the ones that were meant.
window.addEventListener("input", () => (tap = null), { capture: true });
setInterval(check, CHECK_MILLISECONDS);

// Loading this script is all that the component does.
export default () => {};

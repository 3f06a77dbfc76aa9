// Scanning the code again opens the join link afresh, so this browser remembers who it was in each room.
const KEY = "goalprog.rooms.1", KEPT = 10;
const LOOK = `display: block; padding: .7rem; text-align: center; text-decoration: none; overflow-wrap: anywhere;
  color: white; background: #1f6cc4; border-radius: .5rem`;

export default function ({ data, parentElement }) {
  let seat;
  try {
    let seats = JSON.parse(localStorage.getItem(KEY) ?? "[]").filter(({ key }) => key !== data.gone);
    if (data.key) seats = [data, ...seats.filter(({ room }) => room !== data.room)].slice(0, KEPT);
    localStorage.setItem(KEY, JSON.stringify(seats));
    seat = seats.find(({ room }) => room === data.room);
  } catch {
    // Storage is switched off.
  }
  parentElement.querySelector("a")?.remove();
  if (!seat || data.key) return;
  const link = parentElement.appendChild(document.createElement("a"));
  link.style = LOOK;
  link.href = `?join=${encodeURIComponent(seat.key)}`;
  link.textContent = `Continue as ${seat.name}`;
}

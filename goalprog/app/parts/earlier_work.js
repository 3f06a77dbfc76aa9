// The address is the only key to saved work, so this browser remembers the last few and offers them.
const KEY = "goalprog.earlier-work.1", KEPT = 10;
// In the page's top bar, where its coming and going moves nothing.
const LOOK = `position: fixed; top: .9rem; right: 3.5rem; z-index: 999991; width: 13rem; padding: .3rem;
  font: inherit; font-size: .875rem; cursor: pointer; color: var(--st-primary-color);
  background: var(--st-background-color); border: 1px solid; border-radius: .5rem`;

// A reload would leave the work behind at an address without its key. Back can reach one from before the first
// save, and Streamlit leaves the key out if the work was saved before its page was first drawn.
function putInAddress({ key, id }) {
  const address = new URL(location);
  address.searchParams.set(key, id);
  history.replaceState(history.state, "", address);
}

export default function ({ data, parentElement }) {
  window.onpopstate = () => data.id && putInAddress(data);
  if (data.id && !new URL(location).searchParams.has(data.key)) putInAddress(data);
  // The menu's links know nothing of the address, which matters when one is opened in a new tab.
  window.onpointerover = window.onpointerdown = window.onkeyup = ({ target }) => {
    const link = target.closest?.("[data-testid=stTopNavLink], [data-testid=stSidebarNavLink]");
    if (link) link.search = data.id ? `${data.key}=${data.id}` : "";
  };
  let earlier = [];
  try {
    earlier = JSON.parse(localStorage.getItem(KEY) ?? "[]").filter(({ id }) => id !== data.id && id !== data.gone);
    const open = data.id ? [{ id: data.id, name: data.name, time: Date.now() }] : [];
    localStorage.setItem(KEY, JSON.stringify([...open, ...earlier].slice(0, KEPT)));
  } catch {
    // Storage is switched off.
  }
  parentElement.querySelector("select")?.remove();
  if (!earlier.length) return;
  const menu = parentElement.appendChild(document.createElement("select"));
  menu.style = LOOK;
  menu.ariaLabel = "Continue earlier work";
  menu.add(new Option("Continue earlier work…", ""));
  for (const { id, name, time } of earlier) {
    menu.add(new Option(`${name} (${new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" })})`, id));
  }
  menu.onchange = () => menu.value && location.assign(`?${data.key}=${encodeURIComponent(menu.value)}`);
}

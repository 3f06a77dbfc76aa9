// A page in a frame of its own, so that printing it leaves the app out. The frame runs no scripts.
export default function ({ data, parentElement }) {
  if (!parentElement.querySelector("iframe")) {
    const button = Object.assign(document.createElement("button"), { className: "print", textContent: "Print" });
    const frame = Object.assign(document.createElement("iframe"), { className: "print", title: data.title });
    frame.sandbox = "allow-same-origin allow-modals";
    button.onclick = () => frame.contentWindow.print();
    parentElement.append(button, frame);
  }
  const frame = parentElement.querySelector("iframe");
  if (frame.srcdoc !== data.html) frame.srcdoc = data.html;
}

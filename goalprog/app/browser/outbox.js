// What a user has done in a component, until the server has dealt with it. See parts/inbox.py for the other side.
//
// Each item has a number, and is sent with every request until the server says that it has been applied. So none
// is lost when requests are merged or overtaken, and none counts twice.

export class Outbox {
  /** `element` says in "data-waiting" how many items wait. `extras` returns what else each report should hold. */
  constructor(element, extras = () => ({})) {
    this.element = element;
    this.extras = extras;
    // This tells the items of this component from those of an earlier one in the same place.
    this.sender = Math.random().toString(36).slice(2);
    this.count = 0;
    this.waiting = [];
  }

  /** Takes the server's receipt out of a component's new data. Returns whether the subject has changed. */
  receive({ data: { receipt }, setStateValue }) {
    const before = this.receipt;
    Object.assign(this, { receipt, setStateValue });
    const hasNewSubject = before !== undefined && before.subject !== receipt.subject;
    if (hasNewSubject) this.waiting = [];
    if (receipt.sender === this.sender) this.waiting = this.waiting.filter(({ number }) => number > receipt.number);
    this.element.dataset.waiting = this.waiting.length;
    // A server that has been restarted knows nothing of the items that were on their way.
    if (before && before.session !== receipt.session && this.waiting.length) this.transmit();
    return hasNewSubject;
  }

  send(item) {
    this.waiting.push({ ...item, number: ++this.count });
    this.element.dataset.waiting = this.waiting.length;
    this.transmit();
  }

  transmit() {
    const { session, subject } = this.receipt;
    this.setStateValue("report", { session, subject, sender: this.sender, items: this.waiting, ...this.extras() });
  }
}

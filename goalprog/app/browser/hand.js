// The user's moves on the board, from the first pixel of a drag until the server has answered them.

export class Hand {
  /** `onChange` is called when the targets to show have changed. */
  constructor(outbox, onChange) {
    this.outbox = outbox;
    this.onChange = onChange;
    // The move that is still going on, if any.
    this.held = null;
  }

  /** The moves that the server has yet to answer, in order. */
  get moves() {
    return this.held ? [...this.outbox.waiting, this.held] : this.outbox.waiting;
  }

  /** Whether the server has yet to answer for the targets that the user sees. */
  get isAhead() {
    return this.moves.some((move) => move.changes);
  }

  /** Returns whether the server is still reading a text that was typed in this field. */
  isWaitingFor(field) {
    return this.moves.some((move) => move.field === field);
  }

  /** Returns the server's targets with the moves that it has not seen yet. */
  targetsOver(targets) {
    return Object.assign({}, targets, ...this.moves.map((move) => move.changes));
  }

  hold(changes, action) {
    this.held = { changes, action };
    this.onChange();
  }

  release() {
    const move = this.held;
    this.held = null;
    if (move) this.send(move);
  }

  /** A move has `changes` to the targets, or a `field` and the `text` typed in it, and may name an `action`. */
  send(move) {
    this.outbox.send(move);
    this.onChange();
  }
}

// @ts-check
// Messages to Home Assistant, one at a time, so that a slider cannot run ahead of a slow bridge.

const PAUSE_MS = 60;

export class Outbox {
  #send;
  #onError;
  /** @type {{message: object, kind?: string, settle: (done: boolean) => void}[]} */
  #queue = [];
  #busy = false;

  /**
   * @param {(message: object) => Promise<unknown>} send
   * @param {(error: unknown) => void} onError
   */
  constructor(send, onError) {
    this.#send = send;
    this.#onError = onError;
  }

  /**
   * Resolves to whether the message was carried out.
   * @param {object} message
   * @param {string} [kind] A message that still waits gives way to the next of its kind.
   * @returns {Promise<boolean>}
   */
  post(message, kind) {
    if (kind && this.#queue.at(-1)?.kind === kind) this.#queue.pop()?.settle(false);
    return new Promise((settle) => {
      this.#queue.push({ message, kind, settle });
      if (!this.#busy) this.#drain();
    });
  }

  /**
   * Says whether a message is the last in the queue, so that more can still be added to it.
   * @param {object} message
   */
  isOpen(message) {
    return this.#queue.at(-1)?.message === message;
  }

  async #drain() {
    this.#busy = true;
    for (let next = this.#queue.shift(); next; next = this.#queue.shift()) {
      const pause = new Promise((resume) => setTimeout(resume, PAUSE_MS));
      try {
        await this.#send(next.message);
        next.settle(true);
      } catch (error) {
        this.#onError(error);
        next.settle(false);
      }
      await pause;
    }
    this.#busy = false;
  }
}

// The subscription to a strip, kept up through restarts and lost connections.

const RETRY_MS = 2000;

export class Feed {
  #onLayout;
  #onFrame;
  #onControls;
  #connection;
  #entity;
  #frames;
  #controls;
  #attempt;
  #retry;

  constructor(onLayout, onFrame, onControls) {
    this.#onLayout = onLayout;
    this.#onFrame = onFrame;
    this.#onControls = onControls;
  }

  /** Follows a light's layout, and its frames and controls if asked. With no connection it stops. */
  follow(connection, entity, frames, controls) {
    const same = frames === this.#frames && controls === this.#controls;
    if (same && connection === this.#connection && entity === this.#entity) return;
    this.#controls = controls;
    this.#connection?.removeEventListener("ready", this.#subscribe);
    this.#connection?.removeEventListener("disconnected", this.#onLost);
    [this.#connection, this.#entity, this.#frames] = [connection, entity, frames];
    connection?.addEventListener("ready", this.#subscribe);
    connection?.addEventListener("disconnected", this.#onLost);
    this.#subscribe();
  }

  #onLost = () => {
    this.#drop();
    this.#onLayout({ status: "connecting" });
  };

  #drop() {
    clearTimeout(this.#retry);
    this.#attempt?.then((unsubscribe) => unsubscribe()).catch(() => {});
    this.#attempt = undefined;
  }

  #subscribe = () => {
    this.#drop();
    if (!this.#connection?.connected || !this.#entity) return;
    // The library's own resubscription tries once, and a Home Assistant that is starting accepts
    // connections before it knows this command.
    const attempt = this.#connection.subscribeMessage(
      ({ layout, frame, ...controls }) => {
        if (attempt !== this.#attempt) return;
        if (layout) this.#onLayout(layout);
        if (frame) this.#onFrame({ ...frame, pixels: decode(frame.pixels) });
        if (!layout && !frame) this.#onControls(controls);
      },
      {
        type: "stripwise/subscribe",
        entity_id: this.#entity,
        frames: this.#frames,
        controls: this.#controls,
      },
      { resubscribe: false },
    );
    this.#attempt = attempt;
    attempt.catch((error) => {
      if (attempt !== this.#attempt) return;
      const forbidden = error?.code === "unauthorized";
      this.#onLayout({ status: forbidden ? "forbidden" : "connecting" });
      if (!forbidden) this.#retry = setTimeout(this.#subscribe, RETRY_MS);
    });
  };
}

export function decode(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

// A socket that knows when it has gone quiet, and opens itself again.

export const STALE_MS = 1000;
const GIVE_UP_MS = 5000;
const RETRY_MS = 500;

export class Socket {
  #socket = null;
  #heard = -Infinity;
  #opened = -Infinity;

  constructor(path, { onOpen, onFrame }) {
    this.url = `${location.protocol === "https:" ? "wss" : "ws"}://${location.host}${path}`;
    Object.assign(this, { onOpen, onFrame });
    this.#open();
    setInterval(() => this.#watch(), RETRY_MS);
  }

  get isLive() {
    return this.#socket.readyState === WebSocket.OPEN && performance.now() - this.#heard < STALE_MS;
  }

  // Nothing is kept for later: an order is for now.
  send(order) {
    const isOpen = this.#socket.readyState === WebSocket.OPEN;
    if (isOpen) this.#socket.send(JSON.stringify(order));
    return isOpen;
  }

  #watch() {
    const silence = performance.now() - Math.max(this.#heard, this.#opened);
    if (this.#socket.readyState === WebSocket.CLOSED || silence > GIVE_UP_MS) this.#open();
  }

  #open() {
    if (this.#socket) {
      this.#socket.onmessage = this.#socket.onopen = null;
      this.#socket.close();
    }
    this.#opened = performance.now();
    this.#heard = -Infinity;
    this.#socket = new WebSocket(this.url);
    this.#socket.onopen = () => this.onOpen();
    this.#socket.onmessage = (message) => {
      this.#heard = performance.now();
      this.onFrame(JSON.parse(message.data));
    };
  }
}

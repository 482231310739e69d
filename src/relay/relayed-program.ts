/** The program behind a stand-in. Its output passes through, except while we wait for a marker. */
import { once } from "node:events";
import type { Child } from "../backend/child.js";

const MARKER = "slsmt waits here";

/**
 * The marker is echoed twice. What follows the first, which is `success` or nothing, also follows the
 * second.
 */
const ECHO = `(echo "${MARKER}")`;
const MARKERS = new RegExp(`("?${MARKER}"?\\r?\\n)(success\\r?\\n|)\\1\\2$`);
const LONGEST_MARKERS = 2 * (MARKER.length + 16);

const COMPLAINT = /\(error |unsupported/;
const LONGEST_COMPLAINT = "unsupported".length;

/** With this many checks under way, the client is not waiting for each answer. */
const MANY_CHECKS = 64;
const GATHERING_MILLISECONDS = 2;
const NEVER_SET = new Int32Array(new SharedArrayBuffer(4));

export class RelayedProgram {
  /** Where its output goes. */
  channel = "stdout";

  /** At most as many as it has yet to answer. */
  checksUnderWay = 0;

  /** Whether it may have refused a command since this was last set to false. */
  hasComplained = false;

  /** The end of its output so far, where a complaint may have begun. */
  private tail = "";
  private unsent = "";
  private isDrained = true;
  private onOutput: ((bytes: string) => void) | undefined;

  constructor(
    private readonly child: Child,
    private readonly readsByLines: boolean,
    private readonly output: (channel: string, bytes: Buffer) => void,
  ) {
    child.output.on("data", (bytes: Buffer) => {
      const text = bytes.toString("latin1");
      this.hasComplained ||= COMPLAINT.test(this.tail + text);
      this.tail = (this.tail + text).slice(1 - LONGEST_COMPLAINT);

      if (this.onOutput === undefined) output(this.channel, bytes);
      else this.onOutput(text);
      this.letOutputGather(text);
    });
  }

  /** Whether we read no input until it has done more. */
  get isAwaited(): boolean {
    return this.onOutput !== undefined || this.child.input.writableNeedDrain;
  }

  /** Text is Latin-1, a character for each byte. It is sent by the next `flush`. */
  write(text: string): void {
    this.unsent += text;
    this.isDrained &&= !text.includes("(");
  }

  /** Sends blanks in the place of the text, so that the program's errors name the right places. */
  skip(text: string): void {
    this.write(text.replace(/[^\n]/g, " "));
  }

  print(text: string): void {
    this.output(this.channel, Buffer.from(text, "latin1"));
  }

  /** Gives a promise if the program should read before it is sent more. */
  flush(): Promise<unknown> | undefined {
    const { unsent } = this;
    this.unsent = "";
    if (unsent === "" || this.child.input.write(unsent, "latin1")) return undefined;
    return once(this.child.input, "drain").catch(() => {});
  }

  end(): void {
    this.child.input.end(this.unsent, "latin1");
  }

  /** Resolves when all responses so far are printed, and never if the program ends first. */
  async drain(): Promise<void> {
    if (!this.isDrained) await this.readToMarkers((text) => this.print(text));
  }

  /** The output for what `send` writes, which is not printed. */
  async capture(send: () => void): Promise<string> {
    await this.drain();
    send();

    let captured = "";
    await this.readToMarkers((text) => (captured += text));
    return captured;
  }

  /** To be woken for each answer would cost half as much as an easy check. */
  private letOutputGather(text: string): void {
    const lines = text.split("\n").length - 1;
    this.checksUnderWay = Math.max(0, this.checksUnderWay - lines);
    if (this.checksUnderWay > MANY_CHECKS) Atomics.wait(NEVER_SET, 0, 0, GATHERING_MILLISECONDS);
  }

  private readToMarkers(receive: (text: string) => void): Promise<void> {
    this.write(`${ECHO}${ECHO}${this.readsByLines ? "\n" : ""}`);
    void this.flush();

    return new Promise((resolve) => {
      let held = "";

      this.onOutput = (text) => {
        held += text;
        const markers = MARKERS.exec(held.slice(-LONGEST_MARKERS))?.[0];
        const length = markers === undefined ? releasable(held) : held.length - markers.length;
        receive(held.slice(0, length));
        held = held.slice(length);
        if (markers === undefined) return;

        this.onOutput = undefined;
        this.isDrained = true;
        resolve();
      };
    });
  }
}

/** The length of the whole lines that come before any marker. */
function releasable(text: string): number {
  const marker = text.indexOf(MARKER);
  return text.lastIndexOf("\n", marker < 0 ? Infinity : marker) + 1;
}

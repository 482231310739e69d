/**
 * A mirror of a backend's assertion stack. What a check adds to the last one is pushed as one frame.
 * When a later check diverges inside a frame, that frame is popped and its common part is pushed as
 * a frame of its own. So frames settle where the caller's assertions really change.
 */
import type { Budget } from "../logic/budget.js";
import type { Solver } from "../logic/foreign.js";
import { printTerm } from "../logic/printer.js";
import type { Term } from "../logic/terms.js";
import { Declarations } from "./declarations.js";

/** How many assertions and declarations lie below the frame. */
interface Frame {
  readonly assertions: number;
  readonly declarations: number;
}

export class AssertionStack {
  readonly declarations: Declarations;

  private readonly assertions: Term[] = [];
  private readonly frames: Frame[] = [];

  /** The mirror is true once `emit` has passed on its commands, even if a move was cut short. */
  constructor(
    private readonly emit: (commands: string) => void,
    solver?: Solver,
  ) {
    this.declarations = new Declarations(solver);
  }

  moveTo(target: readonly Term[], budget: Budget): void {
    let common = 0;
    while (common < target.length && target[common] === this.assertions[common]) common++;

    this.popTo(common);
    this.pushUpTo(common, target, budget);
    this.pushUpTo(target.length, target, budget);
  }

  /** Leaves at most this many assertions. */
  private popTo(size: number): void {
    let popped = 0;

    while (this.assertions.length > size) {
      const frame = this.frames.pop() as Frame;
      this.assertions.length = frame.assertions;
      this.declarations.truncate(frame.declarations);
      popped++;
    }
    if (popped > 0) this.emit(`(pop ${popped})\n`);
  }

  private pushUpTo(size: number, target: readonly Term[], budget: Budget): void {
    const { assertions, declarations } = this;
    if (assertions.length === size) return;

    const added = target.slice(assertions.length, size);
    this.frames.push({ assertions: assertions.length, declarations: declarations.size });
    this.emit("(push 1)\n");

    for (const assertion of added) {
      // Printing may run out of time, so it comes before anything is recorded as declared.
      const text = printTerm(assertion, declarations.names, budget);
      this.emit(`${declarations.declare([assertion], budget)}(assert ${text})\n`);
      assertions.push(assertion);
      budget.tick();
    }
  }
}

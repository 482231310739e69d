// The built program with real backends, which are signalled or whose output is tampered with.
import { existsSync, chmodSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { findOnPath } from "../../src/backend/programs.js";
import { availableBackends } from "../support/backends.js";
import { converse } from "../support/conversation.js";
import { HARD_QUERIES } from "../support/hard-queries.js";
import { backendsOf, isRunning } from "../support/processes.js";
import { folderOf, slsmt } from "../support/program.js";

const BACKENDS = process.platform === "linux" ? availableBackends() : [];
const PRELUDE = "(declare-const x Int) (assert (= x 5))";
const checkBelow = (bound) => `(push 1) (assert (< x ${bound})) (check-sat) (pop 1)`;

describe.each(BACKENDS)("%s", (choice) => {
  async function started() {
    const conversation = converse(["--backend", choice]);
    expect(await conversation.ask(`${PRELUDE} (check-sat)`)).toBe("sat");

    const [{ id }] = backendsOf(conversation.solver.pid);
    const kill = async () => {
      process.kill(id, "SIGKILL");
      await expect.poll(() => isRunning(id), { timeout: 10_000 }).toBe(false);
    };
    return { ...conversation, id, kill };
  }

  test("that is killed while idle costs one answer at most", async () => {
    const { ask, kill } = await started();
    await kill();
    expect(await ask(checkBelow(5))).toMatch(/^(unsat|unknown)$/);
    expect(await ask(checkBelow(6))).toBe("sat");
  });

  test("that is frozen costs one answer at most", async () => {
    const { ask, id } = await started();
    process.kill(id, "SIGSTOP");

    expect(await ask(`(set-option :timeout 300) ${checkBelow(5)}`)).toBe("unknown");
    expect(await ask(`(set-option :timeout 0) ${checkBelow(6)}`)).toBe("sat");
    await expect.poll(() => isRunning(id), { timeout: 10_000 }).toBe(false);
  });

  test("that is killed in a long check costs that answer", async () => {
    const { ask, id, kill } = await started();
    process.kill(id, "SIGSTOP");
    await ask(`(push 1) ${HARD_QUERIES["the backend"]} (echo "ready")`);

    const answer = ask("(set-option :timeout 3000) (check-sat)");
    await new Promise((resolve) => setTimeout(resolve, 200));
    await kill();
    expect(await answer).toBe("unknown");
    expect(await ask(`(pop 1) (set-option :timeout 0) ${checkBelow(5)}`)).toBe("unsat");
  });
});

/** Passes on all of the reply but its last line, which it leaves in `$line`. */
const TO_THE_END =
  'until case $line in *"end of"*) ;; *) false;; esac; do echo "$line"; read -r line; done';

/** Shell commands that take the place of printing `$line`. */
const FAULTS = {
  "is killed": "kill -9 0",
  hangs: "sleep 100",
  "runs out of memory": "echo '(error \"out of memory\")'; kill -9 0",
  "prints rubbish": "printf '\\377\\0)|\"\\n'",
  "prints half a response": 'printf %.2s "$line"; sleep 100',
  "drops a line": ":",
  "prints lines without end": "yes",
  "prints answers without end": "yes sat",
  "prints blank lines without end": "yes ''",
  "prints one line without end": "cat /dev/zero",
  "prints an extra answer": 'echo unsat; echo "$line"',
  "prints an extra answer after its reply": `${TO_THE_END}; printf "$line\\nunsat\\n"`,
  "prints half a word after its reply": `${TO_THE_END}; printf "$line\\nun"`,
};

describe.each(BACKENDS.filter((choice) => choice !== "embedded"))("%s", (choice) => {
  /** The responses, if the fault strikes once, at the line that is the `nth` to match the pattern. */
  async function sabotaged(fault, { pattern, nth }, input, ...flags) {
    const folder = folderOf({
      [choice]: `#!/bin/sh
        '${findOnPath(choice)}' "$@" | while IFS= read -r line; do
          case $line in ${pattern}) seen=$((seen + 1));; esac
          if [ "$seen" = ${nth} ] && mkdir "$0.struck" 2>/dev/null; then ${fault}
          else printf '%s\\n' "$line"; fi
        done`,
    });
    chmodSync(join(folder, choice), 0o755);

    const env = { PATH: folder + delimiter + process.env.PATH };
    const commandLine = ["--backend", choice, "--timeout", "2", ...flags];
    const { stdout, stderr } = await slsmt(commandLine, { input, env });
    expect([existsSync(join(folder, `${choice}.struck`)), stderr]).toEqual([true, ""]);
    return stdout.split("\n");
  }

  function expectOneLossAtMost(responses, expected, loss) {
    expect(responses).toHaveLength(expected.length);
    const changed = responses.filter((response, index) => response !== expected[index]);
    expect(changed).toEqual(changed.slice(0, 1).map(() => expect.stringMatching(loss)));
  }

  // All backends are read by the same code, so one of them gets every fault.
  const faults = choice === "z3" ? Object.keys(FAULTS) : ["is killed", "prints an extra answer"];

  describe.each(faults)("that %s", (name) => {
    const fault = FAULTS[name];

    // Workers start only when a check is slow.
    test.each([
      ["in a check", 4, 2, []],
      ["in a batch", 150, 100, []],
      ...(name === "hangs" ? [["under --jobs", 4, 2, ["--jobs", "2"]]] : []),
    ])("%s costs one answer at most", async (_, count, nth, flags) => {
      const bounds = Array.from({ length: count }, (_, index) =>
        index % 2 ? index % 5 : 6 + index,
      );
      const input = PRELUDE + bounds.map(checkBelow).join("");
      const responses = await sabotaged(fault, { pattern: "*sat", nth }, input, ...flags);
      const expected = bounds.map((bound) => (bound > 5 ? "sat" : "unsat"));
      expectOneLossAtMost(responses, expected, /^unknown$/);
    });

    test("in a model costs one response at most", async () => {
      const input = `${PRELUDE} (check-sat) (get-value (x)) (get-value ((+ x 1))) ${checkBelow(6)}`;
      const responses = await sabotaged(fault, { pattern: "'(('*", nth: 1 }, input);
      const expected = ["sat", "((x 5))", "(((+ x 1) 6))", "sat"];
      expectOneLossAtMost(responses, expected, /^\(error ".*(backend|limit)/);
    });
  });
});

/** The thread's end of a solver: one session, which answers script after script. */
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { createBackend } from "../backend/create-backend.js";
import { DEFAULT_OPTIONS, type Options } from "../session/options.js";
import { Session } from "../session/session.js";
import { Supervisor } from "../session/supervisor.js";
import { CommandReader } from "../syntax/command-reader.js";
import type { FlatResponse, Reply, Request, Settings, ThreadData } from "./messages.js";
import { structuredResponse } from "./responses.js";

export function serve(): void {
  const port = parentPort as MessagePort;
  const reply = (message: Reply): void => port.postMessage(message);
  const { settings, interrupt } = workerData as ThreadData;

  const options = optionsOf(settings);
  const backend = createBackend({ choice: options.backend, megabytes: options.megabytes });
  const supervisor = new Supervisor(backend, { isPending: () => Atomics.load(interrupt, 0) !== 0 });

  // Responses are returned, so only diagnostics are written, and a script can open no file.
  const write = (_: string, text: string): void => reply({ kind: "diagnostic", text });
  const session = new Session(options, { backend, supervisor, open() {}, write });

  const handle = async (request: Request): Promise<void> => {
    switch (request.kind) {
      case "run":
        return reply({ kind: "responses", responses: await runScript(request.script, session) });
      case "wake":
        return supervisor.wake();
      case "close":
        await backend.close();
        process.exit();
    }
  };
  port.on("message", (request: Request) => void handle(request));
}

function optionsOf({ timeout, memory, backend, certify }: Settings): Options {
  return {
    ...DEFAULT_OPTIONS,
    timeout: timeout ?? DEFAULT_OPTIONS.timeout,
    megabytes: memory ?? DEFAULT_OPTIONS.megabytes,
    backend: backend ?? DEFAULT_OPTIONS.backend,
    certify: certify ?? DEFAULT_OPTIONS.certify,
  };
}

/** `(exit)` ends the script but not the session, so that a file's model can still be asked for. */
async function runScript(script: string, session: Session): Promise<FlatResponse[]> {
  const reader = new CommandReader();
  const commands = [...reader.feed(script), reader.finish()];
  const responses: FlatResponse[] = [];
  session.hasExited = false;

  for (const command of commands) {
    if (command === undefined || session.hasExited) break;

    const response = await structuredResponse(command, session);
    if (response !== undefined) responses.push(response);
  }
  return responses;
}

import type { Satisfiable, Unknown, Unsatisfiable } from "../logic/verdict.js";

export type Evidence = "model" | "proof" | "procedure" | "backend";

export type Answer = ((Satisfiable | Unsatisfiable) & { readonly evidence: Evidence }) | Unknown;

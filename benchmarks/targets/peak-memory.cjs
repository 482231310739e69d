// Preloaded into a process, this prints its peak resident memory in kilobytes as it exits.
process.on("exit", () => console.error(process.resourceUsage().maxRSS));

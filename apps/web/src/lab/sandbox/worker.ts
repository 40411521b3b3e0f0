// The entry of the sandbox's worker. plugins/lab-modules.js bundles it into one text.
import "../../disposal.js";
import { serve } from "../../engine/serve.js";
import { sandboxJobs } from "./jobs.js";

addEventListener("message", ({ ports: [port] }) => port && serve(sandboxJobs, port), {
  once: true,
});

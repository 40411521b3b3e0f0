import "../../disposal.js";
import { serve } from "../../engine/serve.js";
import { languageJobs } from "./jobs.js";

serve(languageJobs, self);

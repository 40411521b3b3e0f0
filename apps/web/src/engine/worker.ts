import "../disposal.js";
import { jobs } from "./jobs.js";
import { serve } from "./serve.js";

serve(jobs, self);

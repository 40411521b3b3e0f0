import "./lab.css";

export { LabView } from "./lab-view.js";
export { LessonPane } from "./lesson-pane.js";

import "./disposal.js";
import { render } from "preact";
import { followWidth } from "./state/navigation.js";
import { runEachChange } from "./state/results.js";
import { finishTyping, openLink, resume } from "./state/work.js";
import "./styles/index.css";
import { App } from "./views/app.js";

followWidth();
await resume();
runEachChange();
addEventListener("hashchange", () => void openLink());
addEventListener("pagehide", finishTyping);
render(<App />, document.getElementById("app") ?? document.body);

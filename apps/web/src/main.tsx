import "./disposal.js";
import { render } from "preact";
import { followAddress, followMedia } from "./state/navigation.js";
import { followLinks, resume } from "./state/opening.js";
import { runEachChange } from "./state/results.js";
import { finishTyping } from "./state/work.js";
import "./styles/index.css";
import { App } from "./views/app.js";
import { keepFocus } from "./widgets/keep-focus.js";

followMedia();
followAddress();
// With a top-level await here, the bundler would move the libraries into a chunk of their own, which
// would run before the polyfill above.
void resume().then(() => {
  followLinks();
  runEachChange();
  addEventListener("pagehide", finishTyping);
  const root = document.getElementById("app") ?? document.body;
  keepFocus(root);
  render(<App />, root);
});

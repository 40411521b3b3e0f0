export { BOARD_NAMES, boardNamed, boards, pciCardModel } from "./boards.js";
export type { Board, BoardDevice, BoardName } from "./boards.js";
export { cardModels, findModel, isPnpModel, pnpModels, searchKey } from "./catalogue.js";
export { chipSites } from "./chips.js";
export type { ChipSite } from "./chips.js";
export {
  choiceFor,
  choicesAt,
  describeChoice,
  jumperChanges,
  jumpersOf,
  jumperValues,
} from "./jumpers.js";
export type { Choice, Jumper, JumperChange } from "./jumpers.js";
export { CARD_KINDS, SET_BY } from "./model.js";
export type * from "./model.js";
export { modelProblem } from "./check-model.js";
export { startingChoices } from "./starting-values.js";
export { romOfModel } from "./pnp/rom.js";
export { nearModels, searchModels } from "./search.js";
export { guessedSettings } from "./guessed-settings.js";
export { preferredValues } from "./preferred-values.js";
export { settingsOf } from "./settings.js";
export { setUpAdvice } from "./set-up.js";
export type { DosLine, SetUpAdvice } from "./set-up.js";
export type { WorkingDevice } from "./dos-lines.js";
export { blasterLayout, blasterTypeOf, isMidiPort } from "./sound-blaster.js";

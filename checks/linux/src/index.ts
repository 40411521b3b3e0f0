export { guestFiles } from "./guest/downloads.js";
export { coldBoot } from "./guest/linux.js";

export { loadImage } from "./formats/load.js";
export type { ImageFormat, LoadedImage, LoadOptions } from "./formats/load.js";
export { headerName } from "./headers.js";
export { fileBytesOf, romOf } from "./image.js";
export type { CardImage } from "./image.js";
export { cardSchema } from "./yaml/card-schema.js";
export { pnpIdSchema } from "./yaml/field-schemas.js";
export { resourcesSchema } from "./yaml/resources-schema.js";
export { imageToYaml } from "./yaml/write-card.js";

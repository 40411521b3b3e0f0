/// <reference lib="esnext.disposable" preserve="true" />
export { RevocableError } from "./error.js";
export type { Guard, RevocableHandle } from "./handle.js";
export { isPromise, type MaybePromise } from "./maybe-promise.js";
export { Revocable, type RevocableOptions } from "./revocable.js";

type Method = (...args: never[]) => unknown;

/** Changes to an emulator that can all be taken back. */
export class Hooks implements Disposable {
  #undoSteps: (() => void)[] = [];

  /** Replaces a method by one that is given the original. */
  wrap<Name extends string, Target extends Record<Name, Method>>(
    target: Target,
    name: Name,
    replace: (original: Target[Name]) => Target[Name],
  ): void {
    const before = target[name];
    const wasOwn = Object.hasOwn(target, name);
    const original = before.bind(target) as Target[Name];
    let current = replace(original);
    const wrapper = ((...args: never[]) => current(...args)) as Target[Name];
    target[name] = wrapper;
    this.onUndo(() => {
      // If someone has wrapped it again since, it stays in their chain and only passes calls on.
      current = original;
      if (target[name] !== wrapper) return;
      if (wasOwn) target[name] = before;
      else Reflect.deleteProperty(target, name);
    });
  }

  onUndo(step: () => void): void {
    this.#undoSteps.push(step);
  }

  own(subscription: Disposable): void {
    this.onUndo(() => subscription[Symbol.dispose]());
  }

  [Symbol.dispose](): void {
    for (const step of this.#undoSteps.splice(0).reverse()) step();
  }
}

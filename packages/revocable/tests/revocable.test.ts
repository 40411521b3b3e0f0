import { describe, expect, it, vi } from "vitest";
import { Revocable } from "../src/index.js";

const tick = () => new Promise((resolve) => setTimeout(resolve));

function setUp(destroy = vi.fn()) {
  return { destroy, revocable: new Revocable("value", { name: "the pool", destroy }) };
}

describe("access", () => {
  it("gives the value before revocation and nothing after", () => {
    const { revocable, destroy } = setUp();
    expect(revocable.tryWith((value) => value.length)).toBe(5);
    expect([revocable.revoke(), revocable.revoke()]).toEqual([true, false]);
    expect([revocable.tryAccess(), revocable.tryWith(String)]).toEqual([undefined, undefined]);
    expect(() => revocable.with(String)).toThrow("the pool has been revoked");
    expect(destroy.mock.calls).toEqual([["value"]]);
  });

  it("ends with the block of a using guard, or with a callback that throws", () => {
    const { revocable } = setUp();
    let escaped;
    {
      using guard = revocable.tryAccess();
      escaped = guard;
    }
    expect(() => escaped.value).toThrow("dropped");
    expect(() => revocable.tryWith(JSON.parse)).toThrow(SyntaxError);
    expect(revocable.holders).toEqual([]);
  });

  it("is all that a consumer's handle offers", () => {
    const { revocable } = setUp();
    const { handle } = revocable;
    expect([handle.revoke, handle.tryWith(String)]).toEqual([undefined, "value"]);
    revocable.revoke();
    expect([handle.revoked, handle.signal.aborted, handle.tryAccess()]).toEqual([
      true,
      true,
      undefined,
    ]);
  });
});

describe("revocation", () => {
  it("shuts out new users at once and waits for every guard", async () => {
    const { revocable, destroy } = setUp();
    const [first, second, third] = ["a", "b", "c"].map((name) => revocable.tryAccess(name));
    const revoking = revocable.revoke();
    expect(revocable.tryAccess()).toBeUndefined();
    second.drop();
    second.drop();
    third.drop();
    await tick();
    expect([first.value, revocable.holders, destroy.mock.calls]).toEqual(["value", ["a"], []]);
    first.drop();
    expect(await revoking).toBe(true);
    expect(destroy).toHaveBeenCalledOnce();
  });

  it("waits for a callback, be it asynchronous or the revoker itself", async () => {
    const order = [];
    const { revocable } = setUp(() => order.push("destroyed"));
    let revoking;
    await revocable.tryWith(async () => {
      revoking = revocable.revoke();
      await tick();
      order.push("used");
    });
    await revoking;
    expect(order).toEqual(["used", "destroyed"]);
  });

  it("makes a second revoker wait for the same end", async () => {
    let destroyed = false;
    const { revocable } = setUp(() => tick().then(() => (destroyed = true)));
    const first = revocable.revoke();
    expect([await revocable.revoke(), destroyed, await first]).toEqual([false, true, true]);
  });

  it("without waiting is refused while a guard is live", () => {
    const { revocable } = setUp();
    const guard = revocable.tryAccess("a query");
    expect(() => revocable.revokeNow()).toThrow("the pool is held by a query");
    expect(revocable.revoked).toBe(false);
    guard.drop();
    expect(revocable.revokeNow()).toBe(true);
  });

  it("wakes a user who is blocked on the signal", async () => {
    const { revocable } = setUp();
    const { signal } = revocable;
    const blocked = revocable.with(
      () =>
        new Promise((resolve) =>
          signal.addEventListener("abort", () => resolve(signal.reason.code)),
        ),
    );
    expect([await revocable.revoke(), await blocked]).toEqual([true, "ENODEV"]);
  });

  it("calls each listener and the destructor even if some throw, and reports them all", () => {
    const fail = vi.fn(() => {
      throw new Error("no");
    });
    const { revocable } = setUp(fail);
    revocable.onRevoke(fail);
    revocable.onRevoke(fail);
    revocable.onRevoke(fail)[Symbol.dispose]();
    expect(() => revocable.revoke()).toThrow(AggregateError);
    expect(fail).toHaveBeenCalledTimes(3);
    expect(revocable.revoke()).toBe(false);
  });
});

describe("an asynchronous listener", () => {
  it("is waited for, and its rejection goes to the revoker as a throw does", async () => {
    const { revocable, destroy } = setUp();
    revocable.onRevoke(() => tick().then(() => Promise.reject(new Error("listener"))));
    const revoking = revocable.revoke();
    expect(destroy).not.toHaveBeenCalled();
    await expect(revoking).rejects.toThrow("listener");
    expect(destroy).toHaveBeenCalledOnce();
  });

  it("causes no unhandled rejection if the revoker does not wait, or if it comes late", async () => {
    const { revocable, destroy } = setUp();
    const reject = () => Promise.reject(new Error("listener"));
    revocable.onRevoke(reject);
    revocable.revoke();
    await tick();
    revocable.onRevoke(reject);
    await tick();
    expect([revocable.revoke(), destroy.mock.calls.length]).toEqual([false, 1]);
  });
});

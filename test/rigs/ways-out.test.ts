import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { once } from "node:events";
import { fullImage, hexOf } from "../support/chips";
import { useScratch } from "../support/files";
import { expectPowerOff, powerOrder, readTrace } from "../support/waveform";

const scratch = useScratch();

type Child = ChildProcessWithoutNullStreams;

/**
 * Runs `action` between two words of the write, however slow this machine is. At a moment left to
 * chance, the job might be entering programming mode, with only one supply to turn off.
 */
function midWrite(action: string): string[] {
  const script = `
    const write = process.stderr.write.bind(process.stderr);
    const afterTurns = (left) => setImmediate(() => { if (left > 0) afterTurns(left - 1); else act(); });
    const act = () => { process.stderr.write = write; ${action} };
    // Silent until then, so that a closed pipe is not noticed earlier.
    process.stderr.write = (text) => {
      if (!text.startsWith("Programming")) return true;
      // With this clock the job yields at every chance, so turns count work and not time.
      let nowMs = performance.now();
      performance.now = () => (nowMs += 5);
      afterTurns(6);
      return true;
    };`;
  return ["-r", scratch.put("hook.js", script)];
}

async function finish(child: Child) {
  let stderr = "";
  child.stderr.on("data", (text) => (stderr += text));
  const [status] = await once(child, "close");
  return { status, stderr };
}

describe.each([
  ["PIC16F627", "-vdd -vpp"],
  ["PIC16C622", "-vpp -vdd"],
])("in the middle of writing a %s", (part, order) => {
  const line = `write app.hex -p ${part} --sim a.chip`;
  beforeEach(() => scratch.put("app.hex", hexOf(fullImage(part).set(0x2007, 0x3ff1)).data));

  async function expectSafeStop(child: Child, status: number) {
    const outcome = await finish(child);
    const instants = readTrace(scratch.at("t.vcd"));
    expect([outcome.status, powerOrder(instants).slice(-order.length)]).toEqual([status, order]);
    expectPowerOff(instants);
    return outcome.stderr;
  }

  test.each(["SIGINT", "SIGTERM", "SIGHUP"])(
    `%s ends with ${order}, and the next write succeeds`,
    async (signal) => {
      const child = scratch.start(
        `${line} --trace t.vcd`,
        midWrite(`process.kill(process.pid, "${signal}")`),
      );
      expect(await expectSafeStop(child, 130)).toMatch(
        /FAILED: Interrupted\. The chip is partly written: run the same command again/,
      );
      expect(scratch.pogopic(line).status).toBe(0);
    },
  );

  test(`an uncaught error ends with ${order}`, async () => {
    const child = scratch.start(`${line} --trace t.vcd`, midWrite('throw new Error("stray")'));
    expect(await expectSafeStop(child, 1)).toMatch(/FAILED: This is a bug in pogopic: stray/);
  });

  test(`process.exit ends with ${order}`, async () => {
    await expectSafeStop(scratch.start(`${line} --trace t.vcd`, midWrite("process.exit(9)")), 9);
  });

  test(`a closed pipe ends with ${order}`, async () => {
    const child = scratch.start(`${line} --trace t.vcd`, midWrite('write("more")'));
    child.stderr.destroy();
    await expectSafeStop(child, 130);
  });
});

test("Ctrl-C ends --run with the job's own verdict", async () => {
  scratch.put("app.hex", hexOf({ 0: 1 }).data);
  const child = scratch.start("write app.hex -p 16f84a --sim a.chip --trace t.vcd --run");
  child.stderr.on("data", (text) => String(text).includes("until Ctrl-C") && child.kill("SIGINT"));
  expect((await finish(child)).status).toBe(0);
  expectPowerOff(readTrace(scratch.at("t.vcd")));
});

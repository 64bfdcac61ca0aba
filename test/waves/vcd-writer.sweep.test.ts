import fc from "fast-check";
import { expect, test } from "vitest";
import { vcdText, wire } from "../support/traces.js";
import { parseVcd } from "../support/vcd.js";

test("vcd-stream reads back the last value of each time, and only real changes (seed 1)", async () => {
  const bits = fc.oneof(fc.constantFrom(0, 1, -1), fc.integer());
  const change = fc.tuple(fc.nat(5), bits, fc.oneof(fc.constant(0), bits));
  const step = fc.tuple(
    fc.constantFrom(0, 1, 9, 990, 23_280, 99_999_999, 1e8, 7e12, 2e14),
    fc.array(change, { maxLength: 12 }),
  );
  const widths = fc.array(fc.integer({ min: 1, max: 32 }), { minLength: 6, maxLength: 6 });
  const property = fc.asyncProperty(widths, fc.array(step, { minLength: 1, maxLength: 40 }), async (widths, steps) => {
    const expected = widths.map((width) => new Map([[steps[0][0], "x".repeat(width)]]));
    const signals = widths.map((width, channel) => wire(`top.s${channel}`, channel, width));
    const text = vcdText(signals, (vcd) => {
      let time = 0;
      for (const [delay, changes] of steps) {
        time += delay;
        vcd.time(time);
        for (const [channel, value, unknown] of changes) {
          const width = widths[channel];
          const cut = (number) => (number << (32 - width)) >>> (32 - width);
          vcd.change(channel, cut(value), cut(unknown));
          const level = (bit) => ((unknown >> bit) & 1 ? "zx" : "01")[(value >> bit) & 1];
          expected[channel].set(time, Array.from({ length: width }, (_, index) => level(width - 1 - index)).join(""));
        }
      }
    });
    const vcd = await parseVcd(text);
    expected.forEach((values, channel) => {
      const changes = [...values].filter(([, bits], index, all) => bits !== all[index - 1]?.[1]);
      expect(vcd.changes(`top.s${channel}`).map(({ time, bits }) => [time, bits])).toEqual(changes);
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

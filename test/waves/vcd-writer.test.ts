import { expect, test } from "vitest";
import { marksRow, textRow } from "../../waves/signals.js";
import { vcdText, wire } from "../support/traces.js";
import { parseVcd } from "../support/vcd.js";

test("a small waveform is the text that IEEE 1364 asks for", () => {
  const signals = [
    wire("connector.m2", 0),
    { ...wire("mapper.prg.bank", 1, 6, 13), role: "register" },
    wire("mapper.m2", 0),
    { ...wire("level", 2), format: "real" },
    wire("connector.never", 3, 2),
  ];
  const text = vcdText(signals, (vcd) => {
    vcd.time(0);
    vcd.change(0, 0, 0);
    vcd.change(1, 0b100110, 0b000011);
    vcd.time(7);
    vcd.change(0, 0, 0);
    vcd.time(5_000_000_001);
    vcd.change(0, 0, 1);
    vcd.change(2, 0.25, 0);
    vcd.change(9, 1, 0);
    vcd.time(6_000_000_000);
  });
  expect(text.split("\n")).toEqual([
    "$version cartscope $end",
    "$timescale 1ps $end",
    '$var real 64 " level $end',
    "$scope module connector $end",
    "$var wire 1 ! m2 $end",
    "$var wire 2 % never [1:0] $end",
    "$upscope $end",
    "$scope module mapper $end",
    "$var wire 1 ! m2 $end",
    "$scope module prg $end",
    "$var reg 6 & bank [18:13] $end",
    "$upscope $end",
    "$upscope $end",
    "$enddefinitions $end",
    ...["#0", "$dumpvars", "0!", "b1001xz &", "bxx %", 'r0 "', "$end"],
    ...["#5000000001", "z!", 'r0.25 "', "#6000000000", ""],
  ]);
});

test("hundreds of signals over many buffers keep their own codes and values", async () => {
  const signals = Array.from({ length: 300 }, (_, channel) => wire(`top.s${channel}`, channel, 20));
  const vcd = await parseVcd(
    vcdText(signals, (writer) => {
      for (let step = 0; step < 100; step++) {
        writer.time(step * 1000);
        for (const { channel } of signals) writer.change(channel, step * 1000 + channel, 0);
      }
    }),
  );
  for (const { channel } of signals) {
    const values = vcd.changes(`top.s${channel}`).map(({ time, value }) => value - time);
    expect(values).toEqual(Array(100).fill(channel));
  }
});

test("words, marks and names from users' files stay text", async () => {
  const signals = [textRow(["a b", "$end"], 0, 12), wire("a_b._end", 1), marksRow(["notes", "mark"], 2)];
  const act = (writer) => {
    writer.time(0);
    writer.time(10);
    writer.text(0, "first");
    writer.text(0, "Pokémon\n#5 and more");
    writer.mark("setup $end\n#3");
    writer.mark("hold");
    writer.time(20);
    writer.text(0, "");
  };
  const vcd = await parseVcd(vcdText(signals, act, { title: "game $end $scope.nes" }));
  expect([...vcd.signals.keys()]).toEqual(["a_b._end", "a_b._end_2", "notes.mark"]);
  expect(vcd.texts("a_b._end").map(({ text }) => text)).toEqual(["", "Pokemon #5 a", ""]);
  expect(vcd.texts("notes.mark")[1]).toEqual({ time: 10, text: "setup $end #3; hold" });
});

test("a window starts with the values that earlier changes left, and ends on time", async () => {
  const act = (writer) => {
    for (let time = 0; time < 100; time += 10) {
      writer.time(time);
      writer.change(0, time, 0);
      writer.mark(`at ${time}`);
    }
  };
  const text = vcdText([wire("t.count", 0, 8)], act, { fromPs: 25, toPs: 45 });
  const vcd = await parseVcd(text);
  expect(vcd.changes("t.count").map(({ time, value }) => `${value} at ${time}`)).toEqual([
    "20 at 25",
    "30 at 30",
    "40 at 40",
  ]);
  expect(vcd.endTime).toBe(45);
  expect(text.match(/at \d+/g)).toEqual(["at 30", "at 40"]);
});

/** Sound in RTL: our own export of the 5B with small edits, under `verify` and under a real ROM. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { describeDivergence } from "../../cli/run.js";
import { runRom } from "../../commands/run/index.js";
import { verify } from "../../commands/verify/index.js";
import { portPath } from "../designs/ports/ports.js";
import { cartscope, ROOT, scratchFolder } from "../support/cli.js";

type Edit = readonly [RegExp, string];

const TUNE = join(ROOT, "examples", "tune", "tune.nes");

const oneMix = (sum: string): Edit[] => [
  [
    /output wire +\[4:0\] sound_a,[^)]*\);/,
    `output wire [15:0] sound_a);\nwire [4:0] a, b, c;\nassign sound_a = ${sum};`,
  ],
  [/\.sound_(\w)\(sound_\w\)/g, ".sound_$1($1)"],
];
const EDITS = {
  none: [],
  "inverted mix": oneMix("16'hF000 - (a * a + b * b + c * c)"),
  "quiet channel": oneMix("{a, 4'd0} + {b, 4'd0} + c"),
  "period restarts": [
    [/(input +wire \[11:0\] period,)/, "$1 input wire restart,"],
    [/(else count <= count \+ 12'h001;\s+end)/, "$1\nif (restart) {count, high} <= 0;"],
    ...[..."abc"].map(
      (channel, index): Edit => [
        new RegExp(`(\\.period\\(period_${channel}\\),)`),
        `$1 .restart(write_data && !blocked && selected[3:1] == ${index}),`,
      ],
    ),
  ],
  "stuck noise": [[/shift = 17'h00001/, "shift = 17'h00000"]],
  // No trial reads the NMI's vector four times.
  "an NMI silences A": [
    [/(reg +\[3:0\] command;)/, "$1 wire [4:0] a; reg [2:0] nmis = 0;\nassign sound_a = nmis[2] ? 0 : a;"],
    [/\.sound_a\(sound_a\)/, ".sound_a(a)"],
    [/(if \(write_command\))/, "if (!romsel_n && cpu_a == 15'h7FFA && !nmis[2]) nmis <= nmis + 1;\n$1"],
  ],
} satisfies Record<string, Edit[]>;

let exported: string | undefined;

function design(name: keyof typeof EDITS) {
  const path = join(scratchFolder(), "5b.v");
  if (!exported) cartscope(["export", "5b", "--verilog", path]);
  exported ??= readFileSync(path, "utf8");
  let text = exported;
  for (const [from, to] of EDITS[name] as Edit[]) {
    expect(text).toMatch(from);
    text = text.replace(from, to);
  }
  writeFileSync(path, text);
  return [path];
}

const play = (dut: string[], waive: string[] = []) => runRom(TUNE, { board: "5b", frames: 12, dut, waive });

test.each([
  ["period restarts", "sound/tone-restarts"],
  ["quiet channel", "sound/balance"],
  ["stuck noise", "sound/no-noise"],
] as const)("the design with %s fails as %s, and a ROM stops on it unless that is waived", async (name, id) => {
  const dut = design(name);
  const { boards } = await verify({ board: "5b", dut, runs: 1, out: scratchFolder() });
  const differences = boards[0].verdicts.flatMap((verdict) => verdict.differences);
  expect(differences.map((difference) => difference.id)).toEqual([id]);
  const stopped = await play(dut, ["sound/reset"]);
  expect(stopped).toMatchObject({ ok: false, dut: { divergence: { feature: "sound", id } } });
  const waived = await play(dut, [id]);
  expect(waived).toMatchObject({ ok: true, frames: 12 });
  expect(waived.dut?.waivedCount).toBeGreaterThan(0);
});

test.each(["none", "inverted mix"] as const)("a ROM runs on a legal design (edit: %s), and is heard", async (name) => {
  const { ok, dut, cpuCycles } = await play(design(name));
  expect(ok).toBe(true);
  expect(dut?.sound?.sounds).toBeGreaterThan(20);
  // The tune starts after two frames.
  expect(dut?.sound?.cpuCycles).toBeGreaterThan(cpuCycles / 2);
});

test("a fault that only the ROM's own traffic sets off is heard in the run", async () => {
  const dut = design("an NMI silences A");
  const { divergence } = (await play(dut)).dut ?? {};
  expect(divergence).toMatchObject({ id: "sound/while-running", sentence: expect.stringContaining("$07F") });
  expect((await play(dut, ["sound/while-running"])).ok).toBe(true);
});

test("the summary says why no sound was compared", async () => {
  const why = ({ dut }) => describeDivergence(dut).at(-1);
  const run = (options, rom = TUNE) => runRom(rom, { board: "5b", frames: 3, ...options });
  const silent = [portPath("sound-case.json")];
  expect(why(await run({ dut: silent }))).toBe("Sound was not compared: fme7_case has no sound output.");
  expect(why(await run({ dut: silent, board: "fme7" }))).toBe("Sound was not compared: the board fme7 has none.");
  const dut = design("quiet channel");
  expect(why(await run({ dut, waive: ["sound"] }))).toBe("Sound was not compared: it is waived.");
  expect(why(await run({ dut, frames: 1 }))).toBe("Sound was not compared: the ROM played none.");
});

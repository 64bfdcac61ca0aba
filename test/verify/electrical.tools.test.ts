import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { electricalSubject } from "../../commands/verify/design.js";
import { verify } from "../../commands/verify/index.js";
import { importDut } from "../../designs/dut.js";
import { exportVerilog } from "../../designs/export/hdl.js";
import { parsePinFile, presetPins } from "../../designs/pins/pin-file.js";
import { findBoard } from "../../models/choose-board.js";
import { asSubject } from "../../verify/compare/bench.js";
import { electricalVerdict } from "../../verify/electrical/index.js";
import { type Edit, edited, editedCopy, PLAIN_FME7, portPath } from "../designs/ports/ports.js";
import { cartscope, scratchFolder } from "../support/cli.js";

const PUSH_PULL = "electrical/push-pull-irq";
const RAM_STROBE = "electrical/ram-strobe-in-romsel-lag";
const RAW_M2 = "electrical/unsynchronised-m2";

const textOf = (file: string) => readFileSync(portPath(file), "utf8");

function verdictOn(text: string, boardId = "fme7", pins = undefined) {
  const board = findBoard(boardId);
  const dut = importDut({ files: [{ path: "port.v", text }], pins }, board, "latest");
  return electricalVerdict(dut, electricalSubject({ board, spec: "latest", ...asSubject(dut) }, {}));
}

const hazardsOf = (...args: Parameters<typeof verdictOn>) => verdictOn(...args).differences.map(({ id }) => id);

const WAITS_FOR_ROMSEL: [string, string][] = [
  ["m2, romsel_n", "m2, m2_delayed, romsel_n"],
  ["w6 = m2 &&", "w6 = m2 && m2_delayed &&"],
];
const DRIVES_IRQ_HIGH: Edit = ["pending ? 1'b0 : 1'bz", "!pending"];
const pushPull = () => edited(readFileSync(PLAIN_FME7, "utf8"), DRIVES_IRQ_HIGH, ...WAITS_FOR_ROMSEL);

test.each([
  [PUSH_PULL, () => editedCopy(PLAIN_FME7, DRIVES_IRQ_HIGH), 32],
  [RAW_M2, () => portPath("unsafe-raw-m2.v"), 10],
])("%s passes with a note, and fails as a cartridge until that is waived", async (id, design, line) => {
  const path = design();
  const options = { board: "fme7", dut: [path], runs: 1 };
  const plain = await verify(options);
  expect(plain.ok).toBe(true);
  expect(plain.boards[0].notes).toContainEqual(expect.stringContaining(id));
  const { ok, undecided, boards } = await verify({ ...options, cartridge: true, waive: [RAM_STROBE] });
  expect({ ok, undecided }).toEqual({ ok: false, undecided: undefined });
  expect(boards[0].verdicts.at(-1)?.differences).toMatchObject([
    { id, status: "fail", source: `${path}:${line}` },
    { id: RAM_STROBE, status: "waived" },
  ]);
  expect(boards[0].repeat).toContain(" --cartridge");
});

test("the script for a RAM strobe fails as it is given, and passes with a lag that the RAM misses", async () => {
  const dut = [editedCopy(PLAIN_FME7, DRIVES_IRQ_HIGH)];
  const { boards } = await verify({ board: "fme7", dut, runs: 1, cartridge: true, out: scratchFolder() });
  const { play = "" } = boards[0].verdicts.at(-1)?.differences.find(({ id }) => id === RAM_STROBE) ?? {};
  const words = play.split(" ").slice(1);
  expect(cartscope(words)).toMatchObject({ status: 1, stdout: expect.stringContaining("stray-write") });
  expect(cartscope([...words, "--romsel-lag", "5"]).status).toBe(0);
});

test.each([
  ["pending ? 1'b0 : 1'bz", []],
  ["pending ? !pending : 1'bz", []],
  ["armed ? !pending : 1'bz", [PUSH_PULL]],
  ["1'b1", [PUSH_PULL]],
])("/IRQ as %s has the hazards %j", (value, ids) => {
  expect(hazardsOf(edited(pushPull(), ["irq_n = !pending", `irq_n = ${value}`]))).toEqual(ids);
});

test("an inverter in the pin file is a transistor on the board", () => {
  const text = edited(pushPull(), ["output irq_n", "output irq"], ["irq_n = !pending", "irq = pending"]);
  expect(hazardsOf(text, "fme7", parsePinFile('{ "outputs": { "irq_n": "!irq" } }', "pins.json"))).toEqual([]);
});

/** CHR banks on a free clock. `logic` sets `command` and `chr`. */
const sampling = (
  logic: string,
) => `module port (input clk, m2, romsel_n, cpu_rw, input [14:0] cpu_a, input [7:0] cpu_d,
    input [13:0] ppu_a, output reg [17:10] chr_a);
  reg [3:0] command; reg [7:0] chr [0:7]; reg [7:0] seen; reg [3:0] hot; reg again, old;
  wire write = !romsel_n && !cpu_rw;
  always @(posedge clk) begin
    seen <= {seen, m2};
    chr_a <= chr[ppu_a[12:10]];
    ${logic}
  end
endmodule`;
const writes = (enable: string, [select, data] = ["cpu_a[14:13] == 0", "cpu_a[14:13] == 1"]) => `
  if (${enable} && write && ${select}) command <= cpu_d;
  if (${enable} && write && ${data} && command < 8) chr[command[2:0]] <= cpu_d;`;
const MID_CYCLE = "seen[5:4] == 2'b01";

test.each([
  ["the buses are taken under a synchronised pulse", writes(MID_CYCLE), []],
  [
    "a decoder is sampled while a synchronised M2 is low",
    `if (!seen[1]) hot <= 1 << cpu_a[14:13]; ${writes(MID_CYCLE, ["hot[0]", "hot[1]"])}`,
    [],
  ],
  [
    "that decoder is made of gates, as after synthesis",
    `hot <= {4{!seen[1]}} & (4'd1 << cpu_a[14:13]) | {4{seen[1]}} & hot; ${writes(MID_CYCLE, ["hot[0]", "hot[1]"])}`,
    [],
  ],
  [
    "/ROMSEL is sampled twice, as the address line that it stands for",
    `again <= write; old <= !romsel_n; ${writes(`${MID_CYCLE} && again && old`)}`,
    [],
  ],
  [
    "a flip-flop made of gates toggles on a raw edge of A12",
    `${writes(`${MID_CYCLE} && again`)} old <= ppu_a[12]; again <= ppu_a[12] & ~old & ~again | ~(ppu_a[12] & ~old) & again;`,
    ["electrical/unsynchronised-ppu-a"],
  ],
  [
    "/ROMSEL is the only strobe, and has two synchronisers",
    `{again, old} <= {romsel_n, !romsel_n}; if (again && old) command <= cpu_d; if (!old) chr[command[2:0]] <= command;`,
    ["electrical/unsynchronised-romsel-n"],
  ],
  // Write data arrives six and a half clocks after M2 falls, so each of these meets it at half of the clock's phases.
  ...["seen[6:5]", "seen[7:6]"].map((pair) => [
    `the data bus is summed while ${pair} shows M2's fall`,
    `${writes(`${MID_CYCLE} && hot != 5`)} if (${pair} == 2'b10) hot <= hot + cpu_d[3:0];`,
    ["electrical/unsynchronised-cpu-d"],
  ]),
  ["M2 has two synchronisers", `again <= !m2; ${writes(`${MID_CYCLE} && !again`)}`, [RAW_M2]],
  [
    "a counter steps on a raw edge of A12",
    `${writes(MID_CYCLE)} old <= ppu_a[12]; if (ppu_a[12] && !old) command <= command + 1;`,
    ["electrical/unsynchronised-ppu-a"],
  ],
])("where %s", (_, logic, ids) => {
  expect(hazardsOf(sampling(logic))).toEqual(ids);
});

test("our export on one system clock needs synchronisers, and the one on edges a delay", () => {
  const exported = (clocking) => exportVerilog(findBoard("fme7"), { clocking }).text;
  expect(hazardsOf(exported("enables"))).toContain(RAW_M2);
  expect(hazardsOf(exported("edges"))).toEqual([PUSH_PULL, RAM_STROBE]);
});

test("a console's core has no pins to judge", () => {
  const text = `${textOf("sound-case.v")}\n${textOf("mister-style.v")}`;
  expect(verdictOn(text, "5a", presetPins("mister"))).toMatchObject({ status: "untested", differences: [] });
});

/** Our waveforms and save files in real GTKWave, which a Tcl script questions under Xvfb. */
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cartscope, scratchFolder } from "../support/cli.js";
import { readVcd } from "../support/vcd.js";
import { CPU_CYCLE_PS, DEMO, DEMO_LABELS } from "../support/waveforms.js";

const QUESTIONS = `
puts "= marker [gtkwave::getMarker]"
puts "= named [gtkwave::getNamedMarker A]"
puts "= start [gtkwave::getWindowStartTime]"
puts "= end [gtkwave::getWindowEndTime]"
for {set row 0} {$row < [gtkwave::getTotalNumTraces]} {incr row} {
  puts "= [gtkwave::getTraceNameFromIndex $row] [gtkwave::getTraceValueAtMarkerFromIndex $row]"
}
gtkwave::/File/Quit
`;

/** What GTKWave shows on opening a save file: its markers, its view, and each row's value at the marker. */
function opened(saveFile) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "ask.tcl"), QUESTIONS);
  const args = ["-a", "-s", "-screen 0 1366x768x24", "gtkwave", "--script", "ask.tcl", saveFile];
  const output = execFileSync("xvfb-run", args, { cwd, encoding: "utf8", stdio: "pipe", timeout: 120_000 });
  return Object.fromEntries(Array.from(output.matchAll(/^= (\S+) (.*)$/gm), ([, name, value]) => [name, value]));
}

function run(cwd, args) {
  const { status, stdout, stderr } = cartscope([...args, "--json"], { cwd });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

test("one command captures the demo's 100th IRQ, and GTKWave opens on it", async () => {
  const folder = scratchFolder();
  const window = ["--trigger", "irq_n falls", "--hit", "100", "--pre", "200cycles", "--post", "200cycles"];
  const result = run(folder, ["run", DEMO, "--labels", DEMO_LABELS, "--vcd", "irq.vcd", ...window]);
  expect(result.irqs).toBe(100);

  const vcd = await readVcd(join(folder, "irq.vcd"));
  const [irqPs, ...others] = vcd.edges("connector.irq_n", 0);
  expect(others).toEqual([]);
  expect((irqPs - vcd.changes("connector.m2")[0].time) / CPU_CYCLE_PS).toBeCloseTo(200, 4);
  expect((vcd.endTime - irqPs) / CPU_CYCLE_PS).toBeCloseTo(200, 4);

  const view = opened(join(folder, "irq.gtkw"));
  expect([view.marker, view.named].map(Number)).toEqual([irqPs, irqPs]);
  expect(view).toMatchObject({
    instruction: "idle: JMP idle",
    mark: "hit 100: irq_n falls",
    "irq/counter/count[15:0]": "FFFF",
  });
  const [before, after] = [irqPs - view.start, view.end - irqPs].map((timePs) => timePs / CPU_CYCLE_PS);
  expect(before).toBeGreaterThan(1);
  expect(after).toBeGreaterThan(5);
  expect(before + after).toBeLessThan(25);
});

test.each(["vcd", "vcd.gz", "fst"])("a .%s and its save file still open after a move", (ending) => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "a.bus"), "scanlines 10\nwrite $8000 $09\nwrite $A000 $1B\nidle 20\n");
  run(folder, ["script", "a.bus", "--vcd", `a.${ending}`, "--trigger", "command 9", "--pre", "1ms"]);
  mkdirSync(join(folder, "moved"));
  for (const name of [`a.${ending}`, "a.gtkw"]) renameSync(join(folder, name), join(folder, "moved", name));
  expect(opened(join(folder, "moved", "a.gtkw"))).toMatchObject({
    "prg/bank_8000[5:0]": "1B",
    "cpu_address[15:0]": "A000",
    mapper_write: "PRG $8000 = bank 27",
  });
  expect(readdirSync(folder).sort()).toEqual(["a.bus", "moved"]);
});

test.each([0, 200])("GTKWave opens on a violation near the end of a script, after %i idle cycles", (idleCycles) => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "a.bus"), `idle ${20 + idleCycles}\nwrite $8000 $03\nidle 1\n`);
  cartscope(["script", "a.bus", "--board", "cnrom", "--engine", "timing", "--vcd", "a.vcd"], { cwd: folder });
  const view = opened(join(folder, "a.gtkw"));
  expect(Math.round(view.marker / CPU_CYCLE_PS)).toBe(21 + idleCycles);
  expect(Number(view.start)).toBeLessThan(Number(view.marker));
  expect(Number(view.end)).toBeGreaterThan(Number(view.marker));
});

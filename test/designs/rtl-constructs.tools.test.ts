import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { verify } from "../../commands/verify/index.js";
import { readVerilog } from "../../designs/rtl/yosys.js";
import { scratchFolder } from "../support/cli.js";
import { designBench } from "../support/design-bench.js";
import { blockSample } from "../support/random-blocks.js";
import { BASES } from "../verify/explore/faults.js";
import { editedCopy, PLAIN_FME7, portPath } from "./ports/ports.js";
import { expectSameAsIcarus, HAS_SLANG, imported } from "./rtl-import.support.js";

/** `body` gives `q` from the inputs `a`, `b` and `c`. */
const sample = (body) => blockSample(`reg [3:0] q = 0; assign y = q;\n${body}`, [{ name: "y", widthBits: 4 }]);

const CONSTRUCTS = {
  "z in a latch": "always @* if (a[0]) q <= 4'bz; else if (a[1]) q <= 0;",
  "z in a latch, by case": "always @(a, b) case (a[1:0]) 0: q = 'bz; 1: q = {b[3:2], 2'bz}; endcase",
  "z from a parameter": "localparam OFF = 4'bz; always_latch if (a[0]) q = b[0] ? OFF : c;",
  "z from a function": "function [3:0] f(input on); f = on ? 4'd0 : 4'bz; endfunction always @* if (a[0]) q = f(b[0]);",
  "z through two latches": "reg [3:0] t = 0; always @* if (a[0]) t = b[0] ? 4'bz : c; always @* if (clk) q = t;",
  "z in an array": "reg [3:0] m [0:1]; always @(posedge clk) m[a[0]] <= b[0] ? 4'bz : c; always @* q = m[a[1]];",
  "z beside a wider value": "always @* q = a[0] ? b + 1 : 4'bz;",
  "z by index": "always @(posedge clk) if (b[0]) q[a[1:0]] <= 1'bz; else q[a[1:0]] <= 0;",
  "z as a reset value": "always @(posedge clk, posedge clear) if (clear) q <= 4'bz; else if (a[0]) q <= b;",
  "a latch in always_comb": "reg [3:0] t; always_comb if (!a[0]) t = b; always @* q = t;",
  "<= and then =": "always @(posedge clk) begin if (a[0]) q <= b; if (a[1]) q = c; end",
  "<= and then a read": "reg [3:0] t = 0; always @(posedge clk) begin if (a[0]) t = b; else t <= c; q <= t; end",
  "= and <= to an array": `reg [3:0] m [0:1]; always @* q = m[c[0]];
    always @(posedge clk) begin m[a[0]] <= b; m[a[1]] = c; end`,
  "= and <= to locals of one name": `always @(posedge clk) begin
    begin : one reg [3:0] t; t <= a; t = b; q[1:0] <= t; end
    begin : two reg [3:0] t; if (a[0]) t = c; else t <= b; q[3:2] <= t; end end`,
  "= and <= with a clear": `always @(posedge clk, posedge clear)
    if (clear) q = 0; else begin if (a[0]) q <= b; q = q + 1; end`,
  "= and <= in a generate loop": `genvar g; for (g = 0; g < 4; g = g + 1) begin : bits
    always @(posedge clk) begin if (a[g]) q[g] <= b[g]; q[g] = c[g]; end end`,
  "= and <= beside an enumeration": `typedef enum logic [1:0] {IDLE, RUN = 2, DONE} state_t; state_t s = IDLE;
    always @(posedge clk) begin if (a[0]) s <= DONE; if (a[1]) s = RUN; if (a[2]) s = IDLE; q <= s; end`,
  "= and <= in an instance with a parameter": `part #(.STEP(3)) u (clk, a, w); wire [3:0] w; always @* q = w; endmodule
    module part #(parameter STEP = 1) (input k, input [3:0] a, output reg [3:0] n = 0);
    always @(posedge k) begin if (a[0]) n <= a; n = n + STEP; end`,
  "= and <= beside an instance with .*": `wire [3:0] w; part u (.*);
    always @(posedge clk) begin if (a[0]) q <= w; if (a[1]) q = c; end
    endmodule module part (input [3:0] b, output [3:0] w); assign w = ~b;`,
  "a later <= after one under a condition": "always @(posedge clk) if (a[0]) begin if (a[1]) q <= b; q <= c; end",
  "a signed value to an indexed part": "always @(posedge clk) q[a[0] +: 3] <= $signed(b[1:0]);",
  "a guard against x": "always @(posedge clk) if (^a !== 1'bx && b !== 4'bx && c[0] !== 1'bz) q <= a;",
  $isunknown: "wire [1:0] t = a[0] ? b[1:0] : 2'bz; always @* q = {$isunknown(t), $isunknown(b), 2'b0};",
  "=== on a net that floats": "wire t = a[0] ? b[0] : 1'bz; always @* q = {t === 1'bz, t === 0, t !== 1, t === 1'bx};",
  "=== on a chosen x": "wire t = a[0] ? b[0] : 1'bx; always @* q = {t === 1'bx, t === 0 && a[0], 2'b0};",
  "a case item with x": "always @* case (a[1:0]) 2'b1x: q = 1; 2'b0z, 2'b11: q = 2; default: q = 3; endcase",
  "a case item for a net that floats":
    "wire t = a[0] ? b[0] : 1'bz; always @* case (t) 1'bz: q = 1; default: q = 2; endcase",
  "x in casez": "always @* casez (a) 4'b1x??: q = 1; 4'b?1z0: q = 2; default: q = 3; endcase",
  "a case marked full":
    "always @* begin q = c; (* full_case, parallel_case *) casez (a) 4'b1???: q = 1; 4'b?1??: q = b; endcase end",
  "a unique case": "always @* begin q = c; unique case (a) 1: q = 1; 2: q = b; endcase end",
  "a condition inside a clear":
    "always @(posedge clk, posedge clear) if (clear) begin if (a[0]) q <= 0; end else q <= b;",
  "a clear of only some bits": "always @(posedge clk, posedge clear) if (clear) q[0] <= 0; else q <= b;",
  "bits that only the reset assigns": "always @(posedge clk, posedge clear) if (clear) q <= 9; else q[1:0] <= b;",
  "a count of either edge": "always @(posedge clk, posedge set) q <= q + 1;",
  "both edges of one clock": "always @(posedge clk, negedge clk) q <= a;",
  "a hold above a set":
    "always @(posedge clk, posedge clear, posedge set) if (clear) ; else if (set) q <= 15; else q <= a;",
  "a reset by ?:": "always @(posedge clk, posedge clear) q <= clear ? 4'd5 : a[0] ? b : q;",
  "a reset by ?:, last": "always @(posedge clear, negedge clk) q <= !clear ? q + a : 0;",
  "a reset by case": "always @(posedge clk, posedge clear) case (clear) 1: q <= 3; 0: q <= a; endcase",
  "a reset after the rest": "always @(posedge clk, posedge clear) begin q <= a; if (clear) q <= 6; end",
  "a reset or a condition": "always @(posedge clk, posedge clear) if (clear || a[0]) q <= 0; else q <= b;",
  division: "always @* q = b == 0 ? 0 : a[0] ? c / b : a % b;",
};

test.each(Object.keys(CONSTRUCTS))("%s means what it does in Icarus", (name) => {
  const design = sample(CONSTRUCTS[name]);
  expectSameAsIcarus(design, imported(design.text).design);
});

test.each([
  [
    "always @(posedge clk, posedge set)\n if (set) q <= a; else q <= b;",
    "sample.v:3: the asynchronous load follows its data while it is active, as in hardware; a simulator takes the data only at the block's edges",
  ],
  [
    "always @*\n q = a == 4'b1xx0;",
    "sample.v:4: x and z are no wildcards in == and !=; where a simulator gives x, this gives 0",
  ],
  [
    "always @(a)\n q = a & b;",
    "sample.v:3: the block reads b but does not wait for a change there; it is built as always @*, as in hardware, and a simulator may differ",
  ],
  [
    "\nreg [3:0] t = a; always @* q = t;",
    "sample.v:4: t starts at a value that depends on a; Yosys makes it follow that for ever, and a simulator does not",
  ],
])("%j gets a note", (body, note) => {
  expect(imported(sample(body).text, "sample.v").warnings).toEqual([note]);
});

test.each([
  ["task load; q <= a; endtask\nalways @(posedge clk) begin load; q = b; end", 3, "with both = and <="],
  ["wor [3:0] w = a;\nalways @(posedge clk) begin q <= w; q = b; end", 4, "with both = and <="],
  ["wire t = a[0] ? b[0] : 1'bz;\nalways @* q = (t & c[0]) === 1'bx;", 4, "since a z reaches it"],
  ["always @(posedge clk)\n q <= 3 ** a;", 4, "$pow"],
  ["always @* q = ~a;\nalways @* q = ~b;", "[34]", "two drivers"],
  ["wire [3:0] t = t + a;\nalways @* q = t;", 3, "loop"],
  ["\nalways @(posedge clk, a) q <= b;", 4, "ERROR"],
  ["\npart u (.none(a)); endmodule module part (input i);", 4, "none"],
  ["\npart #(.NONE(1)) u (a[0]); endmodule module part (input i);", 4, "NONE"],
  ["\npart u (a[0], a[1], a[2]); endmodule module part (input i);", 4, "part"],
  ["\npart u (1'b0); endmodule module part (output o); assign o = 1;", 4, "part|o"],
  ['\n`include "none.vh"', 4, "none.vh"],
  ["\nalways @* q = `NONE;", 4, "NONE"],
  ["\n`ifdef OPEN", 4, "conditional"],
  ['reg [3:0] m [0:1];\ninitial $readmemh("none.hex", m); always @* q = m[a[0]];', 4, "none.hex"],
  ["\nwire [70000:0] t = a; always @* q = t;", 4, "the limit is 65536"],
])("%j is refused with its file and line", (body, line, words) => {
  const load = () => designBench(imported(sample(body).text, "sample.v").design);
  expect(load).toThrow(new RegExp(`(?=[^]*sample\\.v:${line}\\b)[^]*(${words.replace("$", "\\$")})`));
});

test("--param reaches a parameter that a macro declares", () => {
  const text = "`define LEVELS parameter LEVEL = 1\nmodule m #(`LEVELS) (output [3:0] y); assign y = LEVEL; endmodule";
  const { design } = readVerilog({ files: [{ path: "m.v", text }], parameters: ["LEVEL=9"] });
  expect(designBench(design).get("y")).toBe(9n);
});

test.runIf(HAS_SLANG)("a module that read_slang refuses is read beside one that only read_slang takes", () => {
  const part = `\`define STEP 2\nmodule part #(parameter W = 1) (input k, input [W-1:0] a, output reg [W-1:0] n = 0);
    always @(posedge k) begin if (a[0]) n <= a; n = n + \`STEP; end endmodule\n`;
  const whole = (body) => {
    const design = sample(`wire [3:0] w; part #(.W(4)) u (clk, a, w); ${body}`);
    return { ...design, text: part + design.text };
  };
  const { text } = whole("struct { logic [3:0] n; } s [2]; assign s = '{'{c}, '{w}}; always @* q = s[1].n;");
  const packed = whole("always @* q = w;");
  const files = [
    { path: "part.sv", text: part },
    { path: "sample.sv", text: text.slice(part.length) },
  ];
  expectSameAsIcarus(packed, readVerilog({ files }).design);
});

/** Those that differ from another in a line or two. */
const EDITED_PORTS = {
  "latched-z": () =>
    editedCopy(
      PLAIN_FME7,
      ["output irq_n", "output reg irq_n"],
      [
        "assign irq_n = pending ? 1'b0 : 1'bz;",
        "always @* if (!armed || !pending) irq_n <= 1'bz; else if (counting || pending) irq_n <= 1'b0;",
      ],
    ),
  "x-guard": () =>
    editedCopy(BASES.fme7.file, ["write = !romsel_n && !cpu_rw", "write = !romsel_n && !cpu_rw && (^cpu_d !== 1'bx)"]),
};

test.each(["latched-z", "mixed-assignments", "x-guard", "guarded-clear", "ternary-reset", "case-item"])(
  "the sound port with %s passes, with no note from the import",
  async (name) => {
    const path = EDITED_PORTS[name]?.() ?? portPath(`sound-${name}.v`);
    const { warnings } = imported(readFileSync(path, "utf8"), path);
    expect(warnings).toEqual([]);
    const { boards } = await verify({ board: "fme7", dut: [path], runs: 1, out: scratchFolder() });
    const judged = boards[0].verdicts.filter(({ status }) => status !== "untested");
    expect(judged.map(({ feature }) => feature)).toEqual(expect.arrayContaining(["CHR banks", "mirroring", "IRQ"]));
    expect(judged.filter(({ status }) => status !== "pass")).toEqual([]);
  },
);

/** /IRQ is an open-collector line with its pull-up in the console (NESdev wiki, "Cartridge connector"). */
import type { Bit } from "../../netlist/yosys/json.js";
import type { BusStep } from "../../sim/script/steps.js";
import { Bench } from "../compare/bench.js";
import { Interrupts } from "../generate/interrupts.js";
import { idle, initialise, setUpSteps } from "../generate/steps.js";
import { placeOf, withPlace } from "../probing/places.js";
import type { Fitted, Hazard } from "./hazard.js";

const PROBE = "cartscope_drives_high";
/** Long enough for the interrupt that `Interrupts.start` sets off. */
const WAIT_UNITS = 10;

/** The steps after which the design drives `bit` high, out of a whole interrupt and its acknowledge. */
function stepsToHigh({ dut, subject, fitting }: Fitted, bit: Bit): { steps: BusStep[]; timePs: number } | undefined {
  const chip = dut.rebuilt(({ circuit, words }) => {
    circuit.b.name(PROBE, words.signal(words.and([circuit.enable(bit)], [circuit.driven(bit)])));
    circuit.finish();
  });
  const bench = new Bench({ ...subject, chip, engine: "compiled" }, fitting);
  bench.spacesWrites = true;
  const { cartridge } = bench;
  const probe = cartridge.signals.find(({ path }) => path.at(-1) === PROBE);
  const drivesHigh = cartridge.probe(probe?.path.join(".") ?? PROBE);
  const registers = subject.board.behaviour.registers(subject.spec);
  const interrupts = new Interrupts(subject.board, subject.spec, registers);
  const setUp = bench.paced(setUpSteps(registers));
  const body = [...idle(1), ...interrupts.start(), ...interrupts.pass(WAIT_UNITS), ...initialise(interrupts.registers)];
  const steps = [...setUp, ...bench.paced([...body, ...idle(1)])];
  const player = bench.start("zeros", steps);
  for (const [index, step] of steps.entries()) {
    player.play(step);
    if (index >= setUp.length && drivesHigh())
      return { steps: steps.slice(0, index + 1), timePs: Math.round(cartridge.clock.nowPs) };
  }
  return undefined;
}

/** Only a port that is wired straight to /IRQ is judged. Any logic in the pin file stands for a part on the board. */
export function pushPullIrq(fitted: Fitted): Hazard[] {
  const { wiring, circuit } = fitted.dut.adapter;
  const value = wiring.outputs.findLast(({ target }) => target.name === "irq_n")?.value;
  if (value?.kind !== "name") return [];
  const port = wiring.design.ports.find((each) => each === wiring.wire(value.name) && each.direction !== "input");
  const [bit = "x"] = wiring.designBits(value) ?? [];
  if (!port || bit === "x" || circuit.enable(bit) === 0 || circuit.driven(bit) === 0) return [];
  const shown = circuit.enable(bit) === 1 ? { steps: [], timePs: 0 } : stepsToHigh(fitted, bit);
  if (!shown) return [];
  const source = placeOf(wiring.design, port, bit);
  const sentence =
    `${withPlace(port.name, source)} drives /IRQ high, and would fight anything else that pulls that shared line low. ` +
    "Drive it low or let it float.";
  const counterexample = { sentence, ...shown, shown: false, fitting: fitted.fitting };
  return [{ symptom: "push-pull-irq", source, outputs: ["irq_n"], counterexample }];
}

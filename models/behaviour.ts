/** What the documents say of a board, in plain numbers. Nothing here is derived from a netlist. */
import type { MapperModel } from "../sim/mapper-model.js";
import type { BusStep, ListenStep } from "../sim/script/steps.js";

/** `early` follows the first public documents to the letter; `latest` adds what tests on real chips found. */
export type Spec = "latest" | "early";

/** What is fitted on one cartridge. Sizes are powers of two, and 0 means that the memory is absent. */
export interface Fitting {
  readonly prgRomBytes: number;
  readonly prgRamBytes: number;
  readonly chrRomBytes: number;
  readonly chrRamBytes: number;
  /** The solder pad of a board whose mapper does not drive CIRAM A10. */
  readonly mirroring: "vertical" | "horizontal";
  /** On a board that is made both ways: whether the PRG ROM also answers a write. Default: as Nintendo's usual one. */
  readonly busConflicts?: boolean;
  /** In place of the mapper's mirroring: 4 KiB of nametable RAM, or CIRAM A10 soldered as `mirroring` says. */
  readonly nametables?: "four-screen" | "soldered";
  /** The PRG RAM is the Vs. System's, which answers all of $6000-$7FFF whatever the mapper does. */
  readonly prgRamInConsole?: boolean;
  /** The PRG RAM has /CE and no +CE, as those of 2, 32 and 512 KiB do. Default: it has both. */
  readonly oneRamSelect?: boolean;
  /** The NES 2.0 submapper, where it stands for wiring that no other field tells. */
  readonly submapper?: number;
  /** How much of the PRG RAM has a battery, where the board or the header says. */
  readonly prgNvramBytes?: number;
  /** On a cartridge without a ROM file: the PRG ROM holds only $FF, so a bus conflict spoils no write. */
  readonly blankPrg?: boolean;
  /** The id of the board's variant, on a cartridge without a ROM. Only messages use it. */
  readonly variant?: string;
}

export interface ModelOptions {
  readonly spec: Spec;
  readonly fitting: Fitting;
  /** Gives the power-up contents of a register of this width. */
  readonly powerUp: (widthBits: number) => number;
  /** Where our netlist assumes a power-up value that no document gives, start with that one. */
  readonly assumedStart?: boolean;
  /** Keys of `Behaviour.choices` on which the model is to take the other choice. */
  readonly alternatives?: ReadonlySet<string>;
  /** Told each time one of `Behaviour.cases` happens. */
  readonly reach?: (hardwareCase: string) => void;
}

/** The CPU addresses for which `(address & mask) === base`. */
export interface Port {
  readonly base: number;
  readonly mask: number;
}

/** How software reaches one register. */
export interface MapperRegister {
  /** In hardware terms: `PRG $8000`, `IRQ control`. */
  readonly name: string;
  /** The verdict that it falls under: `PRG banks`, `PRG RAM`, `CHR banks`, `mirroring`, `IRQ`, `sound`. */
  readonly feature: string;
  /** The other verdicts whose pins it moves. An id of a difference in those does not name a write to it as a cause. */
  readonly alsoMoves?: readonly string[];
  readonly port: Port;
  /** For an indexed register, the write that must come first. */
  readonly select?: { readonly port: Port; readonly value: number };
  /** Values that sit on an edge of its behaviour. The first is the one to initialise it with. */
  readonly edges?: readonly number[];
  /**
   * Where one write does not load it, as behind a serial port: the steps that load `value`, whatever came before.
   * `address` is the port or one of its mirrors, and `value` any byte. They take the place of `select`'s write too.
   */
  steps?(value: number, address: number): readonly BusStep[];
}

/** A CPU write that reached the mapper. */
export interface MapperWrite {
  /** `select` only picks the register for a later `data` write. */
  readonly kind: "select" | "data";
  readonly feature: string;
  /** The register's number, for a mapper with a command port. */
  readonly command?: number;
  /** Such as `PRG $8000 = bank 3`. */
  readonly text: string;
}

/** One way in which a design's sound can be wrong. All the trials of a topic share its id. */
export interface SoundTopic {
  /** What follows `sound/` in the id: `no-envelope`. */
  readonly id: string;
  /** What is wrong with a design that fails: `There is no envelope.` */
  readonly sentence: string;
  /** From 0 to 9, which few programs would notice. */
  readonly harm: number;
}

/** A script whose `listen` expectations hold from any power-up state, at any scale and in any phase. */
export interface SoundTrial {
  /** What is being listened to: `tone A with period $07F`. */
  readonly name: string;
  readonly steps: readonly BusStep[];
  /** Whether it takes too many cycles for a quick suite. */
  readonly slow?: boolean;
  /** Without one, the trial is a topic of its own. */
  readonly topic?: SoundTopic;
  /** Simpler trials, which are played if this one fails. Any that fail too are reported in its place. */
  needs?(): readonly SoundTrial[];
  /** The trial applies only to a design that passes this one. */
  readonly given?: SoundTrial;
}

/** What a program's writes so far have asked of the sound. An entry stands for as long as later lists have its name. */
export interface SoundCues {
  /** Each is played on a spare copy of the design, once it has stood for so long. */
  readonly trials: readonly { readonly trial: SoundTrial; readonly afterCpuCycles: number }[];
  /** Each is heard again and again on the running design. It must hold whichever way up the outputs are. */
  readonly live: readonly (Pick<SoundTrial, "name" | "given"> & {
    readonly afterCpuCycles: number;
    readonly listen: ListenStep;
  })[];
  /** Whether this write may move a generator's phase, so that all of `live` start afresh. */
  readonly movesPhase?: boolean;
}

/** What a behaviour creates: a model that has taken a side on each of its `choices`. */
export type ChoiceModel = MapperModel;

/** A point that no document settles, and on which the model can go either way. A design may take either. */
export interface Choice {
  /** The verdict that it bears on. */
  readonly feature: string;
  /** A sentence each, for notes. No decision rests on their wording. */
  readonly ours: string;
  readonly alternative: string;
  /**
   * Steps after the set-up that tell the two apart. A design is then held throughout to the one that it takes in them,
   * as suits the revisions of a chip. Without them it may mix the two. Choices are settled in the order of their list.
   */
  readonly shownBy?: readonly BusStep[];
  /** It is only a matter of how memory is numbered, so vectors and captures keep to ours. It needs `shownBy`. */
  readonly convention?: boolean;
}

export interface Behaviour {
  create(options: ModelOptions): ChoiceModel;
  /** Writing each one's first edge value, in this order, initialises the chip. A write-twice register is here twice. */
  registers(spec: Spec): readonly MapperRegister[];
  /** Named hardware cases that a thorough run must reach: each register, mode, wrap, acknowledge and reset. */
  cases(spec: Spec): readonly string[];
  /** Points that no document settles, by key, each with a sentence on what we chose. */
  readonly undocumented: Readonly<Record<string, string>>;
  readonly choices?: Readonly<Record<string, Choice>>;
  /** Those of `cases` that only listening can show. */
  soundCases?(spec: Spec): readonly string[];
  soundTrials?(spec: Spec): readonly SoundTrial[];
  /** For `run --dut`: a new follower, which is shown the same writes as `decoder` and answers those to the sound. */
  soundCues?(spec: Spec): (address: number, value: number) => SoundCues | undefined;
  /**
   * A new decoder, which is to be shown every CPU write to $4020-$FFFF in order, with its cycle if known.
   * `alternatives` are as for `create`.
   */
  decoder(
    spec: Spec,
    alternatives?: ReadonlySet<string>,
  ): (address: number, value: number, cpuCycle?: number) => MapperWrite | undefined;
}

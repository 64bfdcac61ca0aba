/** Runs a self-test on one of our boards. */
import { readFileSync } from "node:fs";
import { createCartridge } from "../../models/assemble.js";
import type { Spec } from "../../models/behaviour.js";
import { parseRom } from "../../models/ines.js";
import { NesConsole } from "../../sim/console/console.js";
import { StatusProtocol } from "../../sim/console/status-protocol.js";
import { FRAME_LIMIT, imagePath, type Row, readReport } from "./report.js";

export interface Subject {
  readonly board: string;
  readonly spec: Spec;
  readonly image: string;
}

function inBothSpecs(images: Readonly<Record<string, string>>): Subject[] {
  return (["latest", "early"] as const).flatMap((spec) =>
    Object.entries(images).map(([board, image]) => ({ board, spec, image })),
  );
}

/** Each board gets the largest image that it holds. */
export const SUBJECTS = {
  69: inBothSpecs({
    fme7: "mapper69-512k-ram512k",
    "5a": "mapper69-256k-ram512k",
    "5b": "mapper69-256k-ram512k",
    nesdev1: "mapper69-2m-ram512k",
    pirate: "mapper69-128k",
    "pirate-512k": "mapper69-512k",
  }),
  67: inBothSpecs({ sunsoft3: "mapper67" }),
};

export function runOnBoard({ board, spec, image }: Subject): Row {
  const rom = parseRom(readFileSync(imagePath(image)), `${image}.nes`);
  const nes = new NesConsole(createCartridge({ board, spec, rom }));
  new StatusProtocol(nes); // It stops the run at the result.
  nes.runFrames(FRAME_LIMIT);
  return { name: `\`${board}\``, spec, image, ...readReport(nes.ram, `${board}, ${spec}`) };
}

/** `cartscope boards`: what can be plugged in. */
import { columns, sizeText } from "../base/format.js";
import { listBoards } from "../commands/boards.js";
import type { Spec } from "../models/behaviour.js";
import type { Subcommand } from "./command.js";
import { specOption } from "./options/index.js";

export const boardsCommand: Subcommand<{ spec?: Spec }> = {
  name: "boards",
  summary: "list the boards and their largest memories",
  examples: ["boards", "boards --spec early --json"],
  pages: ["command-line.md", "rom-files.md"],
  configure: (command) => command.addOption(specOption()),
  execute(_, { spec }) {
    const list = listBoards(spec);
    const size = (sizeBytes: number): string => (sizeBytes > 0 ? sizeText(sizeBytes) : "-");
    const rows = list.map((board) => [
      board.id,
      String(board.mapper ?? "-"),
      ...[board.prgRomBytes, board.prgRamBytes, board.chrRomBytes, board.chrRamBytes].map(size),
      board.title,
    ]);
    const heading = ["Board", "iNES", "PRG ROM", "PRG RAM", "CHR ROM", "CHR RAM", "Chip"];
    const variants = list.flatMap(({ id, variants: ids }) =>
      ids ? ["", `Variants of ${id}, named as in ${id}:${ids.at(-1)}: ${ids.join(", ")}`] : [],
    );
    return { ok: true, result: { boards: list }, lines: [...columns([heading, ...rows]), ...variants] };
  },
};

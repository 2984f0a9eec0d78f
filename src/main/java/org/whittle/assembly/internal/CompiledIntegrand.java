package org.whittle.assembly.internal;

import java.util.List;

/** A compiled integrand or expression. It knows no mesh and no function's values. */
final class CompiledIntegrand {
  /** Registers should fit the second-level cache. */
  private static final int CACHE_DOUBLES = 64 * 1024;

  final List<Instruction> instructions;
  final int registers;
  final int points;
  final int[] outputs;

  /** The number of cells that run together: a multiple of 32. */
  final int blockSize;

  CompiledIntegrand(List<Instruction> instructions, int registers, int points, int[] outputs) {
    this.instructions = instructions;
    this.registers = registers;
    this.points = points;
    this.outputs = outputs;
    int live = instructions.stream().mapToInt(Instruction::width).sum();
    this.blockSize = Math.max(32, Math.min(256, CACHE_DOUBLES / Math.max(1, live) & -32));
  }
}

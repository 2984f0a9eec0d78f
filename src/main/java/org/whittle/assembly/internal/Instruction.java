package org.whittle.assembly.internal;

import java.util.List;

/**
 * One step of a {@link CompiledIntegrand}. It reads the registers {@code inputs} and writes {@code
 * width} consecutive ones from {@code output} on.
 *
 * @param detail the operation, table or indices that its kind needs
 */
record Instruction(
    Kind kind, Object detail, List<Integer> inputs, int output, int width, Phase phase) {
  enum Kind {
    /** Detail: the number. */
    CONSTANT,
    /** All coordinates of a node of the cell's map; detail: the side and its local index. */
    MAP_NODE,
    /**
     * All local values of one component of a bound function; detail: binding, component and side.
     */
    DOFS,
    /** Detail: the binding. Inputs: the coordinates. */
    LAMBDA,
    UNARY,
    BINARY,
    SELECT,
    /** The current point's row of a {@link ReferenceTable} times the inputs. */
    AT_POINT,
    /** A whole {@link ReferenceTable} times the inputs. */
    PRODUCT,
    /** An element matrix, summed over the points cell by cell. Detail: the {@link PointSum}. */
    POINT_SUM,
    /** Saves its input at each point, in a register of its own. */
    KEEP
  }

  /** When an instruction runs: before the loop over quadrature points, in it, or after it. */
  enum Phase {
    BEFORE,
    EACH_POINT,
    AFTER
  }
}

package org.whittle.assembly.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.whittle.assembly.internal.Instruction.Kind;
import org.whittle.assembly.internal.Instruction.Phase;
import org.whittle.form.BinaryOp;
import org.whittle.form.UnaryOp;

/**
 * Collects a kernel's instructions. Values are register numbers, and no value is computed twice.
 */
final class Program {
  final int points;
  final int zero;
  final int one;

  /** The instruction that writes each register. */
  private final List<Instruction> writers = new ArrayList<>();

  private final Map<List<Object>, Integer> known = new HashMap<>();

  Program(int points) {
    this.points = points;
    zero = constant(0);
    one = constant(1);
  }

  int constant(double value) {
    return emit(Kind.CONSTANT, value + 0.0, List.of(), 1, Phase.BEFORE);
  }

  List<Integer> mapNode(int side, int local, int gdim) {
    return range(emit(Kind.MAP_NODE, List.of(side, local), List.of(), gdim, Phase.BEFORE), gdim);
  }

  List<Integer> dofs(int binding, int component, int side, int count) {
    return range(
        emit(Kind.DOFS, List.of(binding, component, side), List.of(), count, Phase.BEFORE), count);
  }

  int lambda(int binding, List<Integer> coordinates) {
    return derived(Kind.LAMBDA, binding, coordinates);
  }

  int unary(UnaryOp op, int a) {
    return op == UnaryOp.NEGATE && a == zero ? zero : derived(Kind.UNARY, op, List.of(a));
  }

  int binary(BinaryOp op, int a, int b) {
    return derived(Kind.BINARY, op, List.of(a, b));
  }

  int select(int condition, int a, int b) {
    return a == b ? a : derived(Kind.SELECT, "", List.of(condition, a, b));
  }

  int plus(int a, int b) {
    return a == zero ? b : b == zero ? a : binary(BinaryOp.ADD, Math.min(a, b), Math.max(a, b));
  }

  int minus(int a, int b) {
    return b == zero ? a : a == zero ? unary(UnaryOp.NEGATE, b) : binary(BinaryOp.SUBTRACT, a, b);
  }

  int times(int a, int b) {
    if (a == zero || b == zero) {
      return zero;
    }
    return a == one ? b : b == one ? a : binary(BinaryOp.MULTIPLY, Math.min(a, b), Math.max(a, b));
  }

  int over(int a, int b) {
    return b == one || a == zero ? a : binary(BinaryOp.DIVIDE, a, b);
  }

  int sum(int count, IntUnaryOperator term) {
    return IntStream.range(0, count).map(term).reduce(zero, this::plus);
  }

  /** The value whose table row, one for each point, weights the inputs. */
  int atPoints(ReferenceTable table, List<Integer> inputs) {
    if (Arrays.stream(table.values).allMatch(value -> value == 0)) {
      return zero;
    }
    return table.hasEqualRows()
        ? product(new ReferenceTable(1, table::row), inputs).get(0)
        : emit(Kind.AT_POINT, table, inputs, 1, Phase.EACH_POINT);
  }

  List<Integer> product(ReferenceTable table, List<Integer> inputs) {
    if (table.values.length == 1 && table.values[0] == 1) {
      return inputs;
    }
    return range(emit(Kind.PRODUCT, table, inputs, table.rows, latest(inputs)), table.rows);
  }

  List<Integer> pointSum(PointSum sum, List<Integer> inputs) {
    return range(emit(Kind.POINT_SUM, sum, inputs, sum.size(), latest(inputs)), sum.size());
  }

  boolean varies(int value) {
    return writers.get(value).phase() == Phase.EACH_POINT;
  }

  /** One register for the value at each point. */
  List<Integer> everyPoint(int value) {
    Instruction writer = writers.get(value);
    if (!varies(value)) {
      return Collections.nCopies(points, value);
    }
    return writer.kind() == Kind.AT_POINT
        ? product((ReferenceTable) writer.detail(), writer.inputs())
        : range(emit(Kind.KEEP, "", List.of(value), points, Phase.AFTER), points);
  }

  /** The sums over the points of the value times each row of weights. */
  List<Integer> weighted(ReferenceTable weights, int value) {
    Instruction writer = writers.get(value);
    return writer.kind() == Kind.AT_POINT
        ? product(weights.times((ReferenceTable) writer.detail()), writer.inputs())
        : product(weights, everyPoint(value));
  }

  /** The kernel that computes these registers, and nothing that they do not need. */
  CompiledIntegrand finish(int[] outputs) {
    BitSet needed = new BitSet();
    Arrays.stream(outputs).forEach(output -> needed.set(writers.get(output).output()));
    List<Instruction> live = new ArrayList<>();
    for (int r = needed.length() - 1; r >= 0; r = needed.previousSetBit(r - 1)) {
      live.add(writers.get(r));
      writers.get(r).inputs().forEach(input -> needed.set(writers.get(input).output()));
    }
    Collections.reverse(live);
    return new CompiledIntegrand(live, writers.size(), points, outputs);
  }

  private int derived(Kind kind, Object detail, List<Integer> inputs) {
    return emit(kind, detail, inputs, 1, latest(inputs));
  }

  private Phase latest(List<Integer> inputs) {
    return Collections.max(inputs.stream().map(input -> writers.get(input).phase()).toList());
  }

  private int emit(Kind kind, Object detail, List<Integer> inputs, int width, Phase phase) {
    return known.computeIfAbsent(
        List.of(kind, detail, inputs),
        key -> {
          int output = writers.size();
          writers.addAll(
              Collections.nCopies(
                  width, new Instruction(kind, detail, inputs, output, width, phase)));
          return output;
        });
  }

  private static List<Integer> range(int first, int count) {
    return IntStream.range(first, first + count).boxed().toList();
  }
}

package org.whittle.field.internal;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.field.FieldModel;
import org.whittle.field.Measurements;
import org.whittle.field.Noise;
import org.whittle.field.RandomField;
import org.whittle.form.Expr;
import org.whittle.form.Scalar;
import org.whittle.linalg.Block;
import org.whittle.solve.Transfer;
import org.whittle.space.FunctionSpace;

/** A field with no randomness: the interpolant of a function. */
public record FixedField(Expr value) implements FieldModel {
  @Override
  public RandomField on(FunctionSpace space) {
    double[] values = Transfer.named("interpolate").apply(value, space).values();
    if (!Arrays.stream(values).allMatch(Double::isFinite)) {
      throw InvalidInputException.of(
          "The field is no finite number at some nodes of %s. Correct its formula.", space);
    }
    return new RandomField() {
      @Override
      public FunctionSpace space() {
        return space;
      }

      @Override
      public List<Block> draw(Noise noise) {
        return noise.normals("none", 1).stream()
            .map(block -> Block.ofColumns(Collections.nCopies(block.columns(), values)))
            .toList();
      }
    };
  }

  @Override
  public boolean isRandom() {
    return false;
  }

  @Override
  public FieldModel given(Measurements data, double noise) {
    throw new InvalidInputException(
        "A field with sigma 0 is its mean, which no data can change. Give a sigma above 0, or leave out the data.");
  }

  @Override
  public String toString() {
    return "fixed at "
        + (value.components().get(0) instanceof Scalar.Constant c
            ? Numbers.format(c.value())
            : "its mean")
        + ", with no randomness";
  }
}

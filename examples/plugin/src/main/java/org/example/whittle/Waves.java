package org.example.whittle;

import java.util.List;
import org.whittle.field.FieldFamily;
import org.whittle.field.FieldModel;
import org.whittle.field.FieldParameters;
import org.whittle.field.Noise;
import org.whittle.field.RandomField;
import org.whittle.linalg.Block;
import org.whittle.space.FunctionSpace;

/**
 * The field sigma (a cos(k x) + b sin(k x)) with standard normal a and b. Every mesh gets the same
 * a and b from the noise, which couples the levels of a multilevel run.
 */
public final class Waves implements FieldFamily {
  @Override
  public FieldModel model(FieldParameters given) {
    return new Model(given.number("sigma", 1), given.number("wavenumber"));
  }

  private record Model(double sigma, double wavenumber) implements FieldModel {
    @Override
    public RandomField on(FunctionSpace space) {
      return new Field(this, space);
    }
  }

  private record Field(Model model, FunctionSpace space) implements RandomField {
    @Override
    public List<Block> draw(Noise noise) {
      return noise.normals("waves", 2).stream().map(this::atNodes).toList();
    }

    private Block atNodes(Block normals) {
      double[][] nodes = space.dofCoordinates();
      Block samples = new Block(nodes.length, normals.columns());
      for (int i = 0; i < nodes.length; i++) {
        double phase = model.wavenumber * nodes[i][0];
        for (int j = 0; j < normals.columns(); j++) {
          samples.set(
              i,
              j,
              model.sigma
                  * (normals.get(0, j) * Math.cos(phase) + normals.get(1, j) * Math.sin(phase)));
        }
      }
      return samples;
    }
  }
}

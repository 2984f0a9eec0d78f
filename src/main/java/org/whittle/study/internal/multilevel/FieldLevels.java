package org.whittle.study.internal.multilevel;

import java.io.Serializable;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Memo;
import org.whittle.core.Notices;
import org.whittle.field.FieldModel;
import org.whittle.field.RandomField;
import org.whittle.space.FunctionSpace;

/**
 * A field model on a space and on its refinements, each set up once, and what a sample costs there.
 * Only the recipe is serialised.
 */
public final class FieldLevels implements Serializable {
  private static final long serialVersionUID = 1;

  /** A sample's fixed cost, of writing and looking up its forms, in unknowns of a 2D problem. */
  private static final double OVERHEAD = 30;

  /** By dimension: the cost of an unknown on a small mesh, and the bytes that it takes. */
  private static final double[] COST = {0.5, 1, 2.5};

  private static final double[] BYTES = {5e3, 10e3, 25e3};

  /** A level's field, with the notices of its set-up, which for a coarse level mean nothing. */
  public record Prepared(RandomField field, List<String> notices) {}

  private final FieldModel model;
  private final FunctionSpace coarsest;
  private transient @Nullable Memo memo;

  FieldLevels(FieldModel model, FunctionSpace coarsest) {
    this.model = model;
    this.coarsest = coarsest;
  }

  public FunctionSpace space(int level) {
    return level == 0
        ? coarsest
        : memo().get(level, () -> coarsest.on(space(level - 1).mesh().refine()));
  }

  public Prepared prepared(int level) {
    return memo()
        .get(
            List.of(Prepared.class, level),
            () -> {
              List<String> notices = new CopyOnWriteArrayList<>();
              return new Prepared(
                  Notices.redirect(notices::add, () -> model.on(space(level))), notices);
            });
  }

  /**
   * The modelled work of one field and one solve: linear in the unknowns n, until the n^1.5 or n^2
   * of a sparse factorisation takes over.
   */
  double cost(int level) {
    int d = coarsest.mesh().tdim();
    double n = space(level).dim();
    double fill = d == 1 ? 0 : d == 2 ? Math.sqrt(n) / 500 : n / 20_000;
    return OVERHEAD + COST[d - 1] * n * (1 + fill);
  }

  /** The heap that the levels up to a finer one need, roughly, judged without building it. */
  double bytes(int known, int level) {
    int d = coarsest.mesh().tdim();
    return BYTES[d - 1] * space(known).dim() * Math.pow(2, d * (level - known));
  }

  private synchronized Memo memo() {
    if (memo == null) {
      memo = new Memo();
    }
    return memo;
  }
}

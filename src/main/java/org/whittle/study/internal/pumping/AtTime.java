package org.whittle.study.internal.pumping;

import java.util.List;
import org.whittle.core.Numbers;
import org.whittle.form.FeFunction;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Quantity;

/**
 * A quantity of a transient flow, under the name of a steady one.
 *
 * @param steady names it, and checks the space of one time
 * @param value takes the whole history
 */
public record AtTime(double time, Quantity steady, Quantity value, List<Detail> details)
    implements Quantity {
  @Override
  public double of(FeFunction field, FeFunction history) {
    return value.of(field, history);
  }

  @Override
  public double ofSample(FeFunction field, FeFunction history, long index) {
    return value.ofSample(field, history, index);
  }

  @Override
  public String name() {
    return steady.name()
        + (Double.isFinite(time) ? " at time " + Numbers.format(time) : " in the steady state");
  }

  @Override
  public void check(FunctionSpace histories) {
    steady.check(histories.scalar());
  }
}

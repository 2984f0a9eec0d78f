package org.whittle.study.internal.flow;

import org.whittle.study.Quantity;

/** A quantity whose formula holds only while nothing goes into storage. */
public interface SteadyQuantity extends Quantity {}

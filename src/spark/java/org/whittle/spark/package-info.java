/**
 * Runs the samples of Monte Carlo jobs on Apache Spark. This package is compiled apart from the
 * rest, so that Whittle without it needs nothing of Spark.
 */
@NullMarked
package org.whittle.spark;

import org.jspecify.annotations.NullMarked;

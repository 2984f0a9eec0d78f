/** A run's folder, JSON, and progress bars. */
@org.jspecify.annotations.NullMarked
package org.whittle.cli.internal.output;
